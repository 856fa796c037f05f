"""One case of a batch as OpenTURNS objects."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import lru_cache
from threading import RLock
from typing import Any

import numpy as np
import openturns as ot
import scipy

from reliab.engine.solvers import derived, distributions
from reliab.engine.solvers.batch import Batch
from reliab.engine.solvers.marginal import Marginal, bisect
from reliab.engine.solvers.normal import LOG_ROOT_TWO_PI
from reliab.spec import Array

_ONE_AT_A_TIME = RLock()


@contextmanager
def quiet() -> Iterator[None]:
    """OpenTURNS has one log and one random generator for all the threads of a process."""
    with _ONE_AT_A_TIME:
        flags = ot.Log.Flags()
        ot.Log.Show(ot.Log.NONE)
        try:
            yield
        finally:
            ot.Log.Show(flags)


def event(case: Batch, function: Any) -> Any:
    """That the function of the case's variables is negative."""
    vector = ot.CompositeRandomVector(function, ot.RandomVector(joint(case)))
    return ot.ThresholdEvent(vector, ot.Less(), 0.0)


def joint(case: Batch) -> Any:
    marginals = [_marginal(x) for x in case.variables.values()]
    if case.mixing:
        factor = np.array(case.correlated(np.eye(len(marginals))))
        matrix = factor @ factor.T
        np.fill_diagonal(matrix, 1)
        copula = ot.NormalCopula(ot.CorrelationMatrix((matrix + matrix.T) / 2))
        distribution = ot.JointDistribution(marginals, copula)
    else:
        distribution = ot.JointDistribution(marginals)
    distribution.setDescription(list(case.variables))
    return distribution


def point(case: Batch, u: Array) -> Array:
    """What OpenTURNS's variables are at a point of standard space, given as (variable, 1)."""
    x = np.array(list(case.physical(u).values()))[:, 0]
    return np.log(x, out=x, where=_logarithms(case))


def g_of(case: Batch) -> Callable[[Array], Array]:
    """g at points of OpenTURNS's variables, given as (variable, point)."""
    logs = _logarithms(case)

    def g(x: Array) -> Array:
        with np.errstate(all="ignore"):
            x[logs] = np.exp(x[logs])
            return case.at(dict(zip(case.variables, x, strict=True)), x.shape[1:])

    return g


def wrapped(g: Callable[[Array], Array], case: Batch) -> Any:
    n = len(case.variables)
    function = ot.PythonFunction(n, 1, func_sample=lambda x: np.array(g(np.array(x).T))[:, None])
    function.setInputDescription(list(case.variables))
    return function


def limit_state(case: Batch) -> Any:
    """Symbolic where g is a formula, and otherwise a call back into Python."""
    inputs = {name: f"x{i}" for i, name in enumerate(case.variables)}
    spell = getattr(case.g, "spell", None)
    numbers = {name: f"({_number(value)!r})" for name, value in case.constants.items() if spell}
    text = spell and spell(inputs | numbers)
    function = (
        ot.SymbolicFunction([*inputs.values()], [text]) if text else wrapped(g_of(case), case)
    )
    if not (text and getattr(case.g, "smooth", False)):
        # The default steps are absolute, and drown in rounding where the units are large.
        half = np.full((len(inputs), 1), 0.5)
        spread = np.maximum(np.abs(point(case, half) - point(case, -half)), 1e-300)
        evaluation = function.getEvaluation()
        steps = max(1e-5, case.step), max(1e-3, 3 * case.step)
        function.setGradient(ot.CenteredFiniteDifferenceGradient(steps[0] * spread, evaluation))
        function.setHessian(ot.CenteredFiniteDifferenceHessian(steps[1] * spread, evaluation))
    return function


def log_margin(case: Batch) -> Any:
    """ln(resistance / effect) of a staged g. One call of the model gives it and its gradient."""
    g, logs, n = case.staged, _logarithms(case), len(case.variables)
    assert g
    half = np.full((n, 1), 0.5)
    steps = 1e-6 * np.maximum(np.abs(point(case, half) - point(case, -half)), 1e-300)
    moves = np.hstack([np.zeros((n, 1)), np.diag(steps)])

    @lru_cache(maxsize=4)
    def around(x: tuple[float, ...]) -> Array:
        points = np.array(x)[:, None] + moves
        points[logs] = np.exp(points[logs])
        values = {**case.constants, **dict(zip(case.variables, points, strict=True))}
        case.work.evaluations += n + 1
        return np.log(g.resistance(values, g.terms(values)) / g.effect(values))

    def gradient(x: Any) -> Any:
        here, *moved = around(tuple(x))
        return ((np.array(moved) - here) / steps)[:, None].tolist()

    return ot.PythonFunction(n, 1, lambda x: [around(tuple(x))[0]], gradient=gradient)


