import numpy as np


def vose(heights, update=True, unused=None):
    k, keep = len(heights), list(heights)
    alias = list(range(k)) if unused is None else [unused] * k
    short = [i for i in range(k) if keep[i] < 1]
    tall = [i for i in range(k) if keep[i] >= 1]
    while short and tall:
        i = short.pop()
        alias[i] = j = tall[-1]
        keep[j] -= update * (1 - keep[i])
        if keep[j] < 1:
            short.append(tall.pop())
    return np.minimum(keep, 1), alias


# %% right: Vose's two stacks
def alias_table(probs):
    return vose(probs * len(probs))


# %% right: the richest gives to the poorest
def alias_table(probs):
    k = len(probs)
    left, keep, alias = probs * k, np.ones(k), np.arange(k)
    for _ in range(k - 1):
        i, j = np.nanargmin(left), np.nanargmax(left)
        keep[i], alias[i] = np.clip(left[i], 0, 1), j
        left[j] -= 1 - left[i]
        left[i] = np.nan
    return keep, alias


# %% wrong, pair-swapped: alias first
def alias_table(probs):
    return vose(probs * len(probs))[::-1]


# %% wrong, not-scaled: no factor k
def alias_table(probs):
    return vose(probs)


# %% wrong, donor-not-updated: donor keeps its height
def alias_table(probs):
    return vose(probs * len(probs), update=False)


# %% wrong, alias-not-filled: -1 for none
def alias_table(probs):
    return vose(probs * len(probs), unused=-1)


# %% wrong, donor-not-updated: donor loses q[s] instead of 1-q[s]
def alias_table(probs):
    k = len(probs)
    q = [p * k for p in probs]
    keep = [1.0] * k
    alias = list(range(k))
    small = [i for i in range(k) if q[i] < 1]
    large = [i for i in range(k) if q[i] >= 1]
    while small and large:
        s = small.pop()
        tall = large.pop()
        keep[s] = q[s]
        alias[s] = tall
        q[tall] -= q[s]
        (small if q[tall] < 1 else large).append(tall)
    return keep, alias
