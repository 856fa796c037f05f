import io
import json
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from reliab import DataWarning, InputError, solve, solve_cases
from reliab.engine.problems import cases as cases_module
from reliab.engine.problems import sweep
from reliab.engine.solvers import batch

FILE = """
limit_state = "k * R - S"

[variables]
R = { distribution = "lognormal", mean = 200, cov = "v" }
S = { distribution = "lognormal", mean = 100, std = 20 }
k = 1.0
v = 0.1
rho = 0.3

[[correlation]]
between = ["R", "S"]
rho = "rho"
"""


def exact(k=1.0, v=0.1, rho=0.3):
    R, S = np.log1p(v**2), np.log1p(0.04)
    return (np.log(2 * k) - R / 2 + S / 2) / np.sqrt(R + S - 2 * np.log1p(rho * v * 0.2))


@pytest.fixture
def problem(tmp_path):
    (tmp_path / "p.toml").write_text(FILE)
    return tmp_path / "p.toml"


@pytest.mark.parametrize("engine", ["reliab", "openturns"])
@pytest.mark.parametrize("method", ["auto", "form", "sorm", "is"])
def test_columns_replace_constants_parameters_and_correlations(problem, method, engine):
    cases = pd.DataFrame(
        {"k": [0.3, 1, 2], "v": [0.3, 0.1, 0.05], "rho": [0, -0.5, 0.7]}, index=[7, 3, 5]
    )
    found = solve_cases(problem, cases, method=method, engine=engine)
    np.testing.assert_allclose(
        found["beta"], exact(**cases), atol=0.015 if method == "is" else 1e-4
    )
    np.testing.assert_allclose(found["pf"], stats.norm.sf(found["beta"]), rtol=1e-9)
    assert found["converged"].all()
    assert list(found.index) == [7, 3, 5]


@pytest.mark.filterwarnings("ignore::reliab.DataWarning")
@settings(max_examples=8)
@given(st.integers(1, 12), st.integers(1, 12), st.sampled_from(["form", "sorm", "is"]))
def test_results_do_not_depend_on_the_size_of_a_block(standard, outer, inner, method):
    problem = standard("k - u1 - 0.05*u2**2", constants={"k": 1})
    cases = {"k": np.linspace(-1, 2, 11)}

    def run():
        return solve_cases(problem, cases, method=method, samples=500, cov=0.3, jobs=1)

    with pytest.MonkeyPatch.context() as patch:
        whole = run()
        for name in ("QUICK", "SURVEYED", "SAMPLED"):
            patch.setattr(sweep, name, sweep.Pace(outer, 0))
        patch.setattr(batch, "BLOCK_NUMBERS", 50 * inner)
        pd.testing.assert_frame_equal(run(), whole, rtol=1e-6)


def test_the_quick_path_does_not_depend_on_the_block_or_on_the_workers(problem, monkeypatch):
    cases = {"k": np.random.default_rng(0).uniform(0.4, 3, 500)}
    whole = solve_cases(problem, cases, method="form", jobs=1)
    np.testing.assert_allclose(whole["beta"], exact(**cases), atol=1e-5)
    monkeypatch.setattr(sweep, "QUICK", sweep.Pace(77, 0))
    monkeypatch.setattr(batch, "BLOCK_NUMBERS", 100)
    for jobs in (1, 2):
        pd.testing.assert_frame_equal(
            solve_cases(problem, cases, method="form", jobs=jobs), whole, rtol=1e-12
        )


@pytest.mark.parametrize(
    "limit_state",
    ["min(6 - u2, 100*(a - b)**2 + 100*(3 - u1))", "6 - u2 - exp(9*(u1 - 3 - (a - b)**2))"],
)
def test_one_odd_case_among_many_keeps_its_nearer_design_point(standard, limit_state):
    """It is at no extreme of a column, and not among the evenly spread cases."""
    problem = standard(limit_state, constants={"a": 0, "b": 0})
    a, b = np.tile([0.0, 8.0], 150), np.tile([8.0, 0.0], 150)
    a[7] = b[7] = 4
    found = solve_cases(problem, {"a": a, "b": b}, method="form")["beta"]
    alone = solve(standard(limit_state, constants={"a": 4, "b": 4}), method="form").beta
    assert found[7] == pytest.approx(alone, abs=1e-5)
    assert alone < 3.3
    np.testing.assert_allclose(found.drop(7), 6, atol=1e-5)


def test_a_case_with_no_answer_keeps_its_row(standard):
    with pytest.warns(DataWarning, match="1 of 3 cases have a warning. That of row 1"):
        found = solve_cases(standard("2 + k*u1", 1, {"k": 1}), {"k": [1, 0, 0.5]}, method="form")
    np.testing.assert_allclose(found["beta"], [2, np.nan, 4])
    assert list(found["converged"]) == [True, False, True]
    assert found["pf_upper"][1] < 1e-4


