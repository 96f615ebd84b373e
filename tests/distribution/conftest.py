import pytest

from variates_tools.cli import main
from variates_tools.distribution.contents import copy_course, installed_course


@pytest.fixture
def course(tmp_path, monkeypatch):
    """A working copy of the course, as the working directory."""
    root = tmp_path / "a course"
    copy_course(installed_course(), root)
    monkeypatch.chdir(root)
    return root


@pytest.fixture
def refusal(capsys):
    """Run a command that must be refused in one line, and return that line."""

    def refuse(*args):
        capsys.readouterr()
        assert main(list(map(str, args))) == 2
        (line,) = capsys.readouterr().err.splitlines()
        return line

    return refuse
