"""Sets the groups beside each other: which predicts best, and what moves each factor most."""

import numpy as np
import pandas as pd

from reliab.factors.verdicts import KEYS

COLUMNS = [
    *KEYS,
    "n",
    "n_programmes",
    "crps",
    "bias",
    "share_below_5_percent",
    "behind_best",
    "behind_best_se",
    "best_supported",
    "rank",
]


def ranking(held_out: pd.DataFrame | None) -> pd.DataFrame:
    """Within a scheme, on the tests that every fit can predict. Each programme counts once.

    `behind_best` is the score less that of the guide's best formulation, with its standard error
    over the programmes. `rank` runs over all the guides and formulations of the scheme.
    """
    rows = []
    for scheme, table in () if held_out is None else held_out.groupby("scheme", sort=False):
        fits = ["model", "formulation"]
        everywhere = table.groupby("test")["crps"].transform("size") == len(
            table[fits].drop_duplicates()
        )
        common = table[everywhere]
        means = common.groupby([*fits, "programme"], sort=False)[
            ["crps", "log_ratio", "below"]
        ].mean()
        for (model, formulation), own in means.groupby(fits, sort=False):
            rivals = means["crps"].xs(model).unstack("formulation")
            best = rivals.mean().idxmin()
            behind = rivals[formulation] - rivals[best]
            rows.append(
                [
                    model,
                    scheme,
                    formulation,
                    common["test"].nunique(),
                    len(own),
                    own["crps"].mean(),
                    np.exp(own["log_ratio"].mean()),
                    own["below"].mean(),
                    behind.mean(),
                    behind.sem(),
                    formulation == best,
                    0,
                ]
            )
    ranked = pd.DataFrame(rows, columns=COLUMNS)
    return (
        ranked.assign(rank=ranked.groupby("scheme")["crps"].rank(method="min").astype(int))
        if rows
        else ranked
    )


def with_changes(variants: pd.DataFrame | None, factors: pd.DataFrame) -> pd.DataFrame:
    """Adds the other formulations as variants, and each variant's change in β and in the factor.

    Within a group they are in falling order of `moves`: the change in the factor's logarithm, or
    in β where the group has no factor. A factor that goes out of bounds moves most.
    """
    columns = [
        "kind",
        "variant",
        "n",
        "n_programmes",
        "slope",
        "aic",
        "beta_published",
        "calibrated",
        "status",
    ]
    if variants is None:
        return pd.DataFrame(columns=[*KEYS, *columns, "beta_change", "factor_ratio"])
    code = factors[(factors["target"] == "code") & factors["beta_published"].notna()]
    others = code[KEYS].merge(
        code.rename(columns={"formulation": "variant"}).assign(kind="formulation")
    )
    others = others[others["formulation"] != others["variant"]]
    table = pd.concat([variants, others.filter([*KEYS, *columns])], ignore_index=True)[
        [*KEYS, *columns]
    ]
    base = table[KEYS].merge(code.reset_index(names="group"), how="left")
    table["beta_change"] = table["beta_published"] - base["beta_published"]
    table["factor_ratio"] = table["calibrated"] / base["calibrated"]
    in_beta = table["beta_change"].abs()
    moves = np.log(table["factor_ratio"]).abs().fillna(in_beta + 100 * base["calibrated"].notna())
    return table.iloc[np.lexsort((-moves.fillna(-1), base["group"]))].reset_index(drop=True)
