import doctest
import re
import tracemalloc

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from variates import rejection, rejection_sample

LEVEL = 1e-6
pytestmark = pytest.mark.filterwarnings("error")


def sample(**changes):
    """Draw from Beta(3, 2) under a flat envelope, unless `changes` say otherwise."""
    arguments = {
        "log_target": lambda x: np.log(12 * x**2 * (1 - x)),
        "propose": lambda size, rng: rng.random(size),
        "log_proposal": lambda x: 0.0,
        "log_M": np.log(16 / 9),
        "n": 1000,
        "rng": np.random.default_rng(1),
    }
    return rejection_sample(**arguments | changes)


def counter():
    """Return a proposal that gives 1, 2, 3, ... however it is batched."""
    issued = 0

    def propose(size, rng):
        nonlocal issued
        issued += size
        return np.arange(issued - size, issued) + 1

    return propose


def test_the_documented_example_runs():
    outcome = doctest.testmod(rejection)
    assert outcome.attempted and not outcome.failed


@pytest.mark.parametrize("shift", [0, -5000, 1e6])
def test_draws_follow_the_target_at_any_scale_and_waits_are_geometric(shift):
    n = 50_000
    samples, trials = sample(
        log_target=lambda x: stats.beta.logpdf(x, 3, 2) + shift, log_M=np.log(16 / 9) + shift, n=n
    )
    assert samples.shape == trials.shape == (n,)
    assert stats.kstest(samples, stats.beta(3, 2).cdf).pvalue > LEVEL
    law = stats.geom(9 / 16)
    expected = n * np.append(law.pmf(range(1, 8)), law.sf(7))
    assert stats.chisquare(np.bincount(trials.clip(max=8))[1:], expected).pvalue > LEVEL


def test_the_proposal_density_enters_the_test():
    samples, _ = sample(
        log_target=lambda x: -(x**2) / 2,
        propose=lambda size, rng: rng.standard_cauchy(size),
        log_proposal=lambda x: -np.log1p(x**2),
        log_M=np.log(2) - 0.5,
        n=20_000,
    )
    assert stats.kstest(samples, "norm").pvalue > LEVEL


@given(st.lists(st.integers(1, 20) | st.integers(1, 3 * rejection.BATCH), min_size=1, max_size=20))
def test_waiting_times_are_exact_across_batches(waits):
    wanted = np.cumsum(waits)
    samples, trials = sample(
        log_target=lambda x: np.log(np.isin(x, wanted) | (x > wanted[-1])),
        propose=counter(),
        log_M=0,
        n=len(waits),
    )
    assert trials.tolist() == waits
    assert samples.tolist() == wanted.tolist()
    assert samples.dtype.kind == "i"


@pytest.mark.parametrize("d", [1, 2, 5])
def test_points_of_any_dimension(d):
    samples, _ = sample(
        log_target=lambda x: np.log((x**2).sum(axis=1) <= 1),
        propose=lambda size, rng: rng.uniform(-1, 1, (size, d)),
        log_M=0,
    )
    assert samples.shape == (1000, d)
    assert stats.kstest(np.linalg.norm(samples, axis=1) ** d, "uniform").pvalue > LEVEL


def test_a_point_larger_than_a_batch():
    shape = (2, rejection.BATCH)
    samples, trials = sample(
        log_target=lambda x: 0, propose=lambda size, rng: rng.random((size, *shape)), log_M=0, n=20
    )
    assert samples.shape == (20, *shape)
    assert trials.tolist() == [1] * 20


def test_the_seed_decides_the_draws():
    assert np.array_equal(sample().samples, sample().samples)
    assert not np.array_equal(sample().samples, sample(rng=np.random.default_rng(2)).samples)


@pytest.mark.parametrize("M", [1.0, 1.7, 1.777])
def test_a_dip_is_an_error(M):
    with pytest.raises(ValueError, match=r"dips below the target at x = 0\.\d+: .*% too low"):
        sample(log_M=np.log(M))


def test_on_dip_hears_of_the_worst_dip_once_and_the_draws_are_flattened():
    heard = []
    samples, _ = sample(log_M=0, n=50_000, on_dip=heard.append)
    (message,) = heard
    where, percent, rise = map(float, re.findall(r"\d+(?:\.\d+)?", message))
    assert (where, percent, rise) == pytest.approx((2 / 3, 43.75, np.log(16 / 9)), rel=5e-3)
    grid = np.linspace(0, 1, 10_001)
    area = np.minimum(stats.beta.pdf(grid, 3, 2), 1).cumsum()
    assert stats.kstest(samples, lambda x: np.interp(x, grid, area / area[-1])).pvalue > LEVEL


def test_rounding_is_no_dip():
    heard = []
    sample(log_target=lambda x: 0.1 + 0.2, log_M=0.3, on_dip=heard.append)
    assert heard == []


@pytest.mark.parametrize("changes", [{"log_M": 100}, {"log_target": lambda x: -np.inf}])
def test_it_stops_when_nothing_is_accepted(changes):
    with pytest.raises(RuntimeError, match="Nothing was accepted in .* proposals in a row"):
        sample(max_trials=100_000, **changes)


def test_max_trials_limits_one_wait_and_not_the_total():
    assert sample(n=10_000, max_trials=100).trials.sum() > 10_000


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"n": 0}, "n must be an integer"),
        ({"n": 10.0}, "n must be an integer"),
        ({"max_trials": -1}, "max_trials must be an integer"),
        ({"log_M": np.nan}, "log_M must be a finite number"),
        ({"log_M": np.inf}, "log_M must be a finite number"),
        ({"log_M": "1"}, "log_M must be a finite number"),
        ({"rng": 1}, "rng must be a Generator"),
        ({"propose": lambda size, rng: rng.random()}, "must return 16 points"),
        ({"propose": lambda size, rng: rng.random((2, size))}, "must return 16 points"),
        ({"propose": lambda size, rng: np.full(size, np.nan)}, "propose returned NaN"),
        ({"log_target": lambda x: np.log(x - 0.5)}, r"NaN at x = 0\.[0-4]"),
        ({"log_target": lambda x: x[:, None]}, "log_target must return one number for each"),
        ({"log_proposal": lambda x: x[1:]}, "log_proposal must return one number for each"),
        ({"log_proposal": lambda x: -np.inf}, "100% too low"),
    ],
)
def test_bad_input_is_named(changes, message):
    with pytest.raises((ValueError, TypeError), match=message):
        sample(**changes)


def test_memory_does_not_grow_with_the_number_of_proposals():
    tracemalloc.start()
    try:
        _, trials = sample(log_M=np.log(2000))
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < trials.sum()  # under a byte for each proposal, which itself takes eight
