"""The FRP that gives the members a design resistance, such as their published one."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pandas as pd

from reliab.factors.members import Members
from reliab.spec import Array

MOST = 20
"""Amounts are tried from one part in so many to so many times."""
NODES, HALVINGS, TOLERANCE = 9, 5, 0.02
_TRIED = float(MOST) ** np.linspace(-1, 1, 19)


class Amounts:
    def __init__(self, members: Members) -> None:
        cases = members.cases
        inputs = pd.DataFrame({n: x for n, x in cases.values.items() if n in members.own.inputs})
        kinds = inputs.groupby(list(inputs), sort=False, dropna=False).ngroup()
        # Cases that differ only in their loads are one member here.
        members = replace(members, cases=cases.take(~kinds.duplicated().to_numpy()))
        self.members, self.weight = members, np.bincount(kinds, cases.weight).astype(float)
        # An upper limit gives the same resistance for any amount, but for rounding.
        self.load = members.design_resistance(members.published) * (1 - 1e-9)
        self.published = amount_for(members, self.load)
        self.known: dict[float, dict[str, float]] = {}

    def needed(self, under: Members, factor: float) -> dict[str, float]:
        """With the factors of `under`, and this value of the one that is calibrated.

        `frp` is the median of the least amount over that at the published factors, and `frp_none`
        the share for which no amount is enough. Members that need no FRP as published are left out.
        """
        if not (needing := self.published > 0).any():
            return {"frp": np.nan, "frp_none": np.nan}
        guide = under.guide.with_factors({under.guide.calibrate: factor})
        members = replace(self.members, guide=guide, power=under.power).with_amount(
            np.where(needing, self.published, 1)
        )
        times, weight = amount_for(members, self.load)[needing], self.weight[needing]
        return {
            "frp": quantiles(times, weight, np.array([0.5])).item(),
            "frp_none": weight[np.isinf(times)].sum() / weight.sum(),
        }

    def curve(self) -> pd.DataFrame:
        """Between the bounds. The step to the next value may be interpolated if `straight`."""
        values = np.geomspace(*self.members.guide.bounds, NODES).tolist()
        steps = [step for ends in pairwise(values) for step in self._steps(*ends, HALVINGS)]
        return pd.DataFrame(
            {"value": value, "straight": straight} | self._at(value)
            for value, straight in [*steps, (values[-1], True)]
        )

    def _at(self, factor: float) -> dict[str, float]:
        if factor not in self.known:
            self.known[factor] = self.needed(self.members, factor)
        return self.known[factor]

    def _steps(self, first: float, last: float, halvings: int) -> Iterator[tuple[float, bool]]:
        """Halved until the middle lies on a straight line between the logarithms of the ends."""
        start, end, middle = self._at(first)["frp"], self._at(last)["frp"], np.sqrt(first * last)
        if np.isclose(start, end, rtol=TOLERANCE, atol=0, equal_nan=True):
            yield first, True
        elif not halvings:
            yield first, False
        elif 0 < min(start, end) < max(start, end) < np.inf and np.isclose(
            self._at(middle)["frp"], np.sqrt(start * end), rtol=TOLERANCE
        ):
            yield from [(first, True), (middle, True)]
        else:
            yield from self._steps(first, middle, halvings - 1)
            yield from self._steps(middle, last, halvings - 1)


def through(curve: pd.DataFrame, points: pd.DataFrame) -> pd.DataFrame:
    """An `Amounts.curve` with more points, each of which divides a step."""
    both = pd.concat([curve, points[curve.columns.drop("straight")]], ignore_index=True)
    both = both.sort_values("value", kind="stable").drop_duplicates("value")
    return both.assign(straight=both["straight"].astype(float).ffill().fillna(0).astype(bool))


def amount_for(members: Members, load: Array) -> Array:
    """The least multiple of their FRP at which their design resistance is `load`."""

    def enough(times: Array) -> Array:
        with np.errstate(all="ignore"):
            design = members.with_amount(times).designed(members.published)
            return np.broadcast_to(design >= load, times.shape)

    return least_amount(enough, members.cases.size)


def least_amount(enough: Callable[[Array], Array], size: int) -> Array:
    """A multiple for each case, to 0.2%: zero or infinite if it is beyond the amounts tried.

    `enough` takes multiples as (trial, case).
    """
    # More FRP does not always give more resistance, so the search starts from the least.
    met = enough(np.outer(_TRIED, np.ones(size)))
    high, step = _TRIED[met.argmax(axis=0)], _TRIED[1] / _TRIED[0]
    for _ in range(3):
        step **= 1 / 6
        trials = np.outer(step ** np.arange(-5, 0), high)
        high = np.minimum(high, np.where(enough(trials), trials, np.inf).min(axis=0))
    return np.select([met[0], met.any(axis=0)], [0, high], np.inf)


def quantiles(values: Array, weight: Array, levels: Array) -> Array:
    """The least values that such shares of the weight do not exceed."""
    order = np.argsort(values)[: np.count_nonzero(~np.isnan(values))]
    if not order.size:
        return np.full(len(levels), np.nan)
    shares = weight[order].cumsum() / weight[order].sum()
    return values[order[np.searchsorted(shares, levels - 1e-9)]]
