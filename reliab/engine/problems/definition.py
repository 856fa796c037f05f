"""A problem after its checks, ready to give the solvers a batch for any cases."""

import re
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from reliab.engine.problems import keys
from reliab.engine.problems.correlation import Correlation, mixing_of, read_correlations
from reliab.engine.problems.dependent import Dependents
from reliab.engine.problems.formula import Formula
from reliab.engine.problems.function import MISTAKES, UserFunction
from reliab.engine.problems.scope import Equation, Scope
from reliab.engine.problems.variables import Variable
from reliab.engine.solvers.batch import STEP, Batch, Conditional, Function, System
from reliab.engine.solvers.marginal import Marginal
from reliab.engine.solvers.noise import WIDEST, fitting_step
from reliab.errors import KeyFault
from reliab.spec import Array

MAX_VARIABLES, MAX_MODES = 100, 20
SYSTEMS = ("series", "parallel")
_ADDRESS = re.compile(" at 0x[0-9a-fA-F]+")


@dataclass(frozen=True)
class Definition:
    scope: Scope
    modes: Mapping[str, Equation]
    """A single limit state is one mode."""
    series: bool
    correlations: tuple[Correlation, ...]
    text: str
    """What was given, to tell this problem from another."""
    slips: tuple[str, ...] = ()
    """What is legal in its formulas, but was probably not meant."""
    step: float | None = None
    """Of a function's finite differences, once the user or its noise has set it."""
    noisy: bool = False
    observed: Equation | None = None
    """What is known to be positive."""

    @classmethod
    def read(
        cls,
        limit_state: Any,
        variables: Any,
        correlation: Any,
        system: Any,
        step: Any = None,
        given: Any = None,
    ) -> "Definition":
        step = None if step is None else keys.number("difference_step", step, 1e-6, WIDEST)
        scope = Scope.read(variables)
        if isinstance(limit_state, list | tuple):
            limit_state = {str(number): g for number, g in enumerate(limit_state, 1)}
        if isinstance(limit_state, Mapping):
            if not 0 < len(limit_state) <= MAX_MODES:
                raise KeyFault("limit_state", f"a system has from 1 to {MAX_MODES} modes")
            if system is None:
                raise KeyFault("system", 'with several modes, say "series" or "parallel"')
            keys.choice("system", "system", system, SYSTEMS)
            modes = {str(n): scope.equation(f"limit_state.{n}", g) for n, g in limit_state.items()}
        elif system is not None:
            raise KeyFault("system", "a system needs limit_state to be a table of its modes")
        else:
            modes = {"": scope.equation("limit_state", limit_state)}

        for name, g in modes.items():
            if scope.random.isdisjoint(g.names):
                raise KeyFault(f"limit_state.{name}".rstrip("."), "it reads no random variable")
        observed = None if given is None else scope.equation("given", given)
        if observed and scope.random.isdisjoint(observed.names):
            raise KeyFault("given", "it reads no random variable")
        correlations = tuple(read_correlations(correlation, scope))
        text = _ADDRESS.sub("", repr((limit_state, variables, correlation, system, step, given)))
        slips = (
            *keys.slips("limit_state", limit_state),
            *keys.slips("variables", variables),
            *keys.slips("given", given),
        )
        read = cls(
            scope, modes, system != "parallel", correlations, text, slips, step, observed=observed
        )
        if len(read.variables) > MAX_VARIABLES:
            count = len(read.variables)
            raise KeyFault("variables", f"{count} are random; the limit is {MAX_VARIABLES}")
        return read

    @cached_property
    def names(self) -> set[str]:
        """What g and the observation read, with what their variables' random parameters do."""
        read = {name for g in (*self.modes.values(), self.observed) if g for name in g.names}
        entries = self.scope.dependents(read).entries
        formulas = {name for name, entry in entries.items() if isinstance(entry, Formula)}
        return read.union(*(entry.names for entry in entries.values())) - formulas

    @cached_property
    def dependents(self) -> Dependents:
        return self.scope.dependents(self.names)

    @property
    def variables(self) -> list[str]:
        """By name, so that no result depends on the order in which they are written."""
        return sorted(self.names & self.scope.random)

    def _roots(self) -> set[str]:
        return self.names.union(*(c.names for c in self.correlations))

    def constants(self, given: Collection[str] = ()) -> set[str]:
        """Those that have an effect, when some of them are `given`."""
        return self.scope.needed(self._roots(), given) - self.scope.random

    def unused(self, also_read: Collection[str] = ()) -> set[str]:
        of_rho = (name for c in self.correlations for name in c.rho.names)
        needed = self.scope.needed([*self.names, *also_read, *of_rho])
        inlined = {n for n in self.scope.random if isinstance(self.scope.entries[n], Formula)}
        # A formula of random variables is put into g, so its own name is not among those read.
        inlined = {n for n in inlined if needed >= self.scope.needed([n]) - inlined}
        return set(self.scope.entries) - needed - inlined

    @property
    def has_function(self) -> bool:
        return any(isinstance(g, UserFunction) for g in self.modes.values())

    def stepped(self, cases: Batch) -> "Definition":
        """With a step that suits its functions in these cases, unless it has one."""
        if self.step or not self.has_function:
            return self
        step = fitting_step(cases)
        return replace(self, step=step, noisy=step != STEP)

    def remarks(self, columns: Mapping[str, Array] | None = None) -> list[str]:
        unused = ", ".join(sorted(self.unused()))
        return [*[f"not used by the limit state: {unused}"] * bool(unused), *self.doubts(columns)]

    def doubts(self, columns: Mapping[str, Array] | None = None) -> list[str]:
        remarks = [*self.slips, *self._large_covs(columns or {})]
        entries = (self.scope.entries[name] for name in self.variables)
        remarks += [text for x in entries if isinstance(x, Variable) for text in x.remarks]
        if self.noisy and (self.step or 0) > 0.01:
            remarks.append(
                "the function's output is rounded or noisy, so its slopes are taken over "
                f"{self.step:g} standard deviations. difference_step sets another step"
            )
        elif self.step and not self.has_function:
            remarks.append("difference_step has no effect, since a formula's slopes are exact")
        if any(isinstance(g, UserFunction) and g.pointwise for g in self.modes.values()):
            remarks.append(
                "the function does not work on arrays, so it is called point by point. "
                "With NumPy's functions it would run about 100 times faster"
            )
        return remarks

    def _large_covs(self, columns: Mapping[str, Array]) -> Iterator[str]:
        for name in self.variables:
            variable: Any = self.scope.entries[name]
            while variable.parents:
                variable = variable.parents[0]
            if (cov := variable.parameters.get("cov")) and self.scope.random.isdisjoint(cov.names):
                largest = np.max(cov(self.scope.values(cov.names, columns)[0]))
                if largest > 1:
                    yield (
                        f"key {variable.key}.cov: {largest:g} is a COV of {100 * largest:g}%, "
                        f"and is used as given. For {largest:g}%, write {largest / 100:g}"
                    )

    def batch(
        self,
        columns: Mapping[str, Array] | None = None,
        size: int = 1,
        instead: Mapping[str, Marginal] | None = None,
    ) -> Batch:
        """Raises KeyFault, with the first case at fault. `instead` replaces variables."""
        constants, marginals = self.scope.values(self._roots(), columns or {})
        marginals |= instead or {}
        used = self.variables
        before = self.dependents.before
        modes = {name: before(mode) for name, mode in self.modes.items()}
        g: Function = System(modes, self.series) if len(modes) > 1 else next(iter(modes.values()))
        g = Conditional(g, before(self.observed)) if self.observed else g
        with np.errstate(all="ignore"):
            mixing = mixing_of(self.correlations, marginals, constants, used)
        step = self.step if self.step and self.has_function else STEP
        read = {name: constants[name] for name in sorted(self.names.difference(used))}
        return Batch(g, {name: marginals[name] for name in used}, read, size, mixing, step=step)

    def _check_at_the_medians(self, case: Batch) -> None:
        """There, random parameters must be possible ones."""
        medians = {**case.constants, **case.physical(np.zeros((len(case.variables), 1)))}
        for entry in self.dependents.entries.values():
            with np.errstate(all="ignore"):
                entry(self.dependents.values(medians))

    def tried(self) -> "Definition":
        """With each function set to be called in the way that works for it."""
        case, modes = self.batch(), dict(self.modes)
        self._check_at_the_medians(case)
        for name, g in self.modes.items():
            if isinstance(g, UserFunction):
                u = np.random.default_rng(0).standard_normal((len(case.variables), 23))
                try:
                    modes[name] = g.tried(
                        self.dependents.values({**case.constants, **case.physical(u)})
                    )
                except (*MISTAKES, ValueError) as error:
                    cause = f"the function raised {type(error).__name__}: {error}"
                    raise KeyFault(f"limit_state.{name}".rstrip("."), cause) from error
        return replace(self, modes=modes)
