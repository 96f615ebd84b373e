import numpy as np
from scipy import optimize


def log_target(t, y):
    return y[0] * np.log(2 + t) + (y[1] + y[2]) * np.log(1 - t) + y[3] * np.log(t)


def best(y):
    options = {"xatol": 1e-10}
    return optimize.minimize_scalar(lambda t: -log_target(t, y), bounds=(0, 1), options=options)


# %% right: optimiser
def linkage_log_bound(counts):
    return -best(counts).fun


# %% right: root of the quadratic
def linkage_log_bound(counts):
    y1, y2, y3, y4 = counts
    return log_target(max(np.roots([-sum(counts), y1 - 2 * (y2 + y3) - y4, 2 * y4])), counts)


# %% wrong, position-for-height: the mode
def linkage_log_bound(counts):
    return best(counts).x


# %% wrong, sign-lost: minimum of the negative
def linkage_log_bound(counts):
    return best(counts).fun


# %% wrong, constant-kept: cell probabilities
def linkage_log_bound(counts):
    return -best(counts).fun - sum(counts) * np.log(4)


# %% wrong, mode-fixed: the lecture's mode
def linkage_log_bound(counts):
    return log_target(0.567598, counts)


# %% wrong, overflow: logarithm taken last
def linkage_log_bound(counts):
    t, (y1, y2, y3, y4) = best(counts).x, counts
    return np.log((2 + t) ** y1 * (1 - t) ** (y2 + y3) * t**y4)


# %% wrong, search-too-coarse: a grid
def linkage_log_bound(counts):
    return log_target(np.linspace(0.001, 0.999, 999), counts).max()


# %% wrong, search-too-coarse: grid of 10000
def linkage_log_bound(counts):
    y1, y2, y3, y4 = counts

    def log_target(t):
        return y1 * np.log(2 + t) + (y2 + y3) * np.log(1 - t) + y4 * np.log(t)

    return log_target(np.linspace(0, 1, 10000)[1:-1]).max()
