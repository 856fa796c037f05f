"""FORM for a series system: a design point for each mode, and the union of their planes.

The union is Ditlevsen's upper bound, which needs only pairs of planes. It is tight where the modes
share most of their variables, and errs on the safe side elsewhere.
"""

from dataclasses import dataclass

import numpy as np

from reliab.engine.solvers.batch import Batch, System
from reliab.engine.solvers.form import FormResult, Search
from reliab.engine.solvers.multinormal import past_both
from reliab.engine.solvers.normal import index_of, tail
from reliab.engine.solvers.planes import dot, plane
from reliab.spec import Array

FAR = 1.0
"""A mode whose β is this much above the nearest's adds next to nothing."""


@dataclass(frozen=True)
class SeriesResult(FormResult):
    """`beta` is the system's, and `alpha` that of the nearest mode."""

    modes: dict[str, FormResult]
    """β is infinite where a mode cannot occur."""
    nearest: FormResult

    @property
    def design_point(self) -> Array:
        return self.nearest.design_point

    @property
    def each(self) -> Array:
        """β as (mode, case)."""
        return np.array([mode.beta for mode in self.modes.values()])


def solve(batch: Batch, search: Search, near: FormResult | None = None) -> FormResult:
    """Of a series system or a single limit state. The search starts from the points of `near`."""
    if not isinstance(batch.g, System):
        return search(batch, _start(near))
    before = near.modes if isinstance(near, SeriesResult) else {}
    modes = {
        name: _mode(mode, search, _start(before.get(name, near)))
        for name, mode in zip(batch.g.modes, batch.modes(), strict=True)
    }
    _settle_far_modes(batch, modes)
    beta, alpha = (np.array([vars(m)[part] for m in modes.values()]) for part in ("beta", "alpha"))
    solved, order = ~np.isnan(beta).any(axis=0), np.argsort(beta, axis=0, kind="stable")
    beta, alpha = np.take_along_axis(beta, order, 0), np.take_along_axis(alpha, order[:, None], 0)
    nearest = FormResult(*(np.where(solved, x[0], np.nan) for x in (beta, alpha)))
    return SeriesResult(
        np.where(solved, _union(beta, alpha), np.nan), nearest.alpha, modes, nearest
    )


def _start(near: FormResult | None) -> Array | None:
    with np.errstate(invalid="ignore"):
        return None if near is None else np.nan_to_num(near.design_point, posinf=0, neginf=0)


def _mode(batch: Batch, search: Search, start: Array | None) -> FormResult:
    beta, alpha = np.full(batch.size, np.inf), np.zeros((len(batch.variables), batch.size))
    if (k := np.flatnonzero(batch.value(alpha) != np.inf)).size:
        found = search(batch.take(k), None if start is None else start[:, k])
        beta[k], alpha[:, k] = found.beta, found.alpha
    return FormResult(beta, alpha)


def _settle_far_modes(batch: Batch, modes: dict[str, FormResult]) -> None:
    """A mode that has no design point gets its plane at the nearest one, if that is far beyond."""
    beta = np.array([np.where(np.isnan(m.beta), np.inf, m.beta) for m in modes.values()])
    alpha, first = np.array([m.alpha for m in modes.values()]), beta.argmin(axis=0)
    for found, mode in zip(modes.values(), batch.modes(), strict=True):
        if (k := np.flatnonzero(np.isnan(found.beta) & np.isfinite(beta.min(axis=0)))).size:
            nearest = beta[first[k], k]
            u = nearest * alpha[first[k], :, k].T
            with np.errstate(all="ignore"):
                found.alpha[:, k], distance = plane(u, *mode.take(k).linearise(u))
            found.beta[k] = np.where(distance > nearest + FAR, distance, np.nan)


def _union(beta: Array, alpha: Array) -> Array:
    """The index of planes that come nearest first."""
    with np.errstate(all="ignore"):
        pf = tail(beta[0])
        for k in range(1, len(beta)):
            pairs = [past_both(beta[j], beta[k], dot(alpha[j], alpha[k])) for j in range(k)]
            added = np.maximum(tail(beta[k]) - np.max(pairs, axis=0), 0)
            pf = pf + np.where(np.isfinite(beta[k]), added, 0)
        return np.where((pf > 0) & (pf < 1), index_of(np.log(pf)), beta[0])


def nearest(points: FormResult) -> FormResult:
    """Those of each case's nearest mode, if they are a system's."""
    return points.nearest if isinstance(points, SeriesResult) else points
