import gc
import io
import os
import shutil
import subprocess
import sys
from contextlib import ExitStack, chdir, redirect_stderr, redirect_stdout
from pathlib import Path
from unittest.mock import patch

import numpy as np
import pandas as pd
import pytest
from hypothesis import settings
from playwright.sync_api import sync_playwright

import reliab
from reliab import cli
from reliab.data.public import NAMED
from reliab.guides.catalogue import all_models

ADDED = {name: entry.path for name, entry in NAMED.items() if entry.url}
"""Found on import, before the tests are given a RELIAB_HOME of their own."""
FLAGS = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
    "--no-first-run",
]
# With so many libraries loaded, the usual rate of collection takes about a tenth of the time.
gc.set_threshold(100_000, 20, 20)
settings.register_profile("quick", derandomize=True, max_examples=20, deadline=None, database=None)
settings.load_profile("quick")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Tests that share a slow fixture go to one process, so that it is made once."""
    for item in items:
        for name in {
            "default_run",
            "cluster",
            "workers",
            "desk",
            "beam_run",
            "remade",
            "judged",
        }.intersection(item.fixturenames):
            item.add_marker(pytest.mark.xdist_group("cluster" if name == "workers" else name))


@pytest.fixture(scope="session", autouse=True)
def _own_home(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("RELIAB_HOME", str(tmp_path_factory.mktemp("home")))
        yield


@pytest.fixture(scope="session")
def root():
    return Path(__file__).parents[1]


@pytest.fixture(scope="session")
def command():
    """Runs the command line as a user would, in a folder of the caller's choice."""

    def run(*arguments, cwd=None):
        program = [sys.executable, "-m", "reliab", *map(str, arguments)]
        return subprocess.run(program, cwd=cwd, capture_output=True, encoding="utf-8", check=False)

    return run


@pytest.fixture(scope="session")
def invoke():
    """As `command`, but in this process, which has already paid for the imports."""

    def run(*arguments, cwd="."):
        program, code = ["reliab", *map(str, arguments)], 0
        out, err = (io.TextIOWrapper(io.BytesIO(), "utf-8", write_through=True) for _ in range(2))
        with (
            pytest.MonkeyPatch.context() as patch,
            chdir(cwd),
            redirect_stdout(out),
            redirect_stderr(err),
        ):
            patch.setattr(sys, "argv", program)
            try:
                cli.main()
            except SystemExit as ending:
                code = ending.code
        printed = (pipe.buffer.getvalue().decode().replace("\r\n", "\n") for pipe in (out, err))
        return subprocess.CompletedProcess(program, code, *printed)

    return run


@pytest.fixture(scope="session")
def small_study():
    """Makes a study of one guide, one scheme and six cases, with some keys changed."""

    def make(cases=None, **keys):
        grid = {
            "section": {"bw_mm": 300, "d_mm": 500, "h_mm": 550},
            "fc_MPa": 30,
            "rho_w": 0.0015,
            "frp": [{"tf_mm": tf, "wf_mm": 100, "sf_mm": 150} for tf in (0.167, 0.334)],
            "load_ratio": [0.2, 0.4, 0.6],
        }
        return {
            "models": ["fib-14"],
            "schemes": ["U"],
            "saved_fit": "",
            "uncertainty": {"resamples": 200},
            "sensitivity": {"run": False},
            "solvers": {
                "monte_carlo_samples": 20_000,
                "monte_carlo_cases": 1,
                "openturns_cases": 1,
            },
            "cases": grid | (cases or {}),
            **keys,
        }

    return make


@pytest.fixture(scope="session")
def wrapped_beams():
    """Makes tests of one wrapped beam whose ratios to ACI 440.2R's predictions are given."""

    def make(theta, programme):
        theta = np.asarray(theta)
        Vf = 2 * 0.2 * 230_000 * 0.004 * 300 / 1000
        Vc = np.sqrt(36) / 6 * 200 * 300 / 1000
        beam = {"scheme": "wrapped", "bw_mm": 200, "d_mm": 300, "fc_MPa": 36, "rho_w": 0}
        frp = {"Ef_MPa": 230_000, "ffu_MPa": 3500, "tf_mm": 0.2, "wf_mm": 100, "sf_mm": 100}
        return pd.DataFrame(
            {
                "specimen": [f"B{i}" for i in range(len(theta))],
                "programme": [f"P{p}" for p in programme],
                **beam,
                **frp,
                "Vf_test_kN": theta * Vf,
                "V_test_kN": np.maximum(theta, 0.2) * (Vc + Vf),
            }
        )

    return make


