"""Kinds of fault that other reliability tools have shown, each with an exact answer."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import integrate, stats

from reliab import InputError, Problem, solve

METHODS = ["auto", "form", "sorm", "mc", "is", "subset"]
both_engines = pytest.mark.parametrize("engine", ["reliab", "openturns"])


def close(solution, pf):
    """Within the precision that the solution itself states."""
    return solution.converged and solution.pf == pytest.approx(pf, rel=3.5 * solution.pf_cov)


@both_engines
@pytest.mark.parametrize("method", METHODS)
def test_the_mean_point_already_fails(variable, method, engine):
    problem = Problem("R - S", {"R": variable("normal", 2, 1), "S": variable("normal", 4, 1)})
    found = solve(problem, method=method, engine=engine)
    if found.method in ("form", "sorm"):
        assert (found.beta, found.pf) == pytest.approx((-1.414214, 0.921350), abs=1e-6)
    else:
        assert close(found, 0.921350)
        assert found.beta == pytest.approx(-1.414, abs=0.02)


@both_engines
@pytest.mark.parametrize("method", METHODS)
def test_failure_is_certain(standard, method, engine):
    found = solve(standard("u1 - 5000", 1), method=method, engine=engine, samples=20_000)
    assert (found.pf, found.converged) == (1, True)
    assert found.beta is None or found.beta == pytest.approx(-5000)


@pytest.mark.parametrize("method", METHODS)
def test_failure_is_impossible_or_cannot_be_escaped(method):
    variables = {
        "A": {"distribution": "uniform", "lower": 2, "upper": 3},
        "B": {"distribution": "uniform", "lower": 0, "upper": 1},
    }
    never, always = (
        solve(Problem(g, variables), method=method, samples=200_000) for g in ("A - B", "B - A")
    )
    assert (never.beta, never.pf, never.converged) == (None, None, False)
    assert 0 < never.pf_upper < 1e-3
    assert (always.beta, always.pf) == (None, 1)


@both_engines
def test_no_sample_fails(standard, engine):
    found = solve(standard("5 - u1", 1), method="mc", samples=10_000, engine=engine)
    assert (found.beta, found.pf) == (None, None)
    assert found.pf_upper == pytest.approx(3.0e-4, rel=0.01)


@both_engines
@pytest.mark.parametrize(
    ("limit_state", "X", "beta"),
    [
        ("45 - X", {"distribution": "gumbel", "loc": 0, "scale": 1}, 9.149400),
        ("25 - X", {"distribution": "gumbel", "loc": 10, "scale": 2}, 3.262110),
        ("X - 1500", {"distribution": "weibull", "scale": 3000, "shape": 10}, 3.097414),
        ("-0.6 - X", {"distribution": "gumbel", "mean": -1, "cov": 0.1}, 2.714805),
    ],
    ids=["far tail", "native gumbel", "native weibull", "a COV on a negative mean"],
)
def test_one_variable(limit_state, X, beta, engine):
    found = solve(Problem(limit_state, {"X": X}), engine=engine)
    assert (found.beta, found.method) == (pytest.approx(beta, abs=2e-6), "form")


@both_engines
def test_g_is_undefined_in_places(variable, engine):
    problem = Problem("sqrt(X) - sqrt(0.5)", {"X": variable("normal", 4, 2)})
    assert solve(problem, method="form", engine=engine).beta == pytest.approx(1.75, abs=1e-5)
    for method in ("mc", "is", "subset"):
        found = solve(problem, method=method, engine=engine, cov=0.02)
        assert close(found, stats.norm.sf(1.75))
        assert f"undefined at {found.undefined:,} samples" in found.warnings[0]
    crude = solve(problem, method="mc", engine=engine, samples=100_000)
    assert crude.undefined / crude.samples == pytest.approx(stats.norm.sf(2), rel=0.07)
    assert crude.pf_lower == pytest.approx(stats.norm.sf(1.75) - stats.norm.sf(2), rel=0.08)


def test_an_undefined_region_nearer_than_the_design_point_is_never_safe(standard):
    problem = standard("4 - u1 + 0 * sqrt(2 + u2)")
    assert "undefined at points nearer" in solve(problem, method="form").warnings[0]
    assert close(solve(problem), stats.norm.sf(2) + stats.norm.sf(4))


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("limit_state", ["log(u1 - 1)", "1 + sqrt(2 + u1)"])
def test_failures_that_are_only_undefined_points_are_no_answer(standard, limit_state, method):
    found = solve(standard(limit_state, 1), method=method, cov=0.05)
    assert not found.converged
    assert (found.beta, found.pf) == (None, None)


@both_engines
@pytest.mark.parametrize("method", ["form", "sorm"])
@pytest.mark.parametrize("limit_state", ["1 - S/R", lambda R, S: R - S])
def test_large_units(variable, limit_state, method, engine):
    variables = {"R": variable("lognormal", 2e8, 2e7), "S": variable("lognormal", 1e8, 2e7)}
    found = solve(Problem(limit_state, variables), method=method, engine=engine)
    assert found.beta == pytest.approx(3.191869, abs=2e-6 if engine == "reliab" else 1e-4)


def test_a_constant(variable):
    variables = {"R": variable("normal", 10, 2), "S": variable("normal", 2.5, 0.5), "k": 2}
    found = solve(Problem("R - k*S", variables))
    assert found.beta == pytest.approx(2.236068, abs=1e-6)
    assert found.alpha == pytest.approx({"R": -(0.8**0.5), "S": 0.2**0.5})


@pytest.mark.parametrize("limit_state", ["R - S", lambda R, S: R - S])
def test_unused_variables(variable, limit_state):
    variables = {"R": variable("normal", 10, 2), "S": variable("normal", 5, 1)}
    found = solve(Problem(limit_state, variables | {n: variable("gumbel", 1, 1) for n in "abcdef"}))
    assert found.pf == pytest.approx(0.0126737, abs=1e-7)
    assert found.warnings == ("not used by the limit state: a, b, c, d, e, f",)


@pytest.mark.parametrize(
    "parent",
    [{"distribution": "gumbel", "mean": 10, "std": 2}, stats.gumbel_r(9.0998936, 1.5593936)],
)
@pytest.mark.parametrize("period", [{"count": 18_250}, {"from_years": 1 / 365, "to_years": 50}])
def test_maximum_of_many(parent, period):
    found = solve(Problem("40 - Q", {"Q": {"distribution": "maximum", "of": parent, **period}}))
    assert (found.mean["Q"], found.std["Q"]) == pytest.approx((25.30065, 2), abs=1e-5)


@both_engines
@pytest.mark.parametrize(
    ("limit_state", "beta", "pf"),
    [
        ("min(8 - u1**2 - u2, 6 - u1/5 - u2)", 7.75**0.5, 5.47128e-3),
        (lambda u1, u2: np.minimum(8 - u1**2 - u2, 6 - u1 / 5 - u2), 7.75**0.5, 5.47128e-3),
        ("3 - u1*u2", 6**0.5, 9.81930e-3),
        ("3 - u2 - u1**2/4", 8**0.5, 6.67076e-3),
    ],
    ids=["a nearer design point", "the same as a function", "zero gradient", "a saddle"],
)
def test_two_design_points(standard, limit_state, beta, pf, engine):
    problem = standard(limit_state)
    first = solve(problem, method="form", engine=engine)
    assert [point["beta"] for point in first.design_points] == pytest.approx([beta] * 2, abs=1e-5)
    assert first.beta == pytest.approx(beta, abs=1e-5)
    assert first.pf == pytest.approx(2 * stats.norm.sf(beta), rel=0.01)
    assert any("2 design points" in text for text in first.warnings)
    assert solve(problem, method="sorm", engine=engine).pf == pytest.approx(pf, rel=0.05)
    for method in ("auto", "is"):
        assert close(solve(problem, method=method, engine=engine), pf)


@settings(max_examples=15)
@given(st.integers(2, 30), st.floats(2.5, 6), st.floats(0.01, 0.5), st.integers(0, 99))
def test_a_steep_nearer_mode_is_found_in_any_direction(standard, count, beta, lead, seed):
    """The other mode is far gentler, so it governs g all the way from the medians."""
    a, b = np.linalg.qr(np.random.default_rng(seed).normal(size=(count, 2)))[0].T

    def g(**u):
        x = np.array([u[f"u{i + 1}"] for i in range(count)])
        return np.minimum(beta + lead - a @ x, 1e3 * (beta - b @ x))

    found = solve(standard(g, count), method="form")
    assert found.beta == pytest.approx(beta, abs=1e-5)
    assert found.pf == pytest.approx(1 - np.prod(stats.norm.cdf([beta, beta + lead])), rel=1e-3)


def test_a_jump_in_g_defeats_form_and_not_auto(standard):
    problem = standard("where(u1 > 4.5, -1, 5.5 - u2)")
    assert not solve(problem, method="form").converged
    assert close(solve(problem), stats.norm.sf(4.5) + stats.norm.sf(5.5))


def test_a_ring_of_design_points_in_many_dimensions(standard):
    problem = standard(f"45 - {' - '.join(f'u{i}**2' for i in range(1, 11))}", 10)
    assert not solve(problem, method="form").converged
    found = solve(problem, cov=0.05)
    assert close(found, stats.chi2.sf(45, 10))


def test_a_pole_or_a_tangent_is_no_design_point(standard):
    assert not solve(standard("(u1 - 3)**2", 1), method="form").converged
    found = solve(standard("1 - 1/(4 + u1)", 1))
    assert close(found, stats.norm.sf(3) - stats.norm.sf(4))


def test_a_corner_of_three_branches_that_differ_in_scale(standard):
    found = solve(standard("max(1 - u1, 30*(2 - u2), (2 - u3)/20)", 3), method="form")
    assert found.design_point == pytest.approx({"u1": 1, "u2": 2, "u3": 2}, abs=1e-3)
    assert "kink" in found.warnings[0]


def test_auto_says_when_it_cannot(standard):
    found = solve(standard("3 - u2 + 5*u1**2"), samples=300)
    assert (found.converged, found.beta, found.pf) == (False, None, None)
    exact, _ = integrate.quad(lambda a: stats.norm.pdf(a) * stats.norm.sf(3 + 5 * a**2), -3, 3)
    assert close(solve(standard("3 - u2 + 5*u1**2")), exact)


@both_engines
def test_correlation(variable, engine):
    variables = {"R": variable("lognormal", 200, 20), "S": variable("lognormal", 100, 20)}
    found = solve(Problem("R - S", variables, correlation={("R", "S"): 0.5}), engine=engine)
    assert found.beta == pytest.approx(4.137000, abs=2e-6)


def test_correlation_that_cannot_be(variable, standard):
    variables = {"R": variable("lognormal", 200, 20), "S": variable("lognormal", 100, 20)}
    with pytest.raises(InputError, match=r"between R and S: .* to 0\.9976, and rho is 0\.999"):
        Problem("R - S", variables, correlation={("R", "S"): 0.999})
    three = {("u1", "u2"): 0.9, ("u1", "u3"): 0.9, ("u2", "u3"): -0.9}
    with pytest.raises(InputError, match=r"among u1, u2, u3 .* not positive definite"):
        standard("3 - u1 - u2", 3, correlation=three)
