"""The value of a constant at which a problem has a target β, for one case or many."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import reduce

import numpy as np
from numpy.typing import NDArray

from reliab.engine.problems import keys
from reliab.engine.problems.definition import Definition
from reliab.engine.problems.formula import Formula
from reliab.engine.problems.sweep import sweep
from reliab.engine.solvers.outcome import Settings
from reliab.engine.workers.blocks import Block
from reliab.engine.workers.pool import Pool
from reliab.errors import InputError, unknown
from reliab.spec import Array

DOUBLINGS, STEPS, EXACT, CLOSE = 24, 40, 1e-6, 0.01
"""`CLOSE` is the miss in β that a jump, or the noise of a sampled estimate, may leave."""
Miss = Callable[[Array, NDArray[np.intp]], Array]
"""β less the target, from the constant's values in some of the cases. NaN where there is none."""


def check_target(
    definition: Definition, name: str | None, target: float | None
) -> tuple[str, float]:
    if target is None or name is None:
        raise InputError("a target β goes with the constant to solve for: give both")
    scope = definition.scope
    constants = [
        n for n in scope.entries.keys() - scope.random if isinstance(scope.entries[n], Formula)
    ]
    if name not in constants:
        raise InputError(f"the value to solve for: {unknown('constant', name, sorted(constants))}")
    if name not in definition.constants():
        raise InputError(f"no value of {name} changes β, since the limit state does not read it")
    if not abs(target) <= 10:
        raise InputError(f"the target β should be from -10 to 10, and is {target:g}")
    return name, target


def with_target(
    definition: Definition,
    columns: Mapping[str, Array],
    name: str,
    target: float,
    settings: Settings,
    pool: Pool,
) -> tuple[Array, Block]:
    """Each case's value, which is NaN if none was found, and its results there."""
    size = len(next(iter(columns.values()), [0]))
    start = np.broadcast_to(definition.scope.values([name], columns)[0][name], size).astype(float)

    def miss_by(each: Settings) -> Miss:
        def miss(values: Array, cases: NDArray[np.intp]) -> Array:
            some = {**{key: column[cases] for key, column in columns.items()}, name: values}
            with keys.noting_demands() as demands:  # such as a deviation below zero
                definition.batch(some, cases.size)
            found = np.full(cases.size, np.nan)
            if (k := np.flatnonzero(reduce(np.logical_and, demands, np.isnan(found)))).size:
                rows = {key: column[k] for key, column in some.items()}
                block = sweep(definition, rows, each, pool.quiet(), cases[k])
                found[k] = np.where(block["converged"], block["beta"] - target, np.nan)
            return found

        return miss

    def solved(values: Array) -> Block:
        tried = {**columns, name: np.where(np.isnan(values), start, values)}
        return sweep(definition, tried, settings, pool)

    # FORM is quick and smooth. Another method starts from its answer, where it disagrees.
    steering = replace(settings, cautious=False)
    values = roots(miss_by(replace(steering, method="form")), start, np.arange(size), EXACT)
    block = solved(values)
    if settings.method != "form":
        again = np.flatnonzero(~(np.abs(block["beta"] - target) < 1e-4))
        near = np.where(np.isnan(values), start, values)[again]
        values[again] = roots(miss_by(steering), near, again, CLOSE / 10)
        block = solved(values) if again.size else block
    lost = np.isnan(values)
    block["warning"][lost], block["converged"][lost] = not_found(name, target), False
    for figure in ("beta", "pf", "pf_cov", "pf_upper"):
        block[figure][lost] = np.nan
    return values, block


def not_found(name: str, target: float) -> str:
    return f"no value of {name} was found that gives β = {target:g}"


def roots(miss: Miss, start: Array, cases: NDArray[np.intp], tolerance: float) -> Array:
    """The search goes outwards from the start, so it finds the nearest answer."""
    found, unit = np.full(len(start), np.nan), 0.1 * np.where(start == 0, 1, np.abs(start))
    near, at_near = np.array([start, start]), np.tile(miss(start, cases), (2, 1))
    for doubling in range(DOUBLINGS):
        for side, sign in enumerate((1, -1)):
            if not (k := np.flatnonzero(np.isnan(found))).size:
                return found
            a, at_a = near[side, k], at_near[side, k]
            at_b = miss(b := start[k] + sign * unit[k] * 2.0**doubling, cases[k])
            for _ in range(10):  # back from where there is no β
                if (lost := np.flatnonzero(np.isnan(at_b) & np.isfinite(at_a))).size:
                    b[lost] = (a[lost] + b[lost]) / 2
                    at_b[lost] = miss(b[lost], cases[k[lost]])
            near[side, k], at_near[side, k], met = b, at_b, at_a * at_b <= 0
            ends = (x[met] for x in (a, at_a, b, at_b))
            found[k[met]] = _between(miss, cases[k[met]], tolerance, *ends)
    return found


def _between(
    miss: Miss,
    cases: NDArray[np.intp],
    tolerance: float,
    a: Array,
    at_a: Array,
    b: Array,
    at_b: Array,
) -> Array:
    """By false position with the Illinois rule. NaN where β jumps over the target."""
    narrow = 1e-5 * tolerance**0.5 * np.abs(b - a)
    for _ in range(STEPS):
        if not (k := np.flatnonzero((np.abs(at_b) > tolerance) & (np.abs(b - a) > narrow))).size:
            break
        at_x = miss(x := b[k] - at_b[k] * (b[k] - a[k]) / (at_b[k] - at_a[k]), cases[k])
        crossed = at_x * at_b[k] < 0
        a[k], at_a[k] = np.where(crossed, b[k], a[k]), np.where(crossed, at_b[k], at_a[k] / 2)
        b[k], at_b[k] = x, at_x
    return np.where(np.abs(at_b) < CLOSE, b, np.nan)
