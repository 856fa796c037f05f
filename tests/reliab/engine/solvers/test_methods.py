from functools import partial

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, stats

from reliab.engine.seeds import stream
from reliab.engine.solvers import form as form_module
from reliab.engine.solvers import multinormal
from reliab.engine.solvers.batch import Batch
from reliab.engine.solvers.distributions import LogStudent, by_mean_and_cov
from reliab.engine.solvers.engine import engine_named
from reliab.engine.solvers.form import form
from reliab.engine.solvers.sorm import HEADLINE, sorm
from reliab.factors.sampling import about_design_points, crudely

Normal, Lognormal, Gumbel, Weibull = (
    partial(by_mean_and_cov, family) for family in ("normal", "lognormal", "gumbel", "weibull")
)
OURS, OPENTURNS = engine_named("reliab"), engine_named("openturns")
STREAMS = partial(stream, 1)


def standard(g):
    """A single case of g(u1, u2)."""
    unit = Normal(1.0, 1.0)
    return Batch(lambda x: g(x["a"] - 1, x["b"] - 1), {"a": unit, "b": unit}, {}, 1)


def margin(R, S, size=1):
    return Batch(lambda x: x["R"] - x["S"], {"R": R, "S": S}, {}, size)


def about(problem, samples, streams=STREAMS):
    return about_design_points(problem, form(problem), samples, streams, OURS)


@given(st.floats(0.3, 8), st.floats(0.03, 0.5), st.floats(0.03, 0.5), st.floats(-6, 9))
def test_form_and_sorm_are_exact_for_lognormals_in_any_unit(ratio, cov_R, cov_S, exponent):
    var_R, var_S = np.log1p(cov_R**2), np.log1p(cov_S**2)
    exact = (np.log(ratio) - var_R / 2 + var_S / 2) / np.sqrt(var_R + var_S)
    problem = margin(Lognormal(ratio * 10**exponent, cov_R), Lognormal(10**exponent, cov_S))
    result = form(problem)
    assert result.beta[0] == pytest.approx(exact, abs=1e-5)
    assert result.alpha[0, 0] == pytest.approx(-np.sqrt(var_R / (var_R + var_S)), abs=2e-3)
    assert sorm(problem, result)[:, 0] == pytest.approx([exact] * 3, abs=1e-4)


def test_a_design_point_on_a_kink():
    """Both planes must fail, so the nearest failure is their corner at (2, 3)."""
    result = form(standard(lambda a, b: np.maximum(2 - a, 3 - b)))
    np.testing.assert_allclose(result.design_point[:, 0], [2, 3], atol=1e-4)


def test_a_surface_so_curved_that_plain_steps_oscillate():
    a = np.linspace(-1, 1, 200_001)
    exact = np.hypot(a, 3 + 2 * (a - 0.5) ** 2).min()
    assert form(standard(lambda a, b: 3 - b + 2 * (a - 0.5) ** 2)).beta[0] == pytest.approx(
        exact, abs=1e-4
    )


def test_a_case_that_cannot_fail_has_no_beta_by_any_method():
    problem = standard(lambda a, b: 2 + np.tanh(a) + 0 * b)
    result = form(problem)
    assert np.isnan(result.beta[0])
    assert np.isnan(sorm(problem, result)).all()
    assert np.isnan(about(problem, 100)["beta"][0])


def test_running_out_of_steps_is_not_convergence(monkeypatch):
    monkeypatch.setattr(form_module, "MAX_STEPS", 2)
    assert np.isnan(form(margin(Weibull(3.0, 0.2), Gumbel(1.0, 0.3))).beta[0])


def test_a_case_does_not_depend_on_its_neighbours_or_the_block(monkeypatch):
    problem = margin(Weibull(np.linspace(0.8, 4, 50), 0.12), Gumbel(1.0, 0.25), 50)
    whole = form(problem)
    sampled = about(problem, 500)
    monkeypatch.setattr("reliab.engine.solvers.batch.BLOCK_NUMBERS", 700)
    np.testing.assert_allclose(form(problem).beta, whole.beta, atol=1e-9)
    one = problem.take([31])
    alone = about(one, 500, lambda _: stream(1, 31))
    assert alone["beta"][0] == pytest.approx(sampled["beta"][31], rel=1e-6)


