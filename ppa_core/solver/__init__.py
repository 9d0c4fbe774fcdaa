"""The driver: stopping, history, clock, status and cancelling."""

from .automatic import Aids
from .batch import solve_many
from .optimum import Optimum, optimum
from .results import History, Outcome, Result, Status
from .single import solve
from .stopping import Stopping

__all__ = ["Aids", "History", "Optimum", "Outcome", "Result", "Status", "Stopping", "optimum", "solve", "solve_many"]
