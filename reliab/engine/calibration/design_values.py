"""The design-value method: each factor is read off the point α·β of each case, at the target β."""

from typing import Any

import numpy as np

from reliab.engine.calibration.designs import STEP, Designs, numbered
from reliab.engine.calibration.factor import weighted_mean
from reliab.engine.calibration.safety_format import CaseKind
from reliab.engine.calibration.several import Found
from reliab.engine.problems import keys
from reliab.engine.problems.function import UserFunction
from reliab.engine.solvers.engine import engine_named
from reliab.engine.solvers.first_order import first_order
from reliab.engine.status import Status
from reliab.errors import KeyFault, unknown
from reliab.spec import Array


def design_value_factors(designs: Designs, free: list[str]) -> tuple[Found, dict[str, Array]]:
    """The weighted mean of each factor, and its value in each case."""
    form = designs.format
    start = designs.sizes(form.published)
    sizes = {load: _at_target(designs, load, start) for load in designs.loads}
    each = {name: np.empty(len(start)) for name in free}
    for family in form.families:
        with numbered(family.kind.cases), np.errstate(all="ignore"):
            for name, value in _of_family(designs, family, free, sizes).items():
                each[name][family.kind.cases] = value

    means = {name: weighted_mean(values, form.grid.weight) for name, values in each.items()}
    if np.isnan(list(means.values())).any():
        return Found(
            Status.NOT_CONVERGED, reason="too many cases could not be sized to the target"
        ), each
    for name, mean in means.items():
        low, high = form.factors[name].bounds or (0, np.inf)
        if not low < mean < high:
            return Found(
                Status.AT_BOUND, reason=f"{name} lies beyond its bounds, at {mean:.3f}"
            ), each
    return Found(Status.OK, form.published | means), each


def _at_target(designs: Designs, load: str, sizes: Array) -> Array:
    """The sizes at which β is the target while this load leads; NaN where none is found."""
    for _ in range(20):
        beta = designs.led_by(load, sizes)
        miss = designs.format.target - beta
        if not (np.abs(miss) > 1e-4).any():
            break
        with np.errstate(all="ignore"):
            sizes = sizes + np.clip(
                miss * STEP / (designs.led_by(load, sizes + STEP) - beta), -1, 1
            )
    return np.where(np.abs(miss) <= 1e-4, sizes, np.nan)


def _of_family(
    designs: Designs, family: CaseKind, free: list[str], sizes: dict[str, Array]
) -> dict[str, Array]:
    """A load's name stands for its value where it leads, and NAME_companion where another does.

    The other variables take their values from the combination that needs the largest member.
    """
    form, scope, loads = designs.format, family.whole.scope, designs.loads
    points = [_design_point(designs, family, load, sizes[load]) for load in loads]
    needs = np.array([sizes[load][family.kind.cases] for load in loads])
    base = designs.sizes(form.published)
    safer = np.sign(designs.led_by(loads[0], base + STEP) - designs.led_by(loads[0], base))[
        family.kind.cases
    ]

    def governing(name: str, among: list[int]) -> Array:
        values = [np.broadcast_to(points[i][name], needs[i].shape) for i in among]
        return np.choose((safer * needs[among]).argmax(axis=0), values)

    every = list(range(len(loads)))
    values: dict[str, Any] = {name: governing(name, every) for name in family.whole.variables}
    for i, load in enumerate(filter(None, loads)):
        values |= {
            load: points[i][load],
            f"{load}_companion": governing(load, every[:i] + every[i + 1 :]),
        }

    sized = {**family.kind.columns, form.parameter: governing(form.parameter, every)}
    factors = {}
    for name in free:
        key, given = f"factors.{name}.design_value", form.factors[name].design_value
        known = {*values, *(scope.entries.keys() - scope.random)}
        formula = UserFunction.of(given, known) if callable(given) else keys.formula(key, given)
        for read in set(formula.names) - known:
            raise KeyFault(key, unknown("name", read, sorted(known)))
        constants = scope.values(set(formula.names) - set(values), sized)[0]
        factors[name] = np.where(np.isnan(needs).any(axis=0), np.nan, formula(constants | values))
    return factors


def _design_point(designs: Designs, family: CaseKind, load: str, sizes: Array) -> dict[str, Array]:
    form, size = designs.format, family.kind.cases.size
    batch = family.problems[load].batch(designs.columns(family, np.nan_to_num(sizes)), size)
    if form.alpha is not None:
        fixed = {
            name: np.full(size, form.alpha.get(name, 0) * form.target) for name in batch.variables
        }
        point = {name: x.from_normal(fixed[name]) for name, x in batch.variables.items()}
    else:
        points = first_order(batch, engine_named(designs.settings.engine).form).points
        point = batch.physical(points.distance[0] * points.direction[0])
    point = family.problems[load].dependents.values({**batch.constants, **point})
    point = {name: point[name] for name in batch.variables}
    return {form.parameter: np.exp(np.nan_to_num(sizes[family.kind.cases])), **point}
