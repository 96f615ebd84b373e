"""Three right ways to run a rejection sampler, which the answers borrow.

`propose(size)` makes proposals, one if `size` is None, and `chance(x)` is that of accepting each.
"""

import numpy as np


def in_a_loop(propose, chance, n, rng):
    samples, trials = [], []
    for _ in range(n):
        count, x = 1, propose(None)
        while rng.random() > chance(x):
            count, x = count + 1, propose(None)
        samples.append(x)
        trials.append(count)
    return samples, trials


def in_batches(propose, chance, n, rng):
    proposals, accepted = [], []
    while sum(map(np.sum, accepted)) < n:
        proposals.append(propose(2 * n + 20))
        accepted.append(rng.random(2 * n + 20) <= chance(proposals[-1]))
    where = np.flatnonzero(np.concatenate(accepted))[:n]
    return np.concatenate(proposals)[where], np.diff(where, prepend=-1)


def by_refilling(propose, chance, n, rng):
    samples, trials = propose(n), np.ones(n, dtype=int)
    waiting = np.flatnonzero(rng.random(n) > chance(samples))
    while waiting.size:
        samples[waiting] = propose(waiting.size)
        trials[waiting] += 1
        waiting = waiting[rng.random(waiting.size) > chance(samples[waiting])]
    return samples, trials
