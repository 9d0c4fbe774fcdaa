"""The four changes of form that a run on a wide lasso can make. None of them alters the iterates."""

from ...form import FormChange


class GrowVectors(FormChange):
    """Compressed to compressed, during a step: the vectors have no place left for a newly watched column."""


class GoDenseWhileCrowded(FormChange):
    """Compressed to dense, during a step: over half the columns would be watched. `Recompress` can undo it."""


class Recompress(FormChange):
    """Dense to compressed, between steps: a crowded x has thinned to under a sixth of the columns."""


class GoDenseForGood(FormChange):
    """Compressed to dense, between steps: the two parts of r = p + Wᵀa cancel, so that its norm loses four digits."""
