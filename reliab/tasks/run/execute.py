"""Spreads a plan's groups over workers, and gathers their tables into results."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from reliab.engine.solvers.engine import BATCHED, ENGINES, Engine, engine_named
from reliab.engine.solvers.form import FORM_BIAS
from reliab.engine.workers.blocks import Block, fingerprint
from reliab.engine.workers.pool import Pool
from reliab.factors.beta_table import indices
from reliab.factors.frp_needed import Amounts, through
from reliab.factors.group import Group
from reliab.factors.verdicts import KEYS
from reliab.guides.study.schema import Study
from reliab.tasks.record import describe_data, describe_limit_state, describe_model, versions
from reliab.tasks.run.group_tables import factors
from reliab.tasks.run.plan import Plan
from reliab.tasks.run.ranking import ranking, with_changes
from reliab.tasks.run.results import Details, GroupWarning, Results, RunRecord, worded
from reliab.uncertainty.failure_modes import by_mode
from reliab.uncertainty.formulations import Total
from reliab.uncertainty.likelihood import one_thread

Work = Callable[[Group, Study, Engine], dict[str, pd.DataFrame]]
Works = list[tuple[Work, Group]]
OPENTURNS_GAP, OTHER_POINTS = 0.01, 0.1
"""Differences in β above which the user is warned."""
_BETA_COLUMNS = [*KEYS, "case", "weight", "method", "beta", "pf", "converged"]


def seconds_for(groups: int, cases: int, engine: str) -> float:
    """A guess at the work."""
    return groups * (0.5 + cases * (0.001 if engine == BATCHED else 0.4))


def findings_of(plan: Plan, pool: Pool) -> Results:
    """Only the groups that give the findings, with no curves, variants or checks on FORM."""
    work: Works = [(partial(factors, thorough=False), g) for g in plan.groups if g.leads]
    tasks = [partial(_block, task, group, plan.study, BATCHED) for task, group in work]
    blocks = pool.run("", tasks, seconds_for(len(work), plan.cases.size, BATCHED) / 4)
    return _results(plan, _gathered(plan, work, dict(enumerate(blocks))), _record(plan, BATCHED))


def execute(
    plan: Plan, engine: str, pool: Pool, on_findings: Callable[[pd.DataFrame], None] | None = None
) -> Results:
    """The groups that give the findings are solved first, and `on_findings` then gets them."""
    in_turn = sorted(plan.groups, key=lambda group: not group.leads)
    solvable = [group for group in plan.groups if group.solvable]
    work: Works = [(factors, group) for group in in_turn]
    work += [(indices, group) for group in solvable]
    recorded, waiting = _record(plan, engine), {i for i, g in enumerate(in_turn) if g.leads}

    def so_far(blocks: Mapping[int, Block]) -> None:
        if on_findings and waiting and waiting <= blocks.keys():
            first = _gathered(plan, work, {i: blocks[i] for i in waiting})
            waiting.clear()
            on_findings(_by_rule(first["findings"], plan.study))

    # A model's code can change under the same name, and would show in its fit and its designs.
    designs = [(g.thetas, g.members.design_resistance(g.members.published)) for g in solvable]
    tasks = [partial(_block, task, group, plan.study, engine) for task, group in work]
    seconds = seconds_for(len(plan.groups), plan.cases.size, engine)
    blocks = dict(enumerate(pool.run(fingerprint(recorded, designs), tasks, seconds, so_far)))
    so_far(blocks)
    return _results(plan, _gathered(plan, work, blocks), recorded)


def _results(plan: Plan, tables: dict[str, pd.DataFrame], recorded: RunRecord) -> Results:
    for name in tables.keys() & {"factors", "uncertainty", "beta"}:
        rules = pd.MultiIndex.from_frame(tables[name][KEYS[:2]])
        marks = {rule: bool(plan.guides[rule[0]].doubts(rule[1])) for rule in rules.unique()}
        tables[name]["provisional"] = rules.map(marks).to_numpy(bool)
    if plan.study.resistance_model:  # every guide then has the same fits
        for name in tables.keys() & {"uncertainty", "distributions", "trends", "exclusions"}:
            one = tables[name].assign(model=plan.study.resistance_model)
            tables[name] = one.drop_duplicates(ignore_index=True)
    if "responses" in tables:
        tables["amounts"] = _amounts(tables["responses"], tables.get("amounts"), plan)
    ranked = ranking(tables.pop("held_out", None))
    calibrated = tables.pop("factors")
    tables["failure_modes"] = by_mode(plan.tests[plan.tests["formulation"] == Total.name])
    if "agreement" in tables:
        recorded["doubts"] = [
            GroupWarning(group=[row[key] for key in KEYS], text=text)
            for row in tables["agreement"].to_dict("records")
            for text in _doubts(row, "modes" in tables)
        ]
    recorded["doubts"] += [
        GroupWarning(group=list(group.key.values()), text=group.fit.tested.leaning)
        for group in plan.groups
        if group.leads and group.solvable and group.fit.tested.leaning
    ]
    return Results(
        uncertainty=tables.pop("uncertainty").astype({"dof": "Int64", "n_controls": "Int64"}),
        findings=_by_rule(tables.pop("findings"), plan.study),
        beta=tables.pop("beta", pd.DataFrame(columns=_BETA_COLUMNS)),
        factors=calibrated,
        ranking=ranked,
        variants=with_changes(tables.pop("variants", None), calibrated),
        tests=plan.tests,
        warnings=(*plan.warnings, *map(worded, recorded["doubts"])),
        details=Details(**tables, inputs=plan.evidence.as_read.inputs()),
        record=recorded,
    )


def _gathered(plan: Plan, work: Works, blocks: dict[int, Block]) -> dict[str, pd.DataFrame]:
    """Each table of some blocks, in the plan's order of groups. It uses them up, to save memory."""
    place, parts = {id(group): i for i, group in enumerate(plan.groups)}, defaultdict(list)
    for i in sorted(blocks, key=lambda i: (place[id(work[i][1])], i)):
        columns: dict[str, dict[str, Any]] = defaultdict(work[i][1].key.copy)
        for key, values in blocks.pop(i).items():
            name, _, column = key.partition(".")
            columns[name][column] = values
        for name, table in columns.items():
            parts[name].append(pd.DataFrame(table, copy=False))
    return {name: pd.concat(parts.pop(name), ignore_index=True) for name in list(parts)}


