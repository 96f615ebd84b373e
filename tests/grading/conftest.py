import shutil

import pytest

from tests.grading.tiny import WRONG, Tiny


@pytest.fixture
def tiny(tmp_path):
    return Tiny(tmp_path / "course").create()


@pytest.fixture(scope="session")
def graded_once(tmp_path_factory):
    tiny = Tiny(tmp_path_factory.mktemp("graded") / "course").create()
    tiny.submit("ann", time="2026-03-01T12:00:00+00:00")
    tiny.submit("bob", WRONG, time="2026-03-03T10:00:00-05:00")
    tiny.submit("cat", why="")
    tiny.submit("dan")
    (tiny.root / "submitted/dan/ps1/doubling.ipynb").write_text('{"cells": [')
    tiny.grade()
    return tiny


@pytest.fixture
def graded(graded_once, tmp_path):
    """A graded class: ann is right, bob is wrong, cat skips the question, dan's file is cut off."""
    return Tiny(shutil.copytree(graded_once.root, tmp_path / "course"))
