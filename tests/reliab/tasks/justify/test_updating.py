"""The update of θ against the closed form, and against Bayes' rule done by brute force."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from reliab.engine.solvers.distributions import LogStudent
from reliab.uncertainty.updating import OwnTheta

PRIOR = OwnTheta(mu=0.1, weight=2.0, within=0.2, dof=6)


def after(prior, logs):
    logs = np.asarray(logs)
    return prior.updated(len(logs), logs.mean(), ((logs - logs.mean()) ** 2).sum())


def test_a_conjugate_case_by_hand():
    # n = 3, m = -0.1 and the squares are 0.02. So κ = 5, ν = 9, μ = (0.2 - 0.3)/5, and
    # ν·σ² = 6·0.04 + 0.02 + (2·3/5)·0.04 = 0.308.
    theta = after(PRIOR, [-0.2, -0.1, 0.0])
    assert (theta.weight, theta.dof) == (5, 9)
    assert theta.mu == pytest.approx(-0.02)
    assert theta.scale == pytest.approx(np.sqrt(0.308 / 9 * 1.2))


def test_the_prediction_is_that_of_bayes_rule_on_a_grid():
    logs = np.array([-0.35, -0.1, -0.22, 0.05])
    m, variance = np.linspace(-2, 2, 801)[:, None], np.geomspace(1e-3, 3, 800)
    density = stats.invgamma.pdf(variance, 3, scale=3 * 0.04) * variance  # on a logarithmic grid
    density = density * stats.norm.pdf(m, 0.1, np.sqrt(variance / 2))
    for x in logs:
        density = density * stats.norm.pdf(x, m, np.sqrt(variance))
    theta = after(PRIOR, logs).fitted()["theta"]
    for u in (-3.0, -1.0, 0.5):
        below = stats.norm.cdf(np.log(theta.from_normal(np.array(u))), m, np.sqrt(variance))
        assert (below * density).sum() / density.sum() == pytest.approx(stats.norm.cdf(u), rel=1e-3)


@given(st.lists(st.floats(-1, 1), min_size=2, max_size=8), st.data())
def test_tests_may_come_in_two_lots(logs, data):
    cut = data.draw(st.integers(1, len(logs) - 1))
    assert vars(after(after(PRIOR, logs[:cut]), logs[cut:])) == pytest.approx(
        vars(after(PRIOR, logs))
    )


def test_before_any_test_it_predicts_a_new_programme():
    new = LogStudent(0.05, 0.4, 7)
    assert vars(OwnTheta.before_tests(new, 0.25).fitted()["theta"]) == pytest.approx(vars(new))


def test_a_full_carry_over_is_the_update_and_none_keeps_the_priors_median():
    theta = after(PRIOR, [-0.2, -0.1, 0.0])
    assert vars(theta.partly(PRIOR, 1)) == pytest.approx(vars(theta.fitted()["theta"]))
    assert theta.partly(PRIOR, 0).mu == PRIOR.mu


def test_further_tests_leave_the_mean_where_it_is_on_average():
    # The variance of the new mean is that of m, less what remains: σ²·(1/2 - 1/7), with
    # E σ² = 0.04·6/4.
    later = PRIOR.after_more(5, 40_000, seed=1)
    assert later.mu.mean() == pytest.approx(0.1, abs=0.003)
    assert later.mu.var() == pytest.approx(0.06 * (1 / 2 - 1 / 7), rel=0.05)
