"""Every model's design resistance, written out, is what a checker's calculator gives."""

import math

import numpy as np
import pytest

from reliab.guides.cases import span
from reliab.guides.catalogue import all_models
from reliab.guides.equations import written_out
from reliab.guides.guide import resolve_guides
from reliab.guides.resistance import Resistance
from reliab.guides.study.load import load_study

CALCULATOR = {"min": min, "max": max, "sqrt": math.sqrt, "cbrt": math.cbrt, "exp": math.exp}


@pytest.mark.parametrize("model", all_models().values(), ids=lambda model: model.id)
def test_the_numbers_put_in_give_the_value(model):
    state = model.limit_state
    study = load_study({"limit_state": state.name, "models": [model.id]})
    guide, cases = resolve_guides(study)[model.id], span(study.cases, state)
    values = {name: x[cases.size // 2] for name, x in cases.values.items()} | state.defaults
    scheme = next(s for s in study.schemes[::-1] if not model.not_covered(values | {"scheme": s}))
    whole, factors = Resistance(model, guide.parent).whole, guide.published(scheme)
    lines = written_out(lambda: whole(values | {"scheme": scheme}, factors))

    checked = 0
    for line in lines:
        text = line.with_numbers.replace("·", "*").replace("^", "**").replace("√", "sqrt")
        try:
            value = eval(text, {"__builtins__": {}, "inf": np.inf, **CALCULATOR})
        except (NameError, SyntaxError):  # it calls a function that has lines of its own
            continue
        # Five digits go in, and a difference of close numbers loses some of them.
        assert value == pytest.approx(line.value, rel=5e-3, abs=1e-4), line
        checked += 1
    assert checked >= max(len(lines) / 3, 1)
