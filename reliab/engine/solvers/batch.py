"""One limit state with its variables, for many cases at once."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, reduce
from typing import Any

import numpy as np
import scipy

from reliab.engine.solvers.distributions import Normal
from reliab.engine.solvers.marginal import Index, Marginal, take_each
from reliab.engine.solvers.nataf import Mixing
from reliab.spec import Array

Function = Callable[[Mapping[str, Any]], Array]
BLOCK_NUMBERS = 2**19
"""Held at once for a gradient: enough to spread NumPy's overhead, few enough to stay in cache."""
STEP = 1e-7
"""Of the finite differences, in standard normal space."""


@dataclass(frozen=True)
class System:
    """Modes of failure. A series system fails with any of them, and a parallel one with all."""

    modes: Mapping[str, Function]
    series: bool
    at_once: Function | None = None
    """The system's g, where that is quicker than each mode's in turn."""

    def __call__(self, values: Mapping[str, Any]) -> Array:
        if self.at_once:
            return self.at_once(values)
        governing = np.minimum if self.series else np.maximum
        return reduce(governing, (g(values) for g in self.modes.values()))


@dataclass(frozen=True)
class Staged:
    """g = resistance − load effect, where the resistance is a cheap function of a few costly terms.

    The terms, the rest of the resistance and the load effect each read their own variables.
    """

    terms: Callable[[Mapping[str, Any]], Mapping[str, Array]]
    reads: Collection[str]
    """What the terms depend on."""
    resistance: Callable[[Mapping[str, Any], Mapping[str, Array]], Array]
    """From the values and the terms."""
    uncertainties: Collection[str]
    """The variables that `resistance` itself reads."""
    effect: Function
    loads: Collection[str]

    def combined(self, values: Mapping[str, Any], terms: Mapping[str, Array]) -> Array:
        return self.resistance(values, terms) - self.effect(values)

    def __call__(self, values: Mapping[str, Any]) -> Array:
        return self.combined(values, self.terms(values))


@dataclass(frozen=True)
class Conditional:
    """A g whose pf is wanted on the condition that `positive` is so."""

    g: Function
    positive: Function

    def __call__(self, values: Mapping[str, Any]) -> Array:
        return self.g(values)


@dataclass(frozen=True)
class Cut:
    """Takes standard normal space into the part of it that lies short of a plane, case by case."""

    beta: Array
    alpha: Array

    def moved(self, u: Array) -> tuple[Array, Array]:
        """The points, and how much a step along alpha is stretched there."""
        alpha = self.alpha.reshape(len(u), *[1] * (u.ndim - 2), -1)
        along, kept = np.clip((alpha * u).sum(axis=0), -30, 30), scipy.special.log_ndtr(self.beta)
        inside = scipy.special.ndtri_exp(scipy.special.log_ndtr(along) + kept)
        return u + (inside - along) * alpha, np.exp((inside**2 - along**2) / 2 + kept)


@dataclass
class Work:
    """Evaluations of g, at one point each. A gradient counts as one for each variable."""

    evaluations: int = 0


