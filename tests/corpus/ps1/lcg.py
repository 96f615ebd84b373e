import itertools

import numpy as np


# %% right: loop with a list
def lcg(seed, a, c, m, n):
    out = []
    for _ in range(n):
        seed = (a * seed + c) % m
        out.append(seed)
    return out


# %% right: array of unsigned integers
def lcg(seed, a, c, m, n):
    out = np.empty(n, dtype=np.uint64)
    for i in range(n):
        out[i] = seed = (a * seed + c) % m
    return out


# %% right: accumulate, as an object array
def lcg(seed, a, c, m, n):
    states = itertools.accumulate(range(n), lambda x, _: (a * x + c) % m, initial=seed)
    return np.array(list(states)[1:], dtype=object)


# %% wrong, inexact-arithmetic: floats
def lcg(seed, a, c, m, n):
    x = np.zeros(n + 1)
    x[0] = seed
    for i in range(n):
        x[i + 1] = (a * x[i] + c) % m
    return x[1:]


# %% wrong, inexact-arithmetic: 64-bit integers
def lcg(seed, a, c, m, n):
    x = np.full(n + 1, seed, dtype=np.int64)
    for i in range(n):
        x[i + 1] = (a * x[i] + c) % m
    return x[1:]


# %% wrong, starts-at-seed: seed included
def lcg(seed, a, c, m, n):
    out = [seed]
    while len(out) < n:
        out.append((a * out[-1] + c) % m)
    return out


# %% wrong, divided-by-modulus: uniforms returned
def lcg(seed, a, c, m, n):
    return [(seed := (a * seed + c) % m) / m for _ in range(n)]


# %% wrong, modulus-misplaced: bracket lost
def lcg(seed, a, c, m, n):
    return [seed := a * seed % m + c for _ in range(n)]


# %% wrong, state-not-updated: seed used every time
def lcg(seed, a, c, m, n):
    return [(a * seed + c) % m for _ in range(n)]


# %% wrong, returns-nothing: prints instead
def lcg(seed, a, c, m, n):
    print([seed := (a * seed + c) % m for _ in range(n)])


# %% wrong, mask-for-modulus: bit mask assumes m is a power of 2
def lcg(seed, a, c, m, n):
    out = []
    x = seed
    for _i in range(n):
        x = (a * x + c) & (m - 1)
        out.append(x)
    return out
