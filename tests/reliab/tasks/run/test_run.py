import json

import numpy as np
import pandas as pd
import pytest

import reliab
from reliab.engine.solvers import form, staged
from reliab.engine.solvers.distributions import Lognormal
from reliab.factors.verdicts import KEYS
from reliab.guides.study.load import load_study
from reliab.tasks.run import execute
from reliab.tasks.run.plan import plan


class TestDefaultStudy:
    def test_every_form_case_converges(self, default_run):
        groups = default_run.beta.query("method == 'form'").groupby(KEYS)
        assert len(groups) == 18
        assert groups["converged"].all().all()
        np.testing.assert_allclose(groups["weight"].sum(), 1)
        assert default_run.warnings == ()

    def test_the_methods_agree(self, default_run):
        beta = default_run.beta.pivot(index=[*KEYS, "case"], columns="method", values="beta")
        assert beta["openturns"].count() == 100  # ten for each guide and scheme
        assert (beta["openturns"] - beta["form"]).abs().max() < 0.01
        assert (beta["is"] - beta["form"]).abs().max() < 0.2 + 0.1  # and the noise of 400 samples
        assert abs((beta["is"] - beta["sorm"]).mean()) < 0.02
        assert abs((beta["mc"] - beta["is"]).mean()) < 0.03

    def test_the_findings_come_alone_or_first_and_are_the_same(self, default_run):
        study, seen = {"models": ["fib-14"], "schemes": ["U"]}, []
        alone = reliab.findings(study, jobs=1)
        expected = default_run.findings.query("model == 'fib-14' and scheme == 'U'")
        pd.testing.assert_frame_equal(alone, expected.reset_index(drop=True), check_dtype=False)
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(execute, "indices", lambda *_: seen.append("checks") or {})
            reliab.run(study, jobs=1, on_findings=seen.append)
        pd.testing.assert_frame_equal(seen[0], alone)
        assert seen[1:] == ["checks"] * 2

    def test_the_sobol_indices_share_out_the_variance(self, default_run):
        table = default_run.details.sensitivity
        sums = table.groupby(KEYS)[["alpha_squared", "sobol_first", "sobol_total"]].sum()
        np.testing.assert_allclose(sums["alpha_squared"], 1, atol=1e-6)
        assert sums["sobol_first"].between(0.85, 1.05).all()
        assert sums["sobol_total"].between(0.95, 1.2).all()

    def test_each_factor_lies_in_its_interval_and_its_beta_is_the_tables_mean(self, default_run):
        factors = default_run.factors.query("status != 'out_of_scope'")
        assert len(factors) == 36
        assert set(factors["factor"]) == {"psi_f", "gamma_f", "gamma_Rd"}
        assert not factors.eval("low > calibrated or calibrated > high").any()
        assert factors.query("formulation == 'component'").eval("low < calibrated < high").all()
        cases = default_run.beta.query("method == 'form'").eval("part = weight * beta")
        means = factors.join(cases.groupby(KEYS)["part"].sum(), on=KEYS)
        np.testing.assert_allclose(means["beta_published"], means["part"])

    def test_a_scheme_that_a_guide_does_not_cover_gets_a_reason_and_no_number(self, default_run):
        rows = default_run.factors.query("status == 'out_of_scope'")
        assert set(rows["model"] + " " + rows["scheme"]) == {
            "cnr-dt200-2013 side",
            "cnr-dt200-2013-flat-strut side",
        }
        assert rows[["beta_published", "calibrated"]].isna().all(axis=None)
        assert rows["reason"].str.contains("side").all()

    def test_fit_gives_the_figures_of_the_run(self, default_run):
        row = default_run.uncertainty.query("model == 'fib-14' and scheme == 'U'").iloc[0]
        fit = reliab.fit("published-shear", "fib-14", scheme="U")
        assert (fit.median_low, fit.scale) == (row["median_low"], row["scale"])


def test_the_files_are_the_same_for_any_number_of_jobs(small_study, tmp_path):
    study = small_study(models=["fib-14", "tr55-2012"])
    for jobs in (1, 3):
        reliab.run(study, jobs=jobs, out=tmp_path / str(jobs))
    files = sorted((tmp_path / "1").iterdir())
    assert len(files) > 5
    for path in files:
        assert path.read_bytes() == (tmp_path / "3" / path.name).read_bytes()


def test_the_seed_moves_the_sampling_and_not_form(small_study):
    first, second = (
        reliab.run(small_study(), seed=s, jobs=1).beta.groupby("method")["beta"] for s in (0, 2)
    )
    assert first.mean()["form"] == second.mean()["form"]
    assert first.mean()["is"] != second.mean()["is"]


def test_the_recorded_study_repeats_the_run(small_study, tmp_path):
    study = small_study(formats={"fib-14": {"factors": {"gamma_f": 1.35}}})
    first = reliab.run(study, jobs=1, seed=5, out=tmp_path)
    recorded = json.loads((tmp_path / "results.json").read_text("utf-8"))["study"]
    pd.testing.assert_frame_equal(reliab.run(recorded, jobs=1).factors, first.factors)


