"""What moves one group's factor: each programme, and each assumption, changed one at a time.

All are against the code's target, and by the batched solver.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from reliab.engine.calibration.factor import status
from reliab.engine.solvers.engine import BATCHED, engine_named
from reliab.factors.group import Group
from reliab.factors.members import Members
from reliab.factors.solver import Solved, Solver, Thetas
from reliab.guides.study.schema import Study
from reliab.uncertainty.families import Widened, marginal_of
from reliab.uncertainty.summary import Fit
from reliab.uncertainty.theta import Fitted, NoFit, Theta

Row = dict[str, Any]
PROGRAMMES, PRIORS = 3, 3
"""So many are solved in full: those that promise to move β most, and those with the largest α²."""


class Variants:
    def __init__(
        self, group: Group, study: Study, target: float, solver: Solver, published: Solved
    ) -> None:
        self.group, self.study, self.target = group, study, target
        self.solver, self.published = solver.but(engine=engine_named(BATCHED)), published
        self.calibrated = self.solver.needed(group.thetas, target, published)[1]

    def table(self, fit: Fit, without: list[tuple[list[str], Theta]]) -> pd.DataFrame:
        rows = [
            *self._programmes(without),
            *self._priors(),
            *self._distributions(fit),
            *self._evidence(),
        ]
        counts = {"n": fit.n, "n_programmes": fit.n_programmes, "slope": np.nan, "aic": np.nan}
        return pd.DataFrame([{"kind": "", "variant": ""} | counts | row for row in rows])

    def _row(
        self, kind: str, variant: str, thetas: Thetas | NoFit, members: Members | None = None
    ) -> Row:
        row = {"kind": kind, "variant": variant, "beta_published": np.nan, "calibrated": np.nan}
        if isinstance(thetas, NoFit):
            return row | {"status": thetas.status}
        solver = self.solver.but(members)
        solved = solver.solve(thetas, self.published.factor, self.published)
        found = solver.about(thetas, self.target, self.calibrated.moved(self.published, solved))
        beta = solver.mean(solved)
        factor = solver.search.result(found)
        return row | {"beta_published": beta, "calibrated": factor, "status": status(found)}

    def _programmes(self, without: list[tuple[list[str], Theta]]) -> Iterator[Row]:
        single = [(names[0], fit) for names, fit in without if len(names) == 1]
        points, order = self.calibrated.points, list(self.calibrated.batch.variables)

        def promise(fit: Theta) -> float:
            """The change in mean β, from how far θ moves at the design point."""
            change = np.zeros(len(points.beta))
            for name, other in fit.fitted(self.group.covariate).items():
                i = order.index(name)
                x, slope = self.group.thetas[name].linearise(points.design_point[i])
                change -= (
                    points.alpha[i]
                    * np.log(other.from_normal(points.design_point[i]) / x)
                    * x
                    / slope
                )
            return abs(np.nansum(change * self.solver.weight))

        for name, fit in sorted(single, key=lambda item: -promise(item[1]))[:PROGRAMMES]:
            counts = {
                "n": int(fit.counts @ fit.likelihood.size),
                "n_programmes": int(fit.counts.sum()),
            }
            yield (
                self._row("programme", f"without {name}", fit.fitted(self.group.covariate)) | counts
            )

    def _priors(self) -> Iterator[Row]:
        members, settings = self.group.members, self.study.sensitivity
        alpha = dict(
            zip(
                self.published.batch.variables,
                np.nanmean(self.published.points.alpha, axis=1),
                strict=True,
            )
        )
        names = [name for name in alpha if name not in self.group.thetas]
        for name in sorted(names, key=lambda name: -abs(alpha[name]))[:PRIORS]:
            prior, shift = members.priors[name], 1 + np.sign(alpha[name]) * settings.prior_shift
            wider = prior.model_copy(update={"cov": prior.cov * settings.prior_cov})
            changes = {
                f"{name}: COV {wider.cov:.3g}, not {prior.cov:.3g}": replace(
                    members, priors={**members.priors, name: wider}
                ),
                f"{name}: mean × {shift:.3g}": replace(members, shifts={name: shift}),
            }
            for text, changed in changes.items():
                yield self._row("prior", text, self.group.thetas, changed)

    def _distributions(self, fit: Fit) -> Iterator[Row]:
        if fit.slope is not None or fit.between_stated:
            return
        k = fit.n_programmes
        for family in fit.distributions:
            parent = marginal_of(family["distribution"], family["mean"], family["cov"])
            # Maximum likelihood does not allow for the fitted mean, as the main fit does.
            widened = Widened(parent, np.sqrt((k + 1) / (k - 1)), k - 1)
            yield self._row("distribution", family["distribution"], {"theta": widened}) | {
                "aic": family["aic"]
            }

    def _evidence(self) -> Iterator[Row]:
        for other in self.group.fit.alternatives:
            theta, covariate = other.theta, self.group.members.covariates(other.covariate)
            thetas = theta.fitted(covariate) if isinstance(theta, Fitted) else theta
            row = self._row(other.kind, other.name, thetas)
            if isinstance(theta, Theta) and theta.likelihood.sloped:
                row["slope"] = theta.best[3]
            yield row | {"n": other.n, "n_programmes": other.n_programmes}
