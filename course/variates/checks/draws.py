"""The case for a sampler: the form of its result, its use of `rng`, its law and its order."""

from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass
from typing import Any

import numpy as np
from scipy import stats

from variates.calls import Call, Result
from variates.checks.case import Case, Outcome, Slip, brief, numbers, pair
from variates.report import Chart, Series
from variates.stats import (
    acceptance_test,
    count_test,
    lag_test,
    repeats_test,
    uniform_scores,
)

#: The false-alarm rate of one test. No check makes more than twenty, so none exceeds 1e-6.
LEVEL = 5e-8
#: The CDF is tested at these quantiles.
QUANTILES = np.array([0.002, 0.01, 0.03, 0.1, 0.2, 0.35, 0.5, 0.65, 0.8, 0.9, 0.97, 0.99, 0.998])
SMALL = 41


@dataclass(frozen=True)
class Draws(Case):
    """Called with `args`, then `n` and `rng`, the sampler makes independent draws from `law`.

    `law` is one of scipy's. A rejection sampler has an `acceptance` rate. Draws with several
    `columns` are tested through `view`: a name, and a function that gives one number for each row.
    """

    law: Any
    _: KW_ONLY
    n: int = 3000
    acceptance: float | None = None
    columns: int | None = None
    view: tuple[str, Callable[[np.ndarray], np.ndarray]] = ("x", lambda x: x)

    @property
    def calls(self) -> list[Call]:
        sizes_and_seeds = [(SMALL, 1), (SMALL, 1), (SMALL, 2), (1, 3), (self.n, 4)]
        return [Call((*self.args, n), seed, patience=2000 * n) for n, seed in sizes_and_seeds]

    @property
    def discrete(self) -> bool:
        return hasattr(self.law, "pmf")

    def judge(self, name: str, results: list[Result], outcome: Outcome) -> None:
        unpacked = [self._unpack(name, c, r) for c, r in zip(self.calls, results, strict=True)]
        (first, _), (again, _), (other, _), _, (samples, trials) = unpacked
        if not np.array_equal(first, again):
            raise Slip(
                "The same seed gave different draws. Take all your randomness from `rng`, and none"
                " from np.random.rand or the like."
            )
        if np.array_equal(first, other):
            raise Slip("Two seeds gave the same draws. Use `rng`, and make or seed no generator.")

        call, x = self.written(name, self.calls[-1]), self.view[1](samples)
        self._test_law(call, x, outcome)
        self._test_independence(x, outcome)
        if self.acceptance:
            self._test_trials(trials, self.acceptance, outcome)

    def _unpack(self, name: str, call: Call, result: Result) -> tuple[np.ndarray, np.ndarray]:
        """Return the samples and the trials. A sampler with no rejection takes one trial a draw."""
        n, source = call.args[-1], self.written(name, call)
        if self.acceptance:
            samples, trials = pair(result.value, "(samples, trials)")
        else:
            samples, trials = result.value, np.ones(n)
        shape = (n, self.columns) if self.columns else (n,)
        samples = numbers(samples, f"The sample from {source}", shape)
        trials = numbers(trials, f"`trials` from {source}", (n,))
        if not np.isfinite(samples).all():
            raise Slip(f"{source} gave draws that are infinite or nan. {self.hint}")
        if not np.all(np.isfinite(trials) & (trials >= 1) & (trials == np.floor(trials))):
            shown = brief([int(t) if t.is_integer() else t for t in trials[:7].tolist()])
            raise Slip(
                f"`trials` should hold whole numbers, each at least 1, but is {shown}. "
                "The accepted proposal counts too."
            )
        return samples, trials

    def _test_law(self, call: str, x: np.ndarray, outcome: Outcome) -> None:
        label, (low, high) = self.view[0], self.law.support()
        outcome.charts.append(_histogram(x, self.law, call, label))
        impossible = (x < low - 1e-6) | (x > high + 1e-6) | (self.discrete & (x != np.floor(x)))
        if impossible.any():
            raise Slip(f"{call} gave {label} = {x[impossible][0]:g}, which cannot be. {self.hint}")
        points = self.law.ppf(QUANTILES)
        test = count_test((x[:, None] <= points).sum(axis=0), x.size, self.law.cdf(points), LEVEL)
        what = f"{call}: draws with {label} ≤ {points[int(test.where)]:.4g}"
        outcome.require(test.finding(what), f"The draws do not follow the target. {self.hint}")

    def _test_independence(self, x: np.ndarray, outcome: Outcome) -> None:
        if not self.discrete:
            advice = "Values repeat. Every draw needs fresh random numbers of its own."
            outcome.require(repeats_test(x, LEVEL).finding("repeated draws"), advice)
        test = lag_test(uniform_scores(x, np.random.default_rng(0)), LEVEL)
        outcome.require(
            test.finding("strongest link between draws, in standard errors"),
            f"Draws at a distance of {test.where} are related. Are they sorted or left in groups, "
            "or is one random number used twice?",
        )

    def _test_trials(self, trials: np.ndarray, p: float, outcome: Outcome) -> None:
        outcome.charts.append(_histogram(trials, stats.geom(p), "The waiting times", "trials"))
        test = acceptance_test(trials, p, LEVEL)
        if test.value > p:
            advice = "Too few trials. Is the bound too small, or do some proposals go uncounted?"
        else:
            advice = (
                "Too many trials. Is the bound larger than it need be? Is each proposal counted "
                "once, and does the count start afresh for each draw?"
            )
        outcome.require(test.finding("acceptance rate"), advice)
        outcome.require(
            count_test(np.sum(trials == 1), trials.size, p, LEVEL).finding("accepted first time"),
            "The waiting times are not geometric. Count each draw's own proposals.",
        )


def _histogram(x: np.ndarray, law: Any, title: str, label: str) -> Chart:
    """Set the share of `x` in each bin beside its probability, leaving out the far tails."""
    low, lower, upper, high = law.ppf([0.001, 0.25, 0.75, 0.999])
    reach = 4 * (upper - lower) + 4 * hasattr(law, "pmf")
    ends = [max(low, lower - reach), min(high, upper + reach), *np.percentile(x, [25, 75])]
    low, high = np.clip([min(ends), max(ends)], -1e9, 1e9)
    if hasattr(law, "pmf"):
        width = np.ceil((high - low + 1) / 60)
        edges = np.arange(np.floor(low) - 0.5, high + width, width)
    else:
        edges = np.linspace(low, high, 31)
    shares, centres = np.histogram(x, edges)[0] / x.size, (edges[:-1] + edges[1:]) / 2
    series = [
        Series("bars", "yours", "sample", edges.tolist(), shares.tolist()),
        Series("points", "theory", "target", centres.tolist(), np.diff(law.cdf(edges)).tolist()),
    ]
    return Chart(title, label, "share in each bin", series)


def tabulated(log_density: Callable[[np.ndarray], np.ndarray], low: float, high: float) -> Any:
    """Return a law that scipy has no name for, from its unnormalised log density on a fine grid."""
    edges = np.linspace(low, high, 5001)
    logs = log_density((edges[:-1] + edges[1:]) / 2)
    return stats.rv_histogram((np.exp(logs - logs.max()), edges), density=True)
