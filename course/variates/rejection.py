"""The rejection sampler of lecture 5, vectorised and in log space."""

import math
from collections.abc import Callable
from numbers import Integral, Real
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

LogDensity = Callable[[np.ndarray], ArrayLike]

#: The most numbers in one batch of proposals. It bounds the memory used at any acceptance rate,
#: and keeps a batch in the processor's cache.
BATCH = 2**14


class Draws(NamedTuple):
    """`trials[i]` proposals were spent on `samples[i]`, the accepted one included."""

    samples: np.ndarray
    trials: np.ndarray


def rejection_sample(
    log_target: LogDensity,
    propose: Callable[[int, np.random.Generator], ArrayLike],
    log_proposal: LogDensity,
    log_M: float,
    n: int,
    rng: np.random.Generator,
    *,
    on_dip: Callable[[str], object] | None = None,
    max_trials: int = 10**7,
) -> Draws:
    """Return `n` independent draws from a target π ≤ M q, with their waiting times.

    `propose(size, rng)` returns `size` points from q: shape `(size,)`, or `(size, d)` in d
    dimensions. `log_target` and `log_proposal` give log π and log q at each point, or one number
    for a constant. Neither density need be normalised, and log π may be -inf. A point X is accepted
    when log U ≤ log π(X) - log q(X) - log M.

    If the envelope M q dips below the target at a proposed point, a ValueError says where and by
    how much. To go on regardless, pass a function such as `print` as `on_dip`: it is told of the
    worst dip, and the draws follow min(π, M q). A dip where no proposal lands goes unseen.

    A RuntimeError stops the search after `max_trials` or more rejections in a row.

    >>> samples, trials = rejection_sample(  # Beta(3, 2) from uniform proposals
    ...     log_target=lambda x: np.log(12 * x**2 * (1 - x)),
    ...     propose=lambda size, rng: rng.random(size),
    ...     log_proposal=lambda x: 0.0,
    ...     log_M=np.log(16 / 9),
    ...     n=100_000,
    ...     rng=np.random.default_rng(1),
    ... )
    >>> print(f"mean {samples.mean():.2f}, trials per draw {trials.mean():.1f}")
    mean 0.60, trials per draw 1.8
    """
    _check_arguments(log_M, n, rng, max_trials)
    # With the best M, rounding alone can put the target a hair above the envelope.
    worst, dip = 1e-9 + 1e-14 * abs(log_M), None
    trials = np.empty(n, dtype=np.int64)
    size, filled, proposed, waiting = 16, 0, 0, 0
    while filled < n:
        x = _proposals(propose, size, rng)
        if proposed == 0:
            samples = np.empty((n, *x.shape[1:]), dtype=x.dtype)
        log_ratio = _log_ratio(log_target, log_proposal, log_M, x)

        top = log_ratio.argmax()  # the first NaN, if there is one
        if np.isnan(log_ratio[top]):
            raise ValueError(f"log_target(x) - log_proposal(x) is NaN at x = {_point(x[top])}")
        if log_ratio[top] > worst:
            worst = log_ratio[top]
            dip = _describe_dip(x[top], worst)
            if on_dip is None:
                raise ValueError(dip)

        # -log U is a standard exponential, which numpy draws without taking a logarithm.
        hits = np.flatnonzero(log_ratio + rng.standard_exponential(size) >= 0)[: n - filled]
        if hits.size:
            end = filled + hits.size
            samples[filled:end] = x[hits]
            # The first wait began in earlier batches, and the last rejections start the next.
            trials[filled] = waiting + hits[0] + 1
            np.subtract(hits[1:], hits[:-1], out=trials[filled + 1 : end])
            filled, waiting = end, size - int(hits[-1]) - 1
        else:
            waiting += size
        if filled < n and waiting >= max_trials:
            raise RuntimeError(
                f"Nothing was accepted in {waiting:,} proposals in a row. Is log_M far too large, "
                "or does the proposal miss the target? To wait longer, raise max_trials."
            )

        proposed += size
        expected = (n - filled) * proposed / max(filled, 1)
        size = max(1, min(int(1.1 * expected) + 16, BATCH // x[0].size))
    if dip and on_dip:
        on_dip(dip)
    return Draws(samples, trials)


def _check_arguments(log_M: object, n: object, rng: object, max_trials: object) -> None:
    if not isinstance(log_M, Real) or not math.isfinite(log_M):
        raise ValueError(f"log_M must be a finite number, not {log_M!r}")
    for name, count in [("n", n), ("max_trials", max_trials)]:
        if not isinstance(count, Integral) or count < 1:
            raise ValueError(f"{name} must be an integer, at least 1, not {count!r}")
    if not isinstance(rng, np.random.Generator):
        raise TypeError(f"rng must be a Generator, such as np.random.default_rng(1), not {rng!r}")


def _proposals(propose: Callable[..., ArrayLike], size: int, rng: object) -> np.ndarray:
    x = np.asarray(propose(size, rng))
    if x.shape[:1] != (size,) or x.size == 0:
        raise ValueError(f"propose({size}, rng) must return {size} points, not shape {x.shape}")
    if np.isnan(x.max()):
        raise ValueError("propose returned NaN")
    return x


def _log_ratio(
    log_target: LogDensity, log_proposal: LogDensity, log_M: float, x: np.ndarray
) -> np.ndarray:
    """Return log(π / M q) at each point."""
    # log 0 = -inf is a proper answer, and the caller reports a NaN better than numpy would.
    with np.errstate(divide="ignore", invalid="ignore"):
        log_pi, log_q = np.asarray(log_target(x), float), np.asarray(log_proposal(x), float)
        for name, values in [("log_target", log_pi), ("log_proposal", log_q)]:
            if values.shape not in [(), (len(x),)]:
                raise ValueError(
                    f"{name} must return one number for each of {len(x)} points, "
                    f"not shape {values.shape}"
                )
        return np.subtract(log_pi, log_q + log_M, out=np.empty(len(x)))


def _describe_dip(x: np.ndarray, excess: float) -> str:
    return (
        f"The envelope dips below the target at x = {_point(x)}: "
        f"{-100 * math.expm1(-excess):.3g}% too low, so log_M must rise by {excess:.3g} or more."
    )


def _point(x: np.ndarray) -> str:
    return np.array2string(np.asarray(x), precision=4, threshold=8, separator=", ")
