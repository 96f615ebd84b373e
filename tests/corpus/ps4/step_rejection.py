import numpy as np

from tests.corpus.methods import by_refilling, in_batches

LEFT = 0.2 * 0.384 / (0.2 * 0.384 + 0.8 * 16 / 9)


def chance(x):
    return 12 * x * x * (1 - x) / np.where(x <= 0.2, 0.384, 16 / 9)


def proposer(left, rng):
    return lambda k: np.where(rng.random(k) < left, rng.uniform(0, 0.2, k), rng.uniform(0.2, 1, k))


# %% right: loop
def step_rejection(n, rng):
    samples, trials, count = [], [], 0
    while len(samples) < n:
        low, high, top = (0, 0.2, 0.384) if rng.random() < LEFT else (0.2, 1, 16 / 9)
        x, count = low + (high - low) * rng.random(), count + 1
        if rng.random() * top < 12 * x * x * (1 - x):
            samples.append(x)
            trials.append(count)
            count = 0
    return samples, trials


# %% right: batches
def step_rejection(n, rng):
    return in_batches(proposer(LEFT, rng), chance, n, rng)


# %% right: refilling, by inverting the proposal's CDF
def step_rejection(n, rng):
    return by_refilling(
        lambda k: np.interp(rng.random(k), [0, LEFT, 1], [0, 0.2, 1]), chance, n, rng
    )


# %% wrong, widths-ignored: by height
def step_rejection(n, rng):
    return in_batches(proposer(0.384 / (0.384 + 16 / 9), rng), chance, n, rng)


# %% wrong, heights-ignored: uniform proposal
def step_rejection(n, rng):
    return in_batches(rng.random, chance, n, rng)


# %% wrong, steps-equally-likely: a fair coin
def step_rejection(n, rng):
    return in_batches(proposer(0.5, rng), chance, n, rng)


# %% wrong, envelope-not-in-test: one height
def step_rejection(n, rng):
    return in_batches(proposer(LEFT, rng), lambda x: 27 / 4 * x * x * (1 - x), n, rng)


# %% wrong, bound-too-large: divided by M again
def step_rejection(n, rng):
    return in_batches(proposer(LEFT, rng), lambda x: chance(x) / 1.499, n, rng)


# %% wrong, step-not-redrawn: step chosen once a draw
def step_rejection(n, rng):
    left = rng.random(n) < LEFT
    low = in_batches(lambda k: rng.uniform(0, 0.2, k), chance, n, rng)
    high = in_batches(lambda k: rng.uniform(0.2, 1, k), chance, n, rng)
    return np.where(left, low[0], high[0]), np.where(left, low[1], high[1])


# %% wrong, area-not-divided: the left step's area as its chance
def step_rejection(n, rng):
    return in_batches(proposer(0.2 * 0.384, rng), chance, n, rng)


# %% wrong, one-uniform-twice: step-choice uniform reused for acceptance
def step_rejection(n, rng):
    w = 0.0768 / (0.0768 + 0.8 * 16 / 9)
    samples = []
    trials = []
    for _i in range(n):
        k = 0
        while True:
            k += 1
            u = rng.random()
            left = u < w
            x = rng.uniform(0, 0.2) if left else rng.uniform(0.2, 1)
            if u * (0.384 if left else 16 / 9) <= 12 * x * x * (1 - x):
                break
        samples.append(x)
        trials.append(k)
    return samples, trials
