from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from reliab.engine.solvers.distributions import LogStudent
from reliab.guides.study.load import load_study
from reliab.guides.study.schema import Prior
from reliab.tasks.run.plan import plan


@pytest.fixture
def members(small_study):
    def make(**keys):
        study = load_study(small_study(**keys))
        return plan(study, study.tests).groups[0].members

    return make


def test_aci_design_resistance_and_credit_by_hand(members):
    aci = members(models=["aci-440.2r-02"], schemes=["wrapped"])
    Vc, Vs = np.sqrt(30) / 6 * 300 * 500, 0.0015 * 400 * 300 * 500
    Vf = 2 * 0.167 * 100 / 150 * 920 * 500
    assert aci.design_resistance(aci.published)[0] == pytest.approx(0.85 * (Vc + Vs + 0.95 * Vf))
    assert aci.parent_design_resistance()[0] == pytest.approx(0.85 * (Vc + Vs))
    assert aci.credit(0.5)[0] == pytest.approx(0.85 * 0.5)


@pytest.mark.parametrize(
    ("combination", "governing"),
    [
        ("en-1990-6.10", [(1.35, 1.5)] * 3),
        ("en-1990-6.10ab", [(1.35, 1.05), (0.85 * 1.35, 1.5), (0.85 * 1.35, 1.5)]),
        ("aci-318-99", [(1.4, 1.7)] * 3),
        ("aci-318-05", [(1.2, 1.6)] * 3),
    ],
)
def test_the_factored_load_is_exactly_the_design_resistance(members, combination, governing):
    fib = members(formats={"fib-14": {"combination": combination}})
    loads = (
        fib.problem({"theta": LogStudent(0, 0.3, 5)}, fib.design_resistance(1.3))
        .take([0, 1, 2])
        .constants
    )
    on_G, on_Q = np.transpose(governing)
    np.testing.assert_allclose(on_G * loads["Gk"] + on_Q * loads["Qk"], 1)
    np.testing.assert_allclose(loads["Qk"] / (loads["Gk"] + loads["Qk"]), [0.2, 0.4, 0.6])


def test_a_characteristic_value_is_the_stated_fractile():
    mean = Prior(distribution="lognormal", cov=0.1, fractile=0.05).mean(30.0)
    variable = stats.lognorm(np.sqrt(np.log(1.01)), scale=mean / np.sqrt(1.01))
    assert variable.ppf(0.05) == pytest.approx(30)


def test_a_bias_table_is_interpolated_and_held_at_its_ends():
    prior = Prior(distribution="normal", cov=0.1, bias=[[40, 1.1], [20, 1.3]])
    np.testing.assert_allclose(prior.mean(np.array([10, 25, 60])), [13, 1.25 * 25, 66])


def test_a_case_outside_the_tests_is_marked(small_study):
    """The bundled U-wraps have d from 170 to 407 mm and fc from 19 to 36 MPa."""
    sections = [{"bw_mm": 200, "d_mm": d} for d in (300, 500)]
    frp = {"tf_mm": 0.167, "rho_f": 0.001}
    study = load_study(
        small_study({"section": sections, "fc_MPa": [30, 50], "frp": frp, "load_ratio": 0.4})
    )
    assert plan(study, study.tests).groups[0].outside == ["", "fc", "d", "d; fc"]


@pytest.mark.parametrize(
    ("study", "keys"),
    [
        ("shear", {"models": ["fib-14"], "schemes": ["U"]}),
        ("flexure", {"models": ["matthys-2000-flexure"], "schemes": ["unanchored"]}),
        ("tension", {"schemes": ["anchored"]}),
    ],
)
def test_a_gradient_taken_in_stages_is_that_of_the_whole_limit_state(study, keys):
    groups = plan(load_study({"limit_state": study, **keys}), None).groups
    assert groups[0].solvable
    for group in (group for group in groups if group.solvable):
        members = group.members
        batch = members.problem(group.thetas, members.design_resistance(members.published))
        u = np.random.default_rng(0).normal(size=(len(batch.variables), batch.size))
        for staged in (batch, *batch.modes()):
            plain = replace(staged, g=lambda values, g=staged.g: g(values))
            for ours, whole in zip(staged.linearise(u), plain.linearise(u), strict=True):
                np.testing.assert_allclose(ours, whole, atol=1e-7)
