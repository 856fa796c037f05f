"""The catalogue as tables."""

import copy

import pandas as pd

from reliab.guides.catalogue import all_models, all_parent_codes, limit_states
from reliab.guides.guide import Guide, resolve_guides
from reliab.guides.study.load import load_study
from reliab.spec import inputs_of


def models() -> pd.DataFrame:
    """The catalogue, a row per model. `factors` holds its guide's published values.

    >>> reliab.models().set_index("id").loc["fib-14", "calibrated"]
    'gamma_f'
    """
    rows = []
    guides: dict[str, Guide] = {}
    for limit_state in limit_states():
        names = list(all_models(limit_state=limit_state.name))
        guides |= resolve_guides(load_study({"limit_state": limit_state.name, "models": names}))
    for model in all_models().values():
        guide = guides[model.id]
        rows.append(
            {
                "id": model.id,
                "title": model.title,
                "limit_state": model.limit_state.name,
                "source": model.source,
                "factors": {name: factor.value for name, factor in guide.factors.items()},
                "calibrated": guide.calibrate,
                "unconfirmed": [name for name, f in guide.factors.items() if not f.confirmed],
                "parent": guide.parent.id,
                "combination": guide.combination,
                "published": model.format.published,
                "inputs": list(inputs_of(model.equation)),
                "validity": list(model.validity),
                "not_covered": list(dict.fromkeys(model.out_of_scope.values())),
                "verification": model.verification,
                "verified": model.verified,
                "notes": list(model.notes),
            }
        )
    return pd.DataFrame(copy.deepcopy(rows))


def parent_codes() -> pd.DataFrame:
    """The concrete codes, each of which pairs with any model of its limit state.

    >>> reliab.parent_codes().set_index("id").loc["aci-318-05", "factors"]
    {'phi': 0.75}
    """
    return pd.DataFrame(
        {
            "id": code.id,
            "limit_state": code.limit_state.name,
            "source": code.source,
            "factors": {name: factor.value for name, factor in code.factors.items()},
            "unconfirmed": [name for name, f in code.factors.items() if not f.confirmed],
            "verification": code.verification,
            "notes": list(code.notes),
        }
        for code in all_parent_codes().values()
    )
