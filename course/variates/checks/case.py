"""What all the cases of a quick check have in common."""

import reprlib
from abc import ABC, abstractmethod
from dataclasses import KW_ONLY, dataclass, field
from typing import Any, ClassVar

import numpy as np

from variates.calls import Call, Result
from variates.report import Chart, Finding


class Slip(Exception):
    """Ends a check, with advice for the student."""

    def __init__(self, advice: str, cause: str = "") -> None:
        self.advice, self.cause = advice.strip(), cause


@dataclass
class Outcome:
    """The evidence that a case has gathered so far."""

    findings: list[Finding] = field(default_factory=list)
    charts: list[Chart] = field(default_factory=list)

    def require(self, finding: Finding, advice: str) -> None:
        """Note `finding`, and end the check with `advice` if it failed."""
        self.findings.append(finding)
        if not finding.passed:
            raise Slip(advice)


@dataclass(frozen=True)
class Case(ABC):
    """One set of arguments to try. `hint` is shown if the answer gets them wrong.

    Running out of time is a failure only in a `timed` case, where speed is what the exercise asks.
    """

    #: CPU time for all the calls of one case.
    seconds: ClassVar[float] = 3

    args: tuple
    _: KW_ONLY
    hint: str = ""
    timed: bool = False

    @property
    def calls(self) -> list[Call]:
        return [Call(self.args)]

    @abstractmethod
    def judge(self, name: str, results: list[Result], outcome: Outcome) -> None:
        """Add evidence to `outcome`, and raise Slip at the first fault."""

    def written(self, name: str, call: Call) -> str:
        """Return `call` as a student would type it."""
        arguments = [brief(arg) for arg in call.args] + ["rng"] * (call.seed is not None)
        return f"{name}({', '.join(arguments)})"


def brief(value: Any) -> str:
    """Write a value in a few characters."""
    return reprlib.repr(value.tolist() if isinstance(value, np.ndarray) else value)


def pair(value: Any, names: str) -> tuple[Any, Any]:
    """Return the two halves of a result that should be the pair `names`."""
    if not isinstance(value, list | np.ndarray) or len(value) != 2:
        raise Slip(f"Return the pair {names}. Your function returned {brief(value)}.")
    return value[0], value[1]


def numbers(value: Any, what: str, shape: tuple[int, ...] | None = None) -> np.ndarray:
    """Return `value` as an array of floats, of the given `shape` if there is one."""
    try:
        array = np.asarray(value, dtype=float)
    except (TypeError, ValueError, OverflowError):
        raise Slip(f"{what} should be made of numbers, but is {brief(value)}.") from None
    if shape is not None and array.shape != shape:
        raise Slip(f"{what} should be {_shape(shape)}, but is {_shape(array.shape)}.")
    return array


def _shape(shape: tuple[int, ...]) -> str:
    if len(shape) > 1:
        return f"an array of shape {shape}"
    return f"a list or array of length {shape[0]:,}" if shape else "a single number"
