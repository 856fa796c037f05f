"""One group's factor against a target, with its interval and its verdict."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import cached_property, partial
from typing import Any

import numpy as np
import pandas as pd

from reliab.engine.calibration.factor import status, weighted_mean
from reliab.engine.seeds import stream
from reliab.engine.status import Status
from reliab.factors.comparing import Comparing
from reliab.factors.curves import Point, share_below
from reliab.factors.group import Group
from reliab.factors.intervals import Intervals
from reliab.factors.sampling import about_design_points, spread
from reliab.factors.solver import Solved, Solver
from reliab.factors.verdicts import Verdict
from reliab.guides.study.schema import Study
from reliab.spec import Array
from reliab.uncertainty.theta import Fitted

Three = tuple[float, float, float]
"""A figure between the ends of its interval."""
SAMPLED_CASES = 128


def within(figure: float, ends: Array) -> Three:
    """The small-sample allowance can take a figure past an end, which then moves to hold it."""
    if np.isnan([figure, *ends]).any():
        return np.nan, figure, np.nan
    return min(figure, *ends), figure, max(figure, *ends)


class Doubt:
    """How the doubt about θ shows in some members' figures."""

    def __init__(self, group: Group, plausible: Array, solver: Solver, published: Solved) -> None:
        assert isinstance(group.theta, Fitted)
        self.group, self.plausible = group, plausible
        self.given = solver, group.theta, plausible, group.covariate, published

    @cached_property
    def comparing(self) -> Comparing:
        return Comparing(*self.given)

    @cached_property
    def intervals(self) -> Intervals | Comparing:
        return Intervals(*self.given) if self.group.members.resistance.one_ratio else self.comparing

    @property
    def moves_the_parent(self) -> bool:
        """Whether β with no FRP is in doubt too."""
        return bool(self.group.thetas.keys() & {*self.group.members.resistance.bare_uncertainties})

    def of_margin(self, target: float, parent: bool) -> Array:
        """The interval of the mean β less the target. The `parent` one moves with θ."""
        if parent and self.moves_the_parent:
            return self.comparing.of_change()
        return self.intervals.of_beta - target

    def of_strictness(self, near: Solved, target: float, parent: bool) -> Array:
        if parent and self.moves_the_parent:
            return self.comparing.of_keeping(near, target)
        return self.intervals.of_strictness(near, target)


