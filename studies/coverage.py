"""How often the 90% intervals hold the truth, in simulated databases of eight programmes.

    python -m reliab_studies.coverage

Each database gets the intervals that a run would give, and those from plain resampling of its
programmes. The true factor is the one that the true θ needs. It takes about ten minutes.
"""

import sys
from dataclasses import astuple, dataclass

import numpy as np
import pandas as pd
from joblib import Parallel, delayed
from scipy.interpolate import RegularGridInterpolator

from reliab.engine.solvers.distributions import Lognormal
from reliab.engine.solvers.engine import BATCHED, engine_named
from reliab.factors.group import Group
from reliab.factors.intervals import Intervals
from reliab.factors.solver import Solver
from reliab.guides.study.load import load_study
from reliab.guides.study.schema import Study
from reliab.spec import Array
from reliab.tasks.run.plan import plan
from reliab.uncertainty.likelihood import best_fit, interval_ends
from reliab.uncertainty.theta import Theta

SIZES = (1, 2, 3, 3, 4, 5, 6, 8)
TARGET = 3.5
MEMBERS = {
    "models": ["fib-14"],
    "schemes": ["wrapped"],
    "formulations": ["component"],
    "sensitivity": {"run": False},
    "cases": {
        "section": {"bw_mm": 300, "d_mm": 500},
        "fc_MPa": 30,
        "rho_w": 0.0015,
        "load_ratio": 0.4,
    },
}


@dataclass(frozen=True)
class Truth:
    median: float
    deviation: float
    """Of ln θ."""
    icc: float


TRUTHS = (Truth(1.0, 0.5, 0.7), Truth(1.0, 0.3, 0.3), Truth(0.5, 0.9, 0.7))
"""The first is like the real tests. In the last, 4% of the tests are censored."""


def coverage(truth: Truth, databases: int, sets: int = 1000, resamples: int = 0) -> pd.Series:
    """The share of the databases in which each kind of interval holds the truth."""
    study = load_study(MEMBERS)
    group = plan(study, study.tests).groups[0]
    solver = Solver(group.members, study.objective, engine_named(BATCHED))

    def needed(mu: float, deviation: float) -> float:
        thetas = {"theta": Lognormal(np.exp(mu), deviation)}
        return solver.needed(thetas, TARGET, solver.solve(thetas, group.members.published))[0]

    true_mu, strictness = np.log(truth.median), needed(np.log(truth.median), truth.deviation)
    assert np.isfinite(strictness)
    axes = (
        true_mu + np.linspace(-2, 2, 21) * truth.deviation,
        np.linspace(0.05, 2.5, 21) * truth.deviation,
    )
    table = (
        [[np.clip(needed(mu, sd), -9, 9) for sd in axes[1]] for mu in axes[0]]
        if resamples
        else np.zeros((21, 21))
    )
    surface = RegularGridInterpolator(axes, table, bounds_error=False, fill_value=None)

    rows = []
    for seed in range(databases):
        theta = _simulated(truth, group, study, seed)
        ends = _intervals(theta, group, solver, sets, seed)
        if resamples:
            generator = np.random.default_rng([seed, 1])
            counts = generator.multinomial(
                len(SIZES), np.full(len(SIZES), 1 / len(SIZES)), resamples
            )
            fits = np.transpose([best_fit(theta.likelihood, row, theta.best) for row in counts])
            again = np.hstack(theta.likelihood.log_normals(fits, group.covariate)["theta"])
            ends |= {
                "median, resampled": np.quantile(again[:, 0], [0.05, 0.95]),
                "factor, resampled": np.quantile(surface(again), [0.05, 0.95]),
            }
        rows.append(
            {
                name: min(x) <= (true_mu if "median" in name else strictness) <= max(x)
                for name, x in ends.items()
            }
        )
    return pd.DataFrame(rows).mean()


def _simulated(truth: Truth, group: Group, study: Study, seed: int) -> Theta:
    generator = np.random.default_rng(seed)
    programme = np.repeat(range(len(SIZES)), SIZES)
    between, within = (
        generator.standard_normal(len(SIZES))[programme],
        generator.standard_normal(len(programme)),
    )
    score = np.sqrt(truth.icc) * between + np.sqrt(1 - truth.icc) * within
    tests = pd.DataFrame(
        {"programme": programme, "ratio": truth.median * np.exp(truth.deviation * score)}
    )
    theta = group.members.resistance.fit(tests, study.uncertainty)
    assert isinstance(theta, Theta)
    return theta


def _intervals(
    theta: Theta, group: Group, solver: Solver, sets: int, seed: int
) -> dict[str, Array]:
    """On ln θ's mean and on the strictness, each with the figure itself."""
    plausible, fitted = theta.plausible(sets, seed), theta.fitted(group.covariate)
    published = solver.solve(fitted, group.members.published)
    best, solved = solver.needed(fitted, TARGET, published)
    ends = Intervals(solver, theta, plausible, group.covariate, published).of_strictness(
        solved, TARGET
    )
    return {
        "median": plausible[0, list(interval_ends(plausible[0]))],
        "factor": np.append(ends, best),
    }


def main() -> int:
    runs = [(truth, 600, 1000, 0) for truth in TRUTHS] + [(TRUTHS[0], 200, 200, 100)]
    *ours, plain = Parallel(-1)(delayed(coverage)(*run) for run in runs)
    print("| True median, deviation of ln θ, icc | Median | Factor |\n|---|---|---|")
    names = [", ".join(map(str, astuple(truth))) for truth in TRUTHS]
    resampled = plain[["median, resampled", "factor, resampled"]]
    names.append("The first, by plain resampling")
    for name, shares in zip(names, [*ours, resampled], strict=True):
        print(f"| {name} | {shares.iloc[0]:.0%} | {shares.iloc[1]:.0%} |")
    return int(not all(shares.between(0.85, 0.95).all() for shares in ours))


if __name__ == "__main__":
    sys.exit(main())
