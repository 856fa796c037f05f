"""β of every case at the published factors, by each method, and how far the methods agree."""

from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd
from scipy.special import ndtr

from reliab.engine.calibration.factor import weighted_mean
from reliab.engine.seeds import stream
from reliab.engine.solvers import series, sorm
from reliab.engine.solvers.batch import Batch
from reliab.engine.solvers.engine import BATCHED, OPENTURNS, Engine, engine_named
from reliab.engine.solvers.first_order import first_order as surveyed
from reliab.engine.solvers.form import FormResult, form
from reliab.factors import failure_modes, sampling
from reliab.factors.group import Group
from reliab.factors.solver import MANY
from reliab.factors.years import over_the_years, year_of
from reliab.guides.study.schema import Study
from reliab.io.units import size_of
from reliab.spec import Array

SOBOL_POINTS = 1024


def indices(group: Group, study: Study, engine: Engine) -> dict[str, pd.DataFrame]:
    members, theta = group.members, group.thetas
    design_resistance = members.design_resistance(members.published)
    problem = members.problem(theta, design_resistance)
    first_order = series.solve(problem, engine.form)
    methods = _by_each_method(problem, first_order, group, study, engine)

    weight = members.cases.weight
    under = {
        name: replace(members, combination=study.combinations[name]).problem(
            theta, design_resistance
        )
        for name in members.guide.basis.compare_with
        if name != members.guide.combination
    }
    search = partial(form, roughly=problem.size >= MANY) if engine.name == BATCHED else engine.form
    further = {}
    if isinstance(first_order, series.SeriesResult):
        further["modes"] = failure_modes.modes(members, first_order)
    if (
        study.accidental
        and members.guide.parent.unstrengthened
        and not members.guide.model.observed
    ):
        further["accidental"] = failure_modes.without_frp(
            members, design_resistance, study.accidental, engine
        )
    cases = [_describe_cases(group, design_resistance), *(each for each, _ in further.values())]
    beta = methods[methods["method"] != "survey"].join(pd.concat(cases, axis=1), on="case")
    return {name: summary for name, (_, summary) in further.items()} | {
        "beta": beta.assign(case=members.cases.table.index[beta["case"]]),
        **_years(group, design_resistance),
        "agreement": _agreement(methods, weight),
        "sensitivity": _importance(problem, first_order, weight),
        "combinations": pd.DataFrame(
            [
                (name, weighted_mean(series.solve(p, search, first_order).beta, weight))
                for name, p in under.items()
            ],
            columns=["combination", "beta"],
        ),
    }


def _importance(problem: Batch, points: FormResult, weight: Array) -> pd.DataFrame:
    """Which variables matter: at the design point, and over the whole scatter of the margin."""
    from reliab.engine.solvers.openturns import sobol

    def mean(rows: Array) -> list[float]:
        return [weighted_mean(row, weight) for row in rows]

    first, total = sobol.indices(problem, weight, SOBOL_POINTS)
    figures = {
        "alpha": mean(points.alpha),
        "alpha_squared": mean(points.alpha**2),
        "beta_if_fixed": mean(points.beta / np.sqrt(np.maximum(1 - points.alpha**2, 1e-12))),
    }
    return pd.DataFrame(
        {"variable": list(problem.variables), **figures, "sobol_first": first, "sobol_total": total}
    )


def _years(group: Group, design_resistance: Array) -> dict[str, pd.DataFrame]:
    """The mean β against the years, where something decays."""
    if not (group.leads and (members := group.members).losses):
        return {}
    years, beta = over_the_years(members, group.thetas, design_resistance)
    mean = np.array([weighted_mean(row, members.cases.weight) for row in beta])
    met = year_of(members.guide.basis.target.beta, years, mean)
    return {"years": pd.DataFrame({"year": years, "beta": mean, "target_met_until": met})}


def _by_each_method(
    problem: Batch, first_order: FormResult, group: Group, study: Study, engine: Engine
) -> pd.DataFrame:
    solvers, every = study.solvers, list(range(problem.size))
    counts = solvers.monte_carlo_cases, solvers.openturns_cases, solvers.survey_cases
    sampled, checked, searched = (
        sampling.spread(first_order.beta, -(-count // group.formulations)) for count in counts
    )
    batched = engine.name == BATCHED
    other = OPENTURNS if batched else BATCHED

    def streams(method: str) -> sampling.Streams:
        return partial(stream, study.seed, method, *group.key.values())

    def rows(method: str, cases: list[int], beta: Array, **errors: Array) -> pd.DataFrame:
        return pd.DataFrame(
            {
                "case": np.array(cases, dtype=int),
                "weight": group.members.cases.weight[cases],
                "method": method,
                "beta": beta,
                "pf": ndtr(-beta),
                "converged": np.isfinite(beta),
                **{name: errors.get(name, np.nan) for name in sampling.COLUMNS[1:]},
            }
        )

    # Capacity models have kinks, which the wide step rounds off.
    second_order = partial(sorm.sorm, step=sorm.WIDE) if batched else engine.sorm
    about_points = sampling.about_design_points(
        problem, first_order, solvers.importance_samples, streams("is"), engine
    )
    crude = sampling.crudely(problem, sampled, solvers.monte_carlo_samples, streams("mc"), engine)
    # Of a system, the nearest mode's curvature corrects the system's β.
    nearest = series.nearest(first_order)
    curved = second_order(problem, nearest)[sorm.HEADLINE] + (first_order.beta - nearest.beta)
    tables = [
        rows("form", every, first_order.beta),
        rows("sorm", every, curved),
        rows("is", every, **about_points),
        rows("mc", sampled, **crude),
    ]
    if searched:
        tables.append(rows("survey", searched, surveyed(problem.take(searched), form).generalised))
    if checked:
        tables.append(
            rows(other, checked, series.solve(problem.take(checked), engine_named(other).form).beta)
        )
    return pd.concat([table for table in tables if len(table)], ignore_index=True)


def _describe_cases(group: Group, design_resistance: Array) -> pd.DataFrame:
    members = group.members
    limit_state = members.guide.model.limit_state
    table = members.cases.table.reset_index(drop=True)
    table[f"design_resistance_{limit_state.unit}"] = design_resistance / size_of(limit_state.unit)
    if limit_state.gain:
        gain = members.own.gain(members.nominal)
        table["frp_share"] = gain / (gain + members.own.bare(members.nominal))
    return table.assign(extrapolated=list(map(bool, group.outside)), outside=group.outside)


def _agreement(methods: pd.DataFrame, weight: Array) -> pd.DataFrame:
    """Each method's β less FORM's, and crude sampling against importance sampling."""
    by_method = {
        name: table.set_index("case") for name, table in methods.groupby("method", sort=False)
    }
    rows = []
    for name, table in by_method.items():
        difference = (table["beta"] - by_method["form"]["beta"]).dropna()
        weights = weight[difference.index.to_numpy()]
        row = {
            "method": name,
            "cases": len(table),
            "solved": int(table["converged"].sum()),
            "mean_difference": np.average(difference, weights=weights) if len(weights) else np.nan,
            "largest_difference": difference.abs().max(),
            "largest_se": table["beta_se"].max(),
            "largest_z": np.nan,
        }
        if name == "mc":
            other = by_method["is"]
            error = (table["beta_se"] ** 2 + other["beta_se"] ** 2) ** 0.5
            row["largest_z"] = ((table["beta"] - other["beta"]) / error).abs().max()
        rows.append(row)
    return pd.DataFrame(rows)
