"""Reads an entry of `[variables]`: a number, a formula, a fractile or a random variable."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
import scipy

from reliab.engine.problems import families, keys
from reliab.engine.problems.formula import Formula
from reliab.engine.solvers.derived import FromOpenturns, FromScipy, Maximum
from reliab.engine.solvers.marginal import Marginal, Value
from reliab.engine.solvers.mixtures import measured, mixture
from reliab.engine.solvers.tabulated import product
from reliab.errors import KeyFault, unknown
from reliab.spec import Array

_OTHER_SPELLINGS = {"student-t": "student", "student_t": "student", "t": "student"}
_OTHER_SPELLINGS |= {"fréchet": "frechet", "log-normal": "lognormal", "gaussian": "normal"}
_WRAPPERS = {
    "truncated": families.BOUNDS,
    "maximum": ("count", "from_years", "to_years"),
    "product": (),
    "mixture": ("weights",),
}
FEWEST_VALUES, MOST_VALUES = 10, 1_000_000


@dataclass(frozen=True)
class Variable:
    """A distribution whose parameters are formulas."""

    key: str
    parameters: Mapping[str, Formula]
    build: Callable[..., Marginal]
    """From the parents' marginals, and the parameters' values."""
    parents: tuple["Variable", ...] = ()
    remark: str = ""

    @property
    def names(self) -> tuple[str, ...]:
        own = tuple(name for formula in self.parameters.values() for name in formula.names)
        return own + tuple(name for parent in self.parents for name in parent.names)

    def check_may_vary(self, random: str) -> None:
        """A product or a mixture is tabulated once, and cannot be at every point."""
        if len(self.parents) > 1 and self.names:
            cause = f"its parameters can read only constants, and {random} is random"
            raise KeyFault(self.key, cause)
        for parent in self.parents:
            parent.check_may_vary(random)

    @property
    def remarks(self) -> list[str]:
        return [*filter(None, [self.remark]), *(x for one in self.parents for x in one.remarks)]

    def __call__(self, constants: Mapping[str, Any]) -> Marginal:
        values = {name: formula(constants) for name, formula in self.parameters.items()}
        families.check_values(self.key, values)
        return self.build(*(parent(constants) for parent in self.parents), values)


@dataclass(frozen=True)
class Fractile:
    """A constant: the value below which a variable falls with this probability."""

    of: str
    probability: float

    @property
    def names(self) -> tuple[str, ...]:
        return (self.of,)

    def __call__(self, variables: Mapping[str, Marginal]) -> Value:
        u = np.array([scipy.special.ndtri(self.probability)])
        return variables[self.of].from_normal(u).squeeze()[()]


Entry = Formula | Variable | Fractile


def read_entry(key: str, given: Any) -> Entry:
    if isinstance(given, str) or keys.is_number(given):
        return keys.formula(key, given)
    if isinstance(given, Mapping) and "fractile" in given and "distribution" not in given:
        keys.table(key, given, ("fractile", "of"))
        of = keys.name(f"{key}.of", keys.required(key, given, "of"))
        return Fractile(of, keys.number(f"{key}.fractile", given["fractile"], 1e-12, 1 - 1e-12))
    return read_variable(key, given)


def read_variable(key: str, given: Any, depth: int = 0) -> Variable:
    if not isinstance(given, Mapping):
        return _fixed(key, _of_a_library(key, given))
    written = str(keys.required(key, given, "distribution")).strip()
    rest = {name: value for name, value in given.items() if name != "distribution"}
    library, _, member = written.partition(".")
    if library in ("scipy", "openturns") and member:
        return _fixed(key, (_scipy if library == "scipy" else _openturns)(key, member, rest))

    kind = _OTHER_SPELLINGS.get(written.lower(), written.lower())
    if kind == "samples":
        return _samples(key, keys.required(key, keys.table(key, rest, ("values",)), "values"))
    if kind not in (*families.FAMILIES, *_WRAPPERS):
        choices = *families.FAMILIES, *_WRAPPERS, "samples", "scipy.NAME", "openturns.NAME"
        raise KeyFault(f"{key}.distribution", unknown("distribution", written, choices))
    keys.table(
        key, rest, ("of", *_WRAPPERS[kind]) if kind in _WRAPPERS else families.FAMILIES[kind].keys
    )
    parameters = {
        n: keys.formula(f"{key}.{n}", value)
        for n, value in rest.items()
        if n not in ("of", "weights")
    }
    if kind in families.FAMILIES:
        families.check_keys(key, kind, parameters)
        return Variable(key, parameters, partial(families.build, key, kind))

    if depth > 3:
        raise KeyFault(key, "distributions are nested too deeply")
    if kind in ("product", "mixture"):
        listed = keys.required(key, rest, "of")
        if not isinstance(listed, list | tuple) or not 1 < len(listed) < 10:
            raise KeyFault(f"{key}.of", "should be a list of 2 to 9 distributions")
        parents = (read_variable(f"{key}.of[{i}]", x, depth + 1) for i, x in enumerate(listed, 1))
        join = product if kind == "product" else partial(mixture, weights=_weights(key, rest))
        return Variable(key, {}, partial(_joined, key, join), tuple(parents))
    parent = read_variable(f"{key}.of", keys.required(key, rest, "of"), depth + 1)
    if kind == "truncated":
        if not parameters:
            raise KeyFault(key, "give lower, upper or both")
        return Variable(key, parameters, partial(families.truncate, key), (parent,))
    if set(parameters) not in ({"count"}, {"from_years", "to_years"}):
        raise KeyFault(key, "give count, or else from_years and to_years")
    return Variable(key, parameters, _maximum, (parent,))


def _maximum(parent: Marginal, p: Mapping[str, Value]) -> Marginal:
    return Maximum.of(parent, p["count"] if "count" in p else p["to_years"] / p["from_years"])


def _weights(key: str, given: Mapping[str, Any]) -> Array:
    listed, count, key = keys.required(key, given, "weights"), len(given["of"]), f"{key}.weights"
    if not isinstance(listed, list | tuple) or len(listed) != count:
        raise KeyFault(key, f"should be a list of {count} numbers, one for each distribution")
    weights = np.array([keys.number(key, x, 1e-12, 1) for x in listed])
    if abs(weights.sum() - 1) > 0.011:
        raise KeyFault(key, f"they should add up to 1, and add up to {weights.sum():g}")
    return weights / weights.sum()


def _samples(key: str, given: Any) -> Variable:
    listed = given.tolist() if hasattr(given, "tolist") else given
    if not isinstance(listed, list | tuple) or not FEWEST_VALUES <= len(listed) <= MOST_VALUES:
        wanted = f"a list of {FEWEST_VALUES} to {MOST_VALUES:,} numbers"
        raise KeyFault(f"{key}.values", f"should be {wanted}. For fewer, choose a distribution")
    values = np.array([keys.number(f"{key}.values[{i}]", x) for i, x in enumerate(listed, 1)])
    if not np.ptp(values) > 1e-9 * np.abs(values).max():
        raise KeyFault(f"{key}.values", "they are all the same. Give the variable as a number")
    marginal = measured(values)
    remark = (
        f"key {key}: its {len(values):,} values run from {values.min():g} to {values.max():g}. "
        f"Beyond them the tails are assumed to be "
        f"{'lognormal' if marginal.logarithmic else 'normal'}, so see whether the design value "
        "lies there"
    )
    return replace(_fixed(key, marginal), remark=remark)


def _joined(key: str, join: Callable[[Any], Marginal], *given: Any) -> Marginal:
    try:
        return join(given[:-1])
    except ValueError as error:
        raise KeyFault(key, str(error)) from None


def _fixed(key: str, marginal: Marginal) -> Variable:
    try:
        with np.errstate(all="ignore"):
            quantiles = marginal.from_normal(np.array([-1.0, 0.0, 1.0]))
    except (RuntimeError, TypeError, ValueError):
        quantiles = np.full(3, np.nan)
    if not (np.isfinite(quantiles).all() and (np.diff(quantiles) > 0).all()):
        raise KeyFault(key, "these parameters do not give one continuous variable")
    return Variable(key, {}, lambda _: marginal)


def _of_a_library(key: str, given: Any) -> Marginal:
    if hasattr(given, "computeQuantile"):
        if given.getDimension() != 1 or not given.isContinuous():
            raise KeyFault(key, "an OpenTURNS distribution must be continuous, in one dimension")
        return FromOpenturns(given)
    if hasattr(given, "ppf") or hasattr(given, "icdf"):
        discrete = hasattr(getattr(given, "dist", given), "pmf") and hasattr(given, "ppf")
        if discrete or any("Discrete" in kind.__name__ for kind in type(given).__mro__):
            raise KeyFault(key, "a SciPy distribution must be continuous")
        return FromScipy(given)
    raise KeyFault(
        key, f"should be a number, a formula or a distribution, and is {keys.shown(given)}"
    )


def _scipy(key: str, member: str, given: Mapping[str, Any]) -> Marginal:
    known = {n: x for n, x in vars(scipy.stats).items() if isinstance(x, scipy.stats.rv_continuous)}
    family = known[
        keys.choice(
            f"{key}.distribution", "SciPy distribution", member.removeprefix("stats."), known
        )
    ]
    shapes = (family.shapes or "").replace(",", " ").split()
    keys.table(key, given, (*shapes, "loc", "scale"))
    for shape in shapes:
        keys.required(key, given, shape)
    return FromScipy(family(**{n: keys.number(f"{key}.{n}", x) for n, x in given.items()}))


def _openturns(key: str, member: str, given: Mapping[str, Any]) -> Marginal:
    import openturns as ot

    base = ot.DistributionImplementation
    known = {n: x for n, x in vars(ot).items() if isinstance(x, type) and issubclass(x, base)}
    family = known[keys.choice(f"{key}.distribution", "OpenTURNS distribution", member, known)]
    listed = keys.required(key, keys.table(key, given, ("parameters",)), "parameters")
    key += ".parameters"
    numbers = [keys.number(key, x) for x in (listed if isinstance(listed, list) else [listed])]
    try:
        distribution = family(*numbers)
    except (RuntimeError, TypeError, ValueError) as error:
        raise KeyFault(key, f"OpenTURNS refuses them: {str(error).splitlines()[0]}") from None
    return _of_a_library(key, distribution)
