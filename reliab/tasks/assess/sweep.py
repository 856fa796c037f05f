"""Each model's result against the amount of FRP, on one member."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from reliab.errors import KeyFault
from reliab.guides.cases import span
from reliab.io import units
from reliab.spec import Model, evaluate, inputs_of


def sweep(
    models: Iterable[Model], girder: Mapping[str, Any], schemes: Iterable[str]
) -> pd.DataFrame:
    """`girder` is written as a study's cases are. There are no safety factors."""
    tables = []
    for model in models:
        limit_state = model.limit_state
        try:
            cases = span(girder, limit_state)
        except KeyFault as fault:
            raise KeyFault(fault.key.replace("cases", "girder", 1), fault.cause) from None
        for name in inputs_of(model.equation):
            if name in cases.values and np.isnan(cases.values[name]).any():
                raise KeyFault("girder", f"{model.id} needs {name}")
        name, measure = next(iter(limit_state.trends.items()))
        for scheme in schemes:
            values = {**cases.values, **limit_state.defaults, "scheme": scheme}
            if not model.not_covered(values):
                gain = evaluate(model.equation, values) / units.size_of(limit_state.unit)
                columns = {"model": model.id, "scheme": scheme, name: evaluate(measure, values)}
                tables.append(
                    pd.DataFrame(
                        columns
                        | {
                            "predicted": gain,
                            "within_validity": model.outside_validity(values, cases.size) == "",
                        }
                    )
                )
    return (
        pd.concat(tables, ignore_index=True)
        if tables
        else pd.DataFrame(columns=["model", "scheme", "predicted"])
    )
