import json

import numpy as np
import pytest
from scipy import optimize, stats

from reliab import DataWarning, InputError, calibrate

SHARE = np.array([0.2, 0.5, 0.8])
WEIGHT = np.array([1, 2, 1]) / 4
FREE = {"bounds": [0.5, 4]}
MAXIMUM = {"distribution": "normal", "mean": 1, "std": 0.3}
COMPANION = {"distribution": "normal", "mean": 0.3, "std": 0.2}


def linear(**changes):
    """A format in normal variables, whose β has a closed form."""
    return {
        "limit_state": "z*R - (1 - a)*G - a*Q",
        "design_parameter": "z",
        "design_equation": "z/gamma_R - (1 - a)*gamma_G - a*gamma_Q",
        "target": 3.5,
        "factors": {
            "gamma_R": 1.2,
            "gamma_G": {"value": 1.3, **FREE, "design_value": "G / (1.2*R)"},
            "gamma_Q": {"value": 1.5, **FREE, "design_value": "Q / (1.2*R)"},
        },
        "variables": {
            name: {"distribution": "normal", "mean": 1, "std": std}
            for name, std in (("R", 0.1), ("G", 0.1), ("Q", 0.4))
        },
        "cases": {"a": [{"a": a, "weight": w} for a, w in zip(SHARE, WEIGHT, strict=True)]},
    } | changes


def spreads(z):
    return np.array([0.1 * z, 0.1 * (1 - SHARE), 0.4 * SHARE])


def beta_of(z):
    return (z - 1) / np.linalg.norm(spreads(z), axis=0)


def gaps(factors):
    return beta_of(1.2 * ((1 - SHARE) * factors[0] + SHARE * factors[1])) - 3.5


def calibrated(found):
    return found.factors.query("free")["calibrated"].to_numpy()


def test_the_published_eurocode_calibration_is_reproduced():
    found = calibrate("eurocode-load-factors")
    assert (len(found.cases), found.warnings) == (810, ())
    assert (found.beta_published, found.beta_calibrated) == pytest.approx((3.741, 3.809), abs=0.005)
    assert calibrated(found) == pytest.approx([1.215, 1.750], abs=0.005)
    by_sorm = calibrate("eurocode-load-factors", method="sorm", jobs=1)
    assert by_sorm.beta_published == pytest.approx(3.705, abs=0.005)


@pytest.mark.parametrize(
    ("objective", "loss", "engine"),
    [
        ("least_squares", lambda gap: gap**2, "reliab"),
        ("least_squares", lambda gap: gap**2, "openturns"),
        ("penalty", lambda gap: 4.35 * gap + np.exp(-4.35 * gap), "reliab"),
        ("minimum", lambda gap: gap**2 + 100 * np.maximum(-gap, 0), "reliab"),
    ],
)
def test_each_objective_matches_a_direct_search_on_the_closed_form(objective, loss, engine):
    options = {"xatol": 1e-8, "fatol": 1e-13}
    exact = optimize.minimize(
        lambda x: WEIGHT @ loss(gaps(x)), [1.5, 2], method="Nelder-Mead", options=options
    ).x
    found = calibrate(linear(), objective=objective, engine=engine, jobs=1)
    assert calibrated(found) == pytest.approx(exact, abs=5e-4)
    np.testing.assert_allclose(found.cases["beta_calibrated"] - 3.5, gaps(exact), atol=1e-3)
    assert abs(found.sampling_difference) < 0.02


def test_design_values_follow_form_or_fixed_alphas():
    z = optimize.fsolve(lambda z: beta_of(z) - 3.5, np.full(3, 2.0))
    alpha = spreads(z) / np.linalg.norm(spreads(z), axis=0)
    R, G, Q = 1 + 3.5 * alpha * np.array([[-0.1], [0.1], [0.4]])
    found = calibrate(linear(), objective="design_value")
    np.testing.assert_allclose(found.cases["gamma_Q"], Q / (1.2 * R), atol=2e-3)
    assert calibrated(found) == pytest.approx([WEIGHT @ (x / (1.2 * R)) for x in (G, Q)], abs=2e-3)
    fixed = calibrate(linear(alpha={"R": -0.8, "G": 0.28, "Q": 0.7}), objective="design_value")
    assert calibrated(fixed) == pytest.approx(np.array([1.098, 1.98]) / (1.2 * 0.72))


