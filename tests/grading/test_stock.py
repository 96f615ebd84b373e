"""nbgrader's own commands, run in a copy of the course beside `variates grade`."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell

from tests.grading.tiny import ROOT, Tiny, cell, fill, hidden, read_csv, write
from tests.lab import private_environment
from variates_tools.building import holds
from variates_tools.building.solutions import unmarked
from variates_tools.cells import named_cells
from variates_tools.course import Course


def nbgrader(root, *arguments, check=True):
    environment = private_environment(root.parent / "home")
    environment["PATH"] = f"{Path(sys.executable).parent}{os.pathsep}{environment['PATH']}"
    command = [sys.executable, "-m", "nbgrader", *arguments]
    done = subprocess.run(command, cwd=root, env=environment, capture_output=True, text=True)
    assert (done.returncode == 0) == check, done.stderr
    return done.stdout + done.stderr


@pytest.fixture
def course(tmp_path):
    """Problem set 1 with two plain tests, a helper of its own, and two untidy submissions."""
    root = tmp_path / "course"
    for part in ("source/ps1", "release/ps1", "autograder_tests", "course/variates"):
        shutil.copytree(ROOT / part, root / part)
    shutil.copy(ROOT / "nbgrader_config.py", root)
    with (root / "course/variates/__init__.py").open("a") as helper:
        helper.write("OWN = True\n")
    problem_set = Course(root).problem_set("ps1")
    warns = "import warnings\nwarnings.warn('careful')\nassert variates.OWN\nnp.float64(0.5)"
    problem_set.master.cells += [
        cell("own", hidden(warns), points=1),
        cell("strict", hidden("assert len(lcg(1, 5, 3, 16, 4)) == 4  # SECRET"), points=2),
    ]
    write(problem_set.master, problem_set.path)

    problem_set = Course(root).problem_set("ps1")
    solved = named_cells(unmarked(problem_set))
    answers = {name: each.source for name, each in solved.items() if name.endswith("-answer")}
    right = fill(problem_set.release, answers)
    right.cells.append(new_code_cell(answers["lcg-answer"], metadata=solved["lcg-answer"].metadata))
    right.cells.remove(named_cells(right)["lcg"])
    write(right, root / "submitted/right/ps1/generators.ipynb")
    part = fill(problem_set.release, {"lcg_skip-answer": answers["lcg_skip-answer"]})
    part.cells.append(new_markdown_cell("<script>alert(1)</script>"))
    for each in part.cells:
        each.metadata.tags = ["skip-execution"]
    write(part, root / "submitted/part/ps1/generators.ipynb")
    return Tiny(root)


def exported(root):
    nbgrader(root, "export", "--to", "stock.csv")
    return {row["student_id"]: row for row in read_csv(root / "stock.csv")}


def test_stock_nbgrader_gives_the_same_marks_before_and_after_variates(course):
    root = course.root
    nbgrader(root, "generate_assignment", "ps1")
    assert holds(root / "release/ps1/generators.ipynb", course.problem_set.release)
    complaints = nbgrader(root, "validate", "submitted/part/ps1/generators.ipynb")
    assert 'check("lcg")' in complaints and 'check("lcg_skip")' not in complaints
    nbgrader(root, "autograde", "ps1")
    nbgrader(root, "generate_feedback", "ps1")
    page = (root / "feedback/part/ps1/generators.html").read_text("utf-8")
    assert "4 of 4 points" in page and "NotImplementedError" in page
    for secret in ("SECRET", "autograder_tests", "MARK SCHEME", "Mark scheme", "<script>alert"):
        assert secret not in page
    stock = course.refresh()
    assert (stock["part"].score, stock["right"].score) == (4.5, stock["right"].max_score - 6.5)

    assert {row.student: row.points for row in course.grade().rows} == {
        student: row.points for student, row in stock.items()
    }

    with course.gradebook() as book:
        book.update_or_create_student("part", last_name='O"Neil, Jr', first_name="=1+1")
    nbgrader(root, "autograde", "ps1", "--student", "part", "--force")
    rows = exported(root)
    assert {name: float(row["score"]) for name, row in rows.items()} == {
        student: row.score for student, row in stock.items()
    }
    assert (rows["part"]["last_name"], rows["part"]["first_name"]) == ('O"Neil, Jr', "'=1+1")


def test_stock_commands_accept_a_gradebook_that_variates_made(graded):
    nbgrader(graded.root, "generate_assignment", "ps1")
    nbgrader(graded.root, "generate_feedback", "ps1", "--student", "bob", "--force")
    page = graded.page("bob")
    assert "Score: 0.0 / 7.0" in page and "That is the square." in page and "SECRET" not in page


def test_generate_assignment_releases_no_stray_file(graded):
    (graded.master.parent / "answers.py").write_text("SECRET")
    assert "would release" in nbgrader(graded.root, "generate_assignment", "ps1", check=False)
    assert not list(graded.root.glob("release/**/*.py"))
