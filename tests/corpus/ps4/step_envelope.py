import numpy as np
from scipy import stats


# %% right: where
def step_envelope(x):
    return np.where(x <= 0.2, stats.beta.pdf(0.2, 3, 2), 16 / 9)


# %% right: list, to four figures
def step_envelope(x):
    return [1.778 if value > 0.2 else 0.384 for value in x]


# %% wrong, normalised: the proposal
def step_envelope(x):
    return np.where(x <= 0.2, 0.384, 16 / 9) / 1.499022


# %% wrong, boundary: strict
def step_envelope(x):
    return np.where(x < 0.2, 0.384, 16 / 9)


# %% wrong, steps-swapped: swapped
def step_envelope(x):
    return np.where(x > 0.2, 0.384, 16 / 9)


# %% wrong, left-height-wrong: height at the midpoint
def step_envelope(x):
    return np.where(x <= 0.2, 0.108, 16 / 9)


# %% wrong, right-height-wrong: height at the mean
def step_envelope(x):
    return np.where(x <= 0.2, 0.384, 1.728)


# %% wrong, error: scalar if
def step_envelope(x):
    return 0.384 if x <= 0.2 else 16 / 9


# %% wrong, areas-for-heights: areas instead of heights
def step_envelope(x):
    return np.where(x <= 0.2, 0.384 * 0.2, 0.8 * 16 / 9)
