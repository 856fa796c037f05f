"""β or θ against any input, with several models on one pair of axes, for a notebook or a paper."""

from collections.abc import Sequence
from itertools import cycle
from typing import TYPE_CHECKING, Any

import pandas as pd
from matplotlib.axes import Axes

from reliab.errors import InputError, unknown
from reliab.factors.verdicts import KEYS
from reliab.reports import pivot, words
from reliab.reports.drawing import GRID_COLOUR, INK, log_axis
from reliab.tasks.record import ModelRecord
from reliab.tasks.run.results import Results

if TYPE_CHECKING:
    from reliab.tasks.assess.assess import Assessment

Names = str | Sequence[str] | None
MOST_LEVELS = 25
"""An input with more values than this is drawn as a point for each case, and not as a mean."""
_COLOURS = "#0072b2", "#e08a00", "#00654a", "#c22e00", "#8a4fa0", "#555555", "#56b4e9"
_MARKERS, _LINES = "o^sDvP<X", ("-", "--", "-.", ":")


def of_results(
    results: Results, x: str, y: str, chosen: dict[str, Names], axes: Axes | None
) -> Axes:
    models = results.record["models"]
    if y not in ("beta", "theta"):
        raise InputError(unknown("figure to plot", y, ["beta", "theta"]))
    if y == "theta":
        tests = _with_inputs(results.tests, results.details.inputs, ["model", "formulation"])
        ratios = [name for name, f in results.record["formulations"].items() if f["one_ratio"]]
        rows = _chosen(tests, chosen | {"formulation": chosen["formulation"] or ratios[:1]})
        symbols = (results.record["formulations"][name]["symbol"] for name in rows["formulation"])
        what = " or ".join(dict.fromkeys(symbols))
        return _ratios(rows, x, list(results.details.inputs.columns), what, models, axes)

    rows = results.beta[results.beta["method"] == "form"]
    if not chosen["formulation"]:  # each rule's own
        rows = rows.merge(results.findings[KEYS])
    rows = _chosen(rows, chosen)
    _check_input(
        x, [*pivot.variables(results), *rows.filter(regex="^(frp_share|design_resist)").columns]
    )
    axes, means = axes or _new_axes(), rows[x].nunique() <= MOST_LEVELS
    for (label, own), look in zip(_series(rows, models, KEYS), _looks(), strict=False):
        if means:
            parts = own.assign(beta=own["beta"] * own["weight"]).groupby(x)
            beta = parts["beta"].agg(lambda each: each.sum(skipna=False)) / parts["weight"].sum()
            axes.plot(beta.index, beta, ms=4.5, label=label, **look)
        else:
            axes.plot(own[x], own["beta"], ms=3.5, mfc="none", label=label, **look | {"ls": ""})
    targets = results.findings.merge(rows[["model"]].drop_duplicates())["beta_target"].unique()
    for target in targets:
        axes.axhline(target, color=INK, lw=0.9, ls=(0, (9, 3)), label=f"target {target:.2f}")
    return _finished(axes, x, f"{'Mean β' if means else 'β'} at the published factors")


def of_assessment(found: "Assessment", x: str, chosen: dict[str, Names], axes: Axes | None) -> Axes:
    tests = _with_inputs(found.tests, found.inputs, ["model", "quantity", "parent"])
    rows = _chosen(tests, chosen | {"quantity": chosen["quantity"] or tests["quantity"].iloc[0]})
    what = " or ".join(rows["quantity"].unique())
    return _ratios(rows, x, list(found.inputs.columns), what, found.record["models"], axes)


def _with_inputs(tests: pd.DataFrame, inputs: pd.DataFrame, keys: list[str]) -> pd.DataFrame:
    """The usable ones. Each model lists the tests in the database's order."""
    tests = tests.assign(place=tests.groupby(keys, sort=False).cumcount())
    tests = tests[tests["excluded"] == ""].drop(columns=inputs.columns, errors="ignore")
    return tests.join(inputs, on="place")


def _ratios(
    rows: pd.DataFrame,
    x: str,
    inputs: list[str],
    what: str,
    models: dict[str, ModelRecord],
    axes: Axes | None,
) -> Axes:
    _check_input(x, [name for name in ("predicted", "measured", *inputs) if rows[name].count()])
    axes, keys = (
        axes or _new_axes(),
        list(rows.filter(["model", "formulation", "quantity", "parent"]).columns),
    )
    for (label, own), look in zip(_series(rows, models, keys), _looks(), strict=False):
        look |= {"ls": "", "ms": 4.5, "mfc": "none"}
        count = f"{n}" if (n := own[x].count()) == len(own) else f"{n} of {len(own)}"
        axes.plot(own[x], own["ratio"].clip(lower=0.1), label=f"{label} ({count} tests)", **look)
    axes.axhline(1, color=INK, lw=0.9)
    axes.set_yscale("log")
    log_axis(axes.yaxis, 1, 2, 5)
    floor = ", at least 0.1" if (rows["ratio"] < 0.1).any() else ""
    return _finished(axes, x, f"θ = test / prediction of {what}{floor}")


def _chosen(rows: pd.DataFrame, chosen: dict[str, Names]) -> pd.DataFrame:
    for key, names in chosen.items():
        wanted = [names] if isinstance(names, str) else list(names or ())
        for name in wanted:
            if name not in (known := rows[key].unique().tolist()):
                raise InputError(unknown(key, name, known))
        rows = rows[rows[key].isin(wanted)] if wanted else rows
    if rows.empty:
        raise InputError("there is nothing to plot, since no model has a result")
    return rows


def _check_input(name: str, known: list[str]) -> None:
    if name not in known:
        raise InputError(unknown("input", name, known))


def _series(
    rows: pd.DataFrame, models: dict[str, ModelRecord], keys: list[str]
) -> list[tuple[str, pd.DataFrame]]:
    """Each is named by its model, and by whatever else tells it from the others."""
    telling = [
        key for key in keys[1:] if key == "scheme" or rows.groupby("model")[key].nunique().max() > 1
    ]
    return [
        (", ".join([words.title(models[str(model)]), *map(str, filter(None, others))]), own)
        for (model, *others), own in rows.groupby(["model", *telling], sort=False)
    ]


def _looks() -> Any:
    each = zip(cycle(_COLOURS), cycle(_MARKERS), cycle(_LINES), strict=False)
    return ({"color": colour, "marker": marker, "ls": line} for colour, marker, line in each)


def _new_axes() -> Axes:
    from matplotlib import pyplot

    return pyplot.subplots(figsize=(7.5, 4.2), layout="constrained")[1]


def _finished(axes: Axes, x: str, y: str) -> Axes:
    axes.set(xlabel=words.with_unit(x), ylabel=y, axisbelow=True)
    axes.grid(color=GRID_COLOUR)
    axes.spines[["top", "right"]].set_visible(False)
    axes.legend(frameon=False, fontsize=8, loc="upper left", bbox_to_anchor=(1, 1))
    return axes
