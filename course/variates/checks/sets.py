"""What each quick check tries, in order. To check a new exercise, add its name and a case."""

from functools import partial
from typing import Any

import numpy as np
from numpy import array
from scipy import stats

from variates.checks.case import Case
from variates.checks.draws import Draws, tabulated
from variates.checks.values import Steps, Value, chances_in_table

REJECTION = ("rejection", "geometric")
#: The laws that an answer must not get from a library, as `variates.guard` names them. Marking
#: reads this table too.
FORBIDDEN: dict[str, tuple[str, ...]] = {
    "exponential": ("exponential", "gamma"),
    "cauchy": ("cauchy", "student t"),
    "discrete_quantile": ("table",),
    "geometric": ("geometric",),
    "truncated_exponential": ("exponential", "gamma"),
    "gamma": ("gamma",),
    "beta": ("beta",),
    "box_muller": ("normal", "multivariate normal"),
    "multivariate_normal": ("multivariate normal",),
    "poisson": ("poisson",),
    "student_t": ("student t",),
    "quadratic_rejection": (*REJECTION, "beta", "power"),
    "beta_rejection": (*REJECTION, "beta"),
    "step_rejection": (*REJECTION, "beta"),
    "disc_rejection": REJECTION,
    "normal_from_cauchy": (*REJECTION, "normal"),
    "normal_from_exponential": (*REJECTION, "normal"),
    "beta_power_rejection": (*REJECTION, "beta"),
    "linkage_rejection": (*REJECTION, "beta"),
    "gamma_ratio_of_uniforms": (*REJECTION, "gamma"),
}

RATE = "Is the rate used as a rate, and not as a mean?"
EXACT = "Is every step done in Python's own integers? Floats and numpy's integers lose digits."
TEST = "Check the acceptance test, and that each round draws a wholly new proposal."
LOGS = "Large counts make a narrow peak, and overflow unless you add logarithms."

# Arguments and laws that several cases share.
THREE_VALUES = array([2.0, 5.0, 9.0]), array([0.25, 0.25, 0.5])
KNOTS = array([0.0, 2.0, 3.0]), array([1.0, 9.0, 4.0])
NORMAL_2D = array([1.0, -2.0]), array([[4.0, 2.4], [2.4, 2.25]])
GROUPS = array([0.2, 0.5, 0.3]), array([-4.0, 0.0, 6.0]), array([0.5, 2.0, 1.5])
MIXTURE = tabulated(lambda x: np.log(stats.norm.pdf(x[:, None], *GROUPS[1:]) @ GROUPS[0]), -20, 20)

# Kinds of case that one exercise uses several times.
Normal2D = partial(Draws, NORMAL_2D, columns=2)
Disc = partial(Draws, (), columns=2, acceptance=np.pi / 4, hint=TEST)
Alias = partial(Value, within=1e-9, view=chances_in_table)


def linkage(y1: int, y2: int, y3: int, y4: int) -> Any:
    """Return the posterior law for these counts."""
    return tabulated(lambda t: y1 * np.log(2 + t) + (y2 + y3) * np.log1p(-t) + y4 * np.log(t), 0, 1)


def two_humps(x: np.ndarray) -> np.ndarray:
    return 0.6 * stats.beta.pdf(x, 3, 14) + 0.4 * stats.beta.pdf(x, 24, 8)


# fmt: off
SETS: dict[str, dict[str, list[Case]]] = {}

