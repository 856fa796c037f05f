import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import multivariate_normal, norm

from reliab.engine.solvers import series
from reliab.engine.solvers.batch import Batch, System
from reliab.engine.solvers.distributions import Normal
from reliab.engine.solvers.form import form


def planes(betas, angles):
    """A system of planes in two standard normals, with their normals at these angles."""

    def plane(beta, angle):
        return lambda x: beta - np.cos(angle) * x["u"] - np.sin(angle) * x["v"]

    modes = {f"mode {i}": plane(*pair) for i, pair in enumerate(zip(betas, angles, strict=True))}
    return Batch(System(modes, series=True), dict.fromkeys("uv", Normal.by_moments(0, 1)), {}, 1)


@given(st.floats(-1, 4), st.floats(-1, 4), st.floats(0.05, 3))
def test_two_modes_give_the_bivariate_normal(first, second, angle):
    rho = np.cos(angle)
    safe = multivariate_normal(cov=[[1, rho], [rho, 1]]).cdf([first, second])
    pf = norm.sf(series.solve(planes([first, second], [0, angle]), form).beta)
    assert pf == pytest.approx(1 - safe, rel=2e-3, abs=1e-7)


def test_equal_modes_count_once():
    assert series.solve(planes([3, 3, 3], [0.4] * 3), form).beta == pytest.approx(3, abs=1e-4)


def test_close_modes_agree_with_a_quadrature():
    betas, angles = np.array([[3.6, 3.5, 3.7, 4.5], [0.0, 0.2, 0.45, 0.1]])
    v = np.linspace(-8, 8, 20001)[:, None]
    u = ((betas - np.sin(angles) * v) / np.cos(angles)).min(axis=1)
    pf = np.trapezoid(norm.pdf(v[:, 0]) * norm.sf(u), v[:, 0])
    found = series.solve(planes(betas, angles), form)
    assert found.beta == pytest.approx(-norm.ppf(pf), abs=2e-3)
    assert found.each[:, 0] == pytest.approx(betas, abs=1e-4)
    assert found.nearest.beta == pytest.approx(3.5, abs=1e-4)


def test_a_mode_that_cannot_occur_adds_nothing_and_an_undefined_one_leaves_no_figure():
    assert series.solve(planes([np.inf, 2], [0, 1]), form).beta == pytest.approx(2, abs=1e-4)
    assert np.isnan(series.solve(planes([np.nan, 2], [0, 1]), form).beta).all()
