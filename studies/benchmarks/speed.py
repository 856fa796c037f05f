"""Measures the engine beside OpenTURNS and Pystra, and prints the table of docs/performance.md.

    pip install ".[benchmark]" && python studies/benchmarks/speed.py

It takes a quarter of an hour, needs a clone with its history and two idle cores,
and exits with 1 if a figure is short of its aim.
"""

import os

for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "OPENTURNS_NUM_THREADS"):
    os.environ[variable] = "1"  # read when the libraries load

import sys
import tempfile
from collections.abc import Iterator
from contextlib import chdir
from dataclasses import replace
from functools import partial
from pathlib import Path

import main_job
import numpy as np
import pandas as pd
from peers import Peer
from timing import Row, command, fastest

import reliab
from reliab.engine.seeds import stream
from reliab.engine.solvers import series
from reliab.engine.solvers.engine import engine_named
from reliab.factors.sampling import about_design_points
from reliab.guides.study.load import load_study
from reliab.tasks.run.plan import plan

SMOOTH, BRANCHES = (Path(__file__).resolve().with_name(f"{x}.toml") for x in ("member", "branches"))
SWEEPS = {
    SMOOTH: {"z": (1.8, 3.2), "aQ": (0.1, 0.7), "aG": (0.6, 1.0)},
    BRANCHES: {"t": (0.1, 0.4), "S": (150_000, 250_000)},
}


def write_cases(count: int, problem: Path = SMOOTH) -> str:
    ranges, name = SWEEPS[problem], f"{problem.stem}-{count}.csv"
    low, high = np.transpose(list(ranges.values()))
    cases = np.random.default_rng(0).uniform(low, high, (count, len(ranges)))
    np.savetxt(name, cases, fmt="%.4f", delimiter=",", header=",".join(ranges), comments="")
    return name


def arguments(cases: str, method: str = "form", jobs: int = 1, problem: Path = SMOOTH) -> list[str]:
    return ["solve", str(problem), "--cases", cases, "--method", method, "--jobs", str(jobs)]


def form_rows(problem: Path, kind: str) -> Iterator[Row]:
    given, peer = arguments(write_cases(100_000, problem), problem=problem), Peer.read(problem)
    ours, solved = fastest(partial(command, given), 5)[0] / 1e5, pd.read_csv("out.csv", nrows=200)
    name = f"FORM on {kind}: `solve --cases` with 100,000 cases, the whole command"
    yield name, f"{ours * 1e6:.1f} µs a case", "", True
    others = [
        ("OpenTURNS's `FORM` on it", peer.openturns_form, 500),
        ("OpenTURNS's bare optimiser on it", peer.openturns_search, 0),
    ]
    for name, solve, needed in others + [("Pystra on it", peer.pystra_form, 0)] * (
        problem == SMOOTH
    ):
        seconds, beta = fastest(partial(solve, solved[list(peer.case)].to_numpy()), 2)
        each, above = seconds / len(solved), beta - solved["beta"]
        figure = f"{each * 1e3:.2f} ms a case: {each / ours:,.0f} times as long; "
        if farther := np.mean(above > 0.002):
            figure += f"in {farther:.1%} of the cases it stops on a farther branch"
        else:
            figure += f"β within {above.abs().max():.0e}"
        met = each / ours >= needed and above.min() > -0.002
        yield name, figure, f"{needed} times" if needed else "", met


def study_row() -> Row:
    study, seconds = load_study("shear"), np.zeros(2)
    groups = [
        group
        for group in plan(study, study.tests).groups
        if group.thetas and group.key["scheme"] == "U"
    ]
    for group in groups:
        members = group.members
        batch = members.problem(group.thetas, members.design_resistance(members.published))
        # As a plain function, g goes to OpenTURNS's FORM class.
        plain = replace(batch.take(slice(0, None, 61)), g=partial(batch.g))
        for i, (engine, cases) in enumerate((("reliab", batch), ("openturns", plain))):
            seconds[i] += fastest(partial(engine_named(engine).form, cases, None))[0] / cases.size
    ratio = seconds[1] / seconds[0]
    name = "FORM on the default study's Python models, against OpenTURNS"
    return (
        name,
        f"{seconds[0] / len(groups) * 1e6:.0f} µs a case: {ratio:,.0f} times as fast",
        "500 times",
        ratio >= 500,
    )


def flexure_rows() -> Iterator[Row]:
    grid = {
        "fc_MPa": np.linspace(20, 35, 10).tolist(),
        "rho_l": np.linspace(0.004, 0.008, 8).tolist(),
        "load_ratio": np.linspace(0.2, 0.7, 8).tolist(),
        "end_gap_mm": 25,
    }
    keys = {
        "models": ["matthys-2000-flexure"],
        "schemes": ["unanchored"],
        "formulations": ["total"],
    }
    group = plan(load_study({"limit_state": "flexure", "cases": grid, **keys}), None).groups[0]
    members, ours, theirs = group.members, engine_named("reliab"), engine_named("openturns")
    batch = members.problem(group.thetas, members.design_resistance(members.published))
    batch, some = batch.take(slice(10_000)), slice(0, 10_000, 250)
    seconds, solved = fastest(partial(series.solve, batch, ours.form))
    each = seconds / batch.size
    name = f"FORM on {batch.size:,} flexure cases, six modes as a series system"
    yield name, f"{each * 1e6:.0f} µs a case", "", bool(np.isfinite(solved.beta).all())
    for name, solve in (
        ("OpenTURNS `FORM` on each mode", partial(series.solve, batch.take(some), theirs.form)),
        ("OpenTURNS `FORM` once, on the least mode", partial(theirs.form, batch.take(some), None)),
    ):
        seconds, found = fastest(solve, 1)
        slow, gap = seconds / len(found.beta), np.abs(found.beta - solved.beta[some]).max()
        figure = f"{slow * 1e3:.0f} ms a case: {slow / each:,.0f} times as long; β within {gap:.0e}"
        yield name, figure, "100 times", slow / each >= 100
    sampled = about_design_points(batch, solved, 4000, partial(stream, 1, "is"), ours)
    gap = sampled["beta"] - solved.beta
    figure = (
        f"{gap.mean():+.3f} in the mean, and {gap[np.abs(gap).argmax()]:+.2f} at most; "
        f"{np.mean(np.abs(gap) > 0.1):.0%} are over 0.1"
    )
    yield "Importance sampling on those systems, less FORM", figure, "", True