@pytest.fixture(scope="session")
def varied_beams():
    """Makes sound tests of wrapped beams, six a programme. Against ACI 440.2R, θrc has a median of
    1.5 and a deviation of 0.1 between programmes, θ has 0.9 and 0.3, and a test adds 0.05."""

    def make(programmes, seed=0):
        rng, n = np.random.default_rng(seed), 6 * programmes

        def each_programme(values):
            return np.repeat(values, 6)

        bw, d, fc = (
            each_programme(rng.uniform(*ends, programmes)).round(1)
            for ends in ((120, 300), (200, 600), (20, 50))
        )
        tf = rng.choice([0.111, 0.167, 0.222, 0.334], n)
        wf = np.tile([20, 35, 50, 75, 100, 150], programmes)
        Vc, Vf = np.sqrt(fc) / 6 * bw * d / 1000, 2 * tf * wf / 150 * 230_000 * 0.004 * d / 1000
        theta_rc, theta = (
            each_programme(m * rng.lognormal(0, s, programmes)) for m, s in ((1.5, 0.1), (0.9, 0.3))
        )
        V = (theta_rc * Vc + theta * Vf) * rng.lognormal(0, 0.05, n)
        names = {
            "specimen": [f"B{i}" for i in range(n)],
            "programme": each_programme([f"Lab{p} 2020" for p in range(programmes)]),
        }
        section = {
            "scheme": "wrapped",
            "bw_mm": bw,
            "h_mm": d + 50,
            "d_mm": d,
            "a_over_d": 3,
            "fc_MPa": fc,
            "rho_w": 0,
        }
        frp = {"Ef_MPa": 230_000, "ffu_MPa": 3500, "tf_mm": tf, "wf_mm": wf, "sf_mm": 150}
        results = {
            "V_test_kN": V.round(3),
            "Vf_test_kN": (theta * Vf * rng.lognormal(0, 0.1, n)).round(3),
        }
        return pd.DataFrame(names | section | frp | results)

    return make


@pytest.fixture(scope="session")
def default_run():
    """The guides of the headline, and ACI. No finding rests on the sampling or the variants."""
    models = ["cnr-dt200-2013", "aci-440.2r-17", "fib-14"]
    solvers = {"importance_samples": 400, "monte_carlo_samples": 100_000}
    return reliab.run({"models": models, "sensitivity": {"run": False}, "solvers": solvers}, jobs=1)


@pytest.fixture(scope="session")
def variable():
    """Makes a variable's table from its distribution, mean and standard deviation."""
    return lambda distribution, mean, std: {"distribution": distribution, "mean": mean, "std": std}


@pytest.fixture(scope="session")
def standard(variable):
    """Makes a problem in standard normal variables u1, u2 and so on."""

    def make(limit_state, count=2, constants=None, **keys):
        normals = {f"u{i + 1}": variable("normal", 0, 1) for i in range(count)}
        return reliab.Problem(limit_state, normals | (constants or {}), **keys)

    return make


@pytest.fixture(scope="session")
def added():
    """Gives the user's copy of a public database, or skips. None has a licence to be bundled."""

    def path(name):
        if not ADDED[name].exists():
            pytest.skip(f"needs `reliab data add {name}`")
        return ADDED[name]

    return path


@pytest.fixture(scope="session")
def unconditioned():
    """Lifts the conditions of ACI's shear guides, for sums that are about something else."""

    def lifted():
        stack = ExitStack()
        for name in ("aci-440.2r-02", "aci-440.2r-17"):
            stack.enter_context(patch.dict(all_models()[name].format.conditions, clear=True))
        return stack

    return lifted


@pytest.fixture
def any_design(unconditioned):
    with unconditioned():
        yield


@pytest.fixture(scope="module")
def browser():
    found = map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))
    if not (path := next(filter(None, found), None)):
        stop = pytest.fail if os.environ.get("RELIAB_REQUIRE_BROWSER") else pytest.skip
        stop("there is no chromium, chromium-browser or google-chrome on the PATH")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path, args=FLAGS)
        yield browser
        browser.close()
