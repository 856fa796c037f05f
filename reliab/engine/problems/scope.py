"""The names of a problem: which are random, which are constants, and what each is in a case."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, replace
from graphlib import CycleError, TopologicalSorter
from typing import Any

import numpy as np

from reliab.engine.problems import keys
from reliab.engine.problems.dependent import Dependents
from reliab.engine.problems.formula import Formula, Steps
from reliab.engine.problems.function import UserFunction
from reliab.engine.problems.variables import Entry, Fractile, Variable, read_entry
from reliab.engine.solvers.distributions import Normal
from reliab.engine.solvers.marginal import Marginal
from reliab.errors import KeyFault, unknown

MAX_NAMES = 1000
Equation = Formula | UserFunction


@dataclass(frozen=True)
class Scope:
    entries: Mapping[str, Entry]
    """Each comes after those that it reads."""
    random: frozenset[str]
    """The variables, and the formulas that read one."""
    dependent: frozenset[str] = frozenset()
    """The variables with a random parameter."""

    @classmethod
    def read(cls, given: Any) -> "Scope":
        if len(keys.table("variables", given)) > MAX_NAMES:
            raise KeyFault("variables", f"there are {len(given):,}; the limit is {MAX_NAMES:,}")
        entries = {
            keys.name(f"variables.{name}", name): read_entry(f"variables.{name}", value)
            for name, value in given.items()
        }
        for name, entry in entries.items():
            _check_known(f"variables.{name}", entry.names, entries)
        try:
            order = list(TopologicalSorter({n: e.names for n, e in entries.items()}).static_order())
        except CycleError as error:
            circle = error.args[1][::-1]
            raise KeyFault(f"variables.{circle[0]}", f"{' needs '.join(circle)}") from None

        random, dependent = set[str](), set[str]()
        for name in order:
            entry, key = entries[name], f"variables.{name}"
            reads = [other for other in entry.names if other in random]
            if isinstance(entry, Fractile):
                if not isinstance(entries[entry.of], Variable):
                    raise KeyFault(f"{key}.of", f"{entry.of} has no distribution")
                if entry.of in dependent:
                    raise KeyFault(f"{key}.of", f"{entry.of} has a random parameter. Give a number")
            elif isinstance(entry, Variable) or reads:
                random.add(name)
                if isinstance(entry, Variable) and reads:
                    entry.check_may_vary(reads[0])
                    dependent.add(name)
        return cls({n: entries[n] for n in order}, frozenset(random), frozenset(dependent))

    def dependents(self, names: Iterable[str]) -> Dependents:
        """Those behind these names."""
        behind = self.needed(self.dependent & self.needed(names))
        return Dependents(
            {
                name: entry
                for name, entry in self.entries.items()
                if name in behind
                and (name in self.dependent or self._is_random_formula(name))
                and not isinstance(entry, Fractile)
            }
        )

    def needed(self, names: Iterable[str], given: Collection[str] = ()) -> set[str]:
        """These names and all that they rest on. One that is `given` rests on nothing."""
        found = set(names)
        for name in reversed(list(self.entries)):
            if name in found and name not in given:
                found.update(self.entries[name].names)
        return found

    def equation(self, key: str, given: Any) -> Equation:
        """A formula or a function, with the formulas of random variables put in."""
        try:
            if not callable(given):
                return self._put_in(key, keys.formula(key, given))
            function = UserFunction.of(given, self.entries)
            _check_known(key, function.names, self.entries)
            inner = (name for name in function.arguments if self._is_random_formula(name))
            defined = {name: self._put_in(key, Formula((("name", (name,)),))) for name in inner}
            constants = frozenset(function.arguments) - self.random
            return replace(function, defined=defined, constants=constants)
        except KeyFault:
            raise
        except ValueError as error:
            raise KeyFault(key, str(error)) from None

    def constant(self, key: str, given: Any) -> Equation:
        """An equation that reads no random variable."""
        equation = self.equation(key, given)
        for name in self.random.intersection(equation.names):
            raise KeyFault(key, f"it can read only constants, and {name} is random")
        return equation

    def _is_random_formula(self, name: str) -> bool:
        return name in self.random and isinstance(self.entries[name], Formula)

    def _put_in(self, key: str, formula: Formula) -> Formula:
        _check_known(key, formula.names, self.entries)
        steps, needed = Steps(), self.needed(formula.names)
        defined: dict[str, int] = {}
        for name, entry in self.entries.items():
            if name in needed and name in self.random and isinstance(entry, Formula):
                defined[name] = steps.include(entry, defined)
        return steps.formula(steps.include(formula, defined))

    def values(
        self, names: Iterable[str], columns: Mapping[str, Any]
    ) -> tuple[dict[str, Any], dict[str, Marginal]]:
        """The constants and the variables behind these names. A column replaces a constant."""
        needed = self.needed(names, columns)
        constants: dict[str, Any] = {}
        variables: dict[str, Marginal] = {}
        with np.errstate(all="ignore"):
            for name, entry in self.entries.items():
                if name not in needed:
                    continue
                if name in columns:
                    constants[name] = columns[name]
                elif name in self.dependent:
                    variables[name] = Normal(0.0, 1.0)
                elif isinstance(entry, Variable):
                    variables[name] = entry(constants)
                elif name not in self.random:
                    value = entry(variables if isinstance(entry, Fractile) else constants)
                    keys.demand(
                        f"variables.{name}",
                        np.isfinite(value),
                        lambda _: "its value is undefined, or too large for any number",
                    )
                    constants[name] = value
        return constants, variables


def _check_known(key: str, names: Iterable[str], known: Collection[str]) -> None:
    for name in names:
        if name not in known:
            raise KeyFault(key, unknown("name", name, known))
