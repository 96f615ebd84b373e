"""Step envelopes for the open challenge: their exact validity, and the best that can be had."""

from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np
from scipy import optimize, special

from variates.report import Chart, Finding

from .judging import charts, numbers

COMPONENTS = [(0.6, 3, 14), (0.4, 24, 8)]


def target(x: np.ndarray) -> np.ndarray:
    terms = [w * x ** (a - 1) * (1 - x) ** (b - 1) / special.beta(a, b) for w, a, b in COMPONENTS]
    return np.sum(terms, axis=0)


@cache
def peaks() -> np.ndarray:
    """The target's two local maxima, one on each side of 0.45."""
    tight = {"xatol": 1e-12}
    sides = [(0, 0.45), (0.55, 1)]
    return np.array(
        [optimize.minimize_scalar(lambda x: -target(x), bounds=s, options=tight).x for s in sides]
    )


def highest(left: np.ndarray, right: np.ndarray) -> np.ndarray:
    """The target's maximum on each interval, which it takes at an end or at a peak inside."""
    top = np.maximum(target(left), target(right))
    for peak in peaks():
        top = np.where((left <= peak) & (peak <= right), np.maximum(top, target(peak)), top)
    return top


def maxima(edges: np.ndarray) -> np.ndarray:
    return highest(edges[:-1], edges[1:])


@cache
def least_area(steps: int) -> float:
    """Find the best edges by dynamic programming, on a grid and then ever closer round them."""
    choices = np.tile(np.linspace(0, 1, 401), (steps - 1, 1))
    for reach in (1e-2, 2e-3, 3e-4, 3e-5, 0):
        areas, best_before, left = np.zeros(1), [], np.zeros(1)
        for right in [*choices, np.ones(1)]:
            widths = right - left[:, None]
            step = np.where(widths >= 0, widths * highest(left[:, None], right), np.inf)
            total = areas[:, None] + step
            areas, left = total.min(axis=0), right
            best_before.append(total.argmin(axis=0))
        i, edges = 0, np.empty(steps - 1)
        for j in reversed(range(steps - 1)):
            i = best_before[j + 1][i]
            edges[j] = choices[j, i]
        choices = np.clip(edges[:, None] + np.linspace(-reach, reach, 41), 0, 1)
    return float(areas[0])


def read(value: Any, max_steps: int) -> tuple[np.ndarray, np.ndarray] | None:
    """Return the edges and heights, or None if `value` is not of the stated form."""
    if not isinstance(value, list) or len(value) != 2:
        return None
    edges, heights = map(numbers, value)
    if edges is None or heights is None or edges.ndim != 1 or heights.shape != (edges.size - 1,):
        return None
    spans = 1 <= heights.size <= max_steps and edges[0] == 0 and edges[-1] == 1
    rises = np.all(np.diff(edges) > 0) and np.isfinite(heights).all()
    return (edges, heights) if spans and rises else None


def validity(value: Any, max_steps: int) -> Finding:
    if (envelope := read(value, max_steps)) is None:
        wanted = f"edges from 0 to 1, and at most {max_steps} heights"
        return Finding("form", "not an envelope", wanted, "", False)
    edges, heights = envelope
    needed = maxima(edges)
    i = int(np.argmin(heights / needed))
    return Finding(
        f"height between {edges[i]:.4g} and {edges[i + 1]:.4g}",
        f"{heights[i]:.11g}",
        f"at least {needed[i]:.11g}",
        "1e-9 of the value",
        bool(np.all(heights >= needed * (1 - 1e-9))),
    )


def reaches(share: float) -> Callable[[Any, int], Finding]:
    """Make the test that an envelope is valid, and accepts `share` of what the best one does."""

    def compare(value: Any, max_steps: int) -> Finding:
        if not (valid := validity(value, max_steps)).passed:
            return valid
        rate, best = 1 / (np.diff(value[0]) @ value[1]), 1 / least_area(max_steps)
        needed = f"at least {share * best:.4f}"
        return Finding("acceptance", f"{rate:.4f}", f"{best:.4f}", needed, rate >= share * best)

    return compare


def chart(value: Any, max_steps: int) -> Chart | None:
    if (envelope := read(value, max_steps)) is None:
        return None
    (edges, heights), x = envelope, np.linspace(0, 1, 201)
    lines = [
        charts.series("line", "target", "target", x, target(x)),
        charts.series("line", "yours", "envelope", edges.repeat(2)[1:-1], heights.repeat(2)),
    ]
    return Chart(f"Your envelope for max_steps = {max_steps}", "x", "density", lines)
