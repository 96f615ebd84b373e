import numpy as np


# %% right: searchsorted
def discrete_quantile(u, values, probs):
    cdf = np.cumsum(probs)
    return values[np.searchsorted(cdf / cdf[-1], u)]


# %% right: loop
def discrete_quantile(u, values, probs):
    out = []
    for height in u:
        total = 0
        for value, p in zip(values, probs, strict=True):
            if p > 0:
                total, last = total + p, value
            if total >= height:
                break
        out.append(last)
    return out


# %% wrong, strict-inequality: right side
def discrete_quantile(u, values, probs):
    cdf = np.cumsum(probs)
    return values[np.minimum(np.searchsorted(cdf, u, side="right"), len(values) - 1)]


# %% wrong, positions-for-values: indices
def discrete_quantile(u, values, probs):
    cdf = np.cumsum(probs)
    return np.searchsorted(cdf / cdf[-1], u)


# %% wrong, rounding-at-one: runs off the end
def discrete_quantile(u, values, probs):
    return values[np.searchsorted(np.cumsum(probs), u)]


# %% wrong, rounding-at-one: last value has probability 0
def discrete_quantile(u, values, probs):
    return values[np.minimum(np.searchsorted(np.cumsum(probs), u), len(values) - 1)]


# %% wrong, probabilities-not-summed: no cumsum
def discrete_quantile(u, values, probs):
    return values[np.minimum(np.searchsorted(probs, u), len(values) - 1)]


# %% wrong, values-rounded: integer array
def discrete_quantile(u, values, probs):
    cdf = np.cumsum(probs)
    return values[np.searchsorted(cdf / cdf[-1], u)].astype(int)
