"""The kinds of exercise, and what a problem set needs to declare them."""

from . import charts
from .exercise import Exercise, Mistake, problem_set
from .function import Function, Group, numbers
from .laws import Law, Points, from_log_density
from .rejection import Rejection, simulate
from .sampler import Sampler

__all__ = [
    "Exercise",
    "Function",
    "Group",
    "Law",
    "Mistake",
    "Points",
    "Rejection",
    "Sampler",
    "charts",
    "from_log_density",
    "numbers",
    "problem_set",
    "simulate",
]
