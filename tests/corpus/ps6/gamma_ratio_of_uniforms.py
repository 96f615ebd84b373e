import math

import numpy as np
from scipy import special, stats

from tests.corpus.methods import by_refilling


def sample(shape, n, rng, power=0.5, wider=1):
    def root(x):
        return np.exp(power * (special.xlogy(shape - 1, x) - x))

    far = shape - 1 + 1 / power
    box = np.array([root(shape - 1), wider * far * root(far)])
    points, trials = [], []
    while sum(map(np.sum, trials)) < n:
        u, v = (box * rng.random((2 * n + 20, 2))).T
        points.append(v / u)
        trials.append(u <= root(v / u))
    where = np.flatnonzero(np.concatenate(trials))[:n]
    return np.concatenate(points)[where], np.diff(where, prepend=-1)


# %% right: batches
def gamma_ratio_of_uniforms(shape, n, rng):
    return sample(shape, n, rng)


# %% right: loop
def gamma_ratio_of_uniforms(shape, n, rng):
    u_max = ((shape - 1) / math.e) ** ((shape - 1) / 2)
    v_max = ((shape + 1) / math.e) ** ((shape + 1) / 2)
    samples, trials, count = [], [], 0
    while len(samples) < n:
        u, v, count = u_max * (1 - rng.random()), v_max * (1 - rng.random()), count + 1
        if 2 * math.log(u) <= (shape - 1) * math.log(v / u) - v / u:
            samples.append(v / u)
            trials.append(count)
            count = 0
    return samples, trials


# %% right: refilling, with the ratio drawn first
def gamma_ratio_of_uniforms(shape, n, rng):
    def draw(k):
        return rng.random((k, 2)) * [(s / math.e) ** (s / 2) for s in (shape - 1, shape + 1)]

    def inside(p):
        return p[:, 0] ** 2 <= stats.gamma.pdf(p[:, 1] / p[:, 0], shape) * math.gamma(shape)

    points, trials = by_refilling(draw, inside, n, rng)
    return points[:, 1] / points[:, 0], trials


# %% wrong, root-lost: h for its root
def gamma_ratio_of_uniforms(shape, n, rng):
    return sample(shape, n, rng, power=1)


# %% wrong, powers-too-high: power shape
def gamma_ratio_of_uniforms(shape, n, rng):
    return sample(shape + 1, n, rng)


# %% wrong, ratio-upside-down: u over v
def gamma_ratio_of_uniforms(shape, n, rng):
    x, trials = sample(shape, n, rng)
    return 1 / x, trials


# %% wrong, bound-too-large: rectangle twice as wide
def gamma_ratio_of_uniforms(shape, n, rng):
    return sample(shape, n, rng, wider=2)


# %% wrong, bound-too-small: the width taken at the mean
def gamma_ratio_of_uniforms(shape, n, rng):
    wider = math.exp(0.5) * (shape / (shape + 1)) ** ((shape + 1) / 2)
    return sample(shape, n, rng, wider=wider)


# %% wrong, unclear: a guessed rectangle, a fifth too narrow
def gamma_ratio_of_uniforms(shape, n, rng):
    return sample(shape, n, rng, wider=0.8)


# %% wrong, root-lost: square root missing in the test
def gamma_ratio_of_uniforms(shape, n, rng):
    a = shape
    um = ((a - 1) / np.e) ** ((a - 1) / 2)
    vm = ((a + 1) / np.e) ** ((a + 1) / 2)
    samples = []
    trials = []
    for _i in range(n):
        k = 0
        while True:
            k += 1
            u = um * (1 - rng.random())
            v = vm * rng.random()
            x = v / u
            if math.log(u) <= (a - 1) * math.log(x) - x:
                break
        samples.append(x)
        trials.append(k)
    return samples, trials
