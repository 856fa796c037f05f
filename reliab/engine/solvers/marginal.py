"""What the solvers need of a random variable: a rising map from the standard normal."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from reliab.spec import Array

Index = NDArray[np.intp] | NDArray[np.bool_] | slice | list[int]
Value = Array | float
"""One number for all cases, or an array with one for each."""

NODES = np.linspace(-12, 12, 193)[:, None]
WEIGHTS = np.exp(-(NODES**2) / 2) / np.exp(-(NODES**2) / 2).sum()
"""A quadrature for expectations over the standard normal, as (node, 1)."""


class Marginal(ABC):
    """A frozen dataclass whose parameters are `Value`s. The case is the last axis of u."""

    @abstractmethod
    def from_normal(self, u: Array) -> Array: ...

    def linearise(self, u: Array) -> tuple[Array, Array]:
        """The variable and its derivative to u."""
        below, x, above = self.from_normal(np.stack([u - 1e-4, u, u + 1e-4]))
        return x, (above - below) / 2e-4

    def draw(self, generator: np.random.Generator, size: int) -> Array:
        return self.from_normal(generator.standard_normal(size))

    def moments(self) -> tuple[Value, Value]:
        """The mean and the standard deviation; NaN where a tail is too heavy to have one."""
        with np.errstate(all="ignore"):
            x = self.from_normal(NODES)
            mean = _expectation(x)
            return mean, np.sqrt(_expectation((x - mean) ** 2))

    def with_moments(self, mean: Value, std: Value) -> "Marginal":
        """The same shape, moved and stretched. A family with a free shape stays in its family."""
        old_mean, old_std = self.moments()
        return Stretched(self, mean - old_mean * std / old_std, std / old_std)

    def take(self, cases: Index) -> Self:
        return type(self)(*take_each(vars(self).values(), cases))


@dataclass(frozen=True)
class Stretched(Marginal):
    parent: Marginal
    shift: Value
    factor: Value

    def from_normal(self, u: Array) -> Array:
        return self.shift + self.factor * self.parent.from_normal(u)


def take_each(values: Iterable[Any], cases: Index) -> list[Any]:
    """Arrays and variables for some of the cases; anything else as it is."""
    return [
        value.take(cases)
        if isinstance(value, Marginal)
        else value[cases]
        if isinstance(value, np.ndarray) and value.ndim
        else value
        for value in values
    ]


def _expectation(x: Array) -> Array:
    terms = WEIGHTS * x
    size = np.abs(terms)
    settled = size[0] + size[-1] <= 1e-7 * size.sum(axis=0)
    return np.where(settled, terms.sum(axis=0), np.nan).squeeze()[()]


def bisect(rising: Callable[[Any], Any], target: Value, low: float, high: float) -> Any:
    """Where a rising function reaches the target, case by case; an end if it does not."""
    x: Any = np.float64((low + high) / 2)
    step = (high - low) / 4
    for _ in range(54):
        x = x + np.where(rising(x) < target, step, -step)
        step /= 2
    return x
