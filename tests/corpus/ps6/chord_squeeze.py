import bisect

import numpy as np


# %% right: interpolated logarithms
def chord_squeeze(x, knots, values):
    return np.exp(np.interp(x, knots, np.log(values), left=-np.inf, right=-np.inf))


# %% right: weighted geometric means, in a loop
def chord_squeeze(x, knots, values):
    out = []
    for point in x:
        j = min(max(bisect.bisect(knots, point), 1), len(knots) - 1)
        w = (point - knots[j - 1]) / (knots[j] - knots[j - 1])
        out.append(values[j - 1] ** (1 - w) * values[j] ** w if 0 <= w <= 1 else 0)
    return out


# %% wrong, chords-of-density: no logarithm
def chord_squeeze(x, knots, values):
    return np.interp(x, knots, values, left=0, right=0)


# %% wrong, logarithm-returned: no exp
def chord_squeeze(x, knots, values):
    return np.interp(x, knots, np.log(values), left=-np.inf, right=-np.inf)


# %% wrong, not-zero-outside: ends held
def chord_squeeze(x, knots, values):
    return np.exp(np.interp(x, knots, np.log(values)))


# %% wrong, not-zero-outside: 0 on the log scale
def chord_squeeze(x, knots, values):
    return np.exp(np.interp(x, knots, np.log(values), left=0, right=0))


# %% wrong, boundary: open interval
def chord_squeeze(x, knots, values):
    return np.exp(np.interp(x, knots, np.log(values))) * (x > knots[0]) * (x < knots[-1])


# %% wrong, even-spacing-assumed: assumes even spacing
def chord_squeeze(x, knots, values):
    out = []
    for t in x:
        r = 0
        for j in range(len(knots) - 1):
            if knots[j] <= t <= knots[j + 1]:
                w = (t - knots[j]) / (knots[1] - knots[0])
                r = values[j] ** (1 - w) * values[j + 1] ** w
        out.append(r)
    return out
