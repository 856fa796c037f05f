"""How often the 90% intervals of Δβ and of the recommended factor hold the truth.

    python -m reliab_studies.paired_coverage [DATABASES]

Beams are simulated by the paired model, with parameters like those of the real tests. Each database
is read, fitted and judged as in a run, for every scheme that it has enough tests of. The truth is
by FORM on every case, under the true parameters. It takes about half an hour.
"""

import sys
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from joblib import Parallel, delayed

from reliab.engine.calibration.objectives import MEAN
from reliab.engine.solvers.distributions import Lognormal
from reliab.engine.solvers.engine import BATCHED, engine_named
from reliab.factors.finding import Change
from reliab.factors.members import Members
from reliab.factors.solver import Solver
from reliab.guides.cases import span
from reliab.guides.guide import resolve_guides
from reliab.guides.study.load import load_study
from reliab.spec import Array
from reliab.uncertainty.evidence import Evidence
from reliab.uncertainty.formulations.joint import Joint
from reliab.uncertainty.scheme_fits import scheme_fits
from reliab.uncertainty.theta import Correlated, Fitted

ACI, SCHEMES = "aci-440.2r-17", ("side", "U", "wrapped")
STUDY: dict[str, Any] = {
    "models": [ACI],
    "formulations": ["joint"],
    "cases": {"fc_MPa": 30, "rho_w": [0.001, 0.0025], "load_ratio": 0.4},
}


@dataclass(frozen=True)
class Truth:
    """Medians are at d = 300 mm and ρf·Ef = 300 MPa. The rest are deviations of logarithms."""

    rc: float = 1.45
    frp: tuple[float, float, float] = (1.0, 0.95, 1.8)
    power: float = -0.5
    between: tuple[float, float] = (0.19, 0.35)
    within: tuple[float, float] = (0.15, 0.25)
    correlation: float = 0.4
    """Of the two effects of a programme."""
    error: float = 0.06

    def medians(self, x: Any, scheme: str) -> tuple[Array, Array]:
        size = np.log(x["d"] / 300)
        rc = 0.1 * (x["rho_w"] == 0) - 0.2 * size + 0.15 * x["flanged"]
        frp = (
            self.power * np.log(x["rho_f"] * x["Ef"] / 300)
            - 0.2 * size
            - 0.2 * x["rho_w"] * x["fyw"]
        )
        return self.rc * np.exp(rc), self.frp[SCHEMES.index(scheme)] * np.exp(frp)

    def thetas(self, members: Members) -> Correlated[Lognormal]:
        rc, frp = self.medians(members.at_means, members.scheme)
        whole = np.hypot(self.between, self.within)
        thetas = {"theta_rc": Lognormal(rc, whole[0]), "theta": Lognormal(frp, whole[1])}
        shared = self.correlation * np.prod(self.between) / np.prod(whole)
        return Correlated(thetas | {"theta_test": Lognormal(1.0, self.error)}, shared)


