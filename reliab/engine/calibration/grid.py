"""Spans the axes of a calibration into weighted cases."""

import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from reliab.engine.problems import keys
from reliab.errors import KeyFault
from reliab.spec import Array

MAX_CASES, MAX_KINDS = 100_000, 200
Level = Mapping[str, Any]


@dataclass(frozen=True)
class Kind:
    """The cases that differ only in their numbers, and so can be solved as one batch."""

    cases: NDArray[np.intp]
    entries: Mapping[str, Any]
    """What they put in `[variables]`. A number is that of the first case."""
    columns: Mapping[str, Array]


@dataclass(frozen=True)
class Grid:
    table: pd.DataFrame
    """Each case's numbers, and the name of its level on each axis of tables."""
    weight: Array
    kinds: list[Kind]


def span(given: Any, taken: Collection[str]) -> Grid:
    """Every combination of one level from each axis. `taken` are the names that none may set."""
    axes = {str(axis): _levels(str(axis), x) for axis, x in keys.table("cases", given).items()}
    shape = [len(levels) for levels in axes.values()]
    if (size := math.prod(shape)) > MAX_CASES or len(axes) > 30:
        raise KeyFault(
            "cases", f"the grid has {size:,} cases; the limit is {MAX_CASES:,}, on 30 axes"
        )

    chosen = dict(zip(axes, np.indices(shape).reshape(len(shape), size), strict=True))
    table, weight, kind = pd.DataFrame(index=range(size)), np.ones(size), np.zeros(size, np.intp)
    set_by = dict.fromkeys(taken, "")
    for axis, levels in axes.items():
        key, at = f"cases.{axis}", chosen[axis]
        weights = [
            keys.number(f"{key}.weight", level.get("weight", 1), 1e-9, 1e9) for level in levels
        ]
        weight *= np.array(weights)[at]
        names = dict.fromkeys(n for level in levels for n in level if n not in ("name", "weight"))
        if axis not in names:
            table[axis] = np.array([str(lv.get("name", i)) for i, lv in enumerate(levels, 1)])[at]
        for name in names:
            if set_by.setdefault(name, axis) != axis:
                other = f"cases.{set_by[name]}" if set_by[name] else "the calibration itself"
                raise KeyFault(key, f"{name} is also set by {other}")
            values = (level.get(name) for level in levels)
            numbers = [
                keys.number(f"{key}.{name}", x) if keys.is_number(x) else np.nan for x in values
            ]
            if np.isfinite(numbers).any():
                table[name] = np.array(numbers)[at]
        forms = [
            repr([(n, keys.is_number(x) or x) for n, x in _entries(lv).items()]) for lv in levels
        ]
        kind = pd.factorize(kind * len(levels) + pd.factorize(np.array(forms))[0][at])[0]
    if kind.max() >= MAX_KINDS:
        raise KeyFault("cases", f"more than {MAX_KINDS} kinds of case differ in more than numbers")

    kinds = []
    for cases in (np.flatnonzero(kind == k) for k in range(kind.max() + 1)):
        first = (axes[axis][at[cases[0]]] for axis, at in chosen.items())
        entries = {name: x for level in first for name, x in _entries(level).items()}
        numeric = (name for name, x in entries.items() if keys.is_number(x))
        kinds.append(
            Kind(cases, entries, {name: table[name].to_numpy()[cases] for name in numeric})
        )
    return Grid(table, weight / weight.sum(), kinds)


def _entries(level: Level) -> dict[str, Any]:
    return {name: x for name, x in level.items() if name not in ("name", "weight")}


def _levels(axis: str, given: Any) -> list[Level]:
    """An axis is a list of numbers, a list of tables, or a range with both its ends."""
    key = f"cases.{axis}"
    if isinstance(given, Mapping):
        keys.table(key, given, ("from", "to", "count"))
        low, high = (
            keys.number(f"{key}.{k}", keys.required(key, given, k)) for k in ("from", "to")
        )
        count = keys.number(f"{key}.count", keys.required(key, given, "count"), 2, MAX_CASES)
        if count % 1:
            raise KeyFault(f"{key}.count", "should be a whole number")
        given = np.linspace(low, high, int(count))
    listed = list(given) if isinstance(given, list | tuple | range | np.ndarray) else [given]
    if not listed:
        raise KeyFault(key, "an axis needs at least one level")
    return [level if isinstance(level, Mapping) else {axis: level} for level in listed]
