"""Reads a problem's correlations, and refuses those that its variables cannot have."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from reliab.engine.problems import keys
from reliab.engine.problems.scope import Equation, Scope
from reliab.engine.problems.variables import Variable
from reliab.engine.solvers import nataf
from reliab.engine.solvers.marginal import Marginal, Value
from reliab.errors import KeyFault


@dataclass(frozen=True)
class Correlation:
    between: tuple[str, str]
    rho: Equation
    of_normals: bool
    """Whether rho is that of the variables' normal images, and not their own."""

    @property
    def key(self) -> str:
        return f"correlation between {' and '.join(self.between)}"

    @property
    def names(self) -> tuple[str, ...]:
        return *self.between, *self.rho.names


def read_correlations(given: Any, scope: Scope) -> list[Correlation]:
    """A list of tables as in a file, or a mapping from pairs of names to rho."""
    if isinstance(given, Mapping):
        pairs = all(isinstance(pair, tuple) for pair in given)
        given = [{"between": pair, "rho": rho} for pair, rho in given.items()] if pairs else [given]
    if not isinstance(given, list | tuple):
        raise KeyFault("correlation", f"should be a list of tables, and is {keys.shown(given)}")

    variables = [name for name, entry in scope.entries.items() if isinstance(entry, Variable)]
    found: dict[frozenset[str], Correlation] = {}
    for number, entry in enumerate(given, 1):
        key = f"correlation {number}"
        pair = keys.required(
            key, keys.table(key, entry, ("between", "rho", "rho_normal")), "between"
        )
        if not isinstance(pair, list | tuple) or len(pair) != 2 or pair[0] == pair[1]:
            raise KeyFault(f"{key}.between", "should name two different variables")
        first, second = (
            keys.choice(f"{key}.between", "random variable", n, variables) for n in pair
        )
        for name in scope.dependent.intersection(pair):
            cause = f"{name} has a random parameter. Correlate that, or let the two share one"
            raise KeyFault(f"{key}.between", cause)
        if ("rho" in entry) == ("rho_normal" in entry):
            raise KeyFault(key, "give either rho or rho_normal")
        kind = "rho" if "rho" in entry else "rho_normal"
        read = Correlation(
            (first, second), scope.constant(f"{key}.{kind}", entry[kind]), kind != "rho"
        )
        if found.setdefault(frozenset(pair), read) is not read:
            raise KeyFault(read.key, "it is given twice")
    return list(found.values())


def mixing_of(
    correlations: Sequence[Correlation],
    variables: Mapping[str, Marginal],
    constants: Mapping[str, Any],
    used: Sequence[str],
) -> nataf.Mixing:
    """For the variables that are `used`, in that order. The whole matrix must be possible."""
    normal = {c.between: _of_normals(c, variables, constants) for c in correlations}

    def factor(order: Sequence[str]) -> nataf.Mixing:
        places = {pair: [order.index(n) for n in pair if n in order] for pair in normal}
        return nataf.cholesky(
            {(max(at), min(at)): normal[pair] for pair, at in places.items() if len(at) == 2}
        )

    every = sorted(variables)
    for i, row in factor(every).items():
        names = ", ".join(every[j] for j in row)
        keys.demand(
            "correlation",
            np.isfinite(row[i]),
            lambda _, names=names: (  # type: ignore[misc]
                f"the correlations among {names} cannot hold together: their matrix is not "
                "positive definite"
            ),
        )
    return factor(used)


def _of_normals(
    correlation: Correlation, variables: Mapping[str, Marginal], constants: Mapping[str, Any]
) -> Value:
    rho, key = correlation.rho(constants), correlation.key
    keys.demand(
        key,
        np.abs(rho) < 1,
        lambda pick: (
            f"rho must lie between -1 and 1, and is {pick(rho):g}. For two variables that move as "
            "one, make one a formula of the other"
        ),
    )
    if correlation.of_normals:
        return rho
    first, second = (variables[name] for name in correlation.between)
    low, high = (end.squeeze()[()] for end in nataf.attainable(first, second))
    keys.demand(
        key,
        np.isfinite(low + high),
        lambda _: "one of them has no finite deviation, so no correlation. Give rho_normal",
    )
    keys.demand(
        key,
        (low < rho) & (rho < high),
        lambda pick: (
            f"these two distributions can only have a correlation from {pick(low):.4f} to "
            f"{pick(high):.4f}, and rho is {pick(rho):g}"
        ),
    )
    return nataf.normal_correlation(first, second, rho)