def beams(truth: Truth, programmes: int, seed: int, faulty: int = 0) -> pd.DataFrame:
    """Each programme has one or two controls, and two to four beams with each.

    Of the `faulty` ones, every other gives loads for shears, and the rest one ply of two.
    """
    random, rows = np.random.default_rng([programmes, seed]), list[dict[str, Any]]()
    formulation = Joint.of(resolve_guides(load_study(STUDY))[ACI])
    for p in range(programmes):
        u, other = random.standard_normal(2)
        v = truth.correlation * u + np.sqrt(1 - truth.correlation**2) * other
        d, schemes = (
            np.exp(random.uniform(np.log(200), np.log(800))),
            random.choice(SCHEMES, 2, False),
        )
        x = {"bw": d * random.uniform(0.4, 0.6), "d": d, "df": d, "fc": random.uniform(22, 45)}
        x |= {"a_over_d": random.uniform(2.5, 4), "flanged": 1.0 * (random.random() < 0.3)}
        x |= {"Ef": 230e3, "ffu": 3500.0, "fyw": 400.0, "angle": 90.0}
        wrong = (p + seed) % 2 + 1 if p < faulty else 0
        for x["rho_w"] in random.choice([0, 0.001, 0.002, 0.003], random.integers(1, 3), False):
            of_control = np.exp(truth.between[0] * u + truth.within[0] * random.standard_normal())
            control_error = random.lognormal(0, truth.error)
            for _ in range(random.integers(2, 5)):
                x["rho_f"] = np.exp(random.uniform(np.log(50), np.log(1200))) / x["Ef"]
                x["tf"] = max(x["rho_f"] * x["bw"] / 2, 0.11)
                terms = formulation.terms(x | {"scheme": (scheme := str(random.choice(schemes)))})
                rc, frp = truth.medians(x, scheme)
                concrete = rc * of_control * terms["bare"]
                frp = frp * np.exp(
                    truth.between[1] * v + truth.within[1] * random.standard_normal()
                )
                V = (concrete + frp * terms["gain"]) * random.lognormal(0, truth.error)
                loads, plies = (2 if wrong == 1 else 1), (2 if wrong == 2 else 1)
                rows.append(
                    {"specimen": f"B{len(rows)}", "programme": f"Lab{p} 2020", "scheme": scheme}
                    | {f"{name}_mm": x[name] for name in ("bw", "d")}
                    | {f"{name}_MPa": x[name] for name in ("fc", "Ef", "ffu", "fyw")}
                    | {name: x[name] for name in ("a_over_d", "flanged", "rho_w")}
                    | {"tf_mm": x["tf"] / plies, "rho_f": x["rho_f"] / plies}
                    | {"V_test_N": loads * V, "Vf_test_N": loads * (V - concrete * control_error)}
                )
    return pd.DataFrame(rows)


def trial(truth: Truth, programmes: int, seed: int, faulty: int = 0) -> list[dict[str, Any]]:
    """For each scheme with a fit, the ends of the two intervals less the true values."""
    study, engine = load_study(STUDY, seed=seed), engine_named(BATCHED)
    guides = resolve_guides(study)
    guide, joint = guides[ACI], Joint.of(guides[ACI])
    evidence = Evidence.read(study, beams(truth, programmes, seed, faulty), guides)
    cases, rows = span(study.cases, guide.model.limit_state), []
    fits = scheme_fits(evidence, joint, evidence.table(joint, None), SCHEMES, thorough=False)
    for scheme, fit in fits.items():
        if not isinstance(theta := fit.theta, Fitted):
            continue
        combination = study.combinations[guide.combination]
        members = Members(guide, scheme, cases, combination, joint, guide.basis.priors)
        solver, true = Solver(members, MEAN, engine), truth.thetas(members)
        solved = solver.solve(true, members.published)
        bare = float(engine.form(members.parent_problem(true), None).beta @ cases.weight)
        factor = solver.search.result(solver.needed(true, bare, solved)[0])
        sets = theta.plausible(study.uncertainty.resamples, seed)
        change = Change(solver, theta, sets, members.covariates())
        (low, _, high), ends = change.delta, change.recommended()
        delta = solver.mean(solved) - bare
        rows.append(
            {
                "delta": low <= delta <= high,
                "factor": not (
                    ends["recommended_low"] > factor or ends["recommended_high"] < factor
                ),
                "too kind": delta < low,
            }
        )
    return rows


def main(databases: int = 120) -> int:
    print(
        "| Programmes | With gross errors | Findings | Δβ | Factor | True Δβ below the interval |"
    )
    print("|---|---|---|---|---|---|")
    covered = True
    for programmes, faulty in ((8, 0), (50, 0), (8, 1), (50, 5)):
        seeds = range(databases // 2 if faulty else databases)
        trials = Parallel(-1)(delayed(trial)(Truth(), programmes, seed, faulty) for seed in seeds)
        table = pd.DataFrame([row for rows in trials for row in rows])
        shares = " | ".join(f"{x:.0%}" for x in table.mean())
        print(
            f"| {programmes} | {faulty} | {len(table)} of {3 * len(seeds)} | {shares} |", flush=True
        )
        covered &= bool(faulty or table[["delta", "factor"]].mean().between(0.85, 0.95).all())
    return int(not covered)


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
