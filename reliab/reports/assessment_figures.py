"""The plots of an assessment. Models are too many for colours, so each has a panel or a row."""

from collections.abc import Callable, Sequence
from functools import partial

import pandas as pd
from matplotlib.figure import Figure

from reliab.reports.drawing import INK, LOOKS, WIDTH, log_axis, rendered
from reliab.reports.panels import Panel, Panels, Scale
from reliab.tasks.assess.assess import Assessment

ACROSS, MOST_TRENDS = 5, 8


def draw(assessment: Assessment) -> dict[str, bytes]:
    """By their headings. The points of the scatter plots are of the first quantity that has any."""
    record, used = assessment.record, assessment.tests[assessment.tests["excluded"] == ""]
    unit, gain, schemes = (
        record["limit_state"]["unit"],
        record["limit_state"]["symbol"],
        record["study"]["schemes"],
    )
    plots: dict[str, Callable[[], Figure]] = {}
    summary = assessment.summary[assessment.summary["by"] == "all"]
    for quantity, table in summary.groupby("quantity", sort=False):
        plots[f"{quantity}: quartiles and extremes of test over prediction"] = partial(
            _boxes, table
        )
    if len(used):
        first = used[used["quantity"] == summary["quantity"].iloc[0]]
        first = first[first["parent"] == first.groupby("model")["parent"].transform("first")]
        ranked = list(
            dict.fromkeys(summary.loc[summary["quantity"] == first["quantity"].iloc[0], "model"])
        )
        name = first["quantity"].iloc[0]
        plots[f"{name}: test against prediction"] = partial(
            _scatter, first, ranked, schemes, f"{name} ({first['unit'].iloc[0]})"
        )
        measures = [m for m in record["limit_state"]["trends"] if first[m].nunique() > 1]
        if measures:
            plots[f"{name}: trends of the models that rank first"] = partial(
                _trends, first, ranked[:MOST_TRENDS], measures, schemes
            )
    if len(assessment.sweep):
        plots[f"{gain} against the amount of FRP, on one girder"] = partial(
            _sweep, assessment.sweep, schemes, f"{gain} ({unit})"
        )
    return {heading: rendered(plot, "svg")["svg"] for heading, plot in plots.items()}


def _by_model(models: Sequence[str], x: Scale, y: Scale) -> tuple[Panels, list[tuple[str, Panel]]]:
    across = min(len(models), ACROSS)
    panels = [
        Panel(x, y, model, numbers_below=place >= len(models) - across)
        for place, model in enumerate(models)
    ]
    sheet = Panels(panels, across, 1.45 if across > 3 else 2.7, title_size=8)
    return sheet, list(zip(models, panels, strict=True))


def _points(panel: Panel, rows: pd.DataFrame, x: str, y: str, schemes: Sequence[str]) -> None:
    cloud = {"ls": "", "ms": 3, "mew": 0.5, "mfc": "none", "rasterized": True}
    for scheme, (colour, marker, _) in zip(schemes, LOOKS, strict=False):
        some = rows[rows["scheme"] == scheme]
        panel.plot(some[x], some[y], marker=marker, color=colour, label=scheme, **cloud)


def _boxes(table: pd.DataFrame) -> Figure:
    table = table.assign(
        name=table["model"] + (" + " + table["parent"]).where(table["parent"] != "", "")
    )
    names = list(dict.fromkeys(table["name"]))
    figure = Figure(figsize=(WIDTH, 1 + 0.23 * len(names)), layout="constrained")
    for axes, level in zip(
        figure.subplots(1, 2, sharex=True, sharey=True), ("unfactored", "design"), strict=True
    ):
        rows = table[table["level"] == level]
        at = rows["name"].map(names.index)
        axes.hlines(at, rows["min"].clip(lower=0.1), rows["max"], color=INK, linewidth=0.6)
        axes.hlines(at, rows["q1"].clip(lower=0.1), rows["q3"], color=LOOKS[0][0], linewidth=6)
        axes.plot(rows["median"], at, "|", color=INK, ms=11, mew=1.5)
        axes.axvline(1, color=INK, linewidth=1)
        axes.set(title=level, xscale="log", xlim=(0.1, 20), ylim=(len(names) - 0.5, -0.5))
        axes.set_yticks(range(len(names)), names)
        log_axis(axes.xaxis, 1, 2, 5)
    return figure


def _scatter(
    tests: pd.DataFrame, models: Sequence[str], schemes: Sequence[str], label: str
) -> Figure:
    positive = tests.loc[tests["measured"] > 0, "measured"]
    ends: tuple[float, float] = (
        (positive.min() / 2, positive.max() * 3) if len(positive) else (1, 10)
    )
    shown = tests.assign(**{name: tests[name].clip(*ends) for name in ("measured", "predicted")})
    sheet, each = _by_model(models, Scale(*ends, (1,)), Scale(*ends, (1,)))
    for model, panel in each:
        _points(panel, shown[shown["model"] == model], "predicted", "measured", schemes)
        panel.plot(ends, ends, color=INK, lw=0.8)
    return sheet.figure(f"Predicted {label}, no safety factors", f"Measured {label}")


def _trends(
    tests: pd.DataFrame, models: Sequence[str], measures: Sequence[str], schemes: Sequence[str]
) -> Figure:
    shown, panels = tests.assign(ratio=tests["ratio"].clip(0.1, 10)), []
    y, scales = Scale(0.09, 11, (1,)), {measure: Scale() for measure in measures}
    for model in models:
        for measure, x in scales.items():
            last, title = model == models[-1], model * (measure == measures[0])
            panels.append(panel := Panel(x, y, title, measure * last, numbers_below=last))
            _points(panel, shown[shown["model"] == model], measure, "ratio", schemes)
            panel.plot(None, 1, color=INK, lw=0.8)
    return Panels(panels, len(measures), 1, title_size=8).figure("", "Test over prediction")


def _sweep(table: pd.DataFrame, schemes: Sequence[str], label: str) -> Figure:
    top = 1.3 * table.groupby(["model", "scheme"])["predicted"].max().quantile(0.75)
    sheet, each = _by_model(list(dict.fromkeys(table["model"])), Scale(), Scale(0, top or None))
    x = table.columns[2]
    for model, panel in each:
        for scheme, (colour, _, line) in zip(schemes, LOOKS, strict=False):
            rows = table[(table["model"] == model) & (table["scheme"] == scheme)].sort_values(x)
            panel.plot(rows[x], rows["predicted"], ls=line, color=colour, lw=0.5)
            valid = rows["predicted"].where(rows["within_validity"])
            panel.plot(rows[x], valid, ls=line, color=colour, lw=1.7, label=scheme)
    return sheet.figure(f"{x}; thin outside the model's stated range", label)
