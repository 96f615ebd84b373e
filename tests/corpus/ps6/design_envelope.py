import itertools

import numpy as np
from scipy import optimize, stats
from scipy.optimize import minimize_scalar


def target(x):
    return 0.6 * stats.beta.pdf(x, 3, 14) + 0.4 * stats.beta.pdf(x, 24, 8)


def best_edges(steps, points):
    x = np.linspace(0, 1, points)
    later = x > x[:, None]
    top = np.maximum.accumulate(np.triu(np.tile(target(x), (points, 1))), axis=1)
    cost = np.where(later, (x - x[:, None]) * top, np.inf)
    areas, parents = cost[0], []
    for _ in range(steps - 1):
        parents.append((areas[:, None] + cost).argmin(axis=0))
        areas = (areas[:, None] + cost).min(axis=0)
    path = [points - 1]
    for parent in reversed(parents):
        path.append(parent[path[-1]])
    return x[[0, *reversed(path)]]


def grid_maxima(edges, points):
    return target(np.linspace(edges[:-1], edges[1:], points)).max(axis=0)


# %% right: dynamic programming, with a little room
def design_envelope(max_steps):
    edges = best_edges(max_steps, 501)
    return edges, grid_maxima(edges, 2001) * 1.0001


# %% right: dynamic programming, with exact peaks, as lists
def design_envelope(max_steps):
    edges = best_edges(max_steps, 601).tolist()
    peaks = [optimize.minimize_scalar(lambda x: -target(x), (p, p + 0.01)).x for p in (0.13, 0.76)]
    steps = itertools.pairwise(edges)
    return edges, [max(target(np.clip([a, b, *peaks], a, b))) for a, b in steps]


# %% wrong, equal-steps: linspace
def design_envelope(max_steps):
    edges = np.linspace(0, 1, max_steps + 1)
    return edges, grid_maxima(edges, 2001) * 1.0001


# %% wrong, dips-below-target: ends alone
def design_envelope(max_steps):
    edges = best_edges(max_steps, 201)
    return edges, grid_maxima(edges, 2)


# %% wrong, dips-below-target: a grid with no room
def design_envelope(max_steps):
    edges = best_edges(max_steps, 201)
    return edges, grid_maxima(edges, 100)


# %% wrong, heights-too-high: five per cent of room
def design_envelope(max_steps):
    edges = best_edges(max_steps, 201)
    return edges, grid_maxima(edges, 100) * 1.05


# %% wrong, edges-not-best: too coarse a search
def design_envelope(max_steps):
    edges = best_edges(max_steps, 51)
    return edges, grid_maxima(edges, 2001) * 1.0001


# %% wrong, not-an-envelope: a step too many
def design_envelope(max_steps):
    edges = best_edges(max_steps + 1, 201)
    return edges, grid_maxima(edges, 2001) * 1.0001


# %% wrong, steps-unused: max_steps taken as the number of edges
def f(x):
    return 0.6 * stats.beta.pdf(x, 3, 14) + 0.4 * stats.beta.pdf(x, 24, 8)


PK = [
    minimize_scalar(lambda x: -f(x), bounds=b, method="bounded", options={"xatol": 1e-12}).x
    for b in [(0, 0.3), (0.6, 0.9)]
]


def hs(e):
    v = f(e)
    h = np.maximum(v[:-1], v[1:])
    for p in PK:
        h = np.where((e[:-1] <= p) & (p <= e[1:]), np.maximum(h, f(p)), h)
    return h


def dp(k, N):
    g = np.linspace(0, 1, N + 1)
    h = hs(g)
    C = np.full((N + 1, N + 1), np.inf)
    for i in range(N):
        C[i, i + 1 :] = np.maximum.accumulate(h[i:]) * (g[i + 1 :] - g[i])
    b = C[0]
    back = []
    for _ in range(k - 1):
        t = b[:, None] + C
        back.append(t.argmin(0))
        b = t.min(0)
    places = [N]
    for a in back[::-1]:
        places.append(a[places[-1]])
    return g[[0] + places[::-1]]


def design_envelope(max_steps):
    e = dp(max_steps - 1, 500)
    return e, hs(e)
