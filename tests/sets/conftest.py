from pathlib import Path

import numpy as np
import pytest
from scipy import stats

from variates_tools.course import Course


@pytest.fixture(scope="session")
def course():
    return Course(Path(__file__).parents[2])


@pytest.fixture(scope="session")
def define():
    """Run some source after the imports of a set's first cell, and return one of its functions."""

    def run(source, name):
        namespace = {"np": np, "stats": stats}
        exec(source, namespace)
        return namespace[name]

    return run


@pytest.fixture(scope="session")
def answer(define):
    """Return a function from a notebook, running its own cell alone: none may need another."""

    def find(notebook, name):
        (cell,) = (cell for cell in notebook.cells if cell.id == f"{name}-answer")
        return define(cell.source, name)

    return find