def _amounts(responses: pd.DataFrame, curves: pd.DataFrame | None, plan: Plan) -> pd.DataFrame:
    """Each group gets the curve of its rule, through its own factors."""
    known: dict[Any, pd.DataFrame] = {} if curves is None else dict(list(curves.groupby(KEYS[:2])))
    members, parts = {tuple(g.key.values()): g.members for g in plan.groups}, []
    for names, rows in responses.groupby(KEYS, sort=False):
        key = tuple(map(str, names))
        if (curve := known.get(key[:2])) is None:  # its leading group has no fit
            curve = Amounts(members[key]).curve()
        own = rows[rows["on_curve"] & (rows["point"] != "")]
        named = dict(zip(KEYS, key, strict=True))
        parts.append(through(curve.drop(columns=KEYS, errors="ignore"), own).assign(**named))
    table = pd.concat(parts, ignore_index=True)
    return table[[*KEYS, *table.columns.drop(KEYS)]]


def _record(plan: Plan, engine: str) -> RunRecord:
    database, limit_state = plan.evidence.database, plan.evidence.database.limit_state
    names = [part["name"] for part in database.parts]
    formats = {name: guide.as_format() for name, guide in plan.guides.items()}
    study = plan.study.model_copy(
        update={"formats": formats, "tests": names[0] if len(names) == 1 else names}
    )
    return {
        "seed": study.seed,
        "versions": versions(),
        "data": describe_data(plan.evidence, plan.tests),
        "study": study.model_dump(exclude_none=True),
        "limit_state": describe_limit_state(limit_state),
        "models": {name: describe_model(guide) for name, guide in plan.guides.items()},
        "cases": {
            "count": plan.cases.size,
            "categories": dict(plan.guides[study.models[0]].kind),
            "assumed": list(plan.cases.assumed.values()),
            "left_out": [
                {
                    "model": g.key["model"],
                    "scheme": g.key["scheme"],
                    "condition": text,
                    "cases": cases,
                }
                for g in {(g.key["model"], g.key["scheme"]): g for g in plan.groups}.values()
                for text, cases in g.left_out.items()
            ],
        },
        "formulations": {
            g.key["formulation"]: g.members.resistance.described() for g in plan.groups
        },
        "formulations_not_run": plan.not_run,
        "saved_fit": plan.saved,
        "load_equation": plan.guides[study.models[0]].load.equation,
        "bases": {
            x.basis_name: x.basis.model_dump(exclude_none=True, exclude={"loads"})
            for x in plan.guides.values()
        },
        "engine": engine,
        "doubts": [],
    }


def _by_rule(findings: pd.DataFrame, study: Study) -> pd.DataFrame:
    """In the study's order of guides and schemes."""
    order = findings["scheme"].map(study.schemes.index), findings["model"].map(study.models.index)
    return (
        findings.iloc[np.lexsort(order)].reset_index(drop=True).astype({"more_programmes": "Int64"})
    )


def _block(task: Work, group: Group, study: Study, engine: str) -> Block:
    with one_thread():  # so that a sum's last digit does not depend on the workers
        tables = task(group, study, engine_named(engine))
    return {f"{name}.{c}": t[c].to_numpy() for name, t in tables.items() if len(t) for c in t}


def _doubts(row: Mapping[Any, Any], systems: bool) -> Iterator[str]:
    """From a row of the table in which the methods are compared."""
    unsolved = row["cases"] - row["solved"]
    if row["method"] == "form" and unsolved:
        yield f"FORM did not converge for {unsolved} of the cases; no mean has them"
    if row["method"] in ("is", *ENGINES) and unsolved:
        checker = "importance sampling" if row["method"] == "is" else "the second engine"
        yield f"{checker} gave no β for {unsolved} of the cases, which go unchecked"
    if row["method"] == "is" and abs(row["mean_difference"]) > FORM_BIAS:
        yield (
            f"the mean β by importance sampling differs from FORM's by "
            f"{row['mean_difference']:+.2f}, and the factors rest on FORM"
        )
    elif row["method"] == "is" and row["largest_difference"] > FORM_BIAS and systems:
        yield (
            f"importance sampling on the system differs from FORM by up to "
            f"{row['largest_difference']:.2f} in one case, and by "
            f"{row['mean_difference']:+.2f} in the mean"
        )
    if row["method"] == "survey" and (unsolved or row["largest_difference"] > OTHER_POINTS):
        yield "some cases have a second or a nearer design point, which FORM misses"
    if row["method"] in ENGINES and row["largest_difference"] > OPENTURNS_GAP:
        yield f"the two engines differ by up to {row['largest_difference']:.3f}"