def test_the_interval_is_that_of_calibrating_every_plausible_theta_in_full(
    small_study, varied_beams
):
    keys = {
        "schemes": ["wrapped"],
        "formulations": ["component"],
        "bases": {"eurocode": {"target": {"beta": 3.8}}},
    }
    keys |= {"uncertainty": {"resamples": 100}, "sensitivity": {"run": False}}
    study, tests = small_study(cases={"rho_w": [0.001, 0.002]}, **keys), varied_beams(12)
    row = reliab.run(study, tests=tests, jobs=1).factors.iloc[0]

    group = plan(load_study(study), tests).groups[0]
    trials = np.geomspace(0.25, 10, 101)
    designs = np.concatenate([group.members.design_resistance(trial) for trial in trials])
    best = []
    for parameters in group.theta.plausible(100, 1).T:
        parts = group.theta.log_normals(parameters, group.covariate).items()
        thetas = {n: Lognormal(np.exp(mu.flat[0]), max(sd.item(), 1e-6)) for n, (mu, sd) in parts}
        many = group.members.problem(thetas, designs[:12]).take(np.tile(range(12), 101))
        many.constants["Rd"] = designs
        best.append(
            trials[((form.form(many).beta.reshape(-1, 12) - 3.8) ** 2).sum(axis=1).argmin()]
        )
    ends = [row["low"], np.nan_to_num(row["high"], nan=10)]  # an open end lies beyond the bound
    np.testing.assert_allclose(ends, np.sort(best)[[5, -6]], rtol=0.04)


def test_a_target_out_of_reach_gives_no_factor(small_study):
    study = small_study(bases={"eurocode": {"target": {"beta": 7}}})
    row = reliab.run(study, jobs=1).factors.iloc[0]
    assert (row["status"], row["verdict"]) == ("unreachable", "not_supported")
    assert row[["calibrated", "beta_calibrated", "low", "high"]].isna().all()


def test_an_interval_that_passes_a_bound_is_left_open(small_study):
    study = small_study(formats={"fib-14": {"bounds": [0.25, 1.6]}})
    row = reliab.run(study, jobs=1).factors.iloc[0]
    assert row["low"] < row["calibrated"] < 1.6
    assert np.isnan(row["high"])
    assert "the interval is open" in row["reason"]


def test_a_scheme_with_too_few_tests_has_a_reason_and_the_rest_go_on(small_study, tmp_path):
    study = small_study(
        schemes=["U", "wrapped"], uncertainty={"min_programmes": 7, "resamples": 100}
    )
    results = reliab.run(study, jobs=1, out=tmp_path)
    assert list(results.factors["status"]) == ["too_few_tests"] * 2 + ["ok"] * 2
    assert set(results.beta["scheme"]) == {"wrapped"}
    assert "18 usable tests from 6 programmes" in (tmp_path / "report.html").read_text("utf-8")


def test_cases_that_do_not_converge_give_no_verdict(small_study, monkeypatch, tmp_path):
    monkeypatch.setattr(form, "MAX_STEPS", 2)
    monkeypatch.setattr(staged, "STEPS", 0)
    with pytest.warns(reliab.DataWarning) as caught:
        results = reliab.run(small_study(), jobs=1, out=tmp_path)
    assert any("FORM did not converge for 6 of the cases" in str(w.message) for w in caught)
    assert set(results.factors["status"]) == {"not_converged"}
    assert results.factors[["beta_published", "calibrated"]].isna().all(axis=None)


@pytest.mark.filterwarnings("ignore::reliab.DataWarning")
def test_total_says_which_input_it_lacks(small_study, wrapped_beams):
    tests = wrapped_beams([0.8, 0.9, 1.3, 1.5, 1.0, 1.1], [1, 1, 2, 2, 3, 3]).drop(columns="rho_w")
    fits = reliab.run(small_study(schemes=["wrapped"]), tests=tests, jobs=1).uncertainty
    assert list(fits["status"]) == ["ok", "too_few_tests", "too_few_tests"]
    assert "no value for rho_w, fyw" in fits["reason"][1]


def test_openturns_gives_the_same_study(small_study, tmp_path):
    ours, theirs = (
        reliab.run(small_study(), jobs=1, engine=e, out=tmp_path) for e in ("reliab", "openturns")
    )
    figures = ["beta_target", "beta_published", "beta_published_low", "calibrated", "low", "high"]
    np.testing.assert_allclose(theirs.factors[figures], ours.factors[figures], atol=0.005)
    assert (theirs.factors["beta_published"] != ours.factors["beta_published"]).all()
    means = theirs.beta.groupby("method")["beta"].mean()
    assert set(means.index) == {"form", "sorm", "is", "mc", "reliab"}
    assert means["is"] == pytest.approx(ours.beta.query("method == 'is'")["beta"].mean(), abs=0.02)
    assert "by OpenTURNS. The batched" in (tmp_path / "report.html").read_text("utf-8")


@pytest.mark.parametrize(
    ("objective", "residual"),
    [
        ("minimum", lambda gap: gap.min()),
        ("penalty", lambda gap: np.log(np.exp(-4.35 * gap).mean())),
    ],
)
def test_a_study_can_choose_its_objective(small_study, objective, residual):
    row = reliab.run(small_study(objective=objective), jobs=1).factors.iloc[0]
    assert row["low"] < row["calibrated"] < row["high"]
    again = small_study(formats={"fib-14": {"factors": {"gamma_f": row["calibrated"]}}})
    beta = reliab.run(again, jobs=1).beta.query("method == 'form'")["beta"]
    # The penalty is least where exp(−k·gap) averages one, as the cases respond about alike.
    assert residual(beta - 3.8) == pytest.approx(0, abs=1e-3 if objective == "minimum" else 0.05)
