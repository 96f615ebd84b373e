"""Grade a class into nbgrader's own folders and gradebook."""

from variates_tools.grading.batch import Outcome, grade, refresh
from variates_tools.grading.rows import Row

__all__ = ["Outcome", "Row", "grade", "refresh"]
