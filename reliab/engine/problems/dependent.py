"""Variables with a parameter that is itself random.

The solvers see such a variable as an independent standard normal: its score within the distribution
that its parameters give at that point. Each point is turned into its value just before g.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import reduce
from typing import Any

import numpy as np

from reliab.engine.problems import keys
from reliab.engine.problems.formula import Formula
from reliab.engine.problems.variables import Variable
from reliab.engine.solvers.batch import Function


@dataclass(frozen=True)
class Dependents:
    entries: Mapping[str, Variable | Formula]
    """Those variables, and the random formulas that their parameters read, each after its
    inputs."""

    def values(self, given: Mapping[str, Any]) -> dict[str, Any]:
        """A variable is undefined where its parameters are impossible."""
        values = dict(given)
        for name, entry in self.entries.items():
            if isinstance(entry, Formula):
                values[name] = entry(values)
                continue
            with keys.noting_demands() as demands:
                x = entry(values).from_normal(values[name])
            values[name] = np.where(reduce(np.logical_and, demands, True), x, np.nan)
        return values

    def before(self, g: Function) -> Function:
        return (lambda given: g(self.values(given))) if self.entries else g
