import bisect
import itertools

import numpy as np
from scipy import stats


# %% right: choice
def normal_mixture(weights, means, sds, n, rng):
    k = rng.choice(len(weights), size=n, p=weights)
    return rng.normal(means[k], sds[k])


# %% right: multinomial counts, shuffled
def normal_mixture(weights, means, sds, n, rng):
    k = np.repeat(np.arange(len(weights)), rng.multinomial(n, weights))
    x = means[k] + sds[k] * rng.standard_normal(n)
    rng.shuffle(x)
    return x


# %% right: inversion, in a loop
def normal_mixture(weights, means, sds, n, rng):
    cdf = list(itertools.accumulate(weights))[:-1]
    groups = [bisect.bisect(cdf, rng.random()) for _ in range(n)]
    return [rng.normal(means[k], sds[k]) for k in groups]


# %% wrong, components-summed: weighted sum
def normal_mixture(weights, means, sds, n, rng):
    return sum(w * rng.normal(m, s, n) for w, m, s in zip(weights, means, sds, strict=True))


# %% wrong, draws-in-blocks: not shuffled
def normal_mixture(weights, means, sds, n, rng):
    k = np.repeat(np.arange(len(weights)), rng.multinomial(n, weights))
    return rng.normal(means[k], sds[k])


# %% wrong, too-regular: fixed shares, shuffled
def normal_mixture(weights, means, sds, n, rng):
    k = np.searchsorted(np.cumsum(weights), (np.arange(n) + 0.5) / n)
    return rng.permutation(rng.normal(means[k], sds[k]))


# %% wrong, weights-ignored: no p
def normal_mixture(weights, means, sds, n, rng):
    k = rng.choice(len(weights), size=n)
    return rng.normal(means[k], sds[k])


# %% wrong, variance-for-sd: squared
def normal_mixture(weights, means, sds, n, rng):
    k = rng.choice(len(weights), size=n, p=weights)
    return rng.normal(means[k], sds[k] ** 2)


# %% wrong, shared-within-call: one group for the whole call
def normal_mixture(weights, means, sds, n, rng):
    k = rng.choice(len(weights), p=weights)
    return rng.normal(means[k], sds[k], n)


# %% wrong, group-chosen-twice: one choice for the mean, another for the sd
def normal_mixture(weights, means, sds, n, rng):
    return rng.normal(rng.choice(means, n, p=weights), rng.choice(sds, n, p=weights))


# %% wrong, unclear: one uniform picks the group and the normal
def normal_mixture(weights, means, sds, n, rng):
    u = rng.random(n)
    j = np.searchsorted(np.cumsum(weights), u)
    return means[j] + sds[j] * stats.norm.ppf(u)
