"""A resistance that falls with the years, as the one steady resistance that is as safe.

The yearly maxima of the load are independent, with a Gumbel tail of scale c. The chance to outlive
them is then exp(−Σ exp(−(R − E)/c)), as for a steady R of −c·ln(mean of exp(−R/c)). R is taken
to fall in a straight line from the first year to the last, which gives that mean in closed form.
"""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import log_ndtr

from reliab.engine.solvers.marginal import Marginal
from reliab.guides.loads import LoadModel
from reliab.spec import Array

LEFT, SCALE = "left of ", "scale of Q"
"""The names of constants: what is left of an input at the end, and the load's Gumbel scale."""


def tail_scale(load: Marginal | None) -> Any:
    if load is None:
        return 0.0
    u = np.array([[1.0], [3.0]])
    low, high = load.from_normal(u)
    return ((high - low) / np.diff(-np.log(-log_ndtr(u[:, 0])))).squeeze()[()]


@dataclass(frozen=True)
class Ageing:
    """g = R − E, in units of the design resistance."""

    load: LoadModel
    resistance: Callable[[Mapping[str, Any], Any], Array]
    """From the values, and the share that is left of the FRP's contribution."""
    reads: Collection[str]
    """What the model's branches depend on."""

    def __call__(self, x: Mapping[str, Any]) -> Array:
        return self.steady(x) / x["Rd"] - self.load.effect(x)

    def last(self, x: Mapping[str, Any]) -> Array:
        """At the end of the period."""
        aged = {name: value * x[LEFT + name] for name, value in x.items() if LEFT + name in x}
        return self.resistance({**x, **aged}, x.get(f"{LEFT}frp", 1))

    def steady(self, x: Mapping[str, Any]) -> Array:
        first, last = self.resistance(x, 1.0), self.last(x)
        more = self.load.effect({**x, "Q": x["Q"] + x[SCALE]}) - self.load.effect(x)
        c = np.maximum(more, 1e-9) * x["Rd"]
        fall = np.maximum(np.abs(first - last) / c, 1e-12)
        return np.minimum(first, last) - c * np.log(-np.expm1(-fall) / fall)
