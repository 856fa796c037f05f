import os

import pandas as pd
import pytest

import reliab

# For the wraps of `wrapped_beams`, this is ACI 440.2R's equation.
PLAIN = "def Vf(bw, df, Ef, rho_f):\n    return rho_f * bw * df * Ef * 0.004\n"
STUDY = """tests = "beams.csv"
models = ["{model}"]
schemes = ["wrapped"]
formulations = ["component"]
uncertainty.resamples = 100
sensitivity.run = false
solvers = {{ monte_carlo_samples = 10_000, monte_carlo_cases = 1, openturns_cases = 1 }}
[cases]
section = {{ bw_mm = 300, d_mm = 500, h_mm = 550 }}
frp = {{ tf_mm = 0.334, wf_mm = 100, sf_mm = 150 }}
fc_MPa = 30
rho_w = 0.001
"""


@pytest.fixture
def beams(wrapped_beams):
    return wrapped_beams([0.8, 0.9, 1.3, 1.5, 1.0, 1.1, 0.7, 0.95], [1, 1, 2, 2, 3, 3, 4, 4])


def test_a_file_and_a_plug_in_get_the_beta_and_factor_of_the_same_catalogue_model(
    beams, command, tmp_path, monkeypatch
):
    """Chajes's model is this one with a strain of 0.005."""
    site = tmp_path / "site"
    (site / "ours-1.0.dist-info").mkdir(parents=True)
    (site / "ours-1.0.dist-info/METADATA").write_text("Name: ours\nVersion: 1.0\n")
    (site / "ours-1.0.dist-info/entry_points.txt").write_text("[reliab.models]\nplugged = ours\n")
    (site / "ours.py").write_text(PLAIN.replace("0.004", "0.005"))
    monkeypatch.setenv("PYTHONPATH", str(site), prepend=os.pathsep)
    (tmp_path / "mine.py").write_text(PLAIN.replace("0.004", "0.005"))
    beams.to_csv(tmp_path / "beams.csv", index=False)
    (tmp_path / "s.toml").write_text(STUDY.format(model='mine.py", "plugged", "chajes-1995'))

    done = command("run", tmp_path / "s.toml", "--jobs", 2, "--out", "o", cwd=site)
    assert done.returncode == 0, done.stderr
    factors = pd.read_csv(site / "o/factors.csv").query("target == 'code'").set_index("model")
    figures = factors[["beta_published", "calibrated"]]
    assert figures.notna().all(axis=None)
    for own in ("mine", "plugged"):
        assert list(figures.loc[own]) == pytest.approx(list(figures.loc["chajes-1995"]), abs=0.01)
    assert "not verified" in done.stdout


@pytest.mark.parametrize(
    "strain",
    ["0.004", "min(0.004, Ef)", "np.min([0.004 + 0 * Ef, Ef])", "math.sqrt(Ef) * 0 + 4e-3"],
)
def test_a_function_need_not_take_arrays(beams, tmp_path, strain):
    (tmp_path / "m.py").write_text(
        "import math\nimport numpy as np\n" + PLAIN.replace("0.004", f"({strain})")
    )
    ratio = reliab.predict(beams, str(tmp_path / "m.py"))["ratio"]
    assert list(ratio) == pytest.approx([0.8, 0.9, 1.3, 1.5, 1.0, 1.1, 0.7, 0.95])


def test_its_own_factor_gives_the_design_value(beams, tmp_path):
    text = PLAIN.replace("rho_f)", "rho_f, *, gamma=1)").replace("0.004", "0.004 / gamma")
    (tmp_path / "m.py").write_text(text + 'FACTORS = {"gamma": 1.5}\n')
    table = reliab.predict(beams, str(tmp_path / "m.py"), design=True)
    assert table["predicted"][0] == pytest.approx(110.4 / 1.5)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("x = 1\ny = z\n", r"m\.py, line 2: NameError"),
        ("def V(bw): ...\n", "must define a function named Vf"),
        ("def Vf(width): ...\n", "unknown input.*width"),
        ("def Vf(Vf_test): ...\n", "unknown input.*Vf_test"),
        ("def Vf(bw):\n    return bw * k\n", r"m\.py, line 2: NameError"),
        ("def Vf(bw, *, gamma=1.3): ...\n", "must default to 1"),
        (PLAIN + "ID = 'fib-14'\n", "already a model fib-14"),
    ],
)
def test_a_faulty_file_is_refused_with_the_place_and_the_cause(beams, tmp_path, text, cause):
    (tmp_path / "m.py").write_text(text)
    with pytest.raises(reliab.InputError, match=cause):
        reliab.predict(beams, str(tmp_path / "m.py"))
