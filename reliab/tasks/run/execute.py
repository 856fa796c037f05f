"""Spreads a plan's groups over workers, and gathers their tables into results."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import partial

import pandas as pd

from reliab.engine.solvers.engine import BATCHED, ENGINES, Engine, engine_named
from reliab.engine.solvers.form import FORM_BIAS
from reliab.engine.workers.blocks import Block, fingerprint
from reliab.engine.workers.pool import Pool
from reliab.factors.beta_table import indices
from reliab.factors.group import Group
from reliab.guides.resistance import TOTAL
from reliab.guides.study.schema import Study
from reliab.tasks.record import record
from reliab.tasks.run.group_tables import factors
from reliab.tasks.run.plan import Plan
from reliab.tasks.run.ranking import mark_best, ranking, with_changes
from reliab.tasks.run.results import KEYS, Results
from reliab.uncertainty.failure_modes import by_mode

Work = Callable[[Group, Study, Engine], dict[str, pd.DataFrame]]
OPENTURNS_GAP, OTHER_POINTS = 0.01, 0.1
"""Differences in β above which the user is warned."""
_BETA_COLUMNS = [*KEYS, "case", "weight", "method", "beta", "pf", "converged"]


def execute(plan: Plan, engine: str, pool: Pool) -> Results:
    work: list[tuple[Work, Group]] = [(factors, group) for group in plan.groups]
    work += [(indices, group) for group in plan.groups if group.solvable]
    recorded = record(plan) | {"engine": engine}
    # A model's code can change under the same name, and would show in its fit and its designs.
    designs = [(g.thetas, g.members.design_resistance(g.members.published)) for g in plan.groups]
    blocks = pool.run(
        fingerprint(recorded, designs),
        [partial(_block, task, group, plan.study, engine) for task, group in work],
        seconds=len(work) * (1 + plan.cases.size * (0.005 if engine == BATCHED else 0.2)),
    )

    parts = defaultdict(list)
    for block, (_, group) in zip(blocks, work, strict=True):
        for name, table in _tables(block).items():
            parts[name].append(pd.DataFrame(group.key, index=table.index).join(table))
    tables = {name: pd.concat(frames, ignore_index=True) for name, frames in parts.items()}

    if plan.study.resistance_model:  # every guide then has the same fits
        for name in tables.keys() & {"uncertainty", "distributions"}:
            one = tables[name].assign(model=plan.study.resistance_model)
            tables[name] = one.drop_duplicates(ignore_index=True)
    ranked = ranking(tables.pop("held_out", None))
    calibrated = mark_best(tables.pop("factors"), ranked)
    tables["failure_modes"] = by_mode(plan.tests[plan.tests["formulation"] == TOTAL])
    return Results(
        uncertainty=tables.pop("uncertainty").astype({"dof": "Int64"}),
        beta=tables.pop("beta", pd.DataFrame(columns=_BETA_COLUMNS)),
        factors=calibrated,
        ranking=ranked,
        variants=with_changes(tables.pop("variants", None), calibrated),
        tests=plan.tests,
        warnings=(
            *plan.warnings,
            *_doubts(tables.get("agreement"), "modes" in tables),
        ),
        _details=tables,
        _record=recorded,
    )


def _block(task: Work, group: Group, study: Study, engine: str) -> Block:
    tables = task(group, study, engine_named(engine))
    return {f"{name}.{c}": t[c].to_numpy() for name, t in tables.items() if len(t) for c in t}


def _tables(block: Block) -> dict[str, pd.DataFrame]:
    columns: dict[str, Block] = defaultdict(dict)
    for key, values in block.items():
        name, _, column = key.partition(".")
        columns[name][column] = values
    return {name: pd.DataFrame(table) for name, table in columns.items()}


def _doubts(agreement: pd.DataFrame | None, systems: bool) -> Iterator[str]:
    for row in [] if agreement is None else agreement.to_dict("records"):
        group = ", ".join(row[key] for key in KEYS)
        unsolved = row["cases"] - row["solved"]
        if row["method"] == "form" and unsolved:
            yield f"{group}: FORM did not converge for {unsolved} of the cases; no mean has them"
        if row["method"] in ("is", *ENGINES) and unsolved:
            checker = "importance sampling" if row["method"] == "is" else "the second engine"
            yield f"{group}: {checker} gave no β for {unsolved} of the cases, which go unchecked"
        if row["method"] == "is" and abs(row["mean_difference"]) > FORM_BIAS:
            yield (
                f"{group}: the mean β by importance sampling differs from FORM's by "
                f"{row['mean_difference']:+.2f}, and the factors rest on FORM"
            )
        elif row["method"] == "is" and row["largest_difference"] > FORM_BIAS and systems:
            yield (
                f"{group}: importance sampling on the system differs from FORM by up to "
                f"{row['largest_difference']:.2f} in one case, and by "
                f"{row['mean_difference']:+.2f} in the mean"
            )
        if row["method"] == "survey" and (unsolved or row["largest_difference"] > OTHER_POINTS):
            yield f"{group}: some cases have a second or a nearer design point, which FORM misses"
        if row["method"] in ENGINES and row["largest_difference"] > OPENTURNS_GAP:
            yield f"{group}: the two engines differ by up to {row['largest_difference']:.3f}"
