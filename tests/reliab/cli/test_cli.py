import io
import json
import subprocess
import sys

import pandas as pd
import pytest

STUDY = """
models = ["aci-440.2r-02"]
schemes = ["wrapped"]
uncertainty.resamples = 100
solvers = { monte_carlo_cases = 0, openturns_cases = 0 }
cases = { fc_MPa = 30, rho_w = 0.001, section = { bw_mm = 300, d_mm = 500 } }
"""


@pytest.fixture(scope="module")
def desk(tmp_path_factory, wrapped_beams, command):
    """A user's folder after one good run, and what that run printed."""
    folder = tmp_path_factory.mktemp("desk")
    tests = wrapped_beams([1.0, 1.1, 1.3, 1.2, 1.0, 1.15, 1.4, 1.3], [1, 1, 2, 2, 3, 3, 4, 4])
    tests.to_csv(folder / "tests.csv", index=False)
    tests[:3].to_csv(folder / "few.csv", index=False)
    tests.drop(columns="bw_mm").to_csv(folder / "missing.csv", index=False)
    tests.assign(d_mm=-300).to_csv(folder / "negative.csv", index=False)
    (folder / "study.toml").write_text(STUDY)
    (folder / "misspelt.toml").write_text("sede = 1\n" + STUDY)
    (folder / "unknown.toml").write_text('models = ["aci-440"]')
    return folder, command("run", "study.toml", "--tests", "tests.csv", "--jobs", 1, cwd=folder)


def test_run_prints_the_verdict_of_both_formulations_and_writes_its_files(desk):
    folder, done = desk
    assert done.returncode == 0
    assert "aci-440.2r-02: psi_f" in done.stdout
    listed = [name for name in ("component", "total", "joint") if f" {name} " in done.stdout]
    assert listed == ["component", "total"]
    joint = pd.read_csv(folder / "results/factors.csv").query("formulation == 'joint'")
    assert set(joint["status"]) == {"too_few_tests"}
    assert "100%" in done.stderr
    assert {path.name for path in (folder / "results").iterdir()} >= {
        *("uncertainty.csv", "beta.csv", "factors.csv", "results.json", "report.html")
    }


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("run --tests missing.csv", "missing.csv: missing column bw_mm"),
        ("run --tests negative.csv", "negative.csv, row 2 (B0), column d_mm: the effective depth"),
        ("run unknown.toml", "unknown.toml, key models: unknown model 'aci-440'"),
        ("run misspelt.toml", "misspelt.toml, key sede: unknown key 'sede'. Did you mean 'seed'?"),
        ("run tests.csv", "goes after --tests"),
        ("run --tests absent.csv", "absent.csv: no such file"),
        ("run --out tests.csv/results", "tests.csv is not a folder"),
        ("run --jobs 0", "jobs must be 1 or more"),
        ("predict tests.csv --model fib14", "unknown model 'fib14'. Did you mean 'fib-14'?"),
        ("fit published-shear --model fib-14 --formulation total", "missing column V_test_kN"),
    ],
)
def test_bad_input_exits_with_2_and_leaves_earlier_results_whole(desk, invoke, arguments, message):
    folder, _ = desk
    before = {path: path.read_bytes() for path in (folder / "results").iterdir()}
    done = invoke(*arguments.split(), cwd=folder)
    assert (done.returncode, done.stdout) == (2, "")
    assert message in done.stderr
    assert "Traceback" not in done.stderr
    assert {path: path.read_bytes() for path in (folder / "results").iterdir()} == before


def test_the_process_itself_ends_with_that_code_and_that_message_alone(desk, command):
    done = command("run", "--tests", "absent.csv", cwd=desk[0])
    assert (done.returncode, done.stdout) == (2, "")
    assert done.stderr.startswith("error: absent.csv: no such file")
    assert done.stderr.count("\n") == 1


def test_too_few_tests_exit_with_3(desk, invoke):
    folder, _ = desk
    fitted = invoke("fit", "few.csv", "--model", "fib-14", "--json", cwd=folder)
    assert fitted.returncode == 3
    assert json.loads(fitted.stdout)["median"] is None
    ran = invoke("run", "study.toml", "--tests", "few.csv", "--out", "few", "--jobs", 1, cwd=folder)
    assert ran.returncode == 3
    assert "3 usable tests from 2 programmes" in (folder / "few/report.html").read_text("utf-8")


def test_models(invoke):
    catalogue = {model["id"]: model for model in json.loads(invoke("models", "--json").stdout)}
    assert catalogue["aci-440.2r-02"]["factors"]["psi_f"] == {
        "side": 0.85,
        "U": 0.85,
        "wrapped": 0.95,
    }
    assert catalogue["tr55-2012"]["limit_state"] == "shear"
    assert "gamma_mm = 1.2 (unconfirmed)" in invoke("models").stdout


def test_predict_and_fit(desk, invoke):
    folder, _ = desk
    arguments = ("tests.csv", "--model", "aci-440.2r-02")
    table = pd.read_csv(io.StringIO(invoke("predict", *arguments, cwd=folder).stdout))
    assert list(table.columns[:5]) == ["specimen", "predicted", "unit", "ratio", "excluded"]
    assert list(table.iloc[1, :4]) == ["B1", pytest.approx(110.4), "kN", pytest.approx(1.1)]
    assert "1.18, 0.12" in invoke("fit", *arguments, cwd=folder).stdout


def test_the_command_line_starts_without_the_heavy_libraries():
    code = "import sys, reliab.cli; print({'numpy', 'pandas', 'openturns'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