@pytest.mark.parametrize(
    "content",
    [
        b"k,v\n1.5,0.1\n2,0.25\n",
        b"\xef\xbb\xbfk,v\r\n1.5,1e-1\r\n2,0.25",
        b"k;v\n1,5;0,1\n\n2;0,25\n;\n",
        b' k , v\n"1.5", 0.1\n2,0.25\n',
        "k\tv\n1.5\t0.1\n2\t0.25\n".encode("utf-16"),
    ],
)
def test_files_as_spreadsheets_save_them(problem, tmp_path, content):
    (tmp_path / "c.csv").write_bytes(content)
    found = solve_cases(problem, tmp_path / "c.csv", method="form")
    np.testing.assert_allclose(
        found["beta"], exact(np.array([1.5, 2]), np.array([0.1, 0.25])), atol=1e-5
    )


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (
            "k,v\n1,0.1\n\n2,-0.1\n",
            r"p\.toml, key variables\.R\.cov, for row 4 of .*c\.csv: should be pos",
        ),
        ("k,rho\n1,0\n1,0.9999\n", "correlation between R and S, for row 3 of"),
        ("k,v\n1,0.1\n2,\n", "row 3, column v: it needs a finite number"),
        ("k,v\n1,0.1\n2,1e999\n", "row 3, column v: it needs a finite number"),
        ("k,v\n1,0.1\n2,abc\n", "row 3, column v: 'abc' is not a number"),
        ("k,v\n1,0.1\n2\n", "row 3, column v: it needs a finite number"),
        ("k,R\n1,2\n", "column R is a random variable"),
        ("K,K (-)\n1,2\n", "two columns named k"),
        ("k,k\n1,2\n", "two columns named k"),
        ("x,y\n1,2\n", r"no column is named as a constant of the problem \(k, rho, v\)"),
        ("k\n", "no cases below the header"),
        ("k\n" + "1\n" * 101, "101 cases; the limit is 100"),
    ],
    ids=lambda text: text[:16],
)
def test_a_bad_file_of_cases_is_refused(problem, tmp_path, monkeypatch, content, message):
    monkeypatch.setattr(cases_module, "MAX_CASES", 100)
    (tmp_path / "c.csv").write_text(content)
    with pytest.raises(InputError, match=message):
        solve_cases(problem, tmp_path / "c.csv", method="form")


def test_a_header_in_another_case_or_with_a_unit_is_read_with_a_warning(problem, standard):
    with pytest.warns(DataWarning, match=r"column K \[-\] is read as k"):
        found = solve_cases(problem, {"K [-]": [1.5]}, method="form")
    assert found["beta"][0] == pytest.approx(exact(1.5), abs=1e-5)
    with pytest.raises(InputError, match="column AB could be Ab or aB"):
        solve_cases(standard("Ab + aB - u1", 1, {"Ab": 1, "aB": 2}), {"AB": [1]})


class TestCommand:
    def test_json_has_the_keys_that_scripts_rely_on(self, command, problem):
        done = command("solve", problem, "--json")
        found = json.loads(done.stdout)
        assert (done.returncode, done.stderr) == (0, "")
        assert found["beta"] == pytest.approx(exact())
        assert (found["method"], found["converged"], found["warnings"]) == ("form", True, [])
        assert found["pf_upper"] is None
        assert {"pf", "pf_cov", "alpha", "design_point"} <= set(found)

    def test_text_shows_beta_and_each_variable(self, command, problem):
        lines = command("solve", problem, "--method", "sorm").stdout.splitlines()
        assert lines[0].split() == ["beta", f"{exact():.4f}"]
        assert lines[-1].split()[:3] == ["S", "100", "20"]

    def test_no_answer_exits_with_3_and_bad_input_with_2(self, command, problem):
        done = command("solve", problem, "--method", "mc", "--samples", 100, "--json")
        assert (done.returncode, json.loads(done.stdout)["beta"]) == (3, None)
        problem.write_text(FILE.replace("limit_state", "limitstate"))
        done = command("solve", problem)
        assert (done.returncode, done.stdout) == (2, "")
        assert "p.toml, key limitstate: unknown key" in done.stderr

    def test_cases_come_back_as_safe_csv(self, command, problem, tmp_path):
        (tmp_path / "c.csv").write_text('name;k;beta\n=1+1;1,5;3\n"a,\n""b""";0;4\n')
        done = command("solve", problem, "--cases", tmp_path / "c.csv", "--method", "form")
        table = pd.read_csv(io.StringIO(done.stdout))
        assert list(table["name"]) == ["'=1+1", 'a,\n"b"']
        assert list(table["beta_input"]) == [3, 4]
        assert table["beta"][0] == pytest.approx(exact(1.5), abs=1e-5)
        assert table["pf"][1] == 1
        assert "column name has no effect" in done.stderr

    def test_a_sweep_by_form_loads_no_heavy_library(self, problem, tmp_path):
        (tmp_path / "c.csv").write_text("k\n1\n2\n")
        program = [sys.executable, "-X", "importtime", "-m", "reliab", "solve", problem]
        options = ["--cases", tmp_path / "c.csv", "--method", "form"]
        done = subprocess.run([*program, *options], capture_output=True, text=True, check=True)
        loaded = {line.split("|")[-1].strip() for line in done.stderr.splitlines()}
        assert "numpy" in loaded
        assert loaded.isdisjoint({"pandas", "scipy.special", "openturns", "joblib", "pydantic"})
