"""Each member under its own loads: the design check, its β, and the FRP that it needs."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from reliab.engine.seeds import stream
from reliab.engine.solvers import series
from reliab.engine.solvers.branches import nearest_form
from reliab.engine.solvers.distributions import LogStudent
from reliab.engine.solvers.engine import Engine
from reliab.engine.solvers.marginal import Marginal
from reliab.factors.ageing import Ageing
from reliab.factors.frp_needed import amount_for
from reliab.factors.members import Members
from reliab.factors.sampling import about_design_points
from reliab.factors.solver import Solved
from reliab.factors.years import over_the_years, year_of
from reliab.guides.working.lines import trace_of
from reliab.guides.working.recording import recorded
from reliab.io import units
from reliab.spec import Array
from reliab.tasks.justify.bespoke import Bespoke
from reliab.tasks.justify.loaded_members import Subject
from reliab.tasks.justify.what_if import amount_for_beta
from reliab.trace import explained

SAMPLES = 20_000


def under(found: Bespoke, load: Array) -> Solved:
    """The members under these design loads, which no factor sets."""
    problem = found.group.members.problem(found.group.thetas, load)
    return Solved(problem, series.solve(problem, nearest_form), np.nan)


def member_table(
    subject: Subject, found: Bespoke, loaded: Solved, adopted: float, seed: int
) -> pd.DataFrame:
    """`loaded` are the members under their own loads. `adopted` is NaN if there is no factor."""
    members, thetas, solver = found.group.members, found.group.thetas, found.solver
    unit = members.guide.model.limit_state.unit
    size, load = units.size_of(unit), subject.design_load
    table: dict[str, Any] = {
        "member": subject.loaded.names,
        f"Gk_{unit}": subject.loaded.Gk / size,
        f"Qk_{unit}": subject.loaded.Qk / size,
        f"design_load_{unit}": load / size,
    }
    for name, factor in (("published", members.published), ("adopted", adopted)):
        known, blank = np.isfinite(factor), np.full(members.cases.size, np.nan)
        design = members.design_resistance(factor) if known else blank
        guide = members.guide.with_factors({members.guide.calibrate: factor})
        table |= {
            f"resistance_{name}_{unit}": design / size,
            f"utilisation_{name}": load / design,
            f"beta_{name}": solver.solve(thetas, factor).beta if known else blank,
            f"frp_{name}": amount_for(replace(members, guide=guide), load) if known else blank,
        }
    sampled = _sampled(loaded, solver.engine, seed)
    at_the_limit = np.full(members.cases.size, np.nan)
    if np.isfinite(adopted):
        at_the_limit = _sampled(under(found, solver.design(adopted)), solver.engine, seed)["beta"]
    needed = amount_for_beta(members, thetas, load, subject.target)
    required = np.maximum(needed, table["frp_adopted" if np.isfinite(adopted) else "frp_published"])
    with_needed = members.with_amount(np.where((required > 0) & (required < np.inf), required, 1))
    utilisation = table["utilisation_published"], table["utilisation_adopted"]
    broken = _broken(members, load)
    checks = {
        "code_check": np.fmin(*utilisation) <= 1,
        "conditions_met": np.array(broken) == "",
        # A stricter factor is the evidence's, and not the code's.
        "reliability_check": (loaded.beta >= subject.target)
        & ~((utilisation[1] > 1) & (utilisation[0] <= 1)),
    }
    proof = {"proof_beta": loaded.batch.cut.beta} if loaded.batch.survived else {}
    return pd.DataFrame(
        table
        | {
            "beta_adopted_sampled": at_the_limit,
            "beta": loaded.beta,
            "beta_sampled": sampled["beta"],
            "beta_sampled_se": sampled["beta_se"],
            "frp_for_target": needed,
            "frp_needed": required,
            "conditions_broken": broken,
            "conditions_broken_if_needed": _broken(with_needed, load),
            "outside": found.database.outside,
        }
        | checks
        | {"adequate": np.all(list(checks.values()), axis=0)}
        | proof
    )


def checked_with(table: pd.DataFrame) -> str:
    """Which factor the note's headline and its working both take.

    It is the `published` one, unless all the members pass with a `stricter` adopted one too, or
    some member fails with it and they are checked with the `adopted` one.
    """
    published, adopted = table["utilisation_published"], table["utilisation_adopted"]
    if (adopted > published).any() and (adopted <= 1).all():
        return "stricter"
    return "published" if (published <= 1).all() else "adopted"


def _sampled(solved: Solved, engine: Engine, seed: int) -> dict[str, Array]:
    streams = partial(stream, seed, "own loads")
    return about_design_points(solved.batch, solved.points, SAMPLES, streams, engine)


def _broken(members: Members, load: Array) -> list[str]:
    broken = members.broken_conditions(load)
    return ["; ".join(text for text in broken if broken[text][i]) for i in range(len(load))]


def design_points(members: Members, loaded: Solved) -> list[dict[str, Any]]:
    """For each member under its own loads, the likeliest failure: its variables and its terms."""
    problem, nearest = loaded.batch, series.nearest(loaded.points)
    moments = {
        name: [np.broadcast_to(x, problem.size) for x in variable.moments()]
        for name, variable in problem.variables.items()
    }
    with np.errstate(all="ignore"):
        point = problem.physical(nearest.design_point)
        medians = problem.physical(np.zeros(nearest.alpha.shape))
        covs = {name: std / mean for name, (mean, std) in moments.items()}  # NaN with no links
        x = {**problem.constants, **point}
        resistance, load = members.resistance, members.guide.load
        names = "theta_rc", *resistance.uncertainties, *load.variables
        terms = {name: x.get(name, 1.0) for name in names}
        terms |= {"R": resistance.actual(x), "E": load.effect(x) * x["Rd"]}
        terms |= {"whole": resistance.whole(x), "bare": resistance.bare(x)}
        terms |= {"gain": resistance.gain(x), "Gk": x["Gk"] * x["Rd"], "Qk": x["Qk"] * x["Rd"]}
        if members.losses:
            ageing = Ageing(load, resistance.weakened, resistance.reads)
            terms |= {"R_last": ageing.last(x), "R_steady": ageing.steady(x)}
        terms["mode"] = resistance.governing(x)
    return [
        {name: np.broadcast_to(value, problem.size)[i] for name, value in terms.items()}
        | {
            "beta": nearest.beta[i],
            "variables": [
                {"name": name, "median": medians[name][i], "value": point[name][i], "alpha": a[i]}
                | {"mean": moments[name][0][i], "cov": covs[name][i]}
                | _shape(problem.variables[name], i)
                for name, a in zip(problem.variables, nearest.alpha, strict=True)
            ],
        }
        for i in range(problem.size)
    ]


def _shape(variable: Marginal, member: int) -> dict[str, float]:
    """A fitted θ has no mean or COV."""
    if not isinstance(variable, LogStudent):
        return {}
    return {"scale": of_one({"": variable.scale}, member)[""], "dof": variable.dof}


def at_the_weakest_point(members: Members, loaded: Solved) -> dict[str, Any]:
    """The terms of R at the design point of the member with the least β, line by line."""
    problem, nearest = loaded.batch, series.nearest(loaded.points)
    if np.isnan(nearest.beta).all():
        return {}
    weakest = int(np.nanargmin(nearest.beta))
    values = of_one({**problem.constants, **problem.physical(nearest.design_point)}, weakest)
    terms = recorded(lambda x, _: members.resistance.terms(x), values)
    return {"member": weakest, "lines": list(map(vars, trace_of(terms)))}


def calculations(members: Members, factor: float) -> list[dict[str, Any]]:
    """Each member's design resistance, line by line."""
    factors = members.guide.published(members.scheme) | {members.guide.calibrate: factor}
    found = []
    for member in range(members.cases.size):
        values = of_one(members.nominal, member)
        working = explained(partial(members.own.whole, values, factors))
        lines = list(map(vars, trace_of(recorded(members.own.whole, values, factors))))
        found.append({"lines": lines, "branches": working.branches, "result": working.result})
    return found


def of_one(values: Mapping[str, Any], member: int) -> dict[str, Any]:
    return {name: x[member] if np.ndim(x) else x for name, x in values.items()}


def years(subject: Subject, found: Bespoke) -> dict[str, Any]:
    """Where something decays: β up to each year, and how long each member meets the target."""
    if not (members := found.group.members).losses:
        return {}
    when, beta = over_the_years(members, found.group.thetas, subject.design_load)
    until = [year_of(subject.target, when, each) for each in beta.T]
    return {"years": when.tolist(), "beta": beta.T.tolist(), "target_met_until": until}
