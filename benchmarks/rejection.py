"""Time and memory of `variates.rejection_sample` beside numpy written by hand, on Beta(3, 2).

Run `python benchmarks/rejection.py`. Times are CPU times, from rounds in which the samplers take
turns. Memory is the peak that `tracemalloc` sees, the result included.
"""

import statistics
import time
import tracemalloc
from collections.abc import Callable

import numpy as np

from variates import rejection_sample
from variates.rejection import BATCH

BEST_M = 16 / 9
DRAWS = 10**6
ROUNDS = 31


def density(x: np.ndarray) -> np.ndarray:
    return 12 * x**2 * (1 - x)


def helper(n: int, rng: np.random.Generator, M: float = BEST_M) -> tuple[np.ndarray, np.ndarray]:
    return rejection_sample(
        lambda x: np.log(density(x)),
        lambda size, rng: rng.random(size),
        lambda x: 0.0,
        np.log(M),
        n,
        rng,
    )


def by_hand(n: int, rng: np.random.Generator, M: float = BEST_M) -> tuple[np.ndarray, np.ndarray]:
    """The usual way: one batch, long enough but for a chance in a million. No logs, no checks."""
    size = int(M * (n + 5 * n**0.5))
    x = rng.random(size)
    hits = np.flatnonzero(M * rng.random(size) <= density(x))[:n]
    return x[hits], np.diff(hits, prepend=-1)


def tuned(n: int, rng: np.random.Generator) -> tuple[np.ndarray, np.ndarray]:
    """The same in batches that fit the cache, written straight into the result."""
    samples, trials = np.empty(n), np.empty(n, dtype=np.int64)
    filled, last = 0, -1
    while filled < n:
        x = rng.random(BATCH)
        hits = np.flatnonzero(BEST_M * rng.random(BATCH) <= density(x))[: n - filled]
        end = filled + hits.size
        samples[filled:end] = x[hits]
        trials[filled] = hits[0] - last
        np.subtract(hits[1:], hits[:-1], out=trials[filled + 1 : end])
        filled, last = end, hits[-1] - BATCH
    return samples, trials


def seconds(sampler: Callable[..., object]) -> float:
    rng = np.random.default_rng(1)
    start = time.process_time()
    sampler(DRAWS, rng)
    return time.process_time() - start


def megabytes(sampler: Callable[..., object], n: int, M: float) -> float:
    tracemalloc.start()
    sampler(n, np.random.default_rng(1), M)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def main() -> None:
    samplers: dict[str, Callable[..., object]] = {
        "rejection_sample": helper,
        "by hand, one batch": by_hand,
        "by hand, cache-sized batches": tuned,
    }
    rounds = [[seconds(sampler) for sampler in samplers.values()] for _ in range(ROUNDS)]
    print(f"{DRAWS:,} draws, median of {ROUNDS} rounds")
    for column, name in enumerate(samplers):
        taken = statistics.median(times[column] for times in rounds)
        ratio = statistics.median(times[0] / times[column] for times in rounds)
        print(f"{name:30}{1000 * taken:6.1f} ms   rejection_sample takes {ratio:.2f} times this")

    print(f"\nPeak memory in MB\n{'n':>10}{'acceptance':>12}{'helper':>10}{'one batch':>12}")
    for n, M in [(10**4, BEST_M), (10**5, BEST_M), (10**6, BEST_M), (10**4, 1000)]:
        ours, theirs = megabytes(helper, n, M), megabytes(by_hand, n, M)
        print(f"{n:10,}{1 / M:12.3f}{ours:10.1f}{theirs:12.1f}")


if __name__ == "__main__":
    main()
