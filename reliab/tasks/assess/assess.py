"""Ranks any models on any tests."""

import os
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from reliab.errors import InputError
from reliab.guides.guide import Guide, resolve_guides
from reliab.guides.study.schema import Format, Study
from reliab.spec import evaluate
from reliab.tasks.assess import statistics
from reliab.tasks.assess.sweep import sweep
from reliab.tasks.record import (
    ModelRecord,
    Record,
    describe_data,
    describe_limit_state,
    describe_model,
)
from reliab.uncertainty.evidence import Evidence
from reliab.uncertainty.failure_modes import by_mode
from reliab.uncertainty.formulations import formulations_of
from reliab.uncertainty.ratios import at_design_level, leaving_out, predictions

if TYPE_CHECKING:
    from matplotlib.axes import Axes

KEYS = ["model", "quantity", "parent", "level"]


class AssessmentRecord(Record):
    models: dict[str, ModelRecord]


@dataclass(frozen=True, eq=False, kw_only=True)
class Assessment:
    """Ratios of test to prediction. `quantity` is the FRP's share or the total, under `parent`."""

    summary: pd.DataFrame
    """A row for each model, quantity, `level` and group of tests, with its `rank` by COV."""
    trends: pd.DataFrame = field(repr=False)
    tests: pd.DataFrame = field(repr=False)
    sweep: pd.DataFrame = field(repr=False)
    """Each model's result against the FRP's stiffness, on the study's girder."""
    modes: pd.DataFrame = field(repr=False)
    """The predicted `mode` of failure beside the observed `failure`, for models with several."""
    inputs: pd.DataFrame = field(default_factory=pd.DataFrame, repr=False)
    """Of the tests, in their order."""
    shared: bool = False
    """Whether the models are judged only on the tests that all of them can predict."""
    not_assessed: Mapping[str, str]
    """Why a model has no figures."""
    warnings: tuple[str, ...]
    record: AssessmentRecord = field(repr=False)
    """What it rests on: the study, the data and the models."""

    def write(self, folder: str | os.PathLike[str]) -> None:
        """Write the tables and a report. If that fails, those already there stay whole."""
        from reliab.reports.assessment import write_assessment

        write_assessment(self, Path(folder))

    def plot(
        self,
        x: str,
        *,
        model: str | Sequence[str] | None = None,
        scheme: str | Sequence[str] | None = None,
        quantity: str | Sequence[str] | None = None,
        ax: "Axes | None" = None,
    ) -> "Axes":
        """θ against an input of the tests, such as `d_mm`. All the chosen models share the axes."""
        from reliab.reports.plots import of_assessment

        return of_assessment(self, x, {"model": model, "scheme": scheme, "quantity": quantity}, ax)

    def _repr_html_(self) -> str:
        from reliab.reports.notebook import assessment_html

        return assessment_html(self)


def assessment(evidence: Evidence, parents: Sequence[str], shared: bool = False) -> Assessment:
    study, database = evidence.study, evidence.database
    limit_state, guides = database.limit_state, [evidence.guides[name] for name in study.models]
    tables = [table for guide in guides for table in _ratios(evidence, guide, parents)]
    tests = pd.concat(tables, ignore_index=True)
    tests = _kept_to_shared(tests, database.name) if shared else tests
    used = tests[tests["excluded"] == ""]

    # An assumed input has no trend to show, so the measures are of the tests as they were read.
    columns = {name: evidence.as_read.rows[name] for name in limit_state.quantities}
    with np.errstate(all="ignore"):
        measures = pd.DataFrame(
            {name: evaluate(m, columns) for name, m in limit_state.trends.items()}
        )
    tests = tests.join(measures, on="position").drop(columns="position")
    trends = [
        dict(zip(KEYS[:3], key, strict=False)) | {"against": name} | found
        for key, rows in tests.loc[used.index].groupby(KEYS[:3], sort=False)
        for name in measures
        if (found := statistics.trend(rows["ratio"], rows[name], rows["programme"]))
    ]
    reasons = tests[~tests["model"].isin(used["model"])].groupby("model", sort=False)["excluded"]
    return Assessment(
        summary=_summary(used),
        trends=pd.DataFrame(trends, columns=[*KEYS[:3], "against", "n", "spearman", "se"]),
        tests=tests,
        sweep=sweep((guide.model for guide in guides), study.girder, study.schemes),
        modes=by_mode(tests[tests["quantity"] == limit_state.total]),
        inputs=evidence.as_read.inputs(),
        shared=shared,
        not_assessed={str(model): why.mode().iloc[0] for model, why in reasons},
        warnings=database.warnings,
        record={
            "data": describe_data(evidence, tests),
            "study": study.model_dump(exclude_none=True),
            "models": {guide.model.id: describe_model(guide) for guide in guides},
            "limit_state": describe_limit_state(limit_state),
        },
    )


