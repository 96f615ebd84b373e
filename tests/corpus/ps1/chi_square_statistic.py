import numpy as np
from scipy import stats


# %% right: histogram
def chi_square_statistic(u, bins):
    observed, expected = np.histogram(u, bins, range=(0, 1))[0], len(u) / bins
    return np.sum((observed - expected) ** 2 / expected)


# %% right: loop, and scipy's statistic
def chi_square_statistic(u, bins):
    counts = [0] * bins
    for value in u:
        counts[int(value * bins)] += 1
    return stats.chisquare(counts).statistic


# %% wrong, bins-from-data: no range
def chi_square_statistic(u, bins):
    return stats.chisquare(np.histogram(u, bins)[0]).statistic


# %% wrong, divided-by-observed: Neyman's form
def chi_square_statistic(u, bins):
    observed = np.histogram(u, bins, range=(0, 1))[0]
    return np.sum((observed - len(u) / bins) ** 2 / observed)


# %% wrong, expected-count-rounded: floor division
def chi_square_statistic(u, bins):
    observed, expected = np.histogram(u, bins, range=(0, 1))[0], len(u) // bins
    return np.sum((observed - expected) ** 2 / expected)


# %% wrong, empty-bins-skipped: unique
def chi_square_statistic(u, bins):
    observed = np.unique(np.floor(u * bins), return_counts=True)[1]
    return np.sum((observed - len(u) / bins) ** 2) / (len(u) / bins)


# %% wrong, proportions-for-counts: shares
def chi_square_statistic(u, bins):
    shares = np.histogram(u, bins, range=(0, 1))[0] / len(u)
    return np.sum((shares - 1 / bins) ** 2 * bins)


# %% wrong, bin-edges: both edges strict
def chi_square_statistic(u, bins):
    observed = np.array([np.sum((u > j / bins) & (u < (j + 1) / bins)) for j in range(bins)])
    return np.sum((observed - len(u) / bins) ** 2) / (len(u) / bins)
