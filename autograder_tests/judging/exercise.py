"""What all exercises share: calls go out, results come back, and a pure judge makes a report."""

import zlib
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, ClassVar

import numpy as np

from variates.calls import Call, Result
from variates.checks import FORBIDDEN
from variates.report import Chart, Finding, Report, Verdict

from .. import settings

#: A short name for a likely mistake, and what to tell the student.
Diagnosis = tuple[str, str]
UNCLEAR: Diagnosis = (
    "",
    "The results point to no single cause. Start from the first measurement that is out of range.",
)
FAILURE_ADVICE = {
    "never-accepts": "Can your loop's test ever be met? Print what it compares, for a few rounds.",
    "timeout": "Look for a loop whose test is never met, or that makes far too many steps.",
    "undefined": "Keep the function's name exactly as it was given.",
}


@dataclass(frozen=True)
class Mistake:
    """A known mistake, recognised from results alone.

    `like` is a function with the exercise's own signature that makes the mistake: an answer is
    diagnosed when it behaves the same. For a deterministic exercise, `sign(value, *args)` may be
    given in its place, and must hold for every wrong value.
    """

    cause: str
    advice: str
    like: Callable[..., Any] | None = None
    sign: Callable[..., Any] | None = None


@dataclass
class Assessment:
    """The findings under each criterion, what explains them, and charts that show them."""

    findings: dict[str, list[Finding]]
    diagnosis: Diagnosis
    charts: list[Chart]


@dataclass(kw_only=True)
class Exercise(ABC):
    """One function that a student writes. `hints` adds a sentence to the advice for a cause."""

    name: str = field(kw_only=False)
    points: float
    seconds: float
    mistakes: Sequence[Mistake] = ()
    hints: dict[str, str] = field(default_factory=dict)
    #: This exercise's share of the error budget, which `problem_set` gives it.
    level: float = field(default=0, init=False)
    is_random: ClassVar[bool] = False

    @cached_property
    def calls(self) -> list[Call]:
        return self.plan()

    @abstractmethod
    def plan(self) -> list[Call]:
        """List the calls, a quick one first."""

    @property
    @abstractmethod
    def weights(self) -> dict[str, float]:
        """Each criterion's weight in the points."""

    @abstractmethod
    def assess(self, results: list[Result]) -> Assessment:
        """Examine one result for each call, of which at least one has a value."""

    def seed(self, *purpose: int) -> int:
        """Derive a seed from the course's, unrelated to that of any other exercise or purpose."""
        entropy = [settings.SEED, zlib.crc32(self.name.encode()), len(purpose), *purpose]
        return int(np.random.SeedSequence(entropy).generate_state(1, np.uint64)[0])

    def judge(self, results: Sequence[Result]) -> Report:
        """Turn results into points and feedback. A last failure stands for any calls after it."""
        try:
            padded = [*results, *[results[-1]] * (len(self.calls) - len(results))]
            with np.errstate(all="ignore"):
                return self._judge(padded)
        except Exception as error:  # Results come from outside, and must never stop a class.
            advice = f"The checks could not read the results ({type(error).__name__})."
            return self._report([], ("unreadable", f"{advice} Please tell your instructor."))

    def _judge(self, results: list[Result]) -> Report:
        if all(result.failure for result in results):
            return self._report([], failure_diagnosis(results[0]))
        for law in FORBIDDEN.get(self.name, ()):
            for label in (r.ready_made[law] for r in results if law in r.ready_made):
                advice = f"The answer calls {label}, which does the very job that you were set."
                return self._report([], ("shortcut", f"{advice} Build the method yourself."))
        assessment, verdicts = self.assess(results), []
        for criterion, weight in self.weights.items():
            findings = assessment.findings[criterion]
            worth = self.points * weight / sum(self.weights.values())
            earned = worth if all(finding.passed for finding in findings) else 0
            verdicts.append(Verdict(criterion, round(earned, 2), round(worth, 2), findings))
        return self._report(verdicts, assessment.diagnosis, assessment.charts)

    def _report(
        self, verdicts: list[Verdict], diagnosis: Diagnosis, charts: Sequence[Chart] = ()
    ) -> Report:
        points = round(sum(verdict.points for verdict in verdicts), 2)
        if verdicts and all(verdict.passed for verdict in verdicts):
            points, diagnosis = self.points, ("", "")
        cause, advice = diagnosis
        advice = f"{advice} {self.hints.get(cause, '')}".strip()
        return Report(
            self.name, float(points), float(self.points), verdicts, cause, advice, list(charts)
        )

    def describe(self, args: Sequence[Any]) -> str:
        """Write a call as a student would type it."""
        return f"{self.name}({', '.join(map(brief, args))})"


def failure_diagnosis(result: Result, call: str = "") -> Diagnosis:
    """Explain a call that returned nothing."""
    words = [call and f"{call} failed.", result.message, FAILURE_ADVICE.get(result.failure, "")]
    return str(result.failure), " ".join(filter(None, words))


def brief(value: Any, digits: int = 10) -> str:
    """Write a value briefly."""
    if isinstance(value, np.ndarray | list | tuple):
        items = [brief(item, 4) for item in value[:5]] + ["..."] * (len(value) > 5)
        return ("({})" if isinstance(value, tuple) else "[{}]").format(", ".join(items))
    return f"{value:.{digits}g}" if isinstance(value, float | np.floating) else str(value)[:80]


def problem_set(*exercises: Exercise) -> dict[str, Exercise]:
    """Gather a set's exercises, and share the error budget among those judged by chance."""
    random = [exercise for exercise in exercises if exercise.is_random]
    for exercise in random:
        exercise.level = settings.ERROR_BUDGET / len(random)
    return {exercise.name: exercise for exercise in exercises}