def _kept_to_shared(tests: pd.DataFrame, name: str) -> pd.DataFrame:
    """A model that can predict none of the tests has no say in which are kept."""
    usable = tests["excluded"] == ""
    rivals = tests[usable].drop_duplicates(KEYS[:3])["quantity"].value_counts()
    agreeing = usable.groupby([tests["quantity"], tests["position"]]).transform("sum")
    apart = agreeing < tests["quantity"].map(rivals)
    if usable.any() and not (usable & ~apart).any():
        raise InputError(f"{name}: the models share no test. Choose fewer, or one scheme")
    return leaving_out(tests, apart, "another of the models cannot predict it")


def _with_parent(study: Study, model: str, parent: str) -> Guide:
    own = study.formats.get(model, Format()).model_copy(update={"parent": parent})
    return resolve_guides(study.model_copy(update={"models": [model], "formats": {model: own}}))[
        model
    ]


def _ratios(evidence: Evidence, guide: Guide, parents: Sequence[str]) -> Iterator[pd.DataFrame]:
    study, database, limit_state = evidence.study, evidence.database, evidence.database.limit_state
    own, *others = (x for x in formulations_of(guide.model).values() if x.one_ratio)
    paired_with = [_with_parent(study, guide.model.id, p) for p in parents] or [guide]
    for paired, formulation in (
        (paired, each)
        for each in (own, *others)
        for paired in ([guide] if each.of_the_share else paired_with)
    ):
        resistance = formulation(guide.model, paired.parent)
        if formulation != own and database.missing([resistance.measured]):
            continue
        with_parent = not formulation.of_the_share and (limit_state.additive or parents)
        table = predictions(database, resistance)
        table = evidence.filtered(
            leaving_out(table, table["measured"].isna(), f"no value for {resistance.measured}")
        )
        design = at_design_level(database, resistance, paired.published_for)
        if formulation.of_the_share and not limit_state.additive:
            design *= np.nan  # a share has no design value where the factors act on the whole
        names = {
            "model": guide.model.id,
            "quantity": resistance.symbol,
            "parent": paired.parent.id if with_parent else "",
        }
        yield (
            pd.DataFrame(names, index=table.index)
            .join(table)
            .assign(
                design=design,
                ratio_design=(table["measured"] / design.where(design > 0)).where(
                    table["excluded"] == ""
                ),
                position=table.index,
            )
        )


def _summary(used: pd.DataFrame) -> pd.DataFrame:
    rows = []
    for key, table in used.groupby(KEYS[:3], sort=False):
        groups = [("all", "all", table)]
        groups += [
            (by, str(name), part)
            for by in ("scheme", "failure")
            for name, part in table.groupby(by)
            if name
        ]
        for level, column in (("unfactored", "ratio"), ("design", "ratio_design")):
            for by, name, part in groups:
                if (ratio := part[column].dropna().to_numpy()).size:
                    names = dict(zip(KEYS, (*key, level), strict=True)) | {"by": by, "group": name}
                    rows.append(
                        names
                        | statistics.describe(ratio)
                        | {"n_programmes": part["programme"].nunique()}
                    )
    if not rows:
        return pd.DataFrame(
            columns=[*KEYS, "by", "group", *statistics.describe(np.ones(2)), "n_programmes", "rank"]
        )
    summary = pd.DataFrame(rows)
    rivals = summary.groupby(["quantity", "level", "by", "group"], sort=False)
    summary = summary.assign(
        rank=rivals["cov"].rank(method="min").astype("Int64"), order=rivals.ngroup()
    )
    return summary.sort_values(["order", "rank"]).drop(columns="order").reset_index(drop=True)
