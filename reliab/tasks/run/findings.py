"""The finding on one guide and scheme, with what could overturn it and what could mend it."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from reliab.engine.calibration.factor import weighted_mean
from reliab.factors.curves import Point
from reliab.factors.finding import Change, WithPriorConcrete, keeps
from reliab.factors.frp_needed import Amounts
from reliab.factors.group import Group
from reliab.factors.judgement import Judgement, Three
from reliab.factors.verdicts import Challenge, Keeps
from reliab.guides.study.schema import Study
from reliab.io.formats import roughly
from reliab.spec import STIFFNESS, Array, evaluate
from reliab.uncertainty.paired.fit import Paired
from reliab.uncertainty.scheme_fits import OWN_SCHEME
from reliab.uncertainty.theta import Fitted, NoFit

Row = dict[str, Any]
FAR = 1.25
COLUMNS = [
    *("factor", "published", "n", "n_programmes", "n_controls", "beta", "beta_unstrengthened"),
    *("delta_beta", "delta_low", "delta_high", "finding", "reason", "provisional"),
    *("recommended", "recommended_low", "recommended_high", "recommended_status"),
    *("resistance_change", "frp_needed", "frp_none", "overturned_by"),
    *("more_programmes", "more_of", "tolerance", "database", "saved_fit"),
    *("beta_target", "verdict", "proposed_factors", "delta_proposed", "finding_proposed", "beyond"),
    *("beta_proposed", "delta_proposed_low", "delta_proposed_high"),
    *("frp_needed_proposed", "frp_none_proposed"),
]
_WORDS = ["beyond", "reason", "recommended_status", "overturned_by", "more_of", "finding_proposed"]


def _beyond(group: Group) -> str:
    """How far the members reach beyond the tests, where that is more than a quarter."""
    members, texts = group.members, []
    for name, (_, high) in group.fit.tested.ranges.items():
        measure = members.guide.model.limit_state.extent[name]
        if (times := np.max(evaluate(measure, members.cases.values)) / high) > FAR:
            texts.append(f"{name} reaches {times:.1f} times the greatest in the tests")
    return "; ".join(texts)


class Findings:
    """Of a leading group. `code` and `parent` are its rows of the factors, and `bare` is β with
    no FRP."""

    def __init__(
        self,
        group: Group,
        study: Study,
        code: Row,
        parent: Row,
        judgement: Judgement | None = None,
        bare: Array | None = None,
    ) -> None:
        self.group, self.study, self.judgement, self.bare = group, study, judgement, bare
        paired = group.theta if isinstance(group.theta, Paired) else None
        same = "factor", "published", "n", "beta_target", "verdict"
        self.row: Row = dict.fromkeys(_WORDS, "") | {name: code[name] for name in same}
        self.row |= {
            "n_programmes": paired.n_programmes if paired else code["n_programmes"],
            "n_controls": paired.n_controls if paired else 0,
            "beta": code.get("beta_published", np.nan),
            "beta_unstrengthened": parent["beta_target"] if group.solvable else np.nan,
            "finding": Keeps.NONE,
            "reason": self._why_none(code, parent),
            "provisional": bool(group.members.guide.doubts(group.members.scheme)),
            "tolerance": study.tolerance,
            "database": group.fit.database,
            "saved_fit": group.fit.saved is not None,
            "beyond": _beyond(group),
            "proposed_factors": code.get("proposed_factors", ""),
        }
        self.programmes = code["n_programmes"]
        self.change = None if self.row["reason"] else self._change(judgement)

    @property
    def _borrows(self) -> bool:
        """Whether θ is that of another model than the guide's own."""
        return self.group.members.resistance.model.id != self.group.members.guide.model.id

    def _why_none(self, code: Row, parent: Row) -> str:
        group = self.group
        if isinstance(group.theta, NoFit):
            return (
                code["reason"] if not group.solvable else "θ is a stated prior, and rests on no fit"
            )
        if not group.has_parent:
            return "there is no member without the FRP, so only the code's target applies"
        if not group.members.resistance.judges_the_frp:
            return "one θ for the whole resistance cannot tell the FRP's part from the concrete's"
        if np.isnan(code["beta_published"] + parent["beta_target"]):
            return "FORM did not converge for more than 1% of the cases"
        return ""

    def _change(self, judgement: Judgement | None) -> Change:
        assert judgement
        assert judgement.doubt
        assert isinstance(judgement.group.theta, Fitted)
        group, sets = judgement.group, judgement.doubt.plausible
        known = judgement.published, self.bare
        change = Change(judgement.solver, judgement.group.theta, sets, group.covariate, *known)
        change.comparing = judgement.doubt.comparing
        return change

    def _under(self, change: Change, theta: Fitted) -> Change:
        sets = theta.plausible(self.study.uncertainty.resamples, self.study.seed)
        return change.under(theta, sets)

    def points(self) -> dict[str, Point]:
        """The members at the recommended factor, if there is one."""
        if not (change := self.change) or np.isnan(change.factor):
            return {}
        return {"recommended": Point(change.members, change.keeping[1])}

    def tables(self, amounts: Amounts | None = None) -> dict[str, pd.DataFrame]:
        if not (change := self.change) or amounts is None:
            return {"findings": pd.DataFrame([self.row], columns=COLUMNS)}
        tolerance, cost = self.study.tolerance, change.cost(amounts)
        row = self.row | self._judged(change.delta, tolerance) | change.recommended() | cost
        checks = list(self._checks(change))
        row["overturned_by"] = "; ".join(
            x["check"] for x in checks if x["finding"] not in (row["finding"], Keeps.NONE)
        )
        if row["finding"] == Keeps.UNDECIDED:
            row["more_programmes"] = change.programmes_to_settle(self.programmes, tolerance)
            row["more_of"] = self._least_sure(change)
        assert self.judgement
        if (proposed := self.judgement.proposed) and proposed.doubt:
            row |= self._proposed(self._change(proposed), amounts)
        row["reason"] = self._reason(change, row, {x["check"]: x["finding"] for x in checks})
        return {
            "findings": pd.DataFrame([row], columns=COLUMNS),
            "checks": pd.DataFrame(checks),
            "corrections": pd.DataFrame(self._corrections(change, cost, amounts)),
        }

    def _proposed(self, change: Change, amounts: Amounts) -> Row:
        low, delta, high = change.delta
        needed = amounts.needed(change.members, change.members.published)
        return {
            "beta_proposed": change.beta,
            "delta_proposed": delta,
            "delta_proposed_low": low,
            "delta_proposed_high": high,
            "finding_proposed": keeps(change.delta, self.study.tolerance),
            "frp_needed_proposed": needed["frp"],
            "frp_none_proposed": needed["frp_none"],
        }

    @staticmethod
    def _judged(delta: Three, tolerance: float) -> Row:
        figures = dict(zip(("delta_low", "delta_beta", "delta_high"), delta, strict=True))
        return figures | {"finding": keeps(delta, tolerance)}

    def _checks(self, change: Change) -> Iterator[Row]:
        """The finding under each thing that could make it too kind."""
        tolerance, theta = self.study.tolerance, change.theta

        def row(check: Challenge, other: Change, delta: Three | None = None, note: str = "") -> Row:
            judged = self._judged(
                delta or other.delta, 0 if check == Challenge.NO_TOLERANCE else tolerance
            )
            factor = np.nan if delta else other.factor
            return {"check": check, **judged, "recommended": factor, "note": note}

        if isinstance(theta, Paired) and not theta.rc_is_stated:
            yield row(Challenge.ASSUMED_CONCRETE, self._under(change, WithPriorConcrete(theta)))
        else:
            yield row(Challenge.ASSUMED_CONCRETE, change, note="the finding already assumes it")
        yield row(Challenge.NO_TOLERANCE, change)
        alone = next((x.theta for x in self.group.fit.alternatives if x.kind == OWN_SCHEME), None)
        if isinstance(alone, NoFit):
            yield row(Challenge.OWN_SCHEME, change, (np.nan, np.nan, np.nan), alone.reason)
        elif alone:
            yield row(Challenge.OWN_SCHEME, self._under(change, alone))
        else:
            yield row(Challenge.OWN_SCHEME, change, note="the finding rests on no others")
        heavy = change.delta_of_heavy
        note = "" if isinstance(theta, Paired) else "θ has no trend with the amount of FRP here"
        yield row(
            Challenge.HEAVY, change, heavy, "no design case has it" if np.isnan(heavy[1]) else note
        )

    def _corrections(self, change: Change, cost: Row, amounts: Amounts) -> Iterator[Row]:
        """The plain factor beside the factor that goes with a power of ρf·Ef."""
        if not (power := self.group.fit.power) or self._borrows:
            return
        corrected = change.corrected(power.power)
        for each, error, figures in (
            (change, power.error_plain, cost),
            (corrected, power.error_corrected, corrected.cost(amounts)),
        ):
            yield {
                "power": each.members.power,
                "reference_MPa": change.members.guide.model.limit_state.pairing.heavy,
                "recommended": each.factor,
                **dict.fromkeys(_OF_A_CORRECTION, np.nan),
                **figures,
                "error_left_out": error,
                "predicts_better": power.better and each is corrected,
            }

    def _least_sure(self, change: Change) -> str:
        """The members of which more tests would tell most."""
        members, doubtful = change.members, change.comparing.most_doubtful()
        extent, texts = members.guide.model.limit_state.extent, []
        for name, label, size, unit in (("d", "d", 1, "mm"), (STIFFNESS, "ρf·Ef", 1000, "GPa")):
            if name in extent:
                values = evaluate(extent[name], members.cases.values)[doubtful] / size
                ends = np.quantile(values, [0.25, 0.75], method="nearest")
                shown = dict.fromkeys(f"{float(f'{x:.2g}'):g}" for x in ends)
                texts.append(f"{label} of {' to '.join(shown)} {unit}")
        return (
            f"members with {' and '.join(texts)}, each with a control"
            if texts
            else "members with controls"
        )

    def _reason(self, change: Change, row: Row, checks: Mapping[Challenge, Keeps]) -> str:
        members, weight = change.members, change.members.cases.weight
        given = np.exp(weighted_mean(change.thetas["theta"].mu + np.zeros(len(weight)), weight))
        counted = weighted_mean(members.credit(members.published), weight)
        text = f"the FRP adds {given:.0%} of its prediction"
        if self._borrows:
            text += f" by {members.resistance.model.id}"
        elif np.isfinite(counted):
            text += f"; design uses {counted:.0%}"
        if row["finding"] == Keeps.UNDECIDED:
            more = row["more_programmes"]
            noun = "programme" if more == 1 else "programmes"
            text += f". {roughly(more).capitalize()} more {noun} would settle it"
        elif row["finding"] == Keeps.FALLS_SHORT:
            text += ": too little margin for the scatter"
        if row["finding"] != Keeps.FALLS_SHORT and checks[Challenge.HEAVY] == Keeps.FALLS_SHORT:
            text += ". Heavy FRP falls short"
        if self.group.fit.tested.leaning:
            text += ". An assumed input governs most of its tests"
        return text


_OF_A_CORRECTION = [
    "resistance_change",
    "frp_needed",
    "frp_none",
    "spread_beta",
    "spread_delta",
    "delta_heavy",
]
