"""The studies beyond shear, each on a few of its cases."""

import json

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import reliab
from reliab.guides.catalogue import all_models
from reliab.guides.study.load import load_study

pytestmark = pytest.mark.filterwarnings("ignore:.*importance sampling:reliab.DataWarning")
FILES = {"uncertainty.csv", "beta.csv", "factors.csv", "results.json", "report.html"}
MATTHYS = "matthys-2000-flexure"


def few(limit_state, cases=None, **keys):
    """The bundled study, with the first level of each axis but the load ratio."""
    axes = load_study(limit_state).cases
    first = {k: x[0] for k, x in axes.items() if isinstance(x, list) and k != "load_ratio"}
    return {
        "limit_state": limit_state,
        "cases": first | (cases or {}),
        "uncertainty": {"resamples": 100},
        "sensitivity": {"run": False},
        "solvers": {"monte_carlo_cases": 0, "openturns_cases": 1},
        **keys,
    }


@pytest.mark.parametrize(
    ("limit_state", "schemes"),
    [
        ("flexure", ["unanchored"]),
        ("bond", ["sheet"]),
        ("confinement", ["circular"]),
        ("tension", ["anchored"]),
        ("serviceability", ["bonded"]),
    ],
)
def test_every_model_gets_a_beta_and_the_same_files(limit_state, schemes, tmp_path):
    results = reliab.run(few(limit_state, schemes=schemes), out=tmp_path, jobs=1)
    assert {path.name for path in tmp_path.iterdir()} >= FILES
    best = results.factors.query("target == 'code' and best_supported")
    assert set(best["model"]) == set(all_models(limit_state=limit_state))
    unsettled = best["reason"].str.contains("sampler did not converge", na=False)
    assert set(best.loc[unsettled, "model"]) <= {"cnr-dt200-2013-flexure"}
    assert best.loc[~unsettled, "beta_published"].notna().all()
    beta = results.beta.pivot_table("beta", ["model", "formulation", "case"], "method")
    assert (beta["openturns"] - beta["form"]).abs().max() < 0.01
    assert (beta["is"] - beta["form"]).abs().max() < 0.25
    assert (
        json.loads((tmp_path / "results.json").read_text("utf-8"))["limit_state"]["name"]
        == limit_state
    )


def test_a_stated_theta_claims_no_fit_and_gives_the_closed_form(tmp_path):
    """With every other variable fixed, β is that of a lognormal θ against a known load."""
    model, fixed = "chen-teng-2001-bond", {"distribution": "normal", "bias": 1, "cov": 0}
    study = few("bond", models=[model], schemes=["sheet"])
    study["bases"] = {
        "eurocode": {"priors": dict.fromkeys(["G", "Q", "theta_E", "theta_Q", "fc"], fixed)}
    }
    study["uncertainty"]["priors"] = {
        f"{model}/sheet": {"distribution": "lognormal", "bias": 1.1, "cov": 0.3}
    }
    study["cases"]["load_ratio"] = 0
    results = reliab.run(study, out=tmp_path, jobs=1)

    margin, sigma = 0.427 / 0.315 * 1.25 * 1.35, np.sqrt(np.log(1.09))
    beta = (np.log(1.1 * margin) - sigma**2 / 2) / sigma
    code, parent = results.factors.to_dict("records")
    assert code["beta_published"] == pytest.approx(beta, abs=1e-3)
    assert code["calibrated"] == pytest.approx(1.25 * np.exp((3.8 - beta) * sigma), rel=2e-3)
    assert (code["evidence"], code["verdict"], parent["status"]) == ("prior", "none", "no_parent")
    assert np.isnan([code["low"], code["high"], results.uncertainty["mean"].item()]).all()
    assert results.uncertainty[["status", "n"]].to_numpy().tolist() == [["prior", 0]]
    assert "No test stands behind these figures" in (tmp_path / "report.html").read_text("utf-8")


@pytest.fixture(scope="module")
def beam_run(tmp_path_factory):
    """One beam in which rupture and plate-end shear are close, and one that is not ductile."""
    cases = {"rho_l": [0.005, 0.02], "load_ratio": 0.5, "end_gap_mm": 25}
    study = few("flexure", cases, models=[MATTHYS], schemes=["unanchored"], formulations=["total"])
    out = tmp_path_factory.mktemp("beam")
    return reliab.run(study, out=out, jobs=1), (out / "report.html").read_text("utf-8")