def test_equations_may_be_functions():
    def equation(z, a, gamma_R, gamma_G, gamma_Q):
        return z / gamma_R - max((1 - a) * gamma_G + a * gamma_Q, 0.1)

    study = linear(
        limit_state=lambda z, a, R, G, Q: z * R - (1 - a) * G - a * Q, design_equation=equation
    )
    assert calibrated(calibrate(study)) == pytest.approx(calibrated(calibrate(linear())), abs=1e-4)


def test_factors_that_cannot_both_be_found_are_named_and_one_is_held():
    study = linear()
    study["factors"] = {
        n: {"value": v, **FREE}
        for n, v in (("gamma_G", 1.3), ("gamma_Q", 1.5), ("gamma_R", 1.2), ("idle", 1))
    }
    with pytest.warns(DataWarning):
        found = calibrate(study)
    assert "gamma_R is held at 1.2" in found.warnings[1]
    assert "that of gamma_G and gamma_Q" in found.warnings[1]
    assert found.warnings[2] == "idle is held at 1, since it changes no design"
    assert calibrated(found) == pytest.approx(calibrated(calibrate(linear())), abs=1e-4)


@pytest.mark.parametrize("objective", ["least_squares", "minimum"])
@pytest.mark.parametrize(("target", "status"), [(9.5, "unreachable"), (0, "always_met")])
def test_a_bound_is_never_a_result(objective, target, status):
    study = linear(target=target)
    for name in ("gamma_G", "gamma_Q"):
        study["factors"][name]["bounds"] = [1, 3]
    found = calibrate(study, objective=objective)
    assert (found.status, found.beta_calibrated) == (status, None)
    assert found.factors["calibrated"].isna().all()


def test_one_factor_on_its_bound_is_named():
    study = linear()
    study["factors"]["gamma_Q"]["bounds"] = [1, 1.8]
    found = calibrate(study)
    assert (found.status, found.reason[:7]) == ("at_bound", "gamma_Q")


def test_bounds_on_opposite_sides_do_not_mean_that_the_target_is_met():
    study = linear()
    study["factors"]["gamma_G"]["bounds"], study["factors"]["gamma_Q"]["bounds"] = [2, 3], [1, 1.8]
    assert calibrate(study).status == "at_bound"


@pytest.mark.parametrize("objective", ["least_squares", "minimum"])
def test_a_start_on_a_plateau_of_the_design_equation_is_left(objective):
    equation = "z/gamma_R - max(1.55, (1 - a)*gamma_G + a*gamma_Q)"
    found = []
    for start in (1.0, 2.2):
        factors = {"gamma_R": 1.2, "gamma_G": 1.2, "gamma_Q": {"value": start, **FREE}}
        found.append(
            calibrate(
                linear(design_equation=equation, factors=factors, cases={"a": [0.5, 0.8]}),
                objective=objective,
            )
        )
    assert calibrated(found[0]) == pytest.approx(calibrated(found[1]), abs=1e-3)
    assert calibrated(found[0]) > 2


def test_a_design_value_may_rest_on_the_design_parameter():
    study = linear(limit_state="R - (1 - a)*G - a*Q", objective="design_value")
    study["variables"]["R"] = {"distribution": "normal", "mean": "z", "cov": 0.1}
    study["factors"]["gamma_G"]["design_value"] = "z*G / (1.2*R)"
    study["factors"]["gamma_Q"]["design_value"] = lambda z, Q, R: max(z * Q / (1.2 * R), 0)
    expected = calibrated(calibrate(linear(), objective="design_value"))
    assert calibrated(calibrate(study)) == pytest.approx(expected, abs=1e-3)