SETS["ps1"] = {
    "lcg": [
        Value((7, 5, 3, 16, 4), [6, 1, 8, 11], hint="Start at X_1, and do not divide by m."),
        Value((2**60 + 7, 2**40 + 3, 11, 2**61 - 1, 2), [1152929750944055329, 1152983077261934703],
              hint=EXACT),
        Value((2**63, 1, 2**63 + 1, 2**64, 2), [1, 2**63 + 2], hint=EXACT),
    ],
    "has_full_period": [
        Value((5, 3, 16), True, hint="All three conditions hold here."),
        Value((5, 6, 16), False, hint="Look again at the first condition."),
        Value((3, 3, 16), False, hint="Look again at the third condition."),
        Value((7, 5, 18), True, hint="Only the primes of m need divide a - 1 here."),
        Value((7, 1, 42), False, hint="Have you found every prime of m, the largest included?"),
        Value((1, 5, 2**31 - 1), True, hint="This m is a large prime, and a is 1.", timed=True),
    ],
    "lcg_skip": [
        Value((7, 5, 3, 16, 4), 11, hint="X_k is the state after exactly k steps."),
        Value((7, 5, 3, 16, 0), 7, hint="X_0 is the seed."),
        Value((5, 1, 7, 100, 33), 36, hint="The multiplier may be 1."),
        Value((5, 0, 7, 100, 33), 7, hint="The multiplier may be 0."),
        Value((1, 1103515245, 12345, 2**32, 1000), 3366742873, hint="Do you divide modulo m?"),
        Value((3, 6364136223846793005, 1442695040888963407, 2**64 - 59, 10**18),
              3184812568160405167, hint=f"There is no time for k steps. {EXACT}", timed=True),
    ],
    "chi_square_statistic": [
        Value((array([0.1, 0.2, 0.3, 0.9]), 2), 1, within=1e-6, hint="Compare with the formula."),
        Value((array([0.05, 0.1, 0.15, 0.3, 0.4]), 4), 5.4, within=1e-6,
              hint="The bins cover [0, 1), empty ones count, and E need not be whole."),
        Value((array([0, 0.5, 0.5, 0.75]), 2), 1, within=1e-6, hint="A bin holds its left end."),
    ],
}

SETS["ps2"] = {
    "exponential": [Draws((2.5,), stats.expon(scale=0.4), hint=RATE)],
    "cauchy": [
        Draws((3.0, 0.5), stats.cauchy(3, 0.5),
              hint="Does the angle cover half a turn? Do you scale first, and then shift?"),
    ],
    "discrete_quantile": [
        Value((array([0.9, 0.1, 0.26]), *THREE_VALUES), [9, 2, 5],
              hint="Return values, not positions, and keep the order of u."),
        Value((array([0.25, 0.5, 1]), *THREE_VALUES), [2, 5, 9], hint="F(x) may equal u."),
        Value((array([0.05, 1]), np.arange(12.0), array([0, *[0.1] * 10, 0])), [1, 10],
              hint="The sum may end just below 1, and a value of probability 0 never comes."),
        Value((np.arange(1, 129) / 128, *THREE_VALUES), [2] * 32 + [5] * 32 + [9] * 64,
              hint="u may be longer than the list of values."),
    ],
    "geometric": [
        Draws((0.3,), stats.geom(0.3),
              hint="Does the count start at 1? Is p the chance of a head, not of a tail?"),
    ],
    "truncated_exponential": [
        Draws((2.0, 0.5, 1.5), stats.truncexpon(2, 0.5, 0.5),
              hint=f"{RATE} Draws must fall in the interval without being clipped to it."),
        Draws((4.0, 30.0, 30.5), stats.truncexpon(2, 30, 0.25),
              hint="This is far out in the tail: see the exercise's hint."),
    ],
}

SETS["ps3"] = {
    "gamma": [Draws((4, 2.5), stats.gamma(4, scale=0.4),
                    hint=f"{RATE} Are there `shape` independent waits?")],
    "beta": [Draws((2, 5), stats.beta(2, 5), hint="Is the same draw above and below the line?")],
    "box_muller": [Draws((), stats.norm(), hint="Check the radius. Is the angle a whole turn?")],
    "multivariate_normal": [
        Normal2D(stats.norm(1, 2), view=("x[0]", lambda x: x[:, 0]),
                 hint="Is the mean added? Is the factor of cov the right way round?"),
        Normal2D(stats.norm(3, 1.45**0.5), view=("x[0] - x[1]", lambda x: x[:, 0] - x[:, 1]),
                 hint="The coordinates must be correlated as cov says."),
        Draws((array([3.0]), array([[0.25]])), stats.norm(3, 0.5), columns=1,
              view=("x[0]", lambda x: x[:, 0]), hint="The dimension may be 1."),
    ],
    "poisson": [
        Draws((3.7,), stats.poisson(3.7),
              hint="Do you leave out the arrival that comes after time t?"),
    ],
    "normal_mixture": [
        Draws(GROUPS, MIXTURE, hint="Choose one group for each draw. `sds` are not variances."),
    ],
    "student_t": [
        Draws((2.5,), stats.t(2.5),
              hint="Does each draw have its own chi-square W? Is df / W used as a variance? Does"
                   " rng.gamma get a scale, not a rate? Is df kept real?"),
    ],
}

