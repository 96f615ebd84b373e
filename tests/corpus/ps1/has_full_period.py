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


# %% wrong, square-taken-for-prime: p*p<r: prime squares treated as primes
def has_full_period(a, c, m):
    if math.gcd(c, m) != 1:
        return False
    r = m
    p = 2
    while p * p < r:
        if r % p == 0:
            if (a - 1) % p:
                return False
            while r % p == 0:
                r //= p
        p += 1
    if r > 1 and (a - 1) % r:
        return False
    return not (m % 4 == 0 and (a - 1) % 4)


# %% wrong, four-condition-for-even: 4 | a-1 demanded for every even m
def has_full_period(a, c, m):
    if math.gcd(c, m) != 1:
        return False
    r = m
    p = 2
    while p * p <= r:
        if r % p == 0:
            if (a - 1) % p:
                return False
            while r % p == 0:
                r //= p
        p += 1
    if r > 1 and (a - 1) % r:
        return False
    return not (m % 2 == 0 and (a - 1) % 4)


# %% wrong, common-factor-missed: coprime tested as c does not divide m
def has_full_period(a, c, m):
    if c == 0 or (c > 1 and m % c == 0):
        return False
    r = m
    p = 2
    while p * p <= r:
        if r % p == 0:
            if (a - 1) % p:
                return False
            while r % p == 0:
                r //= p
        p += 1
    if r > 1 and (a - 1) % r:
        return False
    return not (m % 4 == 0 and (a - 1) % 4)
