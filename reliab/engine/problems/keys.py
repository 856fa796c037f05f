"""Checks on the keys and values of a problem or a calibration, with the key in each message."""

import math
from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from numbers import Real
from typing import Any

import numpy as np

from reliab.engine.problems.formula import Formula
from reliab.engine.problems.parser import NAME, RESERVED, decimal_commas, parse
from reliab.errors import KeyFault, unknown

_noted: ContextVar[list[Any] | None] = ContextVar("noted", default=None)


def table(key: str, given: Any, allowed: Collection[str] | None = None) -> Mapping[str, Any]:
    if not isinstance(given, Mapping):
        raise KeyFault(key, f"should be a table, and is {shown(given)}")
    for name in given:
        if allowed is not None and name not in allowed:
            raise KeyFault(f"{key}.{name}".lstrip("."), unknown("key", str(name), allowed))
    return given


def required(key: str, given: Mapping[str, Any], name: str) -> Any:
    if name not in given:
        raise KeyFault(f"{key}.{name}".lstrip("."), "is required")
    return given[name]


def choice(key: str, kind: str, given: Any, choices: Collection[str]) -> str:
    if not isinstance(given, str) or given not in choices:
        raise KeyFault(key, unknown(kind, str(given), choices))
    return given


def is_number(given: Any) -> bool:
    return isinstance(given, Real) and not isinstance(given, bool)


def number(key: str, given: Any, low: float = -math.inf, high: float = math.inf) -> float:
    if not is_number(given) or not abs(given) < 1e300:
        raise KeyFault(key, f"should be a finite number, and is {shown(given)}")
    if not low <= given <= high:
        raise KeyFault(key, f"should be from {low:g} to {high:g}, and is {given:g}")
    return float(given)


def formula(key: str, given: Any) -> Formula:
    """A number or the text of a formula."""
    if not isinstance(given, str):
        if not is_number(given):
            raise KeyFault(key, f"should be a number or a formula, and is {shown(given)}")
        return Formula((("number", (number(key, given),)),))
    try:
        return parse(given)
    except ValueError as error:
        raise KeyFault(key, str(error)) from None


def slips(key: str, given: Any) -> Iterator[str]:
    """The decimal commas that the formulas under this key seem to hold."""
    if isinstance(given, Mapping):
        for inner, value in given.items():
            yield from slips(f"{key}.{inner}", value)
    elif isinstance(given, str) and "," in given:
        for number in decimal_commas(given):
            yield (
                f"key {key}: {number} is read as two values. If it is one, write "
                f"{number.replace(',', '.')}; if not, put a space after the comma"
            )


def name(key: str, given: Any) -> str:
    if not isinstance(given, str) or not NAME.fullmatch(given):
        raise KeyFault(key, "a name has only letters, digits and _, and starts with a letter")
    if given in RESERVED:
        raise KeyFault(key, f"{given} has its own meaning in formulas; choose another name")
    return given


def demand(key: str, holds: Any, cause: Callable[[Callable[[Any], float]], str]) -> None:
    """Refuse the first case for which something does not hold. `cause` can pick its values."""
    if (noted := _noted.get()) is not None:
        noted.append(holds)
    elif not np.all(holds):
        case = int(np.argmin(holds)) if np.ndim(holds) else None
        text = cause(lambda value: float(np.ravel(value)[case or 0 if np.size(value) > 1 else 0]))
        raise KeyFault(key, text, case)


@contextmanager
def noting_demands() -> Iterator[list[Any]]:
    """For values that nobody typed: `demand` then lists where it holds, and refuses nothing."""
    noted: list[Any] = []
    token = _noted.set(noted)
    try:
        with np.errstate(all="ignore"):
            yield noted
    finally:
        _noted.reset(token)


def shown(given: Any) -> str:
    text = "too large a number" if isinstance(given, int) and abs(given) > 1e300 else repr(given)
    return text if len(text) <= 60 else f"{text[:57]}..."
