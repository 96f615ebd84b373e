import math

import numpy as np


# %% right: trial division
def has_full_period(a, c, m):
    rest, p = m, 2
    while rest > 1:
        p = rest if p * p > rest else p
        if rest % p:
            p += 1
        elif (a - 1) % p:
            return False
        else:
            rest //= p
    return math.gcd(c, m) == 1 and (m % 4 != 0 or (a - 1) % 4 == 0)


# %% right: common factors divided out, as a numpy bool
def has_full_period(a, c, m):
    rest = m
    while (g := math.gcd(rest, a - 1)) > 1:
        rest //= g
    return np.all([rest == 1, math.gcd(c, m) == 1, m % 4 or a % 4 == 1])


# %% wrong, coprime-condition-missed: c ignored
def has_full_period(a, c, m):
    return pow(a - 1, 40, m) == 0 and (m % 4 != 0 or a % 4 == 1)


# %% wrong, prime-condition-missed: powers of two only
def has_full_period(a, c, m):
    return math.gcd(c, m) == 1 and (m % 4 != 0 or a % 4 == 1)


# %% wrong, four-condition-missed: two conditions
def has_full_period(a, c, m):
    return math.gcd(c, m) == 1 and pow(a - 1, 40, m) == 0


# %% wrong, four-condition-always: unconditional
def has_full_period(a, c, m):
    return math.gcd(c, m) == 1 and pow(a - 1, 40, m) == 0 and (a - 1) % 4 == 0


# %% wrong, all-divisors: divisors for primes
def has_full_period(a, c, m):
    return math.gcd(c, m) == 1 and (a - 1) % m == 0


# %% wrong, last-prime-missed: remainder forgotten
def has_full_period(a, c, m):
    rest, p, primes = m, 2, []
    while p * p <= rest:
        if rest % p:
            p += 1
        else:
            primes.append(p)
            rest //= p
    divides = all((a - 1) % p == 0 for p in primes)
    return divides and math.gcd(c, m) == 1 and (m % 4 != 0 or a % 4 == 1)
