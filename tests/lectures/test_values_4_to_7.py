"""What lectures 4 to 7 print, against quadrature, search and exact polynomial arithmetic."""

import math
import re
from fractions import Fraction
from functools import cache
from pathlib import Path

import nbformat
import numpy as np
import pytest
from pytest import approx
from scipy import integrate, optimize, stats

COURSE = Path(__file__).parents[2] / "course"
MILLION = 10**6
beta = stats.beta(3, 2).pdf


@cache
def notebook(lecture):
    (path,) = COURSE.glob(f"{lecture:02}_*.ipynb")
    return nbformat.read(path, as_version=4)


def row(lecture, cell_id, label):
    """The decimal numbers on the one line of a cell's output that starts with `label`."""
    (cell,) = [cell for cell in notebook(lecture).cells if cell.id == cell_id]
    text = "".join(output.get("text", "") for output in cell.outputs)
    (line,) = re.findall(rf"^{re.escape(label)}(.*)", text, flags=re.MULTILINE)
    return re.findall(r"-?\d+\.\d+", line)


def rounding(word):
    return 0.51 * 10.0 ** -len(word.partition(".")[2])


def assert_shows(words, *values):
    for word, value in zip(words, values, strict=True):
        assert float(word) == approx(value, abs=rounding(word))


def assert_beside(words, value, standard_error):
    """Theory is right to its last digit, and the simulation is within five standard errors."""
    theory, simulated = words
    assert_shows([theory], value)
    assert float(simulated) == approx(value, abs=5 * standard_error + rounding(simulated))


def assert_rate(words, p, proposals):
    assert_beside(words, p, math.sqrt(p * (1 - p) / proposals))


def area(f, low, high):
    return integrate.quad(f, low, high, limit=200)[0]


def moments(density, low, high):
    """The mean and the standard deviation of a density."""
    mean = area(lambda x: x * density(x), low, high)
    return mean, math.sqrt(area(lambda x: (x - mean) ** 2 * density(x), low, high))


def peak(f, low, high):
    """Where `f` is greatest on an interval, ends included, and its value there."""
    inner = optimize.minimize_scalar(lambda x: -f(x), bounds=(low, high), options={"xatol": 1e-12})
    where = max([low, inner.x, high], key=f)
    return where, f(where)


def test_journey_times():
    mean, sd = moments(
        lambda x: 0.7 * stats.norm.pdf(x, 25, 3) + 0.3 * stats.norm.pdf(x, 45, 8), -20, 120
    )
    assert_beside(row(4, "moments", "mean"), mean, sd / math.sqrt(20_000))
    assert_shows(row(4, "moments", "variance")[:1], sd**2)


def test_an_exponential_variance_gives_the_laplace_tail():
    tail = area(lambda v: math.erfc(4 / math.sqrt(2 * v)) * math.exp(-v / 2) / 2, 0, np.inf)
    assert_rate(row(4, "laplace", "P(|X| > 4)  theory"), tail, 20_000)


def test_the_quadratic_target():
    n, (_, M) = 100_000, peak(lambda t: (t**2 / 9) / (1 / 3), 0, 3)
    below = area(lambda t: t**2 / 9, 0, 2)
    mean, sd = moments(lambda t: t**2 / 9, 0, 3)
    assert (M, below, mean) == approx((3, 8 / 27, 9 / 4))
    assert_rate(row(5, "quadratic", "P(X < 2)"), below, n)
    assert_beside(row(5, "quadratic", "mean draw"), mean, sd / math.sqrt(n))
    assert_beside(row(5, "quadratic", "mean trials"), M, math.sqrt(M * (M - 1) / n))


def test_the_acceptance_rates_of_the_box_the_photons_and_the_star():
    _, height = peak(lambda x: 15 / 4 * x**2 * (1 - x**2), 0, 1)
    assert_rate(row(5, "box", "share kept"), 1 / (2 * height), 20_000)
    # cos²(2Z) = (1 + cos 4Z) / 2, and E[cos 4Z] is the normal characteristic function at 4.
    assert_rate(row(5, "photons", "acceptance"), (1 + math.exp(-8)) / 2, 100_000)
    assert_rate(row(5, "region", "acceptance"), area(lambda x: (1 - x**0.5) ** 2, 0, 1), 6000)