def test_form_matches_openturns_for_every_distribution():
    variables = {
        "theta": LogStudent(0.1, 0.3, 5),
        "A": Weibull(np.array([0.2, 1.0, 2.0]), 0.12),
        "B": Lognormal(1.5, 0.25),
        "G": Normal(0.8, 0.1),
        "Q": Gumbel(np.array([1.5, 0.5, 0.3]), 0.26),
    }
    problem = Batch(lambda x: x["theta"] * x["A"] + x["B"] - x["G"] - x["Q"], variables, {}, 3)
    theirs = OPENTURNS.form(problem, None).beta
    assert theirs[0] < 0 < theirs[1]
    np.testing.assert_allclose(form(problem).beta, theirs, atol=1e-3)


@pytest.mark.parametrize("side", [1, -1])
@pytest.mark.parametrize("bend", [0.1, -0.05])
def test_sorm_and_sampling_match_quadrature_on_a_parabola(bend, side):
    tail, _ = integrate.quad(lambda a: stats.norm.pdf(a) * stats.norm.sf(3 + bend * a**2), -9, 9)
    exact = side * stats.norm.isf(tail)
    problem = standard(lambda a, b: side * (3 - b + bend * a**2))
    result = form(problem)
    assert abs(result.beta[0] - exact) > 0.05
    assert sorm(problem, result)[HEADLINE, 0] == pytest.approx(exact, abs=0.005)
    for sampled in (about(problem, 40_000), crudely(problem, [0], 2_000_000, STREAMS, OURS)):
        assert sampled["beta_se"][0] < 0.01
        assert sampled["beta"][0] == pytest.approx(exact, abs=3 * sampled["beta_se"][0])


def test_the_three_sorm_formulas_match_openturns():
    problem = standard(lambda a, b: 2 - b + 0.3 * a**2)
    ours = sorm(problem, form(problem))
    assert np.abs(np.diff(ours[:, 0])).min() > 0.005
    np.testing.assert_allclose(ours, OPENTURNS.sorm(problem, form(problem)), atol=1e-5)


def test_the_standard_error_is_the_scatter_between_streams():
    sampled = about(margin(Normal(np.full(400, 10.0), 0.1), Normal(5.0, 0.2), 400), 1000)
    assert sampled["pf_se"].mean() == pytest.approx(stats.norm.sf(sampled["beta"]).std(), rel=0.1)
    assert sampled["beta_se"].mean() == pytest.approx(sampled["beta"].std(), rel=0.1)


def test_a_study_gives_a_bound_for_no_failure_and_nothing_for_an_undefined_model():
    safe = crudely(standard(lambda a, b: 5 - a), [0], 10_000, STREAMS, OURS)
    assert np.isnan(safe["beta"][0])
    assert safe["pf_upper"][0] == pytest.approx(3.0e-4, rel=0.01)
    undefined = crudely(standard(lambda a, b: np.sqrt(2 + a) - 0.5), [0], 10_000, STREAMS, OURS)
    assert np.isnan(undefined["beta"][0])


@given(st.integers(2, 6), st.floats(0, 0.95), st.floats(1, 4.5))
def test_equally_correlated_planes_match_quadrature(count, rho, beta):
    alpha = np.hstack([np.full((count, 1), rho**0.5), (1 - rho) ** 0.5 * np.eye(count)])[:, :, None]
    common = np.linspace(-12, 12, 4001)
    each = stats.norm.sf((beta - rho**0.5 * common) / (1 - rho) ** 0.5)
    weight, planes = stats.norm.pdf(common), np.full((count, 1), beta)
    any_, all_ = (np.average(p, weights=weight) for p in (1 - (1 - each) ** count, each**count))
    assert multinormal.union(planes, alpha)[0] == pytest.approx(any_, rel=0.01)
    assert multinormal.intersection(planes, alpha)[0] == pytest.approx(all_, rel=0.05, abs=0)
