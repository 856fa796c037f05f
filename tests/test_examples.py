"""Runs every command, example and notebook of the manual that needs no network.

Each page gets a folder with the manual's example files. The studies are thinned to keep this quick.
"""

import re
import runpy
import shlex
import socket
import subprocess
import sys
import tomllib
from contextlib import ExitStack
from pathlib import Path

import nbformat
import pandas as pd
import pytest
from distributed import Client

import reliab
from reliab.api import running

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
PUBLIC = re.compile("yang-shear|njfu-flexure|li-bond|shear-extended|tumialan")
BLOCK = re.compile(r"^```(\w+) ?(\S*)\n(.*?)^```", re.MULTILINE | re.DOTALL)
pytestmark = pytest.mark.filterwarnings("ignore::reliab.DataWarning")


def blocks(page):
    """Each one's language, file name if it has one, and text."""
    for language, name, text in BLOCK.findall(page.read_text("utf-8")):
        commented = re.match(r"# (\S+\.\w+)\n", text)
        yield language, commented[1] if commented else name, text


def in_prose(page):
    """The commands that are whole: not a command's bare name, nor a pattern."""
    spans = re.findall(r"`(reliab [^`]+)`", BLOCK.sub("", page.read_text("utf-8")))
    whole = (x for x in spans if not re.search(r"\b[A-Z]{2,}\b|\[", x))
    named = re.compile(r"reliab (data \w+|run|justify|table|compare|solve|calibrate|assess|fit)")
    return list(dict.fromkeys(" ".join(x.split()) for x in whole if not named.fullmatch(x)))


@pytest.fixture(autouse=True)
def _thinned(monkeypatch, tmp_path):
    def plan(study, tests, whole=running.plan):
        def thin(levels):
            return [levels[0], levels[-1]] if isinstance(levels, list) and levels[2:] else levels

        counts = {"monte_carlo_samples": 1000, "importance_samples": 200, "openturns_cases": 0}
        changes = {
            "models": study.models[: 1 if study.models[2:] else 2],
            "schemes": study.schemes[1:2] if study.schemes[2:] else study.schemes,
            "cases": {axis: thin(levels) for axis, levels in study.cases.items()},
            "uncertainty": study.uncertainty.model_copy(update={"resamples": 200}),
            "sensitivity": study.sensitivity.model_copy(update={"run": False}),
            "solvers": study.solvers.model_copy(update=counts),
        }
        if study.limit_state != "shear":  # each has a test of its own, with every model
            changes["schemes"], changes["formulations"] = study.schemes[:1], ["total"]
        if study.target:  # a study of an existing structure is slow, and has tests of its own
            changes["formulations"], changes["schemes"] = ["joint"], ["U"]
        return whole(study.model_copy(update=changes), tests)

    monkeypatch.setattr(running, "plan", plan)
    monkeypatch.setenv("LOKY_MAX_CPU_COUNT", "1")
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def shell(invoke):
    """Runs a line, and says whether it did. `.ci/run` runs those that install."""
    with socket.socket() as spare:
        spare.bind(("127.0.0.1", 0))
        port = spare.getsockname()[1]

    def run(line):
        line = line.split("&&")[-1].replace(".venv/bin/", "").replace("8786", str(port))
        line, _, output = line.partition(" > ")
        words = shlex.split(line, comments=True)
        if not words or words == ["pytest"] or words[1:2] == ["app"] or PUBLIC.search(line):
            return False
        if words[0] == "dask":
            quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
            program = [sys.executable, "-m", *words[:-1], "--no-dashboard"]
            servers.callback(servers.enter_context(subprocess.Popen(program, **quiet)).terminate)
            with Client(f"tcp://127.0.0.1:{port}", timeout=120, set_as_default=False) as client:
                if words[1] == "worker":
                    client.wait_for_workers(2, timeout=120)
            return True
        assert words[0] == "reliab", line
        done = invoke(*words[1:])
        assert (line, done.returncode, bool(done.stdout)) == (line, 0, True), done.stderr
        if output:
            Path(output).write_text(done.stdout, "utf-8")
        return True

    with ExitStack() as servers:
        yield run


def by_itself(name, text):
    """A TOML file that no command on its page names."""
    keys = tomllib.loads(text)
    if "project" in keys:  # a package's, and not reliab's
        assert "reliab.models" in keys["project"]["entry-points"]
    elif "variables" in keys:
        assert 2 < reliab.solve(name).beta < 5
    elif "columns" in keys:
        table = pd.read_csv("beams.csv").assign(bw_mm=20, scheme="Typ 2", **{"D (mm)": 1})
        table.rename(columns={"specimen": "Balken", "bw_mm": "Stegbreite"}).to_csv("x.csv")
        assert reliab.predict("x.csv", "fib-14", study=name)["ratio"].count() == 2
    else:
        assert reliab.run(name).factors["n"].any()


@pytest.mark.parametrize(
    "page",
    [p for p in PAGES if any(not PUBLIC.search(x) for *_, x in blocks(p)) or in_prose(p)],
    ids=lambda page: page.name,
)
def test_the_examples_of_a_page_run(page, shell, varied_beams):
    varied_beams(4).drop(columns="V_test_kN").to_excel("beams.xlsx", index=False)
    for _, name, text in (block for other in (*PAGES, page) for block in blocks(other) if block[1]):
        Path(name).write_text(text, "utf-8")
    lines, names = [], {}
    for language, name, text in blocks(page):
        if language == "python" and not name:
            exec(text, names)
        lines += filter(shell, text.splitlines() if language == "sh" else [])
    elsewhere = [x for other in PAGES for *_, text in blocks(other) for x in text.splitlines()]
    lines += filter(shell, (x for x in in_prose(page) if x not in (*lines, *elsewhere)))
    for language, name, text in blocks(page):
        if language == "toml" and not (name and name in " ".join(lines)):
            by_itself(name, text)


@pytest.mark.parametrize("user", ["committee", "consultant", "researcher"])
def test_a_notebook_runs_in_a_kernel_and_ships_with_what_it_shows(user, tmp_path):
    def shown(book):
        outputs = [x["data"] for cell in book.cells for x in cell.get("outputs", ())]
        texts = [
            re.sub(r"<style.*?</style>", "", x.get("text/html", ""), flags=re.S) for x in outputs
        ]
        parts = re.split(r"(\d+(?:\.\d+)?)", " ".join(texts))
        return [sorted(x) for x in outputs], parts[::2], list(map(float, parts[1::2]))

    path = ROOT / "notebooks" / f"{user}.ipynb"
    now = runpy.run_path(ROOT / "docs/notebooks.py")["executed"](path, tmp_path)
    (kinds, words, figures), stored = shown(now), shown(nbformat.read(path, as_version=4))
    assert (kinds, words) == stored[:2], "run python docs/notebooks.py"
    assert figures == pytest.approx(stored[2], abs=0.011)
    assert list(tmp_path.glob("*/*.html"))
