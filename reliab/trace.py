"""Lets an equation name its branches, so that one member's calculation can be shown.

The solvers use the same names to solve each branch apart. Otherwise these are plain NumPy.
"""

import sys
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from functools import reduce
from types import FrameType
from typing import Any

import numpy as np

from reliab.spec import Array


@dataclass
class Working:
    result: float = np.nan
    values: dict[str, float] = field(default_factory=dict)
    branches: list[str] = field(default_factory=list)


_NOT_MODELS = {"reliab", "numpy", "scipy", "pandas", *sys.stdlib_module_names}
_working: ContextVar[Working | None] = ContextVar("working", default=None)
_Rule = Callable[[Mapping[str, Any], Array], Array]
_rule: ContextVar[_Rule | None] = ContextVar("rule", default=None)


def least(branches: Mapping[str, Any]) -> Array:
    """The smallest of some values in one unit. An explained result names the one that governs.

    >>> float(least({"rupture": 0.011, "the cap": 0.004}))
    0.004
    """
    return _governing(branches, np.minimum)


def greatest(branches: Mapping[str, Any]) -> Array:
    """The largest of some values in one unit. An explained result names the one that governs.

    >>> float(greatest({"from the steel": 0.42, "the minimum": 0.5}))
    0.5
    """
    return _governing(branches, np.maximum)


def either(condition: Any, branches: Mapping[str, Any]) -> Array:
    """The first of two named values where the condition holds, and the second elsewhere.

    >>> fc = np.array([25, 60])
    >>> either(fc <= 50, {"normal strength": 0.0035, "high strength": 0.003}).tolist()
    [0.0035, 0.003]
    """
    if working := _working.get():
        working.branches.append(list(branches)[0 if condition else 1])
    result, rule = np.where(condition, *branches.values()), _rule.get()
    return rule(branches, result) if rule else result


def also(name: str, value: Callable[[], Any]) -> None:
    """A figure that the result does not need, and that is worked out only to be shown.

    >>> explained(lambda: also("z", lambda: 0.9 * 400) or 0).values
    {'z': 360.0}
    """
    if working := _working.get():
        working.values[name] = float(value())


def within(part: str, calculation: Callable[[], Array]) -> Array:
    """One of several calculations whose variables may have the same names.

    >>> explained(lambda: within("peeling", lambda: 2e4)).values
    {'peeling': 20000.0}
    """
    working = _working.get()
    if not working:
        return calculation()
    inner = explained(calculation)
    working.values |= {f"{part}.{name}": value for name, value in inner.values.items()}
    working.values[part] = inner.result
    return np.asarray(inner.result)


def _governing(branches: Mapping[str, Any], pick: Any) -> Array:
    result = reduce(pick, branches.values())
    if working := _working.get():
        working.branches += [name for name, value in branches.items() if value == result][:1]
    rule = _rule.get()
    return rule(branches, result) if rule else result


@contextmanager
def _ruled_by(rule: _Rule) -> Iterator[None]:
    """For the solvers. `rule` sees each set of branches with its result, and gives the result."""
    token = _rule.set(rule)
    try:
        yield
    finally:
        _rule.reset(token)


def is_a_models(frame: FrameType) -> bool:
    """Whether running code is an equation's, and not that of reliab or of a library."""
    return is_of_a_model(frame.f_globals)


def is_of_a_model(names: Mapping[str, Any]) -> bool:
    """The same, from the names of a function's file."""
    return names.get("__name__", "").partition(".")[0] not in _NOT_MODELS


def explained(calculation: Callable[[], Any]) -> Working:
    """Runs it for one member, and keeps every number that the equations hold in a variable.

    >>> explained(lambda: least({"rupture": 0.011, "the cap": 0.004})).branches
    ['the cap']
    """
    working = Working()

    def on_return(frame: FrameType, event: str, _: Any) -> None:
        code = frame.f_code
        if event == "return" and is_a_models(frame):
            given = code.co_varnames[: code.co_argcount + code.co_kwonlyargcount]
            held = frame.f_locals
            for name in (*code.co_varnames, *code.co_cellvars):
                number = isinstance(held.get(name), float | np.floating | np.ndarray)
                if number and name not in given and name != "_" and np.ndim(held[name]) == 0:
                    working.values[name] = float(held[name])

    token, profiler = _working.set(working), sys.getprofile()
    sys.setprofile(on_return)
    try:
        with np.errstate(all="ignore"):
            working.result = float(calculation())
    finally:
        sys.setprofile(profiler)
        _working.reset(token)
    working.branches = list(dict.fromkeys(working.branches))
    return working
