"""What the linearised step predicts about a run on a lasso, and where that says to go."""

from .split import NoPrediction
from .tail import Bottleneck, LocalRate, TailModel, local_rate, tail_model

__all__ = ["Bottleneck", "LocalRate", "NoPrediction", "TailModel", "local_rate", "tail_model"]
