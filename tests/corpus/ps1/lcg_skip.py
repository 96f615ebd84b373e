import numpy as np


# %% right: repeated squaring
def lcg_skip(seed, a, c, m, k):
    while k:
        if k & 1:
            seed = (a * seed + c) % m
        a, c, k = a * a % m, (a * c + c) % m, k >> 1
    return seed


# %% right: recursion
def lcg_skip(seed, a, c, m, k):
    if k == 0:
        return seed
    start = (a * seed + c) % m if k % 2 else seed
    return lcg_skip(start, a * a % m, c * (a + 1) % m, m, k // 2)


# %% wrong, off-by-one: one step too many
def lcg_skip(seed, a, c, m, k):
    k += 1
    while k:
        if k & 1:
            seed = (a * seed + c) % m
        a, c, k = a * a % m, (a * c + c) % m, k >> 1
    return seed


# %% wrong, increment-not-compounded: k times c
def lcg_skip(seed, a, c, m, k):
    return (pow(a, k, m) * seed + k * c) % m


# %% wrong, division-modulo-m: geometric sum after reducing
def lcg_skip(seed, a, c, m, k):
    power = pow(a, k, m)
    return (power * seed + c * ((power - 1) // (a - 1))) % m


# %% wrong, edge-case: a = 1 divides by zero
def lcg_skip(seed, a, c, m, k):
    total = (pow(a, k, m * (a - 1)) - 1) // (a - 1)
    return (pow(a, k, m) * seed + c * total) % m


# %% wrong, inexact-arithmetic: numpy matrices
def lcg_skip(seed, a, c, m, k):
    step, state = np.array([[a, c], [0, 1]], dtype=np.int64), np.array([seed, 1])
    while k:
        if k & 1:
            state = step @ state % m
        step, k = step @ step % m, k >> 1
    return state[0]


# %% wrong, multiplier-squared-too-soon: multiplier squared too early
def lcg_skip(seed, a, c, m, k):
    while k:
        if k & 1:
            seed = (a * seed + c) % m
        a = a * a % m
        c, k = (a * c + c) % m, k >> 1
    return seed


# %% wrong, full-period-assumed: k reduced mod m, assumes full period
def lcg_skip(seed, a, c, m, k):
    k %= m
    x = seed
    while k > 0:
        if k % 2:
            x = (a * x + c) % m
        a, c = a * a % m, (a * c + c) % m
        k = k // 2
    return x
