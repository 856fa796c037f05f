"""A resistance that is the least of those in several modes of failure."""

import inspect
from collections.abc import Mapping
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from reliab.spec import Array, Equation, evaluate, inputs_of
from reliab.trace import least, within


class Modes:
    """An equation that takes the inputs and factors of all its modes.

    A mode that cannot occur in a member has an infinite resistance there.

    All the modes give their resistance in one unit.

    >>> tie = Modes({"rupture": lambda Af, ffu: Af * ffu, "peeling": lambda Af: Af * 1200})
    >>> float(evaluate(tie, {"Af": 50, "ffu": 3000})), str(tie.governing({"Af": 50, "ffu": 3000}))
    (60000.0, 'peeling')
    """

    def __init__(self, equations: Mapping[str, Equation]) -> None:
        self.equations = dict(equations)
        parameters = {
            name: parameter
            for equation in equations.values()
            for name, parameter in inspect.signature(equation).parameters.items()
        }
        self.__signature__ = inspect.Signature(sorted(parameters.values(), key=lambda p: p.kind))

    def __call__(self, *inputs: Any, **factors: float) -> Array:
        return least(self.each(dict(zip(inputs_of(self), inputs, strict=True)), factors))

    def each(
        self, values: Mapping[str, Any], factors: Mapping[str, float] | None = None
    ) -> dict[str, Array]:
        return {
            name: within(name, partial(evaluate, equation, values, factors))
            for name, equation in self.equations.items()
        }

    def governing(
        self, values: Mapping[str, Any], factors: Mapping[str, float] | None = None
    ) -> NDArray[np.object_]:
        """The name of each member's weakest mode, or nothing where one is undefined."""
        each = np.array(np.broadcast_arrays(*self.each(values, factors).values()))
        names = np.array(list(self.equations), dtype=object)[each.argmin(axis=0)]
        return np.where(np.isnan(each).any(axis=0), "", names)