def test_beta_in_a_box():
    (mode, M), (mean, sd) = peak(beta, 0, 1), moments(beta, 0, 1)
    assert (mode, M, 1 / M, mean) == approx((2 / 3, 16 / 9, 9 / 16, 0.6))
    assert_shows(row(6, "numerical", "optimiser"), mode, M)
    assert_beside(row(6, "beta", "mean trials"), M, math.sqrt(M * (M - 1) / MILLION))
    assert_rate(row(6, "beta", "acceptance"), 1 / M, M * MILLION)
    assert_beside(row(6, "beta", "mean draw"), mean, sd / math.sqrt(MILLION))


def test_a_bound_that_is_too_small():
    left, right = (optimize.brentq(lambda x: beta(x) - 1.2, end, 2 / 3) for end in (0, 1))
    sliced_off = area(lambda x: beta(x) - 1.2, left, right)
    assert_rate(row(6, "too-small", "acceptance"), (1 - sliced_off) / 1.2, MILLION)


def test_the_two_steps():
    (_, low), (_, high) = peak(beta, 0, 0.2), peak(beta, 0.2, 1)
    M = 0.2 * low + 0.8 * high
    assert_shows(["0.384", "1.499022", "0.051233", "0.667102"], low, M, 0.2 * low / M, 1 / M)
    assert_shows(row(6, "steps", "heights"), low, high)
    assert_shows(row(6, "steps", "M "), M)
    assert_shows(row(6, "steps", "P(left step)"), 0.2 * low / M)
    assert_rate(row(6, "steps-run", "acceptance"), 1 / M, MILLION)


def test_the_power_proposal():
    a, b = 0.4, 3
    _, bound = peak(lambda x: x ** (a - 1) * (1 - x) ** (b - 1) / (a * x ** (a - 1)), 1e-12, 1)
    assert bound == approx(1 / a)
    assert_shows(row(6, "power", "M tilde"), bound)
    rate = area(lambda v: (1 - v ** (1 / a)) ** (b - 1), 0, 1)
    assert_rate(row(6, "power", "acceptance"), rate, MILLION)


@pytest.mark.parametrize("side", [-1, 1])
def test_normal_from_cauchy(side):
    ends = sorted([0, 10 * side])
    where, bound = peak(lambda x: math.exp(-(x**2) / 2) * (1 + x**2), *ends)
    _, M = peak(lambda x: stats.norm.pdf(x) / stats.cauchy.pdf(x), *ends)
    assert (where, bound) == approx((side, 2 / math.sqrt(math.e)))
    assert_shows(["0.657745"], 1 / M)
    assert_shows(row(6, "cauchy", "M tilde"), bound)
    assert_rate(row(6, "cauchy", "acceptance"), 1 / M, M * MILLION)


def test_normal_from_exponential():
    where, M = peak(lambda x: stats.halfnorm.pdf(x) / stats.expon.pdf(x), 0, 10)
    rate = area(lambda x: math.exp(-((x - 1) ** 2) / 2 - x), 0, np.inf)
    assert_shows(["1.000000", "1.315489", "0.760173"], where, M, rate)
    assert_beside(row(6, "exponential", "mean trials"), M, M * math.sqrt((M - 1) / MILLION))
    assert_rate(row(6, "exponential", "acceptance"), rate, MILLION)


def linkage_integral(power):
    """The integral of θ^power (2 + θ)^69 (1 - θ)^20 θ^11, exactly, as a sum of Beta integrals."""
    f = math.factorial
    return sum(
        math.comb(69, j) * 2 ** (69 - j) * Fraction(f(11 + power + j) * f(20), f(32 + power + j))
        for j in range(70)
    )


def test_the_linkage_posterior():
    mode = optimize.brentq(lambda t: 69 / (2 + t) - 20 / (1 - t) + 11 / t, 0.01, 0.99)
    top = (2 + mode) ** 69 * (1 - mode) ** 20 * mode**11
    Z, first, second = map(linkage_integral, range(3))
    rate, mean, sd = Z / top, float(first / Z), math.sqrt(second / Z - (first / Z) ** 2)
    expected = ["0.567598", "42.067236", "0.200706", "0.560140", "0.079154"]
    assert_shows(expected, mode, math.log(top), rate, mean, sd)

    n = 10_000
    for method in ["calculus", "optimiser"]:
        assert_shows(row(7, "mode", method), mode, math.log(top))
    assert_rate(row(7, "quadrature", "acceptance"), rate, n / rate)
    assert_beside(row(7, "quadrature", "mean trials"), 1 / rate, math.sqrt((1 - rate) / n) / rate)
    assert_beside(row(7, "quadrature", "mean   "), mean, sd / math.sqrt(n))
    assert_beside(row(7, "quadrature", "sd"), sd, sd / math.sqrt(2 * n))
