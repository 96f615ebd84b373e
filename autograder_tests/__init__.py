"""The hidden checks, one module a problem set. Nothing here ever reaches a student."""

import importlib
import importlib.util
import sys

from variates.calls import run_calls
from variates.display import show_report

from .judging import Exercise


def exercises(problem_set: str) -> dict[str, Exercise]:
    """Return a set's exercises by name. A set with no module here has none."""
    module = f"{__name__}.{problem_set}"
    if not problem_set.isidentifier() or importlib.util.find_spec(module) is None:
        return {}
    return importlib.import_module(module).EXERCISES


def grade(problem_set: str, name: str) -> float:
    """Mark the calling notebook's function `name`, show the report and return the points.

    This is what a hidden test cell runs under stock nbgrader, which reads the cell's value.
    """
    exercise = exercises(problem_set)[name]
    function = sys._getframe(1).f_globals.get(name)
    report = exercise.judge(run_calls(function, exercise.calls, exercise.seconds))
    show_report(report)
    return report.points
