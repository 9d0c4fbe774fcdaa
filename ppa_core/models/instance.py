"""A problem with a description of how to draw its solution, and where such a problem comes from."""

from collections.abc import Callable, Sequence
from typing import Literal, NamedTuple, Protocol

from ..basics import Array, Progress, silent
from ..problems import TwoBlockProblem


class Series(NamedTuple):
    """Numbers against their position. Stems and rings leave zeros out."""

    name: str
    values: Array
    style: Literal["stems", "rings", "line", "points"]
    solved: bool = False  # part of the solution, as opposed to the data or the truth


class Graph(NamedTuple):
    x_title: str
    y_title: str
    series: Sequence[Series]
    labels: Sequence[str] | None = None  # names for the positions


class Image(NamedTuple):
    title: str
    values: Array


Picture = Sequence[Graph | Image]


class Instance(NamedTuple):
    problem: TwoBlockProblem
    picture: Callable[[Array, Array], Picture]  # of a solution (x, y)


class Source(Protocol):
    """A small, hashable description of a problem. Equal sources build equal problems."""

    def __hash__(self) -> int: ...

    @property
    def title(self) -> str: ...

    @property
    def goal(self) -> str:
        """One plain sentence on what is being solved."""

    @property
    def code(self) -> str:
        """Python statements that assign the problem to `problem`."""

    @property
    def identity_blocks(self) -> bool:
        """Whether A and B are known to be ±I, so that G can be judged before the problem is built."""

    @property
    def nbytes(self) -> int:
        """About what the problem will hold once prepared."""

    def build(self, progress: Progress = silent) -> Instance: ...

    def others(self, count: int) -> Sequence["Source"]:
        """Problems of the same kind on the next seeds; none for real data."""


def coefficients(found: Array, true: Array) -> Graph:
    return Graph("feature", "coefficient", [Series("true", true, "rings"), Series("recovered", found, "stems", True)])
