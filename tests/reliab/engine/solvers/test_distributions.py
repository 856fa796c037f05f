import numpy as np
import pytest
from scipy import stats

from reliab.engine.solvers import distributions as d
from reliab.engine.solvers.derived import Maximum, Truncated

FAMILIES = [
    (d.Normal(3.0, 2.0), stats.norm(3, 2)),
    (d.Lognormal(3.0, 0.4, 1.0), stats.lognorm(0.4, 1, 3)),
    (d.Gumbel(10.0, 2.0), stats.gumbel_r(10, 2)),
    (d.Weibull(3e3, 8.0), stats.weibull_min(8, scale=3e3)),
    (d.Exponential(2.0, 1.0), stats.expon(1, 2)),
    (d.Gamma(2.0, 3.5), stats.gamma(3.5, scale=2)),
    (d.Uniform(2.0, 5.0), stats.uniform(2, 3)),
    (d.Beta(2.0, 5.0, 1.0, 4.0), stats.beta(2, 5, 1, 3)),
    (d.Student(1.0, 2.0, 5.0), stats.t(5, 1, 2)),
    (Truncated.of(d.Normal(1.0, 2.0), 0.0, 4.0), stats.truncnorm(-0.5, 1.5, 1, 2)),
    (Truncated.of(d.Normal(0.0, 1.0), 9.0, np.inf), stats.truncnorm(9, np.inf)),
    (Maximum.of(d.Uniform(0.0, 1.0), 7.0), stats.beta(7, 1)),
    (Maximum.of(d.Exponential(1.0), 0.5), stats.exponweib(0.5, 1)),
]


def quantiles(exact, u):
    return np.where(u < 0, exact.ppf(stats.norm.cdf(u)), exact.isf(stats.norm.sf(u)))


@pytest.mark.parametrize(("ours", "exact"), FAMILIES, ids=lambda x: type(x).__name__)
def test_quantiles_slopes_and_moments_match_scipy(ours, exact):
    u = np.linspace(-5, 5, 37) + 0.003
    x, slope = ours.linearise(u)
    np.testing.assert_allclose(x, quantiles(exact, u), rtol=1e-7, atol=1e-8)
    np.testing.assert_allclose(ours.from_normal(u), x)
    np.testing.assert_allclose(slope, stats.norm.pdf(u) / exact.pdf(x), rtol=1e-4)
    np.testing.assert_allclose(ours.moments(), [exact.mean(), exact.std()], rtol=1e-6)
    assert stats.kstest(ours.draw(np.random.default_rng(0), 20_000), exact.cdf).pvalue > 0.01


@pytest.mark.parametrize(("ours", "exact"), FAMILIES[:6], ids=lambda x: type(x).__name__)
def test_far_tails_match_scipy(ours, exact):
    u = np.array([-30.0, -9.0, 9.0, 30.0])
    np.testing.assert_allclose(ours.from_normal(u), quantiles(exact, u), rtol=1e-8)


@pytest.mark.parametrize("ours", [x for x, _ in FAMILIES], ids=lambda x: type(x).__name__)
def test_a_variable_can_be_given_other_moments_case_by_case(ours):
    mean, std = ours.moments()
    wanted = mean + std * np.array([0, 0.1]), std * np.array([0.9, 1])
    np.testing.assert_allclose(ours.with_moments(*wanted).moments(), wanted, rtol=1e-6)


@pytest.mark.parametrize("family", ["normal", "lognormal", "gumbel", "weibull", "gamma"])
def test_a_prior_by_mean_and_cov_may_be_zero_in_some_cases(family):
    x = d.by_mean_and_cov(family, np.array([30.0, 0.0]), 0.2)
    np.testing.assert_allclose(x.moments(), [[30, 0], [6, 0]])


@pytest.mark.parametrize("dof", [1, 2, 5, 40, 1000])
def test_tabulated_student_matches_scipy(dof):
    u = np.random.default_rng(0).uniform(-14, 14, 2000)
    exact = np.sign(u) * stats.t.isf(stats.norm.sf(abs(u)), dof)
    log_x = np.log(d.LogStudent(0.1, 0.3, dof).from_normal(u))
    np.testing.assert_allclose(log_x, np.clip(0.1 + 0.3 * exact, -60, 60), rtol=1e-6, atol=1e-8)


def test_a_heavy_tail_has_no_deviation():
    assert np.isnan(Maximum.of(d.Student(0.0, 1.0, 2.0), 10.0).moments()[1])
