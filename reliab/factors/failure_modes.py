"""Which mode of failure governs each case, and what remains if the FRP is lost."""

import numpy as np
import pandas as pd

from reliab.engine.calibration.factor import weighted_mean
from reliab.engine.solvers.engine import Engine
from reliab.engine.solvers.series import SeriesResult
from reliab.factors.members import Members
from reliab.guides.study.schema import Accidental
from reliab.spec import Array


def modes(members: Members, solved: SeriesResult) -> tuple[pd.DataFrame, pd.DataFrame]:
    """A row for each case, and one for each mode."""
    weight, names = members.cases.weight, np.array(list(solved.modes), dtype=object)
    governing = np.where(np.isnan(solved.beta), "", names[solved.each.argmin(axis=0)])
    designed = members.own.governing(members.nominal, members.guide.published(members.scheme))
    each = {n: np.where(np.isinf(m.beta), np.nan, m.beta) for n, m in solved.modes.items()}
    cases = pd.DataFrame(
        {"mode": governing, "mode_of_design": designed}
        | {"beta_" + "_".join(n.replace("-", " ").split()): beta for n, beta in each.items()}
    )
    rows = [
        {
            "mode": name,
            "share": weight[governing == name].sum(),
            "share_of_designs": weight[designed == name].sum(),
            "beta": np.average(beta[known], weights=weight[known]),
        }
        for name, beta in each.items()
        if (known := np.isfinite(beta)).any()
    ]
    return cases, pd.DataFrame(rows)


def without_frp(
    members: Members, design_resistance: Array, accidental: Accidental, engine: Engine
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The unstrengthened members under the strengthened ones' loads: by case, and in one row."""
    until_repair, for_good = (
        engine.form(members.lost_problem(design_resistance, share), None).beta
        for share in (accidental.share_of_period, 1.0)
    )
    weight, service = members.cases.weight, design_resistance / members.load_factor
    summary = {
        "beta": weighted_mean(until_repair, weight),
        "beta_min": until_repair.min(),
        "beta_never_repaired": weighted_mean(for_good, weight),
        "share_standing": weight[members.own.bare(members.nominal) >= service].sum(),
    }
    return pd.DataFrame({"beta_frp_lost": until_repair}), pd.DataFrame([summary])
