"""The default study beside that of the first release, which is taken from the clone's history."""

import filecmp
import io
import subprocess
import tarfile
import warnings
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np
from reliab_studies.branches_apart import least_beta
from timing import Row, command, fastest

import reliab
from reliab.engine.solvers.branches import nearest_form
from reliab.guides.study.load import load_study
from reliab.tasks.run.plan import plan

RELEASE = "102572c"


def _release() -> Path:
    """Its code, to run on the same libraries."""
    clone, folder = Path(__file__).resolve().parents[2], Path("release").resolve()
    archive = subprocess.check_output(["git", "archive", RELEASE], cwd=clone)
    with tarfile.open(fileobj=io.BytesIO(archive)) as files:
        files.extractall(folder, filter="data")
    for name in ("models", "studies"):
        (folder / name).rename(folder / f"reliab_{name}")
    return folder


def rows() -> Iterator[Row]:
    release = _release()
    study = str(release / "reliab_studies" / "shear.toml")
    runs = (
        partial(command, ["run", "--out", "old"], True, release),
        partial(command, ["run", study, "--out", "same"], True),
        partial(command, ["run", "--out", "new"], True),
    )
    # In turn, since a machine's speed drifts.
    timed = np.array([[fastest(run, 1) for run in runs] for _ in range(2)])
    (old, same, new), peak = timed[:, :, 0].min(axis=0), timed[:, -1, 1].max()
    yield (
        f"The default study of release {RELEASE}, with all its files, on two cores",
        f"{old:.0f} s then, and {same:.0f} s now: {old / same:.1f} times as fast",
        "3 times",
        old / same >= 3,
    )
    yield (
        "Today's default study, with all its files, on two cores",
        f"{new:.0f} s, which is {new / old:.0%} of the old one's time; {peak:.0f} MB in all",
        "At most 50%, and under 1 GB",
        new <= old / 2 and peak < 1000,
    )

    with warnings.catch_warnings(action="ignore"):
        each = [
            fastest(partial(reliab.findings, {"models": [model], "schemes": ["U"]}, jobs=1), 2)[0]
            for model in load_study("shear").models
        ]
    yield (
        "`reliab.findings` for one guide and scheme, in a running Python",
        f"{min(each):.1f} to {max(each):.1f} s: at most 1/{old / max(each):.0f} of the old time",
        "1/20",
        max(each) <= old / 20,
    )

    alone = fastest(partial(command, ["run", "--jobs", "1", "--out", "alone"]), 1)[0]
    names = "findings.csv", "factors.csv", "beta.csv", "uncertainty.csv"
    alike = all(filecmp.cmp(f"new/{name}", f"alone/{name}", shallow=False) for name in names)
    figure = f"{alone:.0f} s; the CSV files {'are the same' if alike else 'differ'}"
    yield "Today's default study with `--jobs 1`", figure, "The same", alike


def branch_rows() -> Iterator[Row]:
    gaps = []
    for group in plan(load_study("shear"), None).groups:
        if group.solvable:
            members = group.members
            batch = members.problem(group.thetas, members.design_resistance(members.published))
            gaps.append(nearest_form(batch).beta - least_beta(batch))
    gap = np.abs(np.concatenate(gaps))
    name = f"β of its {gap.size:,} cases, beside the least of their branches solved apart"
    yield name, f"Within {gap.max():.4f}", "0.002", gap.max() <= 0.002
