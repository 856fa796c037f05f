"""A problem after its checks, ready to give the solvers a batch for any cases."""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from reliab.engine.problems import keys
from reliab.engine.problems.correlation import Correlation, mixing_of, read_correlations
from reliab.engine.problems.formula import Formula
from reliab.engine.problems.function import UserFunction
from reliab.engine.problems.scope import Equation, Scope
from reliab.engine.solvers.batch import Batch, System
from reliab.engine.solvers.marginal import Marginal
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

    @classmethod
    def read(cls, limit_state: Any, variables: Any, correlation: Any, system: Any) -> "Definition":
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
        correlations = tuple(read_correlations(correlation, scope))
        text = _ADDRESS.sub("", repr((limit_state, variables, correlation, system)))
        read = cls(scope, modes, system != "parallel", correlations, text)
        if len(read.variables) > MAX_VARIABLES:
            count = len(read.variables)
            raise KeyFault("variables", f"{count} are random; the limit is {MAX_VARIABLES}")
        return read

    @property
    def names(self) -> set[str]:
        """What g reads."""
        return {name for g in self.modes.values() for name in g.names}

    @property
    def variables(self) -> list[str]:
        """By name, so that no result depends on the order in which they are written."""
        return sorted(self.names & self.scope.random)

    @property
    def smooth(self) -> bool:
        return len(self.modes) == 1 and all(
            isinstance(g, Formula) and g.smooth for g in self.modes.values()
        )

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

    def remarks(self) -> list[str]:
        remarks = []
        if unused := self.unused():
            remarks.append(f"not used by the limit state: {', '.join(sorted(unused))}")
        if any(isinstance(g, UserFunction) and g.pointwise for g in self.modes.values()):
            remarks.append(
                "the function does not work on arrays, so it is called point by point. "
                "With NumPy's functions it would run about 100 times faster"
            )
        return remarks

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
        g = (
            System(self.modes, self.series)
            if len(self.modes) > 1
            else next(iter(self.modes.values()))
        )
        with np.errstate(all="ignore"):
            mixing = mixing_of(self.correlations, marginals, constants, used)
        read = {name: constants[name] for name in sorted(self.names.difference(used))}
        return Batch(g, {name: marginals[name] for name in used}, read, size, mixing)

    def tried(self) -> "Definition":
        """With each function set to be called in the way that works for it."""
        case, modes = self.batch(), dict(self.modes)
        for name, g in self.modes.items():
            if isinstance(g, UserFunction):
                u = np.random.default_rng(0).standard_normal((len(case.variables), 23))
                try:
                    modes[name] = g.tried({**case.constants, **case.physical(u)})
                except (TypeError, ValueError) as error:
                    raise KeyFault(f"limit_state.{name}".rstrip("."), str(error)) from error
        return replace(self, modes=modes)