@dataclass(frozen=True)
class Batch:
    """Failure is g < 0.

    `g` maps the variables and constants, by name, to its value. It may have a method `gradient`,
    which takes those and some of their names, and gives the value and the derivatives. A constant
    or a parameter is a scalar or an array with an entry for each of the `size` cases. The case is
    always the last axis.
    """

    g: Function
    variables: Mapping[str, Marginal]
    constants: Mapping[str, Any]
    size: int
    mixing: Mixing = field(default_factory=dict)
    """Turns independent standard normals into the variables' correlated normal images."""
    work: Work = field(default_factory=Work)
    step: float = STEP
    """Of the finite differences. One wider than `STEP` is for a noisy g, and goes both ways."""
    survived: Callable[["Batch"], Cut] | None = None
    """Finds the plane of a margin that is known to be positive. The variables are cut off there,
    which lets every solver work on them as it stands."""

    @cached_property
    def cut(self) -> Cut:
        assert self.survived
        return self.survived(self)

    @property
    def linked(self) -> bool:
        """Whether a variable depends on more than its own standard normal."""
        return bool(self.mixing or self.survived)

    @property
    def staged(self) -> Staged | None:
        """g, if its terms, its uncertainties and its loads are independent of each other."""
        if not isinstance(self.g, Staged) or self.survived:
            return None
        names = list(self.variables)
        mixed = {names[k] for i, row in self.mixing.items() for k in (i, *row)}
        return self.g if mixed <= {*self.g.uncertainties} - {*self.g.reads} else None

    def standardised(self) -> "Batch":
        """With the cut inside g, for a solver that maps each variable by itself."""
        if not self.survived:
            return self

        def g(x: Mapping[str, Any]) -> Array:
            u = np.array(np.broadcast_arrays(*(x[name] for name in self.variables)))
            return self.take(np.atleast_1d(x["case"])).value(u)

        normals = dict.fromkeys(self.variables, Normal(0.0, 1.0))
        return Batch(g, normals, {"case": np.arange(self.size)}, self.size)

    @property
    def blur(self) -> float:
        """How closely a design point can be located with this step."""
        return 2 * self.step**2

    def take(self, cases: Index) -> "Batch":
        """The same limit state for some of the cases."""

        def pick(values: Mapping[Any, Any]) -> dict[Any, Any]:
            return dict(zip(values, take_each(values.values(), cases), strict=True))

        size = np.empty(self.size, dtype=bool)[cases].size
        mixing = {i: pick(row) for i, row in self.mixing.items()}
        variables, constants = pick(self.variables), pick(self.constants)
        some = Batch(
            self.g, variables, constants, size, mixing, self.work, self.step, self.survived
        )
        if self.survived:
            vars(some)["cut"] = Cut(self.cut.beta[cases], self.cut.alpha[:, cases])
        return some

    def blocks(self) -> list[slice]:
        """The cases that are best solved together."""
        n, steps = len(self.variables), getattr(self.g, "steps", None)
        size = max(BLOCK_NUMBERS // (len(steps) + n if steps else 30 * (n + 1)), 1)
        size = -(-self.size // max(round(self.size / size), 1))
        return [slice(first, first + size) for first in range(0, self.size, size or 1)]

    def modes(self) -> list["Batch"]:
        """Each mode of a system on its own, or this limit state alone."""
        functions = self.g.modes.values() if isinstance(self.g, System) else [self.g]
        return [replace(self, g=g) for g in functions]

    def correlated(self, u: Array) -> list[Array]:
        z = list(u)
        for i, row in self.mixing.items():
            z[i] = reduce(np.add, (entry * u[j] for j, entry in row.items()))
        return z

    def physical(self, u: Array) -> dict[str, Array]:
        """The variables at points of standard normal space, given as (variable, ..., case)."""
        u = self.cut.moved(u)[0] if self.survived else u
        pairs = zip(self.variables.items(), self.correlated(u), strict=True)
        return {name: x.from_normal(z) for (name, x), z in pairs}

    def at(self, x: Mapping[str, Array], shape: tuple[int, ...]) -> Array:
        """g at values of the variables; NaN where it is undefined."""
        g = self.g({**self.constants, **x})
        if np.shape(g) != shape:
            g = np.broadcast_to(g, np.broadcast_shapes(shape, (self.size,)))
        self.work.evaluations += g.size
        return g

    def value(self, u: Array) -> Array:
        """g at points of standard normal space."""
        with np.errstate(all="ignore"):
            return self.at(self.physical(u), u.shape[1:])

    def margin(self, u: Array) -> Array:
        """The same; or for a guide's limit state, ln(resistance / effect), which is nearly
        a plane."""
        g = self.g.at_once if isinstance(self.g, System) else self.g
        if not isinstance(g, Staged):
            return self.value(u)
        with np.errstate(all="ignore"):
            x = {**self.constants, **self.physical(u)}
            resistance, effect = g.resistance(x, g.terms(x)), g.effect(x)
            return np.log(np.maximum(resistance, 1e-12) / np.maximum(effect, 1e-12))

    def sample(self, generator: np.random.Generator, size: int) -> Array:
        """g of a single case at random points."""
        if self.linked:
            return self.value(generator.standard_normal((len(self.variables), size)))
        with np.errstate(all="ignore"):
            return self.at({n: x.draw(generator, size) for n, x in self.variables.items()}, (size,))

    def linearise(self, u: Array) -> tuple[Array, Array]:
        """g and its gradient at one point per case: exact if g can give it, else by differences."""
        if self.survived:
            (u, stretch), alpha = self.cut.moved(u), self.cut.alpha
            g, gradient = replace(self, survived=None).linearise(u)
            return g, gradient + (stretch - 1) * (gradient * alpha).sum(axis=0) * alpha
        if self.step != STEP and not hasattr(self.g, "gradient"):
            axes = self.step * np.eye(n := len(u))
            g = self.value(u[:, None] + np.hstack([axes, -axes, np.zeros((n, 1))])[:, :, None])
            return g[-1], (g[:n] - g[n:-1]) / (2 * self.step)
        with np.errstate(all="ignore"):
            x, slopes = {}, []
            for (name, marginal), z in zip(self.variables.items(), self.correlated(u), strict=True):
                x[name], slope = marginal.linearise(z)
                slopes.append(slope)
            if exact := getattr(self.g, "gradient", None):
                g, derivatives = exact({**self.constants, **x}, tuple(x))
                self.work.evaluations += (len(u) + 1) * self.size
                gradient = np.empty(u.shape)
                for row, derivative, slope in zip(gradient, derivatives, slopes, strict=True):
                    np.multiply(derivative, slope, out=row)
                g = g if np.shape(g) == (self.size,) else np.full(self.size, g)
            else:
                g, gradient = self._differences(x, slopes)
            return g, self.unmixed(gradient)

    def unmixed(self, gradient: Array) -> Array:
        """A gradient by the correlated images becomes, in place, one by the independent normals."""
        for i, row in self.mixing.items():  # in rising order, so row i is still untouched
            by_image = gradient[i].copy()
            gradient[i] = 0
            for j, entry in row.items():
                gradient[j] += entry * by_image
        return gradient

    def _differences(self, x: Mapping[str, Array], slopes: list[Array]) -> tuple[Array, Array]:
        """Forward differences, in one call of g."""
        shape, points = (len(x) + 1, self.size), {}
        for i, ((name, here), slope) in enumerate(zip(x.items(), slopes, strict=True)):
            points[name] = np.empty(shape)
            points[name][:] = here
            points[name][i + 1] += STEP * slope
        whole = self.g.at_once if isinstance(self.g, System) else self.g
        g = self._in_stages(whole, points) if isinstance(whole, Staged) else self.at(points, shape)
        return g[0], (g[1:] - g[0]) / STEP

    def _in_stages(self, staged: Staged, points: Mapping[str, Array]) -> Array:
        """g at a point and at a move in each variable. Terms are found only where they move."""
        moving = [0, *(i for i, name in enumerate(points, 1) if name in staged.reads)]
        row = [moving.index(i) if i in moving else 0 for i in range(len(points) + 1)]
        some = {name: x.take(moving, axis=0) for name, x in points.items() if name in staged.reads}
        terms = {
            name: term.take(row, axis=0) if np.ndim(term) == 2 else term
            for name, term in staged.terms({**self.constants, **some}).items()
        }
        self.work.evaluations += len(row) * self.size
        g = staged.combined({**self.constants, **points}, terms)
        return g if np.ndim(g) == 2 else np.broadcast_to(g, (len(row), self.size))
