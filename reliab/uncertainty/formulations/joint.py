"""θ on the FRP's share and θrc on the unstrengthened resistance, fitted by the paired model."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from reliab.data.database import Database
from reliab.engine.solvers.distributions import Lognormal
from reliab.guides.resistance import Factors, Values
from reliab.guides.study.schema import Uncertainty
from reliab.io.units import size_of
from reliab.spec import CONTROL, Array, Pairing, evaluate, inputs_of
from reliab.uncertainty.formulations.base import Formulation, Terms
from reliab.uncertainty.formulations.component import Component
from reliab.uncertainty.paired import fitting
from reliab.uncertainty.paired.controls import sections_of
from reliab.uncertainty.paired.fit import Paired, trend_names
from reliab.uncertainty.theta import Fitted, NoFit, too_few
from reliab.uncertainty.updating import OwnTheta, WithOwnTheta


class Joint(Formulation):
    name = "joint"
    uncertainties = ("theta", "theta_rc", "theta_test")
    one_ratio = False
    judges_the_frp = 2

    @property
    def _pairing(self) -> Pairing:
        return self.model.limit_state.pairing

    def predicted(self, values: Values, factors: Factors = None) -> Array:
        return self.gain(values, factors) + self.bare(values, factors)

    def covariates(self, values: Values, size: int, name: str | None = None) -> Array:
        """As (trend, member). NaN where a trend is another scheme's, or an input is not known."""
        trends = [*self._pairing.concrete.values(), *self._pairing.frp.values()]
        rows = np.full((len(trends), size), np.nan)
        for row, trend in zip(rows, trends, strict=True):
            applies = np.isin(values["scheme"], trend.schemes) if trend.schemes else True
            with np.errstate(all="ignore"):
                row[:] = np.where(applies, evaluate(trend.measure, values), np.nan)
        return np.where(np.isfinite(rows), rows, np.nan)

    def prepared(
        self, table: pd.DataFrame, database: Database, settings: Uncertainty
    ) -> pd.DataFrame:
        """With the controls, the trends and the scope of the paired model."""
        rows, limit_state, size = database.rows, database.limit_state, size_of(self.unit)
        values = {str(name): rows[name].to_numpy() for name in rows}
        table = self._with_controls(table, rows, values)
        control = table["measured"] - rows[f"{limit_state.gain}_test"] / size
        table["control"] = control.where(control > 0).mask(table["gain"] == 0, table["measured"])
        table["section"] = sections_of(rows, self)
        covariates = self.covariates(values, len(rows))
        for (of, name), measure in zip(trend_names(self._pairing), covariates, strict=True):
            table[f"trend {of} {name}"] = measure

        notes = [
            database.assumed[name] for name in self._pairing.section if name not in self.inputs
        ]
        for text, inside in self._pairing.scope.items() if settings.joint_scope else ():
            unknown = rows[list(inputs_of(inside))].isna().any(axis=1)
            outside = ~evaluate(inside, values).astype(bool) & ~unknown & (table["excluded"] == "")
            table.loc[outside, "excluded"] = f"outside the joint formulation's scope of {text}"
            notes.append(unknown.map({True: f"{text} taken to hold", False: ""}))
        each = zip(table["assumed"], *notes, strict=True)
        table["assumed"] = ["; ".join(filter(None, texts)) for texts in each]
        return table.assign(ratio=table["ratio"].where(table["excluded"] == ""))

    def _with_controls(
        self, table: pd.DataFrame, rows: pd.DataFrame, values: Values
    ) -> pd.DataFrame:
        """A row with no FRP is of use if it has a programme, a result and a prediction."""
        with np.errstate(all="ignore"):
            bare = pd.Series(self.bare(values) / size_of(self.unit), table.index)
        known = rows[[*self.bare_inputs, self.measured]].notna().all(axis=1) & (bare > 0)
        control = (rows["scheme"] == CONTROL) & (rows["excluded"] == "")
        usable = control & known & (rows["programme"] != "")
        table = table.copy()
        table.loc[control, "excluded"] = "a control that lacks its programme, result or an input"
        table.loc[usable, ["excluded", "assumed"]] = ""
        table.loc[usable, "gain"] = 0.0
        table.loc[usable, "unstrengthened"] = table.loc[usable, "predicted"] = bare[usable]
        table.loc[usable, "ratio"] = table["measured"] / bare
        return table

    def _stated(self, used: pd.DataFrame, settings: Uncertainty) -> fitting.Stated:
        """Where a model gives the whole resistance, its code's θrc is well known."""
        controlled = used.dropna(subset="control")["programme"].nunique()
        if self.model.limit_state.additive or controlled >= settings.min_programmes:
            return None
        assert self.prior_rc
        mean = self.prior_rc.mean(1.0)
        stated = Lognormal.by_moments(mean, mean * max(self.prior_rc.cov, 0.01))
        return float(np.log(stated.scale)), float(stated.shape)

    def fits(
        self,
        used: pd.DataFrame,
        schemes: Sequence[str],
        settings: Uncertainty,
        seed: int,
        sloped: bool = False,
        roughly: bool = False,
    ) -> dict[str, Fitted | NoFit]:
        """All the schemes are fitted together, so a guide has one θrc."""
        tests, limit = used[used["gain"] > 0], settings.censor_below
        needed = settings.joint_min_tests, settings.joint_min_programmes
        whole = too_few(tests, limit, *needed, "this fit") or fitting.fit_paired(
            used, self._pairing, self._stated(used, settings), seed, roughly
        )
        if isinstance(whole, NoFit):
            return dict.fromkeys(schemes, whole)
        needed = settings.min_tests, settings.min_programmes
        return {
            scheme: too_few(tests[tests["scheme"] == scheme], limit, *needed, "a scheme")
            or whole.for_scheme(scheme)
            for scheme in schemes
        }

    def refits(
        self, used: pd.DataFrame, whole: Paired, settings: Uncertainty, seed: int
    ) -> list[tuple[list[str], Paired]]:
        """Groups of programmes, each with the fit that lacks them."""
        return fitting.refits(used, whole, self._pairing, self._stated(used, settings), seed)

    @property
    def for_own_tests(self) -> Formulation:
        return Component(self.model, self.parent)

    def updated(self, theta: Fitted | NoFit, own: OwnTheta) -> Fitted:
        """The project's gains update θ of the FRP."""
        assert isinstance(theta, Fitted)
        return WithOwnTheta(theta, own)

    def combined(self, values: Values, terms: Terms) -> Array:
        both = values["theta"] * terms["gain"] + values["theta_rc"] * terms["bare"]
        return values["theta_test"] * both

    @property
    def equation(self) -> str:
        return "{theta_test}·({theta_rc}·{bare} + {theta}·{gain})"

    @property
    def meaning(self) -> str:
        return (
            "θrc is fitted to the control specimens and θ to what the FRP added, each with its "
            "trends. They are correlated, and θtest is the scatter between like specimens."
        )
