"""Cases for the exercises in which nothing is random."""

from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass
from typing import Any, ClassVar

import numpy as np

from variates.calls import Result
from variates.checks.case import Case, Outcome, Slip, brief, numbers, pair
from variates.report import Chart, Finding, Series


@dataclass(frozen=True)
class Value(Case):
    """The call gives `expected`: exactly, `within` a distance, or to a `relative` error.

    If many results are right, `view` turns each into the one thing that they have in common.
    """

    expected: Any
    _: KW_ONLY
    within: float = 0
    relative: float = 0
    view: Callable[[Any], Any] = lambda value: value

    def judge(self, name: str, results: list[Result], outcome: Outcome) -> None:
        call, value = self.written(name, self.calls[0]), self.view(results[0].value)
        found = numbers(value, f"The result of {call}", np.shape(self.expected))
        if self.within or self.relative:
            right = np.allclose(found, self.expected, rtol=self.relative, atol=self.within)
        else:  # As Python objects, integers of any size are compared to the last digit.
            right = np.array_equal(np.array(value, object), np.array(self.expected, object))
        if found.ndim == 1 and np.isfinite(found).all():
            outcome.charts.append(self._chart(found))
        tolerance = f"{self.relative:g}, relative" if self.relative else f"{self.within or 'none'}"
        finding = Finding(call, brief(value), brief(self.expected), tolerance, right)
        outcome.require(finding, self.hint)

    def _chart(self, found: np.ndarray) -> Chart:
        edges, expected = np.arange(found.size + 1) - 0.5, list(map(float, self.expected))
        series = [
            Series("bars", "yours", "sample", edges.tolist(), found.tolist()),
            Series("points", "expected", "target", (edges[1:] - 0.5).tolist(), expected),
        ]
        return Chart("Your values beside the expected ones", "index", "value", series)


def chances_in_table(table: Any) -> np.ndarray:
    """Return the probability that an alias table gives to each outcome."""
    keep, alias = pair(table, "(keep, alias)")
    keep = numbers(keep, "`keep`").ravel()
    alias, k = numbers(alias, "`alias`", keep.shape), keep.size
    if not np.all(np.abs(keep - 0.5) <= 0.5 + 1e-9):
        raise Slip(f"Every entry of `keep` must lie in [0, 1], but it is {brief(keep)}.")
    if not np.isin(alias, np.arange(k)).all():
        raise Slip(f"`alias` must hold whole numbers from 0 to {k - 1}, but it is {brief(alias)}.")
    return (keep + np.bincount(alias.astype(int), 1 - keep, minlength=k)) / k


@dataclass(frozen=True)
class Steps(Case):
    """The call gives at most `args[0]` steps that cover `density`, whose maxima are at `peaks`."""

    seconds: ClassVar[float] = 10

    density: Callable[[np.ndarray], np.ndarray]
    peaks: list[float]

    def judge(self, name: str, results: list[Result], outcome: Outcome) -> None:
        call, most = self.written(name, self.calls[0]), self.args[0]
        edges, heights = pair(results[0].value, "(edges, heights)")
        heights = numbers(heights, "`heights`").ravel()
        if not 1 <= heights.size <= most or not np.isfinite(heights).all():
            raise Slip(f"{call} should give 1 to {most} finite heights, not {brief(heights)}.")
        edges = numbers(edges, f"With {heights.size} heights, `edges`", (heights.size + 1,))
        if edges[0] != 0 or edges[-1] != 1 or not np.all(np.diff(edges) > 0):
            raise Slip(f"`edges` must increase from 0 to 1, but {call} gave {brief(edges)}.")

        grid, area = np.linspace(0, 1, 301), heights @ np.diff(edges)
        series = [
            Series("bars", "your envelope", "rejected", edges.tolist(), heights.tolist()),
            Series("line", "target", "target", grid.tolist(), self.density(grid).tolist()),
        ]
        outcome.charts.append(Chart(f"{call} has area {area:.4f}", "x", "density", series))

        x = np.concatenate([edges, self.peaks])
        covers = (edges[:-1, None] <= x) & (x <= edges[1:, None])
        needed = np.where(covers, self.density(x), 0).max(axis=1)
        for j in np.flatnonzero(heights < needed * (1 - 1e-9))[:1]:
            what = f"{call}: height from {edges[j]:.4g} to {edges[j + 1]:.4g}"
            low = Finding(what, f"{heights[j]:.11g}", f"{needed[j]:.11g} or more", "", False)
            outcome.require(low, self.hint)
        what = f"{call} is valid, with acceptance rate"
        outcome.findings.append(Finding(what, f"{1 / area:.4f}", "as high as you can", "", True))
