"""Measures the engine beside OpenTURNS and Pystra, and prints the table of docs/performance.md.

    pip install ".[benchmark]" && python studies/benchmarks/speed.py

It takes a few minutes, needs two idle cores, and exits with 1 if a requirement is not met.
"""

import os

for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "OPENTURNS_NUM_THREADS"):
    os.environ[variable] = "1"  # read when the libraries load

import io
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import chdir, redirect_stdout, suppress
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import peers
import psutil

import reliab
from reliab.cli.common import app
from reliab.engine.seeds import stream
from reliab.engine.solvers import series
from reliab.engine.solvers.engine import engine_named
from reliab.factors.sampling import about_design_points
from reliab.guides.study.load import load_study
from reliab.tasks.run.plan import plan

PROBLEM = Path(__file__).resolve().with_name("member.toml")
Row = tuple[str, str, str, bool]
"""What is measured, the figure, the requirement, and whether it is met."""


def fastest(work: Callable[[], Any], repeats: int = 3) -> tuple[float, Any]:
    """The least time in seconds, since other load on a machine only ever adds to it."""
    seconds = []
    for _ in range(repeats):
        start = time.perf_counter()
        result = work()
        seconds.append(time.perf_counter() - start)
    return min(seconds), result


def write_cases(count: int) -> str:
    cases = np.random.default_rng(0).uniform([1.8, 0.1, 0.6], [3.2, 0.7, 1.0], (count, 3))
    np.savetxt(f"{count}.csv", cases, fmt="%.4f", delimiter=",", header="z,aQ,aG", comments="")
    return f"{count}.csv"


def arguments(cases: str, method: str = "form", jobs: int = 1) -> list[str]:
    return ["solve", str(PROBLEM), "--cases", cases, "--method", method, "--jobs", str(jobs)]


def command(given: list[str], watch: bool = False) -> float:
    """Runs it as a user would. With `watch`, gives the peak memory of all its processes in MB."""
    peak = 0
    with Path("out.csv").open("w") as out:
        process = psutil.Popen(
            [sys.executable, "-m", "reliab", *given], stdout=out, stderr=subprocess.DEVNULL
        )
        while watch and process.poll() is None:
            with suppress(psutil.Error):
                family = [process, *process.children(recursive=True)]
                peak = max(peak, sum(member.memory_info().rss for member in family))
            time.sleep(0.01)
        if process.wait():
            raise SystemExit(f"reliab {' '.join(given)} failed")
    return peak / 1e6


def form_rows() -> Iterator[Row]:
    def loaded() -> None:
        with redirect_stdout(io.StringIO()):
            app(given, standalone_mode=False)

    given = arguments(write_cases(100_000))
    whole = fastest(partial(command, given), 7)[0] / 1e5
    warm = fastest(loaded, 5)[0] / 1e5
    solved = pd.read_csv("out.csv", nrows=100)
    yield (
        "FORM, `solve --cases`, 100,000 cases: the whole command",
        f"{whole * 1e6:.1f} µs a case",
        "",
        True,
    )
    yield "The same without Python's start", f"{warm * 1e6:.1f} µs a case", "", True
    for name, solve, needed in (
        ("OpenTURNS `FORM`", peers.openturns_form, 500),
        (
            "OpenTURNS's optimiser alone, with one transformation for all cases",
            peers.openturns_search,
            0,
        ),
        ("Pystra", peers.pystra_form, 0),
    ):
        seconds, beta = fastest(partial(solve, solved[["z", "aQ", "aG"]].to_numpy()))
        each, gap = seconds / len(solved), np.abs(beta - solved["beta"]).max()
        ratios = f"{each / whole:,.0f} and {each / warm:,.0f} times as long"
        figure = f"{each * 1e3:.2f} ms a case: {ratios}; β within {gap:.0e}"
        yield (
            name,
            figure,
            f"{needed} times" if needed else "",
            each / whole >= needed and gap < 0.01,
        )


def study_row() -> Row:
    study, seconds = load_study("shear"), np.zeros(2)
    groups = [group for group in plan(study, study.tests).groups if group.thetas]
    for group in groups:
        members = group.members
        batch = members.problem(group.thetas, members.design_resistance(members.published))
        for i, (engine, cases) in enumerate(
            (("reliab", batch), ("openturns", batch.take(slice(0, None, 61))))
        ):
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

    count = 4_000_000
    ours = fastest(partial(reliab.solve, PROBLEM, method="mc", samples=count))[0] / count
    theirs = fastest(partial(peers.openturns_sample, count // 4))[0] / (count // 4)
    yield "Crude sampling", f"{ours * 1e9:.0f} ns a sample", "", True
    yield "Drawing its seven normals alone", f"{fastest(normals)[0] / count * 1e9:.0f} ns", "", True
    figure = f"{theirs * 1e9:.0f} ns: {theirs / ours:.1f} times as long"
    yield "Crude sampling by OpenTURNS", figure, "3 times", theirs / ours >= 3
    slow = fastest(partial(peers.pystra_sample, 10_000), 1)[0] / 10_000
    yield (
        "Crude sampling by Pystra",
        f"{slow * 1e6:.0f} µs: {slow / ours:,.0f} times as long",
        "",
        True,
    )

    read = reliab.Problem.read(PROBLEM)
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
    peaks = [command(arguments("1000000.csv", jobs=jobs), watch=True) for jobs in (1, 2)]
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
    print("| Measure | Result | Required |\n|---|---|---|")
    missed = False
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        os.environ["RELIAB_HOME"] = folder
        for rows in (
            form_rows,
            lambda: [study_row()],
            flexure_rows,
            sampling_rows,
            scale_rows,
            lambda: [reading_row()],
        ):
            for name, figure, required, met in rows():
                print(
                    f"| {name} | {figure} | {required}{'' if met else ' **(not met)**'} |",
                    flush=True,
                )
                missed |= not met
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
