"""Watch where an answer gets its random numbers.

An answer's `rng` is a real numpy Generator that also counts what it hands out. Calls to
ready-made samplers and quantile functions are noted under the law that they produce, so that a
check can tell a shortcut from a fair building block.
"""

import functools
import random
import statistics
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
from scipy import special, stats

import variates

#: The library's names, in numpy, scipy and Python itself, for each law and its rescaled forms.
READY_MADE = {
    "beta": "beta dirichlet f betaprime betaincinv betavariate",
    "cauchy": "standard_cauchy cauchy halfcauchy",
    "exponential": "exponential standard_exponential expon truncexpon expovariate weibull",
    "gamma": "gamma standard_gamma chisquare chi2 erlang gammaincinv gammainccinv gammavariate",
    "geometric": "geometric geom negative_binomial nbinom",
    "multivariate normal": "multivariate_normal",
    "normal": "normal standard_normal norm halfnorm ndtri erfinv erfcinv gauss normalvariate"
    " inv_cdf lognormal",
    "poisson": "poisson",
    "power": "power powerlaw",
    "rejection": "rejection_sample",
    "student t": "standard_t t stdtrit",
    "table": "Distribution quantile",
}
LAW_OF = {name: law for law, names in READY_MADE.items() for name in names.split()}
#: Fewer values than this, such as a quantile for the edge of a plot, are no shortcut.
FEW = 100
MOST_RECORDED = 1_000_000


class NeverAccepts(BaseException):
    """Stops a loop that draws without end. An `except Exception` does not catch it."""


def _law(name: str, args: tuple, kwargs: dict[str, Any]) -> str | None:
    """Name the law that a call produces: Beta(a, 1) is a power law, and Gamma(1) exponential."""
    if name == "beta" and _is_one(args[1] if len(args) > 1 else kwargs.get("b")):
        return "power"
    if name in ("gamma", "standard_gamma"):
        shape = args[0] if args else kwargs.get("shape", kwargs.get("a"))
        return "exponential" if _is_one(shape) else "gamma"
    return LAW_OF.get(name)


def _is_one(parameter: Any) -> bool:
    return parameter == 1 if type(parameter) in (int, float) else bool(np.all(parameter == 1))


class Watch:
    """What an answer drew during its latest call."""

    def __init__(self) -> None:
        self.begin(patience=0, record=False)
        methods = [name for name in vars(np.random.Generator) if not name.startswith("_")]
        drawing = set(methods) - {"bit_generator", "spawn", "shuffle"}
        watched = {name: self._counting(name) for name in drawing}
        self._generator = type("Generator", (np.random.Generator,), watched)

    def begin(self, patience: int, record: bool) -> None:
        """Start a call that may ask for random numbers `patience` times."""
        self.draws, self._requests, self._patience = 0, 0, patience
        self.stream: list[Any] | None = [] if record else None
        self._made: Counter[tuple[str, str]] = Counter()

    def default_rng(self, seed: Any = None) -> np.random.Generator:
        """Act as `numpy.random.default_rng`, but return a watched generator."""
        return self._generator(_DEFAULT_RNG(seed).bit_generator)

    @property
    def ready_made(self) -> dict[str, str]:
        """The laws that came from a library, each with the function that was called."""
        return {law: label for (law, label), count in self._made.items() if count >= FEW}

    def _counting(self, name: str) -> Callable[..., Any]:
        method, named = getattr(np.random.Generator, name), name in LAW_OF

        def draw(rng: np.random.Generator, *args: Any, **kwargs: Any) -> Any:
            value = method(rng, *args, **kwargs)
            many = type(value) is np.ndarray
            size = value.size if many else 1
            self.draws += size
            self._requests += 1
            if self._requests > self._patience or self.draws > 200 * self._patience:
                raise NeverAccepts
            if named:
                self._note(_law(name, args, kwargs), f"rng.{name}", size)
            if self.stream is not None and self.draws <= MOST_RECORDED:
                self.stream.append(value.flatten() if many else value)
            return value

        return draw

    def _note(self, law: str | None, label: str, size: int) -> None:
        if law:
            self._made[law, label] += size

    def _noting(self, function: Callable[..., Any], name: str) -> Callable[..., Any]:
        @functools.wraps(function)
        def noted(*args: Any, **kwargs: Any) -> Any:
            value = function(*args, **kwargs)
            size = np.size(value[0] if isinstance(value, tuple) else value)
            if name in ("rvs", "ppf", "isf"):
                family, shapes = args[0].name, args[1 if name == "rvs" else 2 :]
                self._note(_law(family, shapes, kwargs), f"scipy.stats.{family}.{name}", size)
            else:
                self._note(_law(name, args, kwargs), name, size)
            return value

        return noted

    @contextmanager
    def libraries(self, namespace: dict[str, Any]) -> Iterator[None]:
        """Watch the libraries too, and the names that `namespace` has imported from them."""
        families = (stats.rv_continuous, stats.rv_discrete)
        places: list[tuple[Any, str]] = [(f, n) for f in families for n in ("rvs", "ppf", "isf")]
        places += [(random.Random, name) for name in vars(random.Random) if name in LAW_OF]
        places += [(np.random, name) for name in vars(np.random) if name in LAW_OF]
        places += [(special, name) for name in _QUANTILE_FUNCTIONS.split()]
        places += [(statistics.NormalDist, "inv_cdf"), (np, "quantile")]
        places += [(home, "rejection_sample") for home in (variates, variates.rejection)]
        swaps = [(o, n, getattr(o, n), self._noting(getattr(o, n), n)) for o, n in places]
        swaps.append((np.random, "default_rng", _DEFAULT_RNG, self.default_rng))
        stand_ins = {id(real): stand_in for _, _, real, stand_in in swaps}
        imported = {name: value for name, value in namespace.items() if id(value) in stand_ins}
        try:
            for owner, name, _, stand_in in swaps:
                setattr(owner, name, stand_in)
            namespace.update({name: stand_ins[id(value)] for name, value in imported.items()})
            yield
        finally:
            for owner, name, real, _ in swaps:
                setattr(owner, name, real)
            namespace.update(imported)


_DEFAULT_RNG = np.random.default_rng
_QUANTILE_FUNCTIONS = "betaincinv gammaincinv gammainccinv ndtri erfinv erfcinv stdtrit"
