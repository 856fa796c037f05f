"""The plots of an assessment. Models are too many for colours, so each has a panel or a row."""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from reliab.reports.drawing import INK, LOOKS, WIDTH, finished, log_axis, panels, rendered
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


def _by_model(models: Sequence[str]) -> tuple[Figure, list[tuple[str, Axes]]]:
    across = min(len(models), ACROSS)
    down, height = -(-len(models) // across), 1.45 if across > 3 else 2.7
    figure, grid = panels(down, across, height, sharex=True, sharey=True)
    for axes in grid.flat[len(models) :]:
        axes.remove()
    each = list(zip(models, grid.flat, strict=False))
    for model, axes in each:
        axes.set_title(model, fontsize=8)
    for _, axes in each[-across:]:
        axes.tick_params(labelbottom=True)
    return figure, each


def _points(axes: Axes, rows: pd.DataFrame, x: str, y: str, schemes: Sequence[str]) -> None:
    for scheme, (colour, marker, _) in zip(schemes, LOOKS, strict=False):
        some = rows[rows["scheme"] == scheme]
        axes.plot(
            some[x],
            some[y],
            marker,
            ms=3,
            mew=0.5,
            mfc="none",
            color=colour,
            label=scheme,
            rasterized=True,
        )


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
    ends = (positive.min() / 2, positive.max() * 3) if len(positive) else (1, 10)
    shown = tests.assign(**{name: tests[name].clip(*ends) for name in ("measured", "predicted")})
    figure, each = _by_model(models)
    for model, axes in each:
        _points(axes, shown[shown["model"] == model], "predicted", "measured", schemes)
        axes.plot(ends, ends, color=INK, linewidth=0.8)
        axes.set(xscale="log", yscale="log", xlim=ends, ylim=ends)
        for axis in (axes.xaxis, axes.yaxis):
            log_axis(axis, 1)
    return finished(figure, f"Predicted {label}, no safety factors", f"Measured {label}")


def _trends(
    tests: pd.DataFrame, models: Sequence[str], measures: Sequence[str], schemes: Sequence[str]
) -> Figure:
    figure, grid = panels(len(models), len(measures), 1, sharex="col", sharey=True, own_labels=True)
    shown = tests.assign(ratio=tests["ratio"].clip(0.1, 10))
    for (row, column), axes in np.ndenumerate(grid):
        _points(axes, shown[shown["model"] == models[row]], measures[column], "ratio", schemes)
        axes.axhline(1, color=INK, linewidth=0.8)
        axes.set(
            yscale="log", ylim=(0.09, 11), xlabel=measures[column] if row == len(models) - 1 else ""
        )
        log_axis(axes.yaxis, 1)
        if not column:
            axes.set_title(models[row], fontsize=8, loc="left")
    return finished(figure, "", "Test over prediction")


def _sweep(table: pd.DataFrame, schemes: Sequence[str], label: str) -> Figure:
    figure, each = _by_model(list(dict.fromkeys(table["model"])))
    x = table.columns[2]
    top = 1.3 * table.groupby(["model", "scheme"])["predicted"].max().quantile(0.75)
    for model, axes in each:
        for scheme, (colour, _, line) in zip(schemes, LOOKS, strict=False):
            rows = table[(table["model"] == model) & (table["scheme"] == scheme)].sort_values(x)
            axes.plot(rows[x], rows["predicted"], line, color=colour, linewidth=0.5)
            valid = rows["predicted"].where(rows["within_validity"])
            axes.plot(rows[x], valid, line, color=colour, linewidth=1.7, label=scheme)
        axes.set_ylim(0, top or None)
    return finished(figure, f"{x}; thin outside the model's stated range", label)
