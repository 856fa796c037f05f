"""The paired model: its controls, its sampler, and what it recovers from simulated beams."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from reliab_studies.paired_coverage import ACI, Truth, beams

import reliab
from reliab.uncertainty.paired import fitting
from reliab.uncertainty.paired.controls import sets_of
from reliab.uncertainty.paired.fit import Layout, Term
from reliab.uncertainty.paired.sampler import Chains, PairedTests, agreement
from reliab.uncertainty.posterior import Posterior

pytestmark = pytest.mark.filterwarnings("ignore::reliab.DataWarning")


def rows(*each):
    """Each is a programme, a section, the FRP's share and the control's strength."""
    table = pd.DataFrame(each, columns=["programme", "section", "gain", "control"])
    return table.astype({"control": float}).assign(unstrengthened=50.0)


class TestControls:
    def test_beams_within_3_percent_share_one_and_others_do_not(self):
        table = rows(
            *[("A", "x", 9, 100), ("A", "x", 9, 102), ("A", "x", 9, 110)],
            *[("A", "y", 9, 100), ("B", "x", 9, 100)],
        )
        number, controls = sets_of(table)
        assert list(number) == [0, 0, 1, 2, 3]
        assert list(controls["ratio"]) == pytest.approx([2.02, 2.2, 2, 2])

    def test_a_control_that_is_also_a_row_counts_once(self):
        table = rows(("A", "x", 0, 100), ("A", "x", 9, 101), ("A", "x", 9, None))
        number, controls = sets_of(table)
        assert (list(number), list(controls["ratio"])) == ([0, 0, 0], [2])

    def test_a_beam_with_no_gain_is_not_guessed_to_have_one_of_two_controls(self):
        number, controls = sets_of(
            rows(("A", "x", 9, 100), ("A", "x", 9, 120), ("A", "x", 9, None))
        )
        assert (number.nunique(), len(controls)) == (3, 2)

    @given(st.lists(st.floats(90, 130), min_size=1, max_size=8), st.randoms())
    def test_the_order_of_the_rows_changes_nothing(self, strengths, random):
        first = sets_of(rows(*(("A", "x", 9, x) for x in strengths)))[1]
        second = sets_of(
            rows(*(("A", "x", 9, x) for x in random.sample(strengths, len(strengths))))
        )[1]
        assert list(first["ratio"]) == pytest.approx(list(second["ratio"]))


def plain_metropolis(pairs, walkers=300, steps=2500):
    """The same posterior from its textbook density, with the latent values as one normal vector."""
    random, sets, tests = np.random.default_rng(0), len(pairs.set_programme), len(pairs.total)
    programme = np.concatenate([pairs.set_programme, pairs.set_programme[pairs.test_set]])
    kind, same = np.repeat([0, 1], [sets, tests]), programme[:, None] == programme
    terms = np.zeros((sets + tests, 3))
    terms[:sets, :1], terms[sets:, 1:] = pairs.concrete_terms, pairs.frp_terms

    def natural(x):
        """The deviations move as their square roots, which mixes faster."""
        return np.hstack([x[:, :3], x[:, 3:7] ** 2, x[:, 7:]])

    def density(moved):
        x = natural(moved)
        coefficients, (su, sc, sv, st, rho, error), latent = x[:, :3], x[:, 3:9].T, x[:, 9:]
        inside = (x[:, 3:7] > 1e-3).all(axis=1) & (np.abs(rho) < 0.999) & (error > 0.02)
        su, sc, sv, st, rho, error = np.where(inside, [su, sc, sv, st, rho, error], 0.5)
        between, within = np.transpose([su, sv])[:, kind], np.transpose([sc, st])[:, kind]
        joined = np.where(kind[:, None] == kind, 1, rho[:, None, None])
        covariance = same * joined * between[:, :, None] * between[:, None]
        covariance += np.eye(len(kind)) * within[:, None] ** 2
        apart = (latent - coefficients @ terms.T)[:, :, None]
        cost = (apart * np.linalg.solve(covariance, apart)).sum(axis=(1, 2))
        cost += np.linalg.slogdet(covariance)[1] + ((coefficients / [2, 2, 1]) ** 2).sum(axis=1)
        rc, frp = np.exp(latent[:, pairs.test_set]), np.exp(latent[:, sets:])
        misfit = np.hstack(
            [
                np.log(pairs.total / (rc * pairs.bare + frp * pairs.gain)),
                pairs.control - latent[:, pairs.control_set],
            ]
        )
        cost += (misfit**2).sum(axis=1) / error**2 + 2 * (misfit.shape[1] + 1) * np.log(error)
        cost += (np.log(error / 0.05) / 0.7) ** 2 - 2 * np.log(1 - rho**2)
        for whole in (su**2 + sc**2, sv**2 + st**2):
            cost += 2 * np.log(whole + 0.01) + whole
        return np.where(inside, np.log(np.abs(moved[:, 3:7])).sum(axis=1) - cost / 2, -np.inf)

    start = [0.2, 0, 0, 0.5, 0.5, 0.6, 0.6, 0, 0.07, *[0.2] * sets, *[0] * tests]
    x = start + np.repeat([0.3, 0.1, 0.01, 0.1], [3, 5, 1, sets + tests]) * random.standard_normal(
        (walkers, len(start))
    )
    now, kept = density(x), []
    for step in range(steps):
        one, other = random.integers(walkers, size=(2, walkers))
        moving = random.random(x.shape) < random.choice([0.1, 0.3, 1])
        trial = x + random.uniform(0.05, 0.6, (walkers, 1)) * (x[one] - x[other]) * moving
        then = density(trial)
        accepted = then - now > np.log(random.random(walkers))
        x, now = np.where(accepted[:, None], trial, x), np.where(accepted, then, now)
        kept += [natural(x)[:, :9]] if step > steps / 2 and step % 25 == 0 else []
    return np.vstack(kept)


def test_the_sampler_agrees_with_a_plain_one_on_the_written_density():
    pairs = PairedTests(
        total=np.array([190, 230, 150, 175, 260, 140, 205.0]),
        bare=np.array([100, 100, 90, 110, 110, 80, 80.0]),
        gain=np.array([50, 120, 40, 30, 140, 60, 90.0]),
        test_set=np.array([0, 0, 1, 2, 2, 3, 3]),
        frp_terms=np.column_stack([np.ones(7), [-0.4, 0.5, -0.6, -0.9, 0.7, -0.2, 0.3]]),
        levels=1,
        set_programme=np.array([0, 0, 1, 2]),
        concrete_terms=np.ones((4, 1)),
        control_set=np.array([0, 2, 2, 3]),
        control=np.log([1.3, 1.25, 1.4, 1.05]),
    )
    ours = Chains(pairs, np.ones((3, 100)), np.random.default_rng(1)).run(200, 400)
    levels = [0.25, 0.5, 0.75]
    ours, plain = (
        np.quantile(ours, levels, axis=(0, 2)),
        np.quantile(plain_metropolis(pairs), levels, 0),
    )
    np.testing.assert_array_less(np.abs(ours - plain) / (plain[2] - plain[0]), 0.2)


def test_r_hat_tells_chains_that_agree_from_chains_that_do_not():
    draws = np.random.default_rng(0).standard_normal((400, 2, 16))
    assert agreement(draws)[0] == pytest.approx(1, abs=0.01)
    draws[:, 1, :8] += 2  # the variance of the chains' means is then 1, as is that within them
    assert agreement(draws)[0] == pytest.approx(2**0.5, abs=0.03)


def test_a_posterior_keeps_the_quantiles_and_correlations_of_its_draws():
    z = np.random.default_rng(0).standard_normal((2, 40_000))
    x = np.array([z[0], np.exp(0.6 * z[0] + 0.8 * z[1])])
    again = Posterior.of(x).draws(2000, 1)
    assert np.quantile(again[1], [0.05, 0.95]) == pytest.approx(np.exp([-1.645, 1.645]), rel=0.03)
    assert np.corrcoef(again[0], np.log(again[1]))[0, 1] == pytest.approx(0.6, abs=0.02)


def test_beyond_the_tests_a_trend_is_followed_only_downwards():
    term = Term("theta", "x", 0, centre=1, low=0, high=2)
    parameters = np.vstack([np.zeros((2, 2)), [0.5, -0.5], np.ones((5, 2))])
    covariate = np.array([[-2, 1.5, 4, np.nan]])
    effect = Layout(["U"], [term]).log_normals(parameters, "U", covariate)["theta"][0]
    assert effect.tolist() == [[-1.5, 0.25, 0.5, 0], [0.5, -0.25, -1.5, 0]]


def test_the_parameters_behind_simulated_beams_are_recovered():
    fit = reliab.fit(beams(Truth(), 90, 1), ACI, formulation="joint", scheme="U")
    whole = np.hypot(Truth.between, Truth.within)
    assert (fit.scale_rc, fit.scale, fit.scale_test) == pytest.approx((*whole, 0.06), rel=0.2)
    assert fit.correlation == pytest.approx(0.4 * 0.19 * 0.35 / whole.prod(), abs=0.2)
    slopes = {(x["of"], x["trend"]): x["slope"] for x in fit.trends}
    assert slopes["theta", "ln ρf·Ef, side and U"] == pytest.approx(-0.5, abs=0.06)
    assert slopes["theta_rc", "flange"] == pytest.approx(0.15, abs=0.1)
    assert fit.r_hat < 1.1


@pytest.fixture(scope="module")
def tests():
    return beams(Truth(), 12, 2)


def test_controls_as_rows_give_the_fit_of_controls_from_the_gains(tests):
    control = (tests["V_test_N"] - tests["Vf_test_N"]).round(3)
    listed = tests.assign(V_test_N=control).drop_duplicates("V_test_N")
    listed = listed.assign(scheme="none", specimen=listed["specimen"] + "-0", tf_mm=0, Ef_MPa="-")
    both = pd.concat([tests, listed]).drop(columns="Vf_test_N")
    first, second = (reliab.fit(x, ACI, formulation="joint") for x in (tests, both))
    assert (first.n, first.n_controls) == (second.n, second.n_controls) == (len(tests), len(listed))
    assert (second.median, second.median_rc) == pytest.approx(
        (first.median, first.median_rc), rel=0.02
    )
    predicted = reliab.predict(both, ACI)
    assert set(predicted["excluded"][len(tests) :]) == {"a control, with no FRP"}


def test_deep_beams_are_left_out_and_counted_unless_the_study_keeps_them(tests):
    deep = tests.assign(a_over_d=tests["a_over_d"].mask(tests.index < 40, 2.0))
    slender = reliab.fit(deep, ACI, formulation="joint")
    assert slender.exclusions == {"outside the joint formulation's scope of a/d ≥ 2.5": 40}
    study = {"uncertainty": {"joint_scope": False, "joint_min_tests": 999}}
    assert reliab.fit(deep, ACI, formulation="joint", study=study).n == len(tests)


def test_a_sampler_that_has_not_converged_gives_no_finding(tests, small_study, monkeypatch):
    for name, value in (("BURN_IN", 0), ("ROUND", 6), ("MOST_ROUNDS", 1)):
        monkeypatch.setattr(fitting, name, value)
    results = reliab.run(small_study(models=[ACI]), tests=tests, jobs=1)
    row = results.findings.iloc[0]
    assert (row["formulation"], row["finding"]) == ("joint", "none")
    assert "did not converge" in row["reason"]
    assert row[["delta_beta", "recommended"]].isna().all()


def test_totals_with_one_share_of_frp_cannot_part_the_two(varied_beams):
    tests = varied_beams(8).assign(bw_mm=200, d_mm=300, h_mm=350, fc_MPa=30, tf_mm=0.111, wf_mm=5)
    tests["V_test_kN"] = 80 * np.random.default_rng(0).lognormal(0, 0.2, 48)
    fit = reliab.fit(tests.drop(columns="Vf_test_kN"), ACI, formulation="joint")
    assert fit.status in ("not_identified", "not_converged")
    assert fit.median is None