class TestTurkstra:
    """Each load is N(1, 0.3) where it leads, and N(0.3, 0.2) where it accompanies the other."""

    def study(self):
        return {
            "limit_state": "z - a*Q - (1 - a)*W",
            "design_parameter": "z",
            "design_equation": "z - gamma*Qk*max(a + psi*(1 - a), psi*a + 1 - a)",
            "target": 3,
            "factors": {
                "gamma": {"value": 1.5, **FREE, "design_value": "Q / Qk"},
                "psi": {"value": 0.7, "bounds": [0.05, 1], "design_value": "W_companion / W"},
            },
            "variables": {"Q": MAXIMUM, "W": MAXIMUM, "Qk": {"fractile": 0.9, "of": "Q"}},
            "turkstra": {"Q": COMPANION, "W": COMPANION | {"mean": "m"}},
            "cases": {"a": [0.2, 0.6], "m": 0.3},
        }

    def test_beta_is_that_of_the_worse_combination(self):
        lead, Qk = np.array([0.8, 0.6]), stats.norm.ppf(0.9, 1, 0.3)
        mean, std = lead + 0.3 * (1 - lead), np.hypot(0.3 * lead, 0.2 * (1 - lead))
        found = calibrate(self.study())
        published = (1.5 * Qk * (lead + 0.7 * (1 - lead)) - mean) / std
        np.testing.assert_allclose(found.cases["beta_published"], published, atol=1e-5)
        assert list(found.cases["leading_published"]) == ["W", "Q"]
        gamma, gamma_psi = np.linalg.solve(Qk * np.transpose([lead, 1 - lead]), mean + 3 * std)
        assert calibrated(found) == pytest.approx([gamma, gamma_psi / gamma], abs=1e-3)

    def test_design_values_come_from_the_combination_in_which_each_load_leads(self):
        found = calibrate(self.study(), objective="design_value")
        W = 1 + 3 * 0.3 * 0.12 / np.hypot(0.12, 0.12)
        companion = 0.3 + 3 * 0.2 * 0.08 / np.hypot(0.18, 0.08)
        assert found.cases["psi"][1] == pytest.approx(companion / W, abs=1e-3)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"objectiv": "minimum"}, "key objectiv: .*'objective'"),
        (
            {"factors": {"gamma_R": 1, "gamma_G": 1, "gamma_Q": 1}},
            "key factors: from 1 to 10 must be free",
        ),
        ({"design_equation": "z - R*gamma_G"}, "key design_equation: .*R is random"),
        (
            {"design_equation": "z + gamma_G"},
            "key design_equation, for case 1: it must be zero at one",
        ),
        ({"design_equation": "2 - gamma_G"}, "does not read the design parameter z"),
        ({"limit_state": "z*R - gamma_G*G"}, "it reads the factor gamma_G"),
        ({"cases": {"a": [0.5], "A": [1, 2]}}, "key cases: A is not used"),
        ({"cases": {"a": [0.5], "other": [{"a": 0.1}]}}, r"a is also set by cases\.a"),
        (
            {"cases": {n: {"from": 0, "to": 1, "count": 1e4} for n in "ab"}},
            "100,000,000 cases; the limit",
        ),
        ({"turkstra": {"Q": 0.5}}, "key turkstra: give two or more"),
    ],
)
def test_a_bad_calibration_is_refused_by_its_key(changes, message):
    with pytest.raises(InputError, match=message):
        calibrate(linear(**changes))


def test_the_command_prints_the_factors_and_run_points_to_it(invoke):
    found = json.loads(invoke("calibrate", "eurocode-load-factors", "--json").stdout)
    assert found["factors"][1]["calibrated"] == pytest.approx(1.750, abs=0.005)
    done = invoke("run", "eurocode-load-factors")
    assert done.returncode == 2
    assert "reliab calibrate eurocode-load-factors" in done.stderr
