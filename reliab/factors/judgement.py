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
from reliab.factors.curves import Point, share_below
from reliab.factors.group import Group
from reliab.factors.intervals import Intervals
from reliab.factors.sampling import about_design_points
from reliab.factors.solver import Solved, Solver
from reliab.factors.verdicts import Verdict
from reliab.guides.study.schema import Study

Three = tuple[float, float, float]
"""A figure between the ends of its interval."""


class Judgement:
    """What the two targets share. A stated θ has no `intervals`, and gives no verdict."""

    def __init__(
        self,
        group: Group,
        study: Study,
        solver: Solver,
        published: Solved,
        intervals: Intervals | None,
    ) -> None:
        self.group, self.study, self.intervals = group, study, intervals
        self.solver, self.published = solver, published
        self.calibrated: dict[float, Solved] = {}
        """For each target that a factor reaches."""

    @cached_property
    def proposed(self) -> Point | None:
        """Solved as if the proposed factors were the published ones."""
        members, intervals = self.group.members, self.intervals
        if not (values := members.guide.proposal(members.scheme)):
            return None
        members = replace(members, guide=members.guide.with_factors(values))
        solver = Solver(members, self.solver.objective, self.solver.engine)
        solved = solver.solve(self.group.thetas, members.published)
        if not intervals:
            return Point(members, solved, np.full(2, np.nan))
        own = Intervals(solver, intervals.theta, intervals.plausible, intervals.covariate, solved)
        return Point(members, solved, own.of_beta)

    def points(self, targets: Mapping[str, float]) -> dict[str, Point]:
        """Those of `factors.csv`, once each target has been tried."""
        members, interval = self.group.members, self.intervals.of_beta if self.intervals else None
        reached = {name: self.calibrated.get(target) for name, target in targets.items()}
        return {
            "published": Point(members, self.published, interval),
            **({"proposed": self.proposed} if self.proposed else {}),
            **{name: Point(members, x) for name, x in reached.items() if x},
        }

    def against(self, target: float, if_independent: float) -> dict[str, Any]:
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
        ends = of_beta = np.full(2, np.nan)
        if self.intervals:
            of_beta = self.intervals.of_beta
            ends = ends if np.isnan(best) else self.intervals.of_strictness(solved, target)
        # The figure itself has the small-sample allowance, which can take it past an end.
        (beta_low, _, beta_high), (lax, _, strict) = (
            np.full(3, np.nan) if np.isnan(x).any() else np.sort(x)
            for x in ([*of_beta, mean], [*ends, best])
        )

        judge = partial(self._verdict, target, (lax, best, strict), if_independent - mean)
        verdict, owed = judge(members.published, (beta_low, mean, beta_high))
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
        row |= self._proposed(target, judge)
        if status(best) != Status.OK:
            return row

        factor = search.factor(best)
        solved = self.calibrated[target] = solver.solve(self.group.thetas, factor, solved)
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
        self, target: float, needed: Three, allowance: float, factor: float | None, beta: Three
    ) -> tuple[str, str]:
        """With its reason, if it is withheld. `needed` are strictnesses, and `beta` mean indices.

        `allowance` is what the programmes cost in β. With no `factor`, β alone decides.
        """
        (lax, best, strict), (low, mean, high), search = needed, beta, self.solver.search
        if np.isnan(best) or not self.intervals:
            return Verdict.NONE, ""
        own = np.nan if factor is None else np.clip(search.strictness(factor), *search.grid(2))
        if low >= target and (factor is None or own >= strict):
            return Verdict.SUPPORTED, ""
        if not (high < target and (factor is None or own < lax)):
            return Verdict.UNDECIDED, ""
        if self.group.leans and not mean + allowance < target:
            return (
                Verdict.UNDECIDED,
                "the shortfall is owed to the stated deviation between programmes",
            )
        return Verdict.NOT_SUPPORTED, ""

    def _proposed(self, target: float, judge: Callable[..., tuple[str, str]]) -> dict[str, Any]:
        if not (point := self.proposed):
            return {}
        members, solved, ends = self.group.members, point.solved, point.interval
        assert ends is not None
        values, mean = members.guide.proposal(members.scheme), self.solver.mean(solved)
        low, high = np.minimum(ends.min(), mean), np.maximum(ends.max(), mean)
        published = members.guide.published(members.scheme)
        alone = all(x == published[n] for n, x in values.items() if n != members.guide.calibrate)
        return {
            "proposed": solved.factor,
            "proposed_factors": ", ".join(f"{name} {x:g}" for name, x in values.items()),
            "beta_proposed": mean,
            "beta_proposed_low": low,
            "beta_proposed_high": high,
            "share_below_target_proposed": share_below(solved.beta, self.solver.weight, target),
            "verdict_proposed": judge(solved.factor if alone else None, (low, mean, high))[0],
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
            ["θ is a stated prior, so no test bears on these figures"] if not self.intervals else []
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
        """The mean β by importance sampling. A mean needs fewer samples a case."""
        streams = partial(stream, self.study.seed, "calibrated", *self.group.key.values())
        samples = max(self.study.solvers.importance_samples // 4, 100)
        sampled = about_design_points(
            solved.batch, solved.points, samples, streams, self.solver.engine
        )
        return weighted_mean(sampled["beta"], self.solver.weight)
