"""`work/`: a self-paced reader's own copies of the sets, their feedback and their progress."""

import json
from pathlib import Path

from variates_tools import building
from variates_tools.cells import is_test
from variates_tools.course import Course, ProblemSet, notebooks_in
from variates_tools.distribution.contents import write_new
from variates_tools.distribution.kit import handout
from variates_tools.files import write_text


def hand_out(course: Course) -> None:
    """Give the reader a copy of each set of which they have none."""
    for problem_set in course.problem_sets.values():
        if not notebooks_in(course.root / "work" / problem_set.name):
            name, content = handout(problem_set)
            write_new(course.root / "work" / name, content)


def begun(course: Course) -> list[Path]:
    """Return, for each set that the reader has worked on, the copy that they saved last.

    Lectures link to `release/`, so answers given there count as well.
    """
    found = []
    for name in course.problem_sets:
        folders = course.root / "work" / name, course.folder("release") / name
        copies = [path for folder in folders for path in notebooks_in(folder)]
        if worked := [path for path in copies if not building.is_untouched(building.read(path))]:
            found.append(max(worked, key=lambda path: path.stat().st_mtime))
    return found


def feedback_page(course: Course, problem_set: ProblemSet) -> Path:
    return course.root / "work" / "feedback" / f"{problem_set.name}.html"


def record(course: Course, problem_set: ProblemSet, notebook: str, marks: dict[str, float]) -> None:
    """Remember a set's latest marks, by test cell, and the notebook that earned them."""
    path = feedback_page(course, problem_set).with_suffix(".json")
    write_text(path, json.dumps({"notebook": notebook, "marks": marks}))


def progress(course: Course) -> str:
    """Return one line for each set, with its latest marks."""
    titles = {each: f"{each.name} {each.topic}" for each in course.problem_sets.values()}
    width = max(map(len, titles.values()), default=0)
    lines = [f"  {title:{width}}  {_standing(course, each)}" for each, title in titles.items()]
    return "\n".join(["Your progress, in the points that are marked automatically:", *lines])


def _standing(course: Course, problem_set: ProblemSet) -> str:
    roles = [cell.metadata.nbgrader for cell in problem_set.master.cells if is_test(cell)]
    worth = {role.grade_id: float(role.points) for role in roles}
    try:
        last = json.loads(feedback_page(course, problem_set).with_suffix(".json").read_bytes())
        marks = {name: min(last["marks"].get(name, 0), worth[name]) for name in worth}
        done = sum(marks[name] == worth[name] for name in worth)
        remark = f"{done} of {len(worth)} exercises right in {last['notebook']}"
    except (OSError, ValueError, LookupError, TypeError, AttributeError):
        marks, remark = {}, "not marked yet"
    earned, total = sum(marks.values()), sum(worth.values())
    bar = "#" * int(10 * earned / (total or 1))
    return f"[{bar:.<10}] {earned:4g} / {total:<3g} {remark}"