def _logarithms(case: Batch) -> list[bool]:
    """A `LogStudent` has no moments, so OpenTURNS works with its logarithm."""
    return [isinstance(x, distributions.LogStudent) for x in case.variables.values()]


def _number(value: Any) -> float:
    return float(np.asarray(value).item())


def _marginal(x: Marginal) -> Any:
    if isinstance(x, derived.FromOpenturns):
        return x.distribution
    p = {k: _number(v) for k, v in vars(x).items() if isinstance(v, int | float | np.ndarray)}
    match x:
        case distributions.Normal():
            return ot.Normal(p["loc"], max(p["scale"], 1e-300))
        case distributions.Lognormal() if p["scale"] > 0:
            return ot.LogNormal(np.log(p["scale"]), p["shape"], p["loc"])
        case distributions.Gumbel() if p["scale"] > 0:
            return ot.Gumbel(p["scale"], p["loc"])
        case distributions.Weibull() if p["scale"] > 0:
            return ot.WeibullMin(p["scale"], p["shape"], p["loc"])
        case distributions.Exponential():
            return ot.Exponential(1 / p["scale"], p["loc"])
        case distributions.Gamma() if p["scale"] > 0:
            return ot.Gamma(p["shape"], 1 / p["scale"], p["loc"])
        case distributions.Uniform():
            return ot.Uniform(p["lower"], p["upper"])
        case distributions.Beta():
            return ot.Beta(p["a"], p["b"], p["lower"], p["upper"])
        case distributions.Student():
            return ot.Student(p["dof"], p["loc"], p["scale"])
        case distributions.LogStudent():
            return ot.Student(p["dof"], p["mu"], max(p["scale"], 1e-9))
        case derived.Truncated():
            ends = [p["lower"]], [p["upper"]]
            finite = ([bool(np.isfinite(end[0]))] for end in ends)
            interval = ot.Interval(*(np.nan_to_num(end) for end in ends), *finite)
            return ot.TruncatedDistribution(_marginal(x.parent), interval)
        case derived.Maximum() if p["count"].is_integer():
            return ot.MaximumDistribution(_marginal(x.parent), int(p["count"]))
    if p.get("scale") == 0:  # a member with none of this quantity
        return ot.Normal(0.0, 1e-300)
    return ot.Distribution(_Mapped(x))


class _Mapped(ot.PythonDistribution):  # type: ignore[misc]
    """A variable for which OpenTURNS has no family of its own."""

    def __init__(self, marginal: Marginal) -> None:
        super().__init__(1)
        self.marginal = marginal

    def _at(self, u: float) -> float:
        return _number(self.marginal.from_normal(np.array([u])))

    def _normal(self, x: Any) -> Array:
        return np.atleast_1d(bisect(self._at, x[0], -12, 12))

    def computeCDF(self, x: Any) -> float:
        return _number(scipy.special.ndtr(self._normal(x)))

    def computeComplementaryCDF(self, x: Any) -> float:
        return _number(scipy.special.ndtr(-self._normal(x)))

    def computePDF(self, x: Any) -> float:
        u = self._normal(x)
        slope = _number(self.marginal.linearise(u)[1])
        return _number(np.exp(-(u**2) / 2 - LOG_ROOT_TWO_PI)) / slope if slope > 0 else 0.0

    def computeScalarQuantile(self, p: float, tail: bool = False) -> float:
        return self._at(np.clip(scipy.special.ndtri(p), -12, 12) * (-1 if tail else 1))

    def computeQuantile(self, p: float, tail: bool = False) -> list[float]:
        return [self.computeScalarQuantile(p, tail)]

    def getRealization(self) -> list[float]:
        return [self._at(ot.DistFunc.rNormal())]

    def getRange(self) -> Any:
        return ot.Interval(self._at(-12), self._at(12))