def test_a_case_that_the_guide_does_not_permit_is_left_out_and_listed(beam_run):
    results, report = beam_run
    assert results.beta.query("method == 'form'")[["case", "weight"]].to_numpy().tolist() == [
        [1, 1]
    ]
    assert 'ductility: x/d ≤ 0.45, or 0.35 above C35</td><td class="small">2<' in report
    assert "1 of the 2 cases are left out, as the guide forbids" in report


def test_the_system_is_no_safer_than_its_weakest_mode(beam_run):
    row = beam_run[0].beta.query("method == 'form'").iloc[0]
    each = row[["beta_crushing", "beta_rupture", "beta_peeling", "beta_plate_end_shear"]]
    assert each.min() - 0.1 < row["beta"] < each.min()
    assert each.idxmin() == "beta_" + row["mode"].replace("-", "_").replace(" ", "_")


def test_the_beta_that_remains_without_the_frp_is_that_of_a_plain_simulation(beam_run):
    row, rng, n = beam_run[0].beta.iloc[0], np.random.default_rng(0), 400_000

    def lognormal(mean, cov):
        return mean * rng.lognormal(-np.log1p(cov**2) / 2, np.sqrt(np.log1p(cov**2)), n)

    def characteristic(value, cov):
        return value * rng.lognormal(
            1.645 * np.sqrt(np.log1p(cov**2)), np.sqrt(np.log1p(cov**2)), n
        )

    force = 0.005 * 200 * 350 * characteristic(400, 0.045)
    depth = force / (0.8095 * 200 * characteristic(25, 0.1))
    resistance = lognormal(1.03, 0.07) * force * (350 - 0.416 * depth) / 1e6
    scale = 0.7407 * 0.26 * np.sqrt(6) / np.pi
    five_years = rng.gumbel(0.7407 - scale * (np.euler_gamma + np.log(10)), scale, n)
    each = row["design_resistance_kNm"] / (1.35 + 1.5)
    load = lognormal(1, 0.1) * each * (rng.normal(1, 0.1, n) + lognormal(1, 0.1) * five_years)
    assert row["beta_frp_lost"] == pytest.approx(
        -stats.norm.ppf(np.mean(resistance < load)), abs=0.08
    )


def test_few_programmes_cost_beta_and_the_report_says_how_much(beam_run):
    results, report = beam_run
    row = results.factors.iloc[0]
    cost = row["beta_if_independent"] - row["beta_published"]
    assert (row["evidence"], row["n_programmes"]) == ("few_programmes", 3)
    assert cost > 0.5
    assert f"independent would change β by {cost:+.2f}" in report


def test_the_values_assumed_for_bundled_tests_do_not_reach_a_users_file(root):
    tests = pd.read_csv(root / "reliab/data/named/published-flexure.csv").iloc[:3]
    with pytest.raises(reliab.InputError, match="missing column fy_MPa"):
        reliab.predict(tests.drop(columns="fy_MPa"), MATTHYS)


def test_tests_of_another_limit_state_are_refused_by_name():
    with pytest.raises(reliab.InputError, match=r"tests of flexure.*Use the study flexure"):
        reliab.run("shear", tests="published-flexure")


def test_a_named_database_brings_its_study():
    modes = reliab.assess("published-flexure", [MATTHYS]).modes
    assert modes.query("failure == 'any'")["n"].sum() == 14
    assert set(reliab.assess("published-tension").summary["model"]) == {
        "matthys-2000-tension",
        "matthys-2000-tension-cracking",
    }


def test_a_users_model_may_be_of_any_limit_state(tmp_path):
    (tmp_path / "lever.py").write_text("def M(As, fy, d):\n    return As * fy * 0.9 * d\n")
    table = reliab.predict("published-flexure", str(tmp_path / "lever.py"))
    assert table.loc[0, "unit"] == "kNm"
    assert table.loc[0, "predicted"] == pytest.approx(804 * 590 * 0.9 * 409 / 1e6)
