"""Samplers that also return their waiting times."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache, cached_property, partial
from typing import Any, ClassVar

import numpy as np
from scipy import optimize, stats

from variates.calls import Result
from variates.report import Chart, Finding
from variates.stats import acceptance_test, uniform_scores

from . import charts, criteria, diagnosis, provenance
from .criteria import Test, View
from .evidence import Case, Evidence
from .exercise import Diagnosis
from .laws import Law
from .sampler import Sampler

ACCEPTANCE, WAITING = "Acceptance rate", "Waiting times"
#: The log likelihood ratio at which feedback prefers one cause to another.
DECISIVE = 5


@cache
def geometric(p: float) -> Law:
    return Law(stats.geom(p))


@dataclass(kw_only=True)
class Rejection(Sampler):
    """A sampler that returns `(samples, trials)` and accepts at the rate `acceptance(*args)`.

    `proposal(*args)` is the proposal's law, which lets feedback recognise too small a bound.
    `origins(x, *args)` lists ways back from a draw to the uniform that proposed it, other than
    the proposal's CDF.
    """

    acceptance: Callable[..., float]
    proposal: Callable[..., Any] | None = None
    origins: Callable[..., list[np.ndarray]] = lambda x, *args: []
    points: float = 8
    with_trials: ClassVar[bool] = True

    @property
    def weights(self) -> dict[str, float]:
        return super().weights | {ACCEPTANCE: 1, WAITING: 1}

    @cached_property
    def _rates(self) -> dict[str, float]:
        cases = [self.case(i, []) for i in range(len(self.cases))]
        return {case.call: float(self.acceptance(*case.args)) for case in cases}

    @cached_property
    def _proposals(self) -> dict[tuple, Any]:
        return {args: self.proposal(*args) for args, _ in self.cases} if self.proposal else {}

    def waits(self, case: Case) -> View:
        assert case.trials is not None
        return View("T", case.trials, geometric(self._rates[case.call]))

    def tests(
        self, criterion: str, evidence: Evidence, rng: np.random.Generator
    ) -> Iterator[tuple[Case, Test]]:
        yield from super().tests(criterion, evidence, rng)
        cases = [*evidence.cases, evidence.small] if evidence.cases else []
        for case in cases:
            if case is None or case.trials is None:
                continue
            is_small = case is evidence.small
            if criterion == ACCEPTANCE:
                words = "Share of proposals accepted" + " in small calls" * is_small
                test = partial(acceptance_test, case.trials, self._rates[case.call])
                yield case, Test("small acceptance" if is_small else "acceptance", test, words)
            if criterion == WAITING and not is_small:
                yield from ((case, test) for test in self._waiting_tests(case, rng))

    def _waiting_tests(self, case: Case, rng: np.random.Generator) -> Iterator[Test]:
        waits, n = self.waits(case), case.sizes[0]
        u, v = (uniform_scores(view.x[:n], rng) for view in (waits, case.views[0]))
        tests = [*criteria.distribution(waits), *criteria.tails(waits), *criteria.order(u, "T")]
        tests.append(criteria.joint(u, v, f"T and {case.views[0].label}"))
        return (Test(f"waiting {test.kind}", test.run, test.words) for test in tests)

    def gather(self, results: list[Result]) -> Evidence:
        evidence = super().gather(results)
        for case in evidence.cases:
            evidence.miscounts += provenance.audit(case, self._origins)
        return evidence

    def _origins(self, x: np.ndarray, *args: Any) -> list[np.ndarray]:
        inverted = [self._proposals[args].cdf(x)] if self.proposal else []
        return [*self.origins(x, *args), *inverted]

    def findings(self, criterion: str, evidence: Evidence) -> list[Finding]:
        findings = super().findings(criterion, evidence)
        for miscount in evidence.miscounts[:1]:
            invented = miscount.diagnosis[0] == "invented-trials"
            if criterion == WAITING or (criterion == ACCEPTANCE and invented):
                findings.append(miscount.finding)
        return findings

    def diagnose(self, evidence: Evidence) -> Diagnosis:
        if found := diagnosis.of_form(evidence):
            return found
        counted = [case for case in evidence.cases if case.trials is not None]
        for case in counted:
            if found := self._of_counting(case):
                return found
        for case in (o.case for o in evidence.failed("acceptance") if not evidence.miscounts):
            if found := self._of_bound(case):
                return found
        if evidence.failed(*diagnosis.LAW):
            return self._of_test(evidence) or super().diagnose(evidence)
        if evidence.miscounts:
            return diagnosis.of_draws(evidence) or evidence.miscounts[0].diagnosis
        if not evidence.failed(ACCEPTANCE, WAITING):
            return super().diagnose(evidence)
        return diagnosis.of_draws(evidence) or _of_waiting(evidence)

    def _of_counting(self, case: Case) -> Diagnosis | None:
        """See whether the waiting times are right but for a slip in the counting."""
        waits = self.waits(case)
        t, first = waits.x, waits.x[: case.sizes[0]]
        if t.max() > 1 and diagnosis.is_capped(waits):
            return "trials-capped", (
                f"No waiting time exceeds {t.max():.0f}, and many equal it. Put no limit on the"
                " number of proposals."
            )
        if diagnosis.fits(waits):
            return None
        if t.min() == t.max() or np.ptp(first) == 0:
            return "trials-constant", (
                f"Every waiting time is {first[0]:.4g}. Count, for each draw, the proposals that it"
                " took; start the count once for each draw, not once for each proposal."
            )
        if t.min() == 0:
            return "trials-omit-accepted", (
                "Some waiting times are 0. Count the accepted proposal too, not just the rejected."
            )
        slips = {
            "trials-one-too-many": (t - 1, "is one too large. Count the accepted proposal once."),
            "trials-doubled": (t / 2, "is doubled. Count proposals, not random numbers."),
        }
        for cause, (mended, advice) in slips.items():
            if waits.law.contains(mended).all() and diagnosis.fits(View("", mended, waits.law)):
                return cause, f"Every waiting time {advice}"
        if np.all(np.diff(first) > 0):
            return "trials-cumulative", (
                "The waiting times are a running total. Start the count again after each draw."
            )
        return None

    def _of_bound(self, case: Case) -> Diagnosis | None:
        """See whether the results are just what a larger or a smaller M would give."""
        waits, best = self.waits(case), self._rates[case.call]
        rate = float(1 / waits.x.mean())
        if not 0 < rate < 1 or not diagnosis.fits(View("", waits.x, Law(stats.geom(rate)))):
            return None
        rates = f"{rate:.3g} of proposals are accepted where {best:.3g} should be"
        if rate < best and all(map(diagnosis.fits, case.views)):
            return "bound-too-large", (
                f"The draws are right, but {rates}. The envelope is about {best / rate:.3g} times"
                " as high as it needs to be: is M too large?"
            )
        if rate < best or self.proposal is None:
            return None
        # With too small an M, the draws follow min(target, M proposal). Find M from the rate.
        (view,) = case.views
        x = view.law.grid
        target, proposal = (np.diff(law.cdf(x)) for law in (view.law, self._proposals[case.args]))

        def excess(bound: float) -> float:
            return np.minimum(target / bound, proposal).sum() - rate

        if excess(1e-6) * excess(1 / best) >= 0:
            return None
        bound = optimize.brentq(excess, 1e-6, 1 / best)
        kept = np.cumsum(np.r_[0, np.minimum(target, bound * proposal)])
        cut = x[1:][target > bound * proposal]
        log_ratio = np.nan_to_num(np.log(np.diff(kept) / kept[-1] / target), neginf=0)
        if diagnosis.fits(view) and np.diff(view.below(x)) @ log_ratio < -DECISIVE:
            return "trials-undercounted", (
                f"The draws are right, but {rates}. Are some proposals thrown away, or drawn again,"
                " without being counted?"
            )
        if not cut.size or not diagnosis.follows(view, kept / kept[-1]):
            return None
        return "bound-too-small", (
            f"{rates}, and between {cut[0]:.2g} and {cut[-1]:.2g} the histogram's peak is cut down"
            f" to the envelope. Is M too small? These results fit {bound * best:.3g} times the"
            " smallest valid M."
        )

    def _of_test(self, evidence: Evidence) -> Diagnosis | None:
        """See whether the test is reversed, or only half of a rejected pair is drawn again."""
        if self.proposal is None:
            return None
        case = evidence.cases[0]
        (view,), rate = case.views, self._rates[case.call]
        proposed, target = self._proposals[case.args].cdf(view.law.grid), view.law.cdf_on_grid
        if diagnosis.follows(view, proposed):
            return "only-height-redrawn", (
                "The draws follow the proposal, so no proposal is ever given up. After a rejection,"
                " draw a new proposal as well as a new uniform."
            )
        if diagnosis.follows(view, (proposed - rate * target) / (1 - rate)):
            return "test-reversed", (
                "The draws are just the proposals that should be rejected. Reverse the inequality."
            )
        if diagnosis.follows(view, _with_one_height(np.diff(proposed), np.diff(target))):
            return "only-proposal-redrawn", (
                "The draws crowd where acceptance is likeliest, as when one uniform serves for all"
                " of a draw's tests. After a rejection, draw a new uniform as well."
            )
        return None

    def charts(self, evidence: Evidence) -> list[Chart]:
        failed = [outcome.case for outcome in evidence.failed(WAITING)]
        counted = [case for case in failed + evidence.cases if case.trials is not None]
        waits = [charts.histogram(self.waits(case), "Waiting times") for case in counted[:1]]
        return super().charts(evidence) + waits


def _with_one_height(proposal: np.ndarray, target: np.ndarray) -> np.ndarray:
    """The draws' CDF if each keeps its uniform until a proposal passes, from cells' masses."""
    ratio = np.nan_to_num(target / proposal, posinf=0)
    order = np.argsort(ratio)
    passing = np.cumsum(proposal[order][::-1])[::-1]
    mass = np.empty_like(ratio)
    mass[order] = proposal[order] * np.cumsum(np.diff(ratio[order], prepend=0) / passing)
    return np.r_[0, np.cumsum(mass)] / mass.sum()


def _of_waiting(evidence: Evidence) -> Diagnosis:
    """Explain waiting times that are wrong beside draws that are right."""
    kinds = {o.test.kind.removeprefix("waiting ") for o in evidence.failed(ACCEPTANCE, WAITING)}
    if kinds == {"small acceptance"} and not evidence.failed(ACCEPTANCE)[0].too_low:
        return provenance.LOST
    if kinds <= {*diagnosis.ORDER, "joint"}:
        return "trials-out-of-order", (
            "The waiting times have the right histogram, but are not independent of each other and"
            " of the draws. Keep each beside its own draw, and do not order the draws by them."
        )
    return diagnosis.last_resort(evidence)


def simulate(
    proposals: np.ndarray, chance: Callable[[np.ndarray], np.ndarray], rng: np.random.Generator
) -> tuple[np.ndarray, np.ndarray]:
    """Imitate a sampler that accepts each proposal x with probability `chance(x)`."""
    accepted = np.flatnonzero(rng.random(len(proposals)) <= chance(proposals))
    return proposals[accepted], np.diff(accepted, prepend=-1)