def sampling_rows() -> Iterator[Row]:
    def normals() -> None:
        generator, block = np.random.Generator(np.random.SFC64(0)), np.empty((7, 8000))
        for _ in range(count // 8000):
            generator.standard_normal(out=block)

    count, peer = 4_000_000, Peer.read(SMOOTH)
    ours = fastest(partial(reliab.solve, SMOOTH, method="mc", samples=count))[0] / count
    theirs = fastest(partial(peer.openturns_sample, count // 4))[0] / (count // 4)
    yield "Crude sampling", f"{ours * 1e9:.0f} ns a sample", "", True
    yield "Drawing its seven normals alone", f"{fastest(normals)[0] / count * 1e9:.0f} ns", "", True
    figure = f"{theirs * 1e9:.0f} ns: {theirs / ours:.1f} times as long"
    yield "Crude sampling by OpenTURNS", figure, "3 times", theirs / ours >= 3
    slow = fastest(partial(peer.pystra_sample, 10_000), 1)[0] / 10_000
    yield (
        "Crude sampling by Pystra",
        f"{slow * 1e6:.0f} µs: {slow / ours:,.0f} times as long",
        "",
        True,
    )

    read = reliab.Problem.read(SMOOTH)
    found = reliab.solve(reliab.Problem(read.limit_state, {**read.variables, "z": 2.705}), cov=0.02)
    assert found.pf is not None
    saving = (1 - found.pf) / (found.pf * 0.02**2) / found.evaluations
    figure = f"{found.evaluations:,} evaluations: {saving:,.0f} times fewer than crude sampling"
    yield (
        f"pf to a COV of 2% at β = {found.beta:.2f}, by `auto`",
        figure,
        "1,000 times",
        saving >= 1000,
    )


def scale_rows() -> Iterator[Row]:
    cases = write_cases(3000)
    one, two = (fastest(partial(command, arguments(cases, "is", jobs)), 2)[0] for jobs in (1, 2))
    figure = f"{one:.1f} s and {two:.1f} s: {one / two:.2f} times as fast"
    yield (
        "One worker and two, on 3,000 cases by importance sampling",
        figure,
        "1.6 times",
        one / two >= 1.6,
    )
    small, large = (fastest(partial(command, arguments(write_cases(n))))[0] for n in (10**5, 10**6))
    figure = f"{small:.2f} s and {large:.2f} s: {large / small:.1f} times as long"
    yield "100,000 cases and a million, by FORM", figure, "At most 11 times", large / small <= 11
    peaks = [command(arguments("member-1000000.csv", jobs=jobs), watch=True) for jobs in (1, 2)]
    figure = f"{peaks[0]:.0f} MB with one worker, {peaks[1]:.0f} MB with two"
    yield "Memory for a million cases, over all processes", figure, "Under 1 GB", max(peaks) < 1000


def reading_row() -> Row:
    def fitted(count: int) -> float:
        rng, name = np.random.default_rng(0), f"tests-{count}.csv"
        beams = {"specimen": range(count), "programme": np.arange(count) // 10, "scheme": "wrapped"}
        sizes = {
            n: rng.uniform(low, 2 * low, count).round(1)
            for n, low in (("bw_mm", 150), ("d_mm", 250), ("fc_MPa", 25))
        }
        frp = {"Ef_GPa": 230, "ffu_MPa": 3500, "rho_f": rng.uniform(5e-4, 2e-3, count).round(6)}
        pd.DataFrame(beams | sizes | frp).assign(
            Vf_test_kN=rng.lognormal(4.5, 0.3, count).round(2)
        ).to_csv(name, index=False)
        return fastest(partial(command, ["fit", name, "--model", "fib-14"]), 1)[0]

    small, large = fitted(10_000), fitted(100_000)
    figure = f"{small:.1f} s and {large:.1f} s: {large / small:.1f} times as long"
    return (
        "`reliab fit` on 10,000 tests and 100,000, ten a programme",
        figure,
        "At most 11 times",
        large / small <= 11,
    )


def main() -> int:
    print("| Measure | Result |\n|---|---|")
    missed = False
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        os.environ["RELIAB_HOME"] = folder
        for rows in (
            partial(form_rows, BRANCHES, "a formula with branches"),
            main_job.rows,
            main_job.branch_rows,
            partial(form_rows, SMOOTH, "a smooth formula"),
            lambda: [study_row()],
            flexure_rows,
            sampling_rows,
            scale_rows,
            lambda: [reading_row()],
        ):
            for name, figure, required, met in rows():
                short = "" if met else f" **(short of its aim: {required})**"
                print(f"| {name} | {figure}{short} |", flush=True)
                missed |= not met
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
