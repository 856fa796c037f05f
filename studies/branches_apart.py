"""Solves every combination of a model's named branches by itself, as a check on FORM's search."""

from collections.abc import Mapping
from dataclasses import replace
from itertools import product
from typing import Any

import numpy as np

from reliab.engine.solvers.batch import Batch
from reliab.engine.solvers.form import form
from reliab.spec import Array
from reliab.trace import _ruled_by


def least_beta(batch: Batch) -> Array:
    """Of the design points that fail on the real limit state.

    A choice is also left free, since a point may lie on the edge between its branches.
    """
    least, g = np.full(batch.size, np.inf), batch.staged
    assert g
    for chosen in product(*([*names, ""] for names in _choices(batch))):

        def terms(values: Mapping[str, Any], chosen: tuple[str, ...] = chosen) -> Any:
            def rule(each: Mapping[str, Any], own: Array) -> Array:
                return next((each[name] for name in chosen if name in each), own)

            with _ruled_by(rule):
                return g.terms(values)

        found = form(replace(batch, g=replace(g, terms=terms)), persist=False)
        fails = batch.value((found.beta + 5e-4) * found.alpha) < 0
        least = np.where(fails, np.minimum(least, found.beta), least)
    return least


def _choices(batch: Batch) -> list[list[str]]:
    """The sets of branches that take turns, in some case, at random points far from the medians."""
    u = 2.5 * np.random.default_rng(0).standard_normal((len(batch.variables), 100, batch.size))
    found: dict[tuple[str, ...], set[str]] = {}

    def note(each: Mapping[str, Any], own: Array) -> Array:
        for name, value in each.items():
            governs = np.broadcast_to(value == own, u.shape[1:])
            if (governs.any(axis=0) & ~governs.all(axis=0)).any():
                found.setdefault(tuple(each), set()).add(name)
        return own

    with _ruled_by(note):
        batch.value(u)
    return [sorted(names) for names in found.values()]