class Judgement:
    """What the two targets share. A stated θ has no `plausible` sets, and gives no verdict."""

    def __init__(self, group: Group, study: Study, solver: Solver, plausible: Array | None) -> None:
        self.group, self.study, self.solver = group, study, solver
        self.published = solver.solve(group.thetas, group.members.published)
        self.doubt = None
        if plausible is not None and np.isfinite(solver.mean(self.published)):
            self.doubt = Doubt(group, plausible, solver, self.published)
        self.calibrated: dict[float, Solved] = {}
        """For each target that a factor reaches."""

    @cached_property
    def proposed(self) -> "Judgement | None":
        """As if the proposed factors were the published ones."""
        members = self.group.members
        if not (values := members.guide.proposal(members.scheme)):
            return None
        members = replace(members, guide=members.guide.with_factors(values))
        solver = Solver(members, self.solver.objective, self.solver.engine)
        plausible = self.doubt.plausible if self.doubt else None
        return Judgement(replace(self.group, members=members), self.study, solver, plausible)

    @property
    def of_beta(self) -> Array:
        """The interval of the mean β at the published factors."""
        return self.doubt.intervals.of_beta if self.doubt else np.full(2, np.nan)

    def _around(self, target: float, parent: bool) -> Three:
        """The mean β less the target, in its interval."""
        ends = self.doubt.of_margin(target, parent) if self.doubt else np.full(2, np.nan)
        return within(self.solver.mean(self.published) - target, ends)

    def points(self, targets: Mapping[str, float]) -> dict[str, Point]:
        """Those of `factors.csv`, once each target has been tried."""
        members, proposed = self.group.members, self.proposed
        reached = {name: self.calibrated.get(target) for name, target in targets.items()}
        return {
            "published": Point(members, self.published, self.of_beta),
            **(
                {"proposed": Point(proposed.group.members, proposed.published, proposed.of_beta)}
                if proposed
                else {}
            ),
            **{name: Point(members, x) for name, x in reached.items() if x},
        }

    def against(self, target: float, if_independent: float, parent: bool = False) -> dict[str, Any]:
        """`if_independent` is the mean β with no allowance for programmes."""
        if np.isnan(target):
            own, why = self.solver.mean(self.published), "there is no member without the FRP"
            missing = (Status.NOT_CONVERGED, "FORM did not converge for the members with no FRP")
            state, why = missing if self.group.has_parent else (Status.NO_PARENT, why)
            return {"beta_published": own, "status": state, "verdict": Verdict.NONE, "reason": why}
        solver, search, members, beta = (
            self.solver,
            self.solver.search,
            self.group.members,
            self.published.beta,
        )
        mean = solver.mean(self.published)
        best, solved = (
            solver.needed(self.group.thetas, target, self.published)
            if np.isfinite(mean)
            else (np.nan, self.published)
        )
        ends = np.full(2, np.nan)
        if self.doubt and not np.isnan(best):
            ends = self.doubt.of_strictness(solved, target, parent)
        (beta_low, _, beta_high), (lax, _, strict) = within(mean, self.of_beta), within(best, ends)

        judge = partial(self._verdict, (lax, best, strict), if_independent - mean)
        verdict, owed = judge(members.published, self._around(target, parent))
        reason = "; ".join(filter(None, [self._reason(best, lax, strict), owed]))
        row = {
            "beta_published": mean,
            "beta_published_low": beta_low,
            "beta_published_high": beta_high,
            "beta_published_min": pd.Series(beta).min(),
            "share_below_target": share_below(beta, solver.weight, target),
            "share_extrapolated": solver.weight[np.array(self.group.outside) != ""].sum(),
            "status": status(best),
            "verdict": verdict,
            "reason": reason,
        }
        row |= self._proposed(target, parent, judge)
        if status(best) != Status.OK:
            return row

        factor = search.factor(best)
        solved = self.calibrated[target] = solver.exactly(self.group.thetas, factor, solved)
        values = [search.result(end) for end in (lax, strict)]
        low, high = values if search.higher_is_safer else values[::-1]
        return row | {
            "calibrated": factor,
            "low": low,
            "high": high,
            "beta_calibrated": solver.mean(solved),
            "beta_calibrated_sampled": self._sampled(solved),
            "credit_calibrated": weighted_mean(members.credit(factor), solver.weight),
        }

    def _verdict(
        self, needed: Three, allowance: float, factor: float | None, margin: Three
    ) -> tuple[str, str]:
        """With its reason, if it is withheld.

        `needed` are strictnesses, and `margin` is β less the target.
        `allowance` is what the programmes cost in β. With no `factor`, β alone decides.
        """
        (lax, best, strict), (low, mean, high), search = needed, margin, self.solver.search
        if np.isnan(best) or not self.doubt:
            return Verdict.NONE, ""
        own = np.nan if factor is None else np.clip(search.strictness(factor), *search.grid(2))
        if low >= 0 and (factor is None or own >= strict):
            return Verdict.SUPPORTED, ""
        if not (high < 0 and (factor is None or own < lax)):
            return Verdict.UNDECIDED, ""
        if self.group.leans and not mean + allowance < 0:
            return (
                Verdict.UNDECIDED,
                "the shortfall is owed to the stated deviation between programmes",
            )
        return Verdict.NOT_SUPPORTED, ""

    def _proposed(
        self, target: float, parent: bool, judge: Callable[..., tuple[str, str]]
    ) -> dict[str, Any]:
        if not (proposed := self.proposed):
            return {}
        members, solved = self.group.members, proposed.published
        values = members.guide.proposal(members.scheme)
        low, mean, high = within(self.solver.mean(solved), proposed.of_beta)
        margin = proposed._around(target, parent)
        published = members.guide.published(members.scheme)
        alone = all(x == published[n] for n, x in values.items() if n != members.guide.calibrate)
        return {
            "proposed": solved.factor,
            "proposed_factors": ", ".join(f"{name} {x:g}" for name, x in values.items()),
            "beta_proposed": mean,
            "beta_proposed_low": low,
            "beta_proposed_high": high,
            "share_below_target_proposed": share_below(solved.beta, self.solver.weight, target),
            "verdict_proposed": judge(solved.factor if alone else None, margin)[0],
        }

    def _reason(self, best: float, lax: float, strict: float) -> str:
        low, high = self.solver.search.bounds
        span = f"{self.group.members.guide.calibrate} from {low:g} to {high:g}"
        words = {
            Status.UNREACHABLE: f"no {span} reaches the target",
            Status.ALWAYS_MET: f"every {span} meets the target",
            Status.NOT_CONVERGED: "FORM did not converge for more than 1% of the cases",
        }
        stated = (
            ["θ is a stated prior, so no test bears on these figures"] if not self.doubt else []
        )
        if status(best) != Status.OK:
            return "; ".join([words[status(best)], *stated])
        if stated:
            return stated[0]
        open_ends = dict.fromkeys(
            words[status(end)] for end in (lax, strict) if status(end) != Status.OK
        )
        return "; ".join(
            f"the interval is open: for some plausible θ, {text}" for text in open_ends
        )

    def _sampled(self, solved: Solved) -> float:
        """The mean β by importance sampling. It corrects FORM's, which takes only some cases."""
        streams = partial(stream, self.study.seed, "calibrated", *self.group.key.values())
        samples = max(self.study.solvers.importance_samples // 4, 100)
        some, solver = spread(solved.beta, SAMPLED_CASES), self.solver
        if np.ptp(solver.weight) > 1e-12:  # a few cases might then hold most of the weight
            some = list(range(solved.batch.size))
        batch, points = solved.batch.take(some), solved.points.take(some)
        sampled = about_design_points(batch, points, samples, streams, solver.engine)["beta"]
        return solver.mean(solved) + weighted_mean(sampled - points.beta, solver.weight[some])