SETS["ps4"] = {
    "quadratic_rejection": [Draws((), stats.beta(3, 1, scale=3), acceptance=1 / 3, hint=TEST)],
    "beta_bound": [
        Value((3, 2), 16 / 9, relative=1e-6, hint="Return the exact height of the peak."),
        Value((2.5, 7.3), 3.01173105558, relative=1e-6, hint="a and b need not be whole."),
        Value((1, 4), 4, relative=1e-6, hint="This peak is at an end of the interval."),
        Value((1, 1), 1, relative=1e-6, hint="This density is flat."),
    ],
    "beta_rejection": [Draws((), stats.beta(3, 2), acceptance=9 / 16, hint=TEST)],
    "step_envelope": [
        Value((array([0.05, 0.9, 0.15, 0.5, 1]),), [0.384, 16 / 9, 0.384, 16 / 9, 16 / 9],
              relative=1e-3, hint="Each height is the largest value of the density on its step."),
        Value((array([0.2, 0.2001]),), [0.384, 16 / 9], relative=1e-3, hint="0.2 is on the left."),
    ],
    "step_rejection": [
        Draws((), stats.beta(3, 2), acceptance=0.667102,
             hint="Is each step chosen by its area, and chosen again after a rejection?"),
    ],
    "disc_rejection": [
        Disc(stats.semicircular(), view=("x", lambda p: p[:, 0])),
        Disc(stats.semicircular(), view=("y", lambda p: p[:, 1])),
        Disc(stats.uniform(), view=("x² + y²", lambda p: (p**2).sum(axis=1))),
    ],
}

SETS["ps5"] = {
    "normal_from_cauchy": [
        Draws((), stats.norm(), acceptance=0.657745,
              hint=f"{TEST} Does the bound suit the densities that you use?"),
    ],
    "normal_from_exponential": [
        Draws((), stats.norm(), acceptance=0.760173,
              hint=f"{TEST} Does the sign have its own random number?"),
    ],
    "beta_power_rejection": [
        Draws((0.4, 3.5), stats.beta(0.4, 3.5), acceptance=0.556427,
             hint="Check the inverse CDF of the proposal, and the ratio of target to proposal."),
    ],
    "linkage_log_bound": [
        Value(((69, 9, 11, 11),), 42.0672356, within=1e-4, hint="Return the height of the peak."),
        Value(((6000, 900, 1100, 2000),), 2889.3897732, within=1e-4, hint=LOGS),
        Value(((2, 4000, 4000, 1),), -8.60084, within=1e-4, hint="This peak is very close to 0."),
    ],
    "linkage_rejection": [
        Draws(((69, 9, 11, 11),), linkage(69, 9, 11, 11), acceptance=0.200706, n=1500, hint=TEST),
        Draws(((1380, 180, 220, 220),), linkage(1380, 180, 220, 220), acceptance=0.045493, n=200,
              hint=LOGS),
    ],
}

SETS["ps6"] = {
    "alias_table": [
        Alias((array(probs),), probs, hint="Your table gives the wrong probabilities. " + hint)
        for probs, hint in [
            ([0.1, 0.35, 0.05, 0.3, 0.2], "A donor may end with less than a column's worth."),
            ([0, 0.7, 0, 0.3], "An outcome may be impossible."),
            ([1 / 49] * 49, "Rounding can leave every mass just below a full column."),
            ([1.0], "There may be only one outcome."),
        ]
    ],
    "gamma_ratio_of_uniforms": [
        Draws((3.5,), stats.gamma(3.5), acceptance=0.593504,
              hint="Check both sides of the rectangle, and the square root in the test."),
        Draws((1.0,), stats.gamma(1), acceptance=0.679570, n=500, hint="The shape may be 1."),
    ],
    "chord_squeeze": [
        Value((array([1, 2.5, 2]), *KNOTS), [3, 6, 9], relative=1e-9,
              hint="Join the logarithms by straight lines, and then undo the logarithm."),
        Value((array([-1, 0, 3, 3.5]), *KNOTS), [0, 1, 4, 0], relative=1e-9,
              hint="The squeeze is 0 beyond the end knots, but not at them."),
    ],
    "design_envelope": [
        Steps((steps,), two_humps, [0.1333333, 0.7666661],
              hint="A step dips below the target. Check both of its ends, and any peak inside it.")
        for steps in (9, 2, 40)
    ],
}
# fmt: on
