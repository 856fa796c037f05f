"""The report's plots. Whatever differs in colour also differs in marker or line."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from scipy.special import ndtr, ndtri

from reliab.engine.solvers.distributions import LogStudent
from reliab.engine.status import Status
from reliab.factors.curves import on_curve
from reliab.reports import words
from reliab.reports.drawing import INK, LOOKS, Drawn, rendered
from reliab.reports.panels import Panel, Panels, Scale
from reliab.reports.words import symbol
from reliab.tasks.run.results import Results
from reliab.uncertainty.families import marginal_of


def _where(table: pd.DataFrame, **values: str) -> pd.DataFrame:
    return table[np.all([table[name].to_numpy() == x for name, x in values.items()], axis=0)]


class Plots:
    """Of results that hold one formulation, with its usable tests and its β by FORM."""

    def __init__(self, results: Results, formulation: str) -> None:
        self.record, self.fits, self.used = results.record, results.uncertainty, results.tests
        self.beta, self.factors = results.beta, results.factors
        self.responses, self.families = results.details.responses, results.details.distributions
        fitted, used = _where(self.fits, status=Status.OK)["model"], set(self.used["model"])
        self.fitted = [model for model in fitted.unique() if model in used]
        self.symbol = self.record["formulations"][formulation]["symbol"]
        self.schemes: list[str] = self.record["study"]["schemes"]

    def drawn(self, name: str) -> Drawn:
        return rendered(getattr(self, name), "svg", "pdf")

    def _title(self, model: str) -> str:
        return words.title(self.record["models"][model])

    def _by_model(
        self, models: Sequence[str], x: Scale, y: Scale
    ) -> tuple[Panels, list[tuple[str, Panel]]]:
        panels = [Panel(x, y, self._title(model)) for model in models]
        columns = 2 if len(models) == 4 else min(len(models), 3)
        sheet = Panels(panels, columns, 2.9 if len(models) == columns else 2.3)
        return sheet, list(zip(models, panels, strict=True))

    def _by_group(
        self, models: Sequence[str], having: pd.DataFrame, y: Scale
    ) -> tuple[Panels, list[tuple[dict[str, str], Panel]]]:
        """A row for each model, or two models to a row if there is one scheme."""
        keys = [{"model": model, "scheme": scheme} for model in models for scheme in self.schemes]
        have = set(zip(having["model"], having["scheme"], strict=True))
        panels = [
            Panel(
                Scale(),
                y,
                f"{self._title(key['model'])}, {key['scheme']}",
                instead=None if tuple(key.values()) in have else "no fit",
            )
            for key in keys
        ]
        columns = len(self.schemes) if self.schemes[1:] else min(len(models), 2)
        filled = [(key, x) for key, x in zip(keys, panels, strict=True) if x.instead is None]
        return Panels(panels, columns, 1.5 if columns > 2 else 2.0), filled

    def _by_scheme(
        self, table: pd.DataFrame, model: str
    ) -> Iterator[tuple[pd.DataFrame, dict[str, Any], str]]:
        of_model = _where(table, model=model)
        for position, scheme in enumerate(self.schemes):
            colour, marker, line = LOOKS[position % len(LOOKS)]
            if len(rows := _where(of_model, scheme=scheme)):
                yield rows, {"color": colour, "marker": marker, "label": scheme}, line

    @cached_property
    def _mean_targets(self) -> dict[Any, float]:
        return self.factors.groupby(["model", "target"])["beta_target"].mean().to_dict()

    def _targets(self, panel: Panel, model: str) -> None:
        for target, line in (("code", (0, (9, 3))), ("parent", ":")):
            if np.isfinite(beta := self._mean_targets[model, target]):
                panel.plot(None, beta, color=INK, ls=line, lw=1, label=f"{target} target")

    def tests(self) -> Figure:
        def scale(rows: pd.DataFrame) -> Scale:
            both = rows[["measured", "predicted"]].to_numpy()
            low, high = both.min() / 1.3, both.max() * 1.3
            return Scale(low, high, (1, 3) if high > 30 * low else (1, 2, 3, 5))

        floor = self.record["study"]["uncertainty"]["censor_below"] * self.used["predicted"]
        shown = self.used.assign(measured=np.maximum(self.used["measured"], floor))
        observed = {m: self.record["models"][m]["observed"] for m in self.fitted}
        alike = not any(observed.values())
        sheet, each = self._by_model(self.fitted, scale(shown), scale(shown))
        for model, panel in each:
            if not alike:
                own = _where(shown, model=model)
                panel.x, panel.y, unit = scale(own), scale(own), own["unit"].iloc[0]
                panel.label = f"{observed[model] or self.symbol} ({unit.replace('_', ' ')})"
            for rows, look, _ in self._by_scheme(shown, model):
                panel.plot(rows["predicted"], rows["measured"], **_points(len(rows), 4), **look)
            ends = np.array([panel.x.low, panel.x.high])
            panel.plot(ends, ends, color=INK, lw=1, label="test = prediction")
        what = f" {self.symbol} ({self.record['limit_state']['unit']})" if alike else ""
        return sheet.figure(f"Predicted{what}, no safety factors", f"Measured{what}")

    def theta(self) -> Figure:
        floor = self.record["study"]["uncertainty"]["censor_below"]
        ratios, u = self.used["ratio"].clip(lower=floor), np.linspace(-3, 3, 61)
        low, high = ratios.min() / 2, ratios.max() * 1.3
        fits = _where(self.fits, status=Status.OK)
        sheet, each = self._by_group(self.fitted, fits, Scale(-3, 3))
        for key, panel in each:
            fit = _where(fits, **key).iloc[0]
            ratio = np.sort(ratios[_where(self.used, **key).index])
            rank = ndtri((np.arange(len(ratio)) + 0.5) / len(ratio))
            look = _points(len(ratio), 3.5) | {"marker": "o", "color": LOOKS[0][0]}
            panel.x = Scale(low, high, (1, 2, 5) if high < 300 * low else (1,))
            panel.plot(ratio, rank, label="tests", **look)
            fitted = LogStudent(np.log(fit["median"]), fit["scale"], fit["dof"]).from_normal(u)
            panel.plot(fitted, u, color=INK, lw=1.2, label="θ of a new member")
        return sheet.figure("θ = test / prediction", "Standard normal quantile")

    def tails(self) -> Figure:
        floor, u = self.record["study"]["uncertainty"]["censor_below"], np.linspace(-3.2, 0, 40)
        looks = [(colour, line) for colour, _, line in LOOKS] + [(INK, ":")]
        fits = _where(self.fits, status=Status.OK)
        sheet, each = self._by_group(self.fitted, fits, Scale(1e-3, 0.5, (1,)))
        for key, panel in each:
            tests, panel.x.low = _where(self.used, **key).sort_values("ratio"), 0
            size = tests.groupby("programme")["ratio"].transform("size").to_numpy()
            weight = 1 / (1 + (size - 1) * np.nan_to_num(_where(fits, **key)["icc"].iloc[0]))
            share = (weight.cumsum() - weight / 2) / weight.sum()
            low = np.maximum(tests["ratio"].to_numpy()[share <= 0.5], floor)
            look = _points(len(low), 3.5) | {"marker": "o", "color": INK}
            panel.plot(low, share[share <= 0.5], label="tests, weighted", **look)
            families = _where(self.families, **key).to_dict("records")
            for family, (colour, line) in zip(families, looks, strict=True):
                name = family["distribution"]
                theta = marginal_of(name, family["mean"], family["cov"]).from_normal(u)
                panel.plot(theta, ndtr(u), ls=line, color=colour, lw=1.2, label=name)
        return sheet.figure("θ = test / prediction", "Probability of a lower θ")

    def load_ratio(self) -> Figure:
        sheet, each = self._by_model(list(self.beta["model"].unique()), Scale(), Scale())
        solved = self.beta.dropna(subset="beta")
        weighted = solved.assign(beta=solved["beta"] * solved["weight"])
        sums = weighted.groupby(["model", "scheme", "load_ratio"], as_index=False).sum()
        for model, panel in each:
            for rows, look, line in self._by_scheme(sums, model):
                panel.plot(rows["load_ratio"], rows["beta"] / rows["weight"], ls=line, ms=4, **look)
            self._targets(panel, model)
        return sheet.figure("Load ratio Qk / (Gk + Qk)", "Mean β at the published factors")

    def frp_share(self) -> Figure:
        sheet, each = self._by_model(list(self.beta["model"].unique()), Scale(), Scale())
        cloud = _points(0, 3) | {"mew": 0.5, "rasterized": True}
        for model, panel in each:
            for rows, look, _ in self._by_scheme(self.beta, model):
                panel.plot(rows["frp_share"], rows["beta"], **cloud, **look)
            self._targets(panel, model)
        return sheet.figure(
            "FRP's share of the unfactored resistance", "β at the published factors"
        )

    def factor(self) -> Figure:
        colour, betas = LOOKS[0][0], self.factors[["beta_target", "beta_published"]]
        y = Scale(betas.min().min() - 1, betas.max().max() + 0.8)
        sheet, each = self._by_group(list(self.factors["model"].unique()), self.responses, y)
        for key, panel in each:
            curve = on_curve(_where(self.responses, **key))
            row, value = _where(self.factors, **key, target="code").iloc[0], curve["value"]
            panel.x, panel.label = Scale(value.min(), value.max(), (1, 2, 5)), symbol(row["factor"])
            panel.band(
                value, curve["low"], curve["high"], color=colour, alpha=0.2, label="90% band"
            )
            panel.plot(value, curve["beta"], color=colour, lw=1.8, label="mean β")
            self._targets(panel, key["model"])
            points: dict[str, dict[str, Any]] = {
                "published": {"marker": "s", "color": LOOKS[1][0], "mec": INK},
                "calibrated": {"marker": "o", "mfc": "white", "label": "calibrated, code target"},
            }
            if row["proposed_factors"] == f"{row['factor']} {row['proposed']:g}":  # on this curve
                points["proposed"] = {"marker": "^"}
            for name, look in points.items():
                usual = {"ls": "", "color": INK, "label": name}
                panel.plot(row[name], row[f"beta_{name}"], **usual | look)
        return sheet.figure("", "Mean β")


def _points(count: int, size: float) -> dict[str, Any]:
    return {"ls": "", "ms": size, "mfc": "none", "rasterized": count > 500}
