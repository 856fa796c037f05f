"""The columns of a limit state's test files, in words."""

from collections.abc import Iterator
from typing import NamedTuple

from reliab.io.units import usual_header
from reliab.spec import LimitState, inputs_of


class Described(NamedTuple):
    name: str
    header: str
    meaning: str
    if_blank: str
    """Empty if nothing fills it."""


def columns(limit_state: LimitState) -> Iterator[Described]:
    yield Described("specimen", "specimen", "the test's name", "")
    yield Described("programme", "programme", "the series of tests that it belongs to", "")
    for name, category in limit_state.categories.items():
        yield Described(name, name, " or ".join(category.spellings), category.default or "")
    for name, quantity in limit_state.quantities.items():
        sources = (
            rule.assumption or f"from {', '.join(inputs_of(rule.formula))}"
            for rule in limit_state.rules
            if rule.target == name and (rule.assumption or inputs_of(rule.formula))
        )
        if_blank = "; else ".join(dict.fromkeys(sources))
        yield Described(name, usual_header(name, quantity)[0], quantity.meaning, if_blank)
    yield Described("failure", "failure", "the mode of failure that was seen, in any words", "")
