"""The nearest design point of a model that names its branches with `reliab.trace`.

FORM stays on the branch that governs where it starts, though another may fail sooner. So each
branch that takes over within reach is made to govern everywhere, which leaves a smoother limit
state. All these are solved in one batch. Where one is nearer, the search on the real g starts again
from there.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from reliab.engine.solvers.batch import Batch, Staged
from reliab.engine.solvers.form import FormResult, Search, form
from reliab.spec import Array
from reliab.trace import _ruled_by

CHOICE = "branch that governs"
"""The name of the constant that numbers it."""
ROUNDS, CLOSE = 3, 0.05


def on_nearest_branch(
    search: Search, batch: Batch, start: Array | None = None, always: bool = False
) -> FormResult:
    """A search from a given `start` is left on the branch that it finds, unless `always`."""
    found = search(batch, start)
    if not (always or start is None) or not getattr(batch.g, "reads", None):
        return found
    cases = np.flatnonzero(found.beta > 0)
    with np.errstate(all="ignore"):
        for _ in range(ROUNDS):  # a nearer point may need several branches to change
            if not (cases := _move_nearer(search, batch, found, cases)).size:
                break
    return found


nearest_form = partial(on_nearest_branch, form)


def _move_nearer(
    search: Search, batch: Batch, found: FormResult, cases: NDArray[np.intp]
) -> NDArray[np.intp]:
    """Changes `found`, and returns the cases that moved."""
    rivals = _rivals(batch.take(cases), found.design_point[:, cases]) if cases.size else {}
    if not rivals:
        return cases[:0]
    choice, column = np.nonzero(list(rivals.values()))
    cases = cases[column]
    real = batch.take(cases)
    apart = forced(real, list(rivals), choice)
    own = form(apart, found.design_point[:, cases], roughly=True, persist=False)
    # The point of a branch that a `greatest` overrules is not on the real surface.
    failing = real.value(own.design_point) <= apart.value(own.design_point) + 1e-9
    tried = np.flatnonzero(failing & (own.beta > 0) & (own.beta < found.beta[cases] + CLOSE))
    if not tried.size:
        return cases[:0]
    again = search(real.take(tried), own.design_point[:, tried])
    order = np.argsort(again.beta)
    cases, first = np.unique(cases[tried][order], return_index=True)
    nearer = (again.beta[order[first]] > 0) & (again.beta[order[first]] < found.beta[cases] - 1e-4)
    cases, best = cases[nearer], order[first][nearer]
    for name, values in vars(found).items():
        if values is not None:
            values[..., cases] = getattr(again, name)[..., best]
    return cases


def _rivals(batch: Batch, u: Array) -> dict[str, NDArray[np.bool_]]:
    """For each branch, the cases in which it governs somewhere as near as u, but not at u."""
    read = [i for i, name in enumerate(batch.variables) if name in batch.g.reads]  # type: ignore[attr-defined]
    axes = np.eye(len(u))[:, read, None] * np.linalg.norm(u, axis=0)
    probes = np.concatenate([u[:, None], axes, -axes], axis=1)
    rivals: dict[str, NDArray[np.bool_]] = {}

    def note(branches: Mapping[str, Any], result: Array) -> Array:
        for name, value in branches.items() if np.shape(result) == probes.shape[1:] else ():
            governs = value == result
            if (rival := governs.any(axis=0) & ~governs[0]).any():
                rivals[name] = rivals.get(name, False) | rival
        return result

    with _ruled_by(note):
        batch.value(probes)
    return rivals


def forced(batch: Batch, names: Sequence[str], choice: NDArray[np.intp]) -> Batch:
    """In each case, the branch that `choice` numbers governs wherever the model offers it."""

    def forcing(function: Callable[[Mapping[str, Any]], Any]) -> Any:
        def call(values: Mapping[str, Any]) -> Any:
            def take(branches: Mapping[str, Any], result: Array) -> Array:
                each_case = np.shape(result)[-1:] == values[CHOICE].shape
                for name in branches if each_case else ():
                    if name in names:
                        chosen = values[CHOICE] == names.index(name)
                        result = np.where(chosen, branches[name], result)
                return result

            with _ruled_by(take):
                return function(values)

        return call

    g = batch.g
    g = replace(g, terms=forcing(g.terms)) if isinstance(g, Staged) else forcing(g)
    return replace(batch, g=g, constants={**batch.constants, CHOICE: choice})
