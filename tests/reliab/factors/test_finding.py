"""Δβ, its interval and the finding, against FORM in full and against beams with a known truth."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from reliab_studies.paired_coverage import ACI, Truth, beams

import reliab
from reliab.engine.calibration.objectives import MEAN
from reliab.engine.solvers.engine import engine_named
from reliab.engine.solvers.form import form
from reliab.factors.comparing import index_of_sum
from reliab.factors.finding import Change, keeps
from reliab.factors.solver import Solver
from reliab.guides.study.load import load_study
from reliab.tasks.run.plan import plan

pytestmark = pytest.mark.filterwarnings("ignore::reliab.DataWarning")
FRP = [
    {"tf_mm": tf, "wf_mm": 100, "sf_mm": sf} for tf, sf in ((0.111, 250), (0.167, 150), (0.5, 100))
]
SAVED = {"saved_fit": "yang-shear", "formulations": ["component", "joint"]}


@pytest.mark.parametrize(
    ("change", "tolerance", "finding"),
    [
        ((-0.24, -0.2, -0.1), 0.25, "holds"),
        ((-0.24, -0.2, -0.1), 0, "falls_short"),
        ((-0.3, -0.2, -0.01), 0.25, "falls_short"),
        ((-0.3, 0, 0.2), 0.25, "undecided"),
        ((np.nan, 0, np.nan), 0.25, "none"),
    ],
)
def test_the_rule_of_a_finding(change, tolerance, finding):
    assert keeps(change, tolerance) == finding


@given(*[st.floats(-1, 1)] * 2, *[st.floats(0.1, 0.7)] * 2, st.floats(-0.3, 0.9))
def test_the_index_of_a_sum_of_two_lognormals_is_the_distance_to_its_curve(x, y, sx, sy, rho):
    share = 1 / (1 + np.exp(np.linspace(-12, 12, 40_001)))
    a, b = (np.log(share) - x) / sx, (np.log1p(-share) - y) / sy
    distance = np.sqrt((a**2 - 2 * rho * a * b + b**2).min() / (1 - rho**2))
    if np.exp(x) + np.exp(y) > 1:
        assert index_of_sum(x, y, sx**2, rho * sx * sy, sy**2) == pytest.approx(distance, abs=2e-3)


@pytest.mark.parametrize("limit_state", ["shear", "flexure"])
def test_the_intervals_are_those_of_form_under_every_set(limit_state):
    model, scheme = {"shear": (ACI, "U"), "flexure": (f"{ACI}-flexure", "unanchored")}[limit_state]
    keys = {"models": [model], "schemes": [scheme], "formulations": ["joint"]}
    keys["cases"] = {"fc_MPa": 30, "load_ratio": [0.3, 0.6]}
    group = plan(load_study({"limit_state": limit_state, **keys}), None).groups[0]
    members, sets = group.members, group.theta.plausible(64, 1)
    change = Change(
        Solver(members, MEAN, engine_named("reliab")), group.theta, sets, group.covariate
    )
    deltas, factors = [], []
    for parameters in sets.T:
        thetas = group.theta.given(parameters, group.covariate)
        bare = form(members.parent_problem(thetas)).beta @ members.cases.weight
        solved = change.solver.solve(thetas, members.published, change.published)
        deltas.append(change.solver.mean(solved) - bare)
        if limit_state == "shear":
            factors.append(
                change.solver.search.factor(change.solver.needed(thetas, bare, solved)[0])
            )
    assert change.delta[::2] == pytest.approx(np.sort(deltas)[[3, -4]], abs=0.02)
    if factors:
        ends = [change.recommended()[f"recommended_{end}"] for end in ("low", "high")]
        assert ends == pytest.approx(np.sort(factors)[[3, -4]], rel=0.02)


@pytest.fixture(scope="module")
def judged(small_study):
    cases = {"frp": FRP, "load_ratio": [0.3, 0.6]}
    proposal = {"fib-14": {"proposed": {"gamma_f": {"side": 2.6}}}}
    keys = {"models": [ACI, "fib-14"], "schemes": ["side", "U", "wrapped"], "formats": proposal}
    return reliab.run(small_study(cases, **keys, **SAVED), jobs=1)


def test_a_guides_unstrengthened_members_have_one_beta(judged):
    assert set(judged.findings["formulation"]) == {"joint"}
    assert list(judged.findings.groupby("model")["beta_unstrengthened"].nunique()) == [1, 1]
    parent = judged.factors.query("best_supported and target == 'parent'")
    assert sorted(parent["beta_target"]) == sorted(judged.findings["beta_unstrengthened"])
    assert judged.findings.eval("abs(beta - beta_unstrengthened - delta_beta) < 1e-12").all()


def test_beta_with_no_frp_is_that_of_the_same_problem_written_by_hand(judged, small_study):
    """ACI 318: φ·(√fc/6 + ρw·fyw)·bw·d against 1.2 D + 1.6 L, solved by OpenTURNS."""
    cases = {"frp": FRP[0], "load_ratio": 0.6}
    study = small_study(cases, models=[ACI], saved_fit="yang-shear", formulations=["joint"])
    thetas = plan(load_study(study), None).groups[0].thetas
    logs = {
        n: {"distribution": "lognormal", "mean": 1, "cov": 1} for n in ("theta_rc", "theta_test")
    }
    for name in logs:  # their t has so many degrees of freedom that it is near a normal
        x = thetas[name]
        variance = float(x.scale) ** 2 * x.dof / (x.dof - 2)
        logs[name] |= {"mean": float(np.exp(x.mu + variance / 2)), "cov": np.expm1(variance) ** 0.5}
    design = 0.75 * (30**0.5 / 6 + 0.6) * 500
    variables = logs | {
        "fc": {"distribution": "lognormal", "mean": 30 * 1.2022, "cov": 0.1},
        "fyw": {"distribution": "lognormal", "mean": 458, "cov": 0.05},
        "d": {"distribution": "normal", "mean": 495, "cov": 0.04},
        "G": {"distribution": "normal", "mean": 1.05, "cov": 0.1},
        "Q": {"distribution": "gumbel", "mean": 1, "cov": 0.25},
    }
    g = f"theta_test*theta_rc*(sqrt(fc)/6 + 0.0015*min(fyw, 420))*d - {design}*(0.4*G + 0.6*Q)/1.44"
    by_hand = reliab.solve(reliab.Problem(g, variables), method="form", engine="openturns").beta
    ours = reliab.run(study, jobs=1).findings["beta_unstrengthened"].item()
    assert ours == pytest.approx(by_hand, abs=0.04)


def test_the_recommended_factor_gives_no_change_in_beta(judged, small_study):
    row = judged.findings.query("model == 'fib-14' and scheme == 'side'").iloc[0]
    assert (row["finding"], row["finding_proposed"]) == ("falls_short", "holds")
    assert row["published"] < row["recommended_low"] < row["recommended"] < row["recommended_high"]
    formats = {"fib-14": {"factors": {"gamma_f": float(row["recommended"])}}}
    cases = {"frp": FRP, "load_ratio": [0.3, 0.6]}
    again = reliab.run(small_study(cases, schemes=["side"], formats=formats, **SAVED), jobs=1)
    assert again.findings["delta_beta"].item() == pytest.approx(0, abs=2e-3)
    before, after = (
        x.beta.query("model == 'fib-14' and scheme == 'side' and formulation == 'joint'")
        .query("method == 'form'")["design_resistance_kN"]
        .to_numpy()
        for x in (judged, again)
    )
    assert row["resistance_change"] == pytest.approx((after / before).mean() - 1)


def test_what_could_overturn_a_finding_is_that_of_a_study_of_its_own(judged, small_study):
    checks = judged.details.checks.query("model == 'fib-14' and scheme == 'U'").set_index("check")
    assert list(checks.index) == ["assumed_theta_rc", "no_tolerance", "own_scheme", "heavy_frp"]
    cases = {"frp": FRP[2], "load_ratio": [0.3, 0.6]}
    heavy = reliab.run(small_study(cases, **SAVED), jobs=1).findings.iloc[0]
    figures = ["delta_low", "delta_beta", "delta_high"]
    assert list(checks.loc["heavy_frp", figures]) == pytest.approx(list(heavy[figures]), abs=0.02)
    assert checks.loc["heavy_frp", "finding"] == heavy["finding"] == "falls_short"


def test_a_power_of_stiffness_evens_out_acis_light_and_heavy_frp(judged):
    plain, corrected = judged.details.corrections.query(
        "model == @ACI and scheme == 'U'"
    ).itertuples()
    assert corrected.power == pytest.approx(-0.5, abs=0.11)
    assert corrected.spread_delta < plain.spread_delta / 2
    assert corrected.error_left_out < plain.error_left_out
    assert corrected.predicts_better


def test_the_first_page_names_the_change_and_every_file_has_the_findings(judged, tmp_path):
    judged.write(tmp_path)
    row = judged.findings.query("model == 'fib-14' and scheme == 'side'").iloc[0]
    front = (tmp_path / "report.html").read_text("utf-8").partition('<div class="rest">')[0]
    assert f"fib Bulletin 14, side (γf 1.30 → {row['recommended']:.2f})" in front
    first = front.partition('id="provisional"')[0]
    assert (first.count("<img"), first.count("<table")) == (1, 1)
    assert f"{row['recommended']:.2f} (" in (tmp_path / "tables.tex").read_text("utf-8")
    for table in (
        pd.read_csv(tmp_path / "findings.csv"),
        pd.read_excel(tmp_path / "results.xlsx", "Findings"),
        reliab.compare(tmp_path, judged).findings.rename(
            columns={"delta_beta_first": "delta_beta"}
        ),
    ):
        assert list(table["delta_beta"]) == pytest.approx(list(judged.findings["delta_beta"]))


@pytest.mark.parametrize(("median", "finding"), [(0.5, "falls_short"), (2, "holds")])
def test_a_model_that_is_wrong_by_a_factor_of_two_is_found_out(median, finding, small_study):
    tests = beams(replace(Truth(), frp=(median,) * 3, power=0), 20, 3).query("scheme == 'wrapped'")
    study = small_study(models=[ACI], schemes=["wrapped"], formulations=["joint"])
    results = reliab.run(study, tests=tests, jobs=1)
    assert results.findings["finding"].item() == finding
    assert not results.findings["saved_fit"].item()


def test_one_theta_for_the_whole_gives_no_finding_and_its_own_parent_target(
    small_study, varied_beams
):
    tests = varied_beams(4).drop(columns="Vf_test_kN")
    study = small_study(models=[ACI], schemes=["wrapped"])
    row = reliab.run(study, tests=tests, jobs=1).findings.iloc[0]
    assert (row["formulation"], row["finding"]) == ("total", "none")
    stronger = reliab.run(study, tests=tests.assign(V_test_kN=1.3 * tests["V_test_kN"]), jobs=1)
    assert stronger.findings["beta_unstrengthened"].item() > row["beta_unstrengthened"] + 0.1


def test_a_joint_has_only_the_second_question():
    keys = {"models": ["chen-teng-2001-bond"], "schemes": ["plate"], "sensitivity": {"run": False}}
    study = {"limit_state": "bond", "cases": {"fc_MPa": 30, "load_ratio": 0.45}, **keys}
    results = reliab.run(study, jobs=1)
    row = results.findings.iloc[0]
    assert (row["finding"], row["verdict"], row["database"]) == ("none", "not_supported", "li-bond")
    assert "misses target" in results._repr_html_()
