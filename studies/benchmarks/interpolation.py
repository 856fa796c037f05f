"""Sets what the report interpolates beside direct solutions, for the table of studies/README.md.

    python studies/benchmarks/interpolation.py

It takes one scheme of each guide of the bundled studies, at random factors and at other targets.
"""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from reliab.engine.solvers.engine import BATCHED, engine_named
from reliab.factors.comparing import Comparing
from reliab.factors.curves import LEVELS, Point, Responses, share_below
from reliab.factors.frp_needed import Amounts
from reliab.factors.group import Group
from reliab.factors.intervals import Intervals
from reliab.factors.judgement import Doubt
from reliab.factors.solver import Solved, Solver
from reliab.guides.catalogue import limit_states
from reliab.guides.study.load import load_study
from reliab.tasks.run.plan import plan
from reliab.uncertainty.theta import Fitted

FACTORS, TARGETS, SETS = 12, 4, 200
STYLES = {
    "Mean β": ".2f",
    "An end of its interval": ".2f",
    "Cases below the target, in points": ".0f",
    "FRP needed": ".1%",
    "The factor for a target": ".1%",
}


def differences(group: Group, objective: str) -> Iterator[tuple[str, float]]:
    members, theta, generator = group.members, group.theta, np.random.default_rng(1)
    solver, target = Solver(members, objective, engine_named(BATCHED)), members.guide.basis.target
    sets = theta.plausible(SETS, 1) if isinstance(theta, Fitted) else np.empty(0)

    def intervals(at: Solved) -> Intervals | Comparing | None:
        return Doubt(group, sets, solver, at).intervals if sets.size else None

    published = solver.solve(group.thetas, members.published)
    own, amounts = intervals(published), Amounts(members)
    named = {"published": Point(members, published, own.of_beta if own else None)}
    tables = Responses(solver, group.thetas, own, named).tables({"code": target.beta}, amounts)
    curve = tables["responses"].drop_duplicates("value").sort_values("value")
    percentiles = tables["percentiles"].to_numpy().reshape(-1, len(LEVELS))[curve.index]
    columns = np.vstack([curve[["beta", "low", "high"]].to_numpy().T, percentiles.T])
    nodes, frp, straight = amounts.curve()[["value", "frp", "straight"]].to_numpy(float).T

    factors = members.published * generator.lognormal(0, 0.7, FACTORS)
    for factor in np.clip(factors, *members.guide.bounds):
        solved, x = solver.solve(group.thetas, factor, published), np.log(factor)
        beta, low, high, *each = (np.interp(x, np.log(curve["value"]), y) for y in columns)
        yield "Mean β", beta - solver.mean(solved)
        below = share_below(solved.beta, solver.weight, target.beta)
        yield "Cases below the target, in points", 100 * (np.less(each, target.beta).mean() - below)
        if direct := intervals(solved):
            first, _, last = np.sort([*direct.of_beta, solver.mean(solved)])
            yield "An end of its interval", max(abs(low - first), abs(high - last))
        if straight[max(int(np.searchsorted(nodes, factor)), 1) - 1]:
            with np.errstate(all="ignore"):
                shown = np.exp(np.interp(x, np.log(nodes), np.log(frp)))
                yield "FRP needed", shown / amounts.needed(members, factor)["frp"] - 1
    for beta_target, _, value in tables["needs"].sample(TARGETS, random_state=generator).to_numpy():
        found = solver.needed(group.thetas, beta_target, published)[0]
        if np.isfinite(found):
            yield "The factor for a target", value / solver.search.factor(found) - 1


if __name__ == "__main__":
    rows = []
    for limit_state in limit_states():
        study = load_study({"limit_state": limit_state.name, "sensitivity": {"run": False}})
        groups = {g.key["model"]: g for g in plan(study, None).groups[::-1] if g.solvable}
        rows += [row for group in groups.values() for row in differences(group, study.objective)]
    table = pd.DataFrame(rows, columns=["figure", "gap"])
    print("| Figure | Trials | 19 in 20 within | Largest |\n|---|---|---|---|")
    for name, style in STYLES.items():
        gaps = table.loc[(table["figure"] == name) & np.isfinite(table["gap"]), "gap"].abs()
        print(f"| {name} | {len(gaps)} | {gaps.quantile(0.95):{style}} | {gaps.max():{style}} |")
