"""The quick check under each exercise. `sets.py` lists what each one tries."""

import os
import sys
from collections.abc import Callable
from typing import Any

from variates.calls import Result, run_calls
from variates.checks.case import Case, Outcome, Slip
from variates.checks.sets import FORBIDDEN, SETS
from variates.display import headline, show_report
from variates.report import Report, Verdict

PASSED = "This is not yet full marks: marking tries other cases, and looks much harder."
UNDEFINED = "No function has this name. Run the cell with your answer, and keep its `def` line."
SLOW = (
    "The quick check stops after {:g} seconds. That does not make your answer wrong, and "
    "marking allows more time. But try a small call yourself, to see that it ends, and move any "
    "work that never changes out of your loop."
)


def check(name: str) -> None:
    """Try the function called `name` on a few cases, and show what was found.

    This catches common slips, and passing it is not yet full marks. It fails a right answer by bad
    luck less than once in a million.

    >>> check("exponential")
    """
    stage = os.environ.get("NBGRADER_EXECUTION")
    if stage == "autograde":  # The hidden checks alone decide the mark.
        return
    report = examine(name, sys._getframe(1).f_globals.get(name))
    show_report(report)
    if stage == "validate" and not report.passed and report.cause != "slow":
        raise AssertionError(headline(report))


def examine(name: str, function: Callable[..., Any] | None) -> Report:
    """Return what `check` would show for `function` as an answer to the exercise `name`.

    It stops at the first case that fails, so that there is one thing to mend at a time.
    """
    cases = next((exercises[name] for exercises in SETS.values() if name in exercises), None)
    if cases is None:
        raise ValueError(f"there is no quick check for {name!r}")
    outcomes: list[Outcome] = []
    slip = None
    for case in cases:
        outcomes.append(Outcome())
        results = run_calls(function, case.calls, case.seconds)
        try:
            _require_values(name, case, results, case.hint if case is not cases[0] else "")
            case.judge(name, results, outcomes[-1])
        except Slip as found:
            slip = found
            break
    findings = [finding for outcome in outcomes for finding in outcome.findings]
    verdicts = [Verdict(finding.what, 0, 0, [finding]) for finding in findings]
    if slip is None:
        charts = next((outcome.charts for outcome in outcomes if outcome.charts), [])
        return Report(name, 0, 0, verdicts, advice=PASSED, charts=charts)
    if all(verdict.passed for verdict in verdicts):
        verdicts = []  # The slip was no measurement, and a report with no verdicts has not passed.
    return Report(name, 0, 0, verdicts, slip.cause, slip.advice, outcomes[-1].charts)


def _require_values(name: str, case: Case, results: list[Result], hint: str) -> None:
    """Stop at a call that gave no value, or took a shortcut. `hint` says what the case is for."""
    for call, result in zip(case.calls, results, strict=True):
        if result.failure == "unanswered":
            raise Slip("", cause="unanswered")
        if result.failure == "undefined":
            raise Slip(UNDEFINED)
        if result.failure == "timeout" and not case.timed:
            raise Slip(SLOW.format(case.seconds), cause="slow")
        if result.failure:
            raise Slip(f"{case.written(name, call)} did not return. {result.message}\n{hint}")
        if result.value is None:
            raise Slip(f"{case.written(name, call)} returned None. Is a `return` missing?")
        for law, function in result.ready_made.items():
            if law in FORBIDDEN.get(name, ()):
                raise Slip(f"{function} is a shortcut here, and earns nothing. Build the method.")
