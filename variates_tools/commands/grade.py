"""`variates grade`."""

import argparse
import os
import statistics
import sys
from pathlib import Path

from variates_tools.course import Course
from variates_tools.grading import Outcome, grade
from variates_tools.running import unenforced

#: A class up to this size has its marks printed.
SMALL_CLASS = 25


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("problem_set", metavar="psN", help="the problem set")
    parser.add_argument(
        "path",
        nargs="?",
        type=Path,
        metavar="PATH",
        help="an LMS download, zipped or not, or a folder of notebooks (default: submitted/)",
    )
    parser.add_argument(
        "--out", type=Path, metavar="DIR", help="where the results go (default: the course folder)"
    )
    parser.add_argument(
        "--jobs", type=positive, metavar="N", help="notebooks to run at once (default: one a core)"
    )
    parser.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask scheduler")
    parser.add_argument("--force", action="store_true", help="grade unchanged submissions again")


def positive(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number from 1 up")
    return int(text)


def run(args: argparse.Namespace) -> None:
    course = Course.find()
    outcome = grade(
        course,
        course.problem_set(args.problem_set),
        args.path or course.folder("submitted"),
        args.out or course.root,
        workers=args.jobs,
        scheduler=args.scheduler,
        force=args.force,
    )
    text = "\n".join([*marks(outcome), *summary(outcome)])
    encoding = sys.stdout.encoding or "utf-8"  # A name may be beyond this terminal.
    print(text.encode(encoding, "replace").decode(encoding))
    if outcome.graded and not args.scheduler and (lacking := unenforced()):
        print(f"Not enforced on this system: {'; '.join(lacking)}.")


def marks(outcome: Outcome) -> list[str]:
    rows = outcome.rows if len(outcome.rows) <= SMALL_CLASS else []
    width = max((len(row.student) for row in rows), default=0)
    lines = [
        f"{row.student:<{width}}  {round(row.score, 2):>5g} / {row.max_score:g}  {row.status}"
        for row in rows
    ]
    return ["".join(filter(str.isprintable, line)) for line in lines] + [""] * bool(lines)


def summary(outcome: Outcome) -> list[str]:
    desk, rows = outcome.desk, outcome.rows
    unchanged = len(rows) - outcome.graded
    median = statistics.median([row.score for row in rows] or [0])
    lines = [
        f"{desk.problem_set.name}: {outcome.graded} graded, {unchanged} unchanged. "
        f"The median mark is {round(median, 2):g}."
    ]
    if owed := sum(len(row.owed) for row in rows):
        lines.append(f"Plots and written answers still to mark in Formgrader: {owed}.")
    if flagged := sum(row.needs_look for row in rows):
        lines.append(f"Submissions that need a look: {flagged} (see the class report).")
    return [
        *lines,
        f"Marks:         {shown(desk.out / 'grades.csv')}",
        f"Feedback:      {shown(desk.page('STUDENT'))}",
        f"Class report:  {shown(desk.report('.html'))}",
    ]


def shown(path: Path) -> str:
    return os.path.relpath(path) if path.is_relative_to(Path.cwd()) else str(path)
