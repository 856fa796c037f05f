import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from reliab.engine.calibration.factor import (
    Search,
    calibrate,
    calibrate_on_grid,
    status,
    weighted_mean,
)

WEIGHT = np.array([0.5, 0.3, 0.2])
START, SLOPE = np.array([3.0, 3.4, 2.5]), np.array([1.0, 0.5, 2.0])
DIVIDES, MULTIPLIES = Search((0.25, 10), True), Search((0.1, 4), False)


@given(st.floats(2, 4.5))
def test_least_squares_in_closed_form_whichever_way_the_factor_acts(target):
    exact = np.exp((WEIGHT * SLOPE * (target - START)).sum() / (WEIGHT * SLOPE**2).sum())
    gamma = calibrate(lambda f: START + SLOPE * np.log(f), WEIGHT, target, DIVIDES)
    psi = calibrate(lambda f: START - SLOPE * np.log(f), WEIGHT, target, MULTIPLIES)
    assert DIVIDES.factor(gamma) == pytest.approx(exact, rel=1e-3)
    assert MULTIPLIES.factor(psi) == pytest.approx(1 / exact, rel=1e-3)


@pytest.mark.parametrize(("target", "expected"), [(7, "unreachable"), (1, "always_met")])
def test_a_bound_is_never_a_result(target, expected):
    assert (
        status(calibrate(lambda f: START + SLOPE * np.log(f), WEIGHT, target, DIVIDES)) == expected
    )


def test_a_factor_with_no_effect_is_not_calibrated():
    assert status(calibrate(lambda f: START, WEIGHT, 3.8, DIVIDES)) == "unreachable"


def test_unsolved_cases_are_left_out_and_too_many_give_no_answer():
    beta = np.array([3.0, 4.0, np.nan])
    assert weighted_mean(beta, np.array([0.4975, 0.4975, 0.005])) == pytest.approx(3.5)
    assert status(calibrate(lambda f: beta * f, WEIGHT, 3.8, DIVIDES)) == "not_converged"


def test_a_factor_that_stops_acting_is_given_where_it_stops():
    # From 1.6 on the mean β is 3.86. Least squares would go on to 1.80, for the third case's sake.
    def beta_at(factor):
        return np.array([3.6, 3.9, 2.0]) + SLOPE * np.log(min(factor, 1.6))

    assert DIVIDES.factor(calibrate(beta_at, WEIGHT, 3.8, DIVIDES)) == pytest.approx(1.6, rel=1e-3)


@pytest.mark.parametrize("objective", ["least_squares", "penalty", "minimum", "mean"])
@given(st.integers(0, 1000))
def test_a_grid_gives_the_factor_of_the_search(objective, seed):
    rng, search = np.random.default_rng(seed), Search((0.5, 4.0), higher_is_safer=True)
    level, slope, weight = rng.normal(3.3, 0.3, 20), rng.uniform(0.3, 1.5, 20), rng.random(20)
    grid, targets = search.grid(129), np.array([1, 3.2, 3.8, 9])

    def beta_at(factor):
        return level + slope * np.tanh(np.log(factor))

    found = calibrate_on_grid(beta_at(np.exp(grid)[:, None]), grid, weight, targets, objective)
    expected = [calibrate(beta_at, weight, target, search, objective) for target in targets]
    assert found == pytest.approx(expected, abs=1e-3)
