"""Reads an OpenTURNS event as the keys of a problem."""

from collections.abc import Callable, Sequence
from itertools import combinations
from typing import Any

import numpy as np
import openturns as ot

from reliab.engine.problems.parser import NAME, RESERVED
from reliab.errors import InputError
from reliab.spec import Array

_SYSTEMS = {"UnionEvent": "series", "IntersectionEvent": "parallel"}


def keys_of(event: Any) -> dict[str, Any]:
    system = _SYSTEMS.get(type(event).__name__)
    parts = list(event.getEventCollection()) if system else [event]
    try:
        distribution = parts[0].getAntecedent().getDistribution()
        names = list(distribution.getDescription())
        if len(set(names)) < len(names) or not all(_usable(name) for name in names):
            names = [f"X{i}" for i in range(len(names))]
        margins = [_margin(part, names) for part in parts]
    except (AttributeError, RuntimeError, TypeError):
        raise InputError(
            "OpenTURNS event: it must be a ThresholdEvent on a function of one random vector, "
            "or a UnionEvent or an IntersectionEvent of such events"
        ) from None
    return {
        "limit_state": margins if system else margins[0],
        "variables": {name: distribution.getMarginal(i) for i, name in enumerate(names)},
        "correlation": _correlation(distribution, names),
        **({"system": system} if system else {}),
    }


def _usable(name: str) -> bool:
    return bool(NAME.fullmatch(name)) and name not in RESERVED


def _margin(event: Any, names: Sequence[str]) -> Callable[..., Array]:
    function, threshold, compare = event.getFunction(), event.getThreshold(), event.getOperator()
    if compare(0.0, 1.0) == compare(1.0, 0.0):
        raise TypeError("an equality is no failure")
    sign = 1.0 if compare(0.0, 1.0) else -1.0

    def one(point: Array) -> float:
        try:
            return function(point)[0]
        except (RuntimeError, TypeError):  # how OpenTURNS reports an undefined value
            return np.nan

    def margin(**x: Array) -> Array:
        points = np.column_stack([x[name] for name in names])
        try:
            values = np.array(function(points))[:, 0]
        except (RuntimeError, TypeError):
            values = np.array([one(point) for point in points])
        return sign * (values - threshold)

    return margin


def _correlation(distribution: Any, names: Sequence[str]) -> list[dict[str, Any]]:
    if distribution.hasIndependentCopula():
        return []
    copula = distribution.getCopula().getImplementation()
    if copula.getClassName() != "NormalCopula":
        raise InputError(
            f"OpenTURNS event: its copula is a {copula.getClassName()}, and reliab has only the "
            "independent and the normal one"
        )
    matrix = ot.CorrelationMatrix(copula.getShapeMatrix())
    return [
        {"between": [names[i], names[j]], "rho_normal": matrix[i, j]}
        for i, j in combinations(range(len(names)), 2)
        if matrix[i, j]
    ]
