import math

import numpy as np
import openturns as ot
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import integrate, optimize, stats

from reliab import InputError, Problem, solve, solve_cases

VARIABLES = [
    ({"distribution": "normal", "loc": 5, "scale": 2}, stats.norm(5, 2)),
    ({"distribution": "lognormal", "scale": 5, "shape": 0.3}, stats.lognorm(0.3, scale=5)),
    ({"distribution": "gamma", "mean": 6, "cov": 0.5}, stats.gamma(4, scale=1.5)),
    ({"distribution": "exponential", "mean": 3}, stats.expon(scale=3)),
    ({"distribution": "exponential", "mean": 3, "std": 2}, stats.expon(1, 2)),
    ({"distribution": "uniform", "mean": 5, "std": 3**0.5}, stats.uniform(2, 6)),
    ({"distribution": "beta", "a": 2, "b": 3, "lower": 1, "upper": 9}, stats.beta(2, 3, 1, 8)),
    ({"distribution": "beta", "mean": 0.4, "std": 0.2}, stats.beta(2, 3)),
    ({"distribution": "Student-t", "mean": 5, "std": 2**0.5, "dof": 4}, stats.t(4, 5)),
    (
        {"distribution": "normal", "loc": 1, "scale": 2, "lower": 0},
        stats.truncnorm(-0.5, np.inf, 1, 2),
    ),
    (
        {"distribution": "truncated", "of": {"distribution": "exponential", "mean": 2}, "upper": 8},
        stats.truncexpon(4, scale=2),
    ),
    (
        {"distribution": "maximum", "of": {"distribution": "exponential", "mean": 1}, "count": 2.5},
        stats.exponweib(2.5, 1),
    ),
    ({"distribution": "scipy.genextreme", "c": -0.1, "loc": 5}, stats.genextreme(-0.1, 5)),
    ({"distribution": "openturns.Rayleigh", "parameters": [2, 1]}, stats.rayleigh(1, 2)),
    (
        stats.Normal(mu=5, sigma=2) if hasattr(stats, "Normal") else stats.norm(5, 2),
        stats.norm(5, 2),
    ),
    (ot.Logistic(5.0, 2.0), stats.logistic(5, 2)),
]


@pytest.mark.parametrize("engine", ["reliab", "openturns"])
@pytest.mark.parametrize(("X", "exact"), VARIABLES)
def test_each_way_to_give_a_variable(X, exact, engine):
    problem = Problem("limit - X", {"X": X, "limit": exact.isf(stats.norm.sf(2.5))})
    found = solve(problem, method="form", engine=engine)
    assert found.beta == pytest.approx(2.5, abs=1e-4)
    assert (found.mean["X"], found.std["X"]) == pytest.approx((exact.mean(), exact.std()))


def test_the_mean_of_a_truncated_variable_is_its_own():
    exact = stats.truncnorm(-0.5, 2, 1, 2)
    X = {"distribution": "normal", "mean": exact.mean(), "std": exact.std(), "lower": 0, "upper": 5}
    assert solve(Problem("4 - X", {"X": X}), method="form").pf == pytest.approx(exact.sf(4))


@pytest.mark.parametrize(
    ("X", "message"),
    [
        ({"distribution": "lognorm", "mean": 1, "std": 1}, "X.distribution: .*'lognormal'"),
        ({"distribution": "normal", "mean": 1, "stdev": 1}, "X.stdev: .*'std'"),
        ({"distribution": "normal", "mean": 1, "std": 1, "cov": 1}, "X: give mean with std or cov"),
        ({"distribution": "gumbel", "mean": 1, "scale": 1}, "X: give mean with std or cov"),
        ({"distribution": "lognormal", "loc": 1, "scale": 1}, "X: .*scale and shape"),
        ({"distribution": "normal", "mean": 1, "std": -1}, "X.std: should be positive, and is -1"),
        ({"distribution": "normal", "mean": 0, "cov": 0.1}, "X.mean: gives no deviation"),
        ({"distribution": "normal", "mean": True, "std": 1}, "X.mean: should be a number"),
        ({"distribution": "normal", "mean": math.nan, "std": 1}, "X.mean: should be a finite"),
        ({"distribution": "lognormal", "mean": -1, "cov": 0.1}, "X.mean: of a lognormal must be"),
        ({"distribution": "uniform", "lower": 2, "upper": 1}, "X.lower: should be below upper"),
        ({"distribution": "beta", "mean": 0.5, "std": 0.6}, "X: has a deviation too large"),
        ({"distribution": "student", "mean": 0, "std": 1, "dof": 2}, "X.dof: must be above 2"),
        ({"distribution": "normal", "mean": 1, "std": 2, "lower": 0}, "X: no truncated normal"),
        (
            {"distribution": "normal", "loc": 0, "scale": 1, "lower": 50},
            "X: the bounds leave nothing",
        ),
        ({"distribution": "maximum", "of": stats.norm(), "to_years": 50}, "X: give count, or else"),
        ({"distribution": "scipy.poisson", "mu": 1}, "X.distribution: unknown SciPy"),
        ({"distribution": "scipy.gamma", "a": -1}, "X: these parameters do not give"),
        (
            {"distribution": "openturns.Study", "parameters": []},
            "X.distribution: unknown OpenTURNS",
        ),
        (stats.poisson(3), "X: a SciPy distribution must be continuous"),
        (ot.Normal(2), "X: .*in one dimension"),
        ([1, 2], "X: should be a number, a formula or a distribution"),
    ],
)
def test_a_bad_variable_is_refused_by_its_key(X, message):
    with pytest.raises(InputError, match=f"problem, key variables.{message}"):
        Problem("X - S", {"X": X, "S": stats.norm()})


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"method": "from"}, "Did you mean 'form'"),
        ({"engine": "ot"}, "unknown engine"),
        ({"samples": 10**11}, "samples must be from 100 to 10,000,000,000"),
        ({"cov": 2}, "0.02 for 2%"),
        ({"seed": -1}, "seed must be"),
    ],
)
def test_a_bad_option_is_refused(standard, options, message):
    with pytest.raises(InputError, match=message):
        solve(standard("3 - u1"), **options)


class TestFunctions:
    def test_arguments_are_matched_by_name(self, standard):
        def g(twice, k, u1, offset=3.0):
            u1 *= k  # the solver's own arrays must not change
            return offset - u1 - twice

        found = solve(standard(g, constants={"k": 1.5, "twice": "2*u2"}))
        assert (found.beta, found.warnings) == (pytest.approx(3 / 2.5), ())

    @pytest.mark.parametrize(
        "g",
        [
            lambda u1, u2: 3 - max(u1, u2),
            lambda u1, u2: 3 - np.max([u1, u2]),
            lambda u1, u2: 3 - np.max([u1, u2]) + 0 * u1,
            lambda u1, u2: math.exp(3) - math.exp(u1 if u1 > u2 else u2),
        ],
    )
    def test_one_that_does_not_take_arrays_is_called_point_by_point(self, standard, g):
        found = solve(standard(g), method="form")
        assert found.pf == pytest.approx(1 - stats.norm.cdf(3) ** 2, rel=1e-3)
        assert "point by point" in found.warnings[-1]

    @pytest.mark.parametrize(
        ("g", "message"),
        [
            (lambda u1, U2: u1, "unknown name 'U2'"),
            (lambda *u: u[0], "cannot be matched by name"),
            (lambda u1: u1 < 3, "must return a number"),
            (lambda u1: None, "must return a number"),
            (lambda: 1.0, "reads no random variable"),
        ],
    )
    def test_one_that_cannot_be_a_limit_state_is_refused(self, standard, g, message):
        with pytest.raises(InputError, match=message):
            standard(g)


def test_a_function_that_mixes_its_points_only_now_and_then_is_still_right(standard):
    def g(u1):
        return 2 - u1 if np.any(u1 < -3.5) else 3 - u1

    found = solve(standard(g, 1), method="mc", samples=100_000)
    assert found.pf == pytest.approx(stats.norm.sf(3), rel=0.25)
    averaged = standard(lambda u1, b, h: np.mean([b, h]) - u1, 1, {"b": 1, "h": 1})
    cases = solve_cases(averaged, {"b": [1, 2, 3], "h": [1, 2, 5]}, method="form")
    np.testing.assert_allclose(cases["beta"], [1, 2, 4], atol=1e-5)


@pytest.mark.parametrize("engine", ["reliab", "openturns"])
def test_subset_simulation_of_a_plateau(standard, engine):
    found = solve(standard("min(3.5 - u1, 1)", 1), method="subset", engine=engine, cov=0.05)
    assert found.beta == pytest.approx(3.5, abs=0.05)


class TestSensitivities:
    @pytest.mark.parametrize("rho", [0, 0.5, -0.3])
    def test_lognormals_in_closed_form(self, variable, rho):
        def exact(p):
            mean, cov = p[:2], p[2:] / p[:2]
            variance = np.log1p(cov**2)
            margin = np.log(mean) - variance / 2
            return -np.diff(margin)[0] / np.sqrt(variance.sum() - 2 * np.log1p(rho * cov.prod()))

        variables = {"R": variable("lognormal", 200, 20), "S": variable("lognormal", 100, 30)}
        found = solve(Problem("R - S", variables, correlation={("S", "R"): rho}), method="form")
        slopes = optimize.approx_fprime(np.array([200.0, 100, 20, 30]), exact, 1e-6)
        ours = [*found.dbeta_dmean.values(), *found.dbeta_dstd.values()]
        np.testing.assert_allclose(ours, slopes, rtol=1e-3)
        assert found.design_point["R"] == pytest.approx(found.design_point["S"])
        zeta = np.sqrt(np.log1p([0.01, 0.09]))
        assert found.alpha["S"] == pytest.approx(zeta[1] / np.linalg.norm(zeta), abs=1e-5)

    def test_those_of_a_system_are_of_its_own_beta(self, standard):
        found = solve(standard(["3 - u1", "3.2 - u2"], system="series"), method="form")
        to_first = -stats.norm.pdf(3) * stats.norm.cdf(3.2) / stats.norm.pdf(found.beta)
        assert found.dbeta_dmean["u1"] == pytest.approx(to_first, rel=1e-3)

    def test_a_variable_with_no_deviation_has_none(self):
        found = solve(Problem("50 - X", {"X": stats.cauchy()}), method="form")
        assert found.pf == pytest.approx(stats.cauchy.sf(50), rel=1e-5)
        assert found.std == found.dbeta_dmean == {"X": None}


class TestSystems:
    @pytest.mark.parametrize("method", ["auto", "form", "is", "subset"])
    @pytest.mark.parametrize("system", ["series", "parallel"])
    @pytest.mark.parametrize("betas", [(2.5, 3, 2), (-1, 3, 2), (-1, -2, -1.5)])
    def test_modes_that_share_a_load_match_quadrature(self, standard, betas, system, method):
        def given_load(s):
            each = stats.norm.sf((np.array(betas) - 0.6 * s) / 0.8)
            return stats.norm.pdf(s) * (
                each.prod() if system == "parallel" else 1 - (1 - each).prod()
            )

        modes = {f"m{i}": f"{10**i}*({b} - 0.6*u4 - 0.8*u{i + 1})" for i, b in enumerate(betas)}
        found = solve(standard(modes, 4, system=system), method=method, cov=0.03)
        exact = stats.norm.isf(integrate.quad(given_load, -9, 9, epsabs=1e-13)[0])
        assert found.converged
        assert found.beta == pytest.approx(exact, abs=0.003 if method == "form" else 0.04)

    def test_the_nearest_mode_is_named_and_one_that_cannot_fail_does_no_harm(self, standard):
        modes = {"shear": "3.5 - u2", "bending": "3 - u1", "never": "2 + sin(u1)"}
        found = solve(standard(modes, system="series"), method="sorm")
        assert [point["mode"] for point in found.design_points] == ["bending", "shear"]
        assert found.pf == pytest.approx(1 - stats.norm.cdf([3, 3.5]).prod(), rel=1e-3)

    def test_the_kind_of_system_must_be_stated(self, standard):
        with pytest.raises(InputError, match="key system: with several modes"):
            standard(["3 - u1", "3 - u2"])


class TestPrecision:
    @pytest.mark.parametrize(("method", "beta"), [("mc", 2), ("is", 4), ("subset", 3)])
    def test_the_stated_cov_is_reached_and_is_the_scatter_between_seeds(
        self, standard, method, beta
    ):
        problem = standard(f"{beta} - u1 + 0.1*u2**2")
        runs = [solve(problem, method=method, cov=0.05, seed=seed) for seed in range(40)]
        exact, _ = integrate.quad(
            lambda a: stats.norm.pdf(a) * stats.norm.sf(beta + 0.1 * a**2), -9, 9
        )
        assert all(run.converged and run.pf_cov <= 0.05 for run in runs)
        errors = np.array([(run.pf / exact - 1) / run.pf_cov for run in runs])
        assert abs(errors.mean()) < 0.5
        assert 0.65 < errors.std() < 1.35

    def test_a_precision_out_of_reach_is_not_converged(self, standard):
        found = solve(standard("3 - u1", 1), method="mc", cov=0.01, samples=20_000)
        assert (found.converged, found.samples) == (False, 20_000)
        assert "1.0% would take about" in found.warnings[0]

    def test_two_percent_at_beta_4_7_takes_a_thousandth_of_crude_sampling(self, standard):
        found = solve(standard("4.7 - 0.6*u1 - 0.8*u2"), cov=0.02)
        assert found.pf_cov <= 0.02
        assert found.evaluations < 1 / (stats.norm.sf(4.7) * 0.02**2) / 1000


class TestInvariance:
    FAMILIES = st.sampled_from(["normal", "lognormal", "gumbel", "weibull", "gamma"])

    @staticmethod
    def problem(families, rho, unit=1.0, names="RGQ", order=range(3)):
        moments = [(3.0, 0.12), (1.0, 0.1), (0.8, 0.3)]
        variables = {
            names[i]: {
                "distribution": families[i],
                "mean": unit * moments[i][0],
                "cov": moments[i][1],
            }
            for i in order
        }
        R, G, Q = names
        return Problem(f"{R} - {G} - {Q}", variables, correlation={(G, Q): rho})

    @settings(max_examples=20)
    @given(st.lists(FAMILIES, min_size=3, max_size=3), st.floats(-0.6, 0.6), st.floats(-9, 12))
    def test_units(self, families, rho, exponent):
        first, second = (
            solve(self.problem(families, rho, unit), method="sorm") for unit in (1, 10**exponent)
        )
        assert second.beta == pytest.approx(first.beta, abs=1e-5)
        assert second.alpha == pytest.approx(first.alpha, abs=1e-4)

    @settings(max_examples=15)
    @given(
        st.lists(FAMILIES, min_size=3, max_size=3), st.floats(-0.6, 0.6), st.permutations(range(3))
    )
    def test_the_order_and_the_names_of_the_variables(self, families, rho, order):
        first = solve(self.problem(families, rho), cov=0.1)
        assert solve(self.problem(families, rho, order=order), cov=0.1) == first
        names = ["abc"[i] for i in order]
        renamed = solve(self.problem(families, rho, names=names), method="form")
        assert renamed.beta == pytest.approx(first.beta_form, abs=1e-7)
        assert [renamed.alpha[n] for n in names] == pytest.approx(
            [first.alpha[n] for n in "RGQ"], abs=1e-4
        )


class TestOpenturnsObjects:
    DISTRIBUTION = ot.JointDistribution(
        [ot.LogNormal(1.0, 0.1), ot.LogNormal(0.0, 0.3)],
        ot.NormalCopula(ot.CorrelationMatrix([[1, 0.4], [0.4, 1]])),
    )

    @staticmethod
    def event(formula, operator, threshold, vector):
        function = ot.SymbolicFunction(["R", "S"], [formula])
        return ot.ThresholdEvent(ot.CompositeRandomVector(function, vector), operator, threshold)

    def test_an_event_is_solved(self):
        event = self.event("S / R", ot.Greater(), 1.0, ot.RandomVector(self.DISTRIBUTION))
        assert solve(event).beta == pytest.approx(1 / math.sqrt(0.01 + 0.09 - 0.024), abs=1e-5)

    def test_a_union_of_events_is_a_series_system(self):
        vector = ot.RandomVector(ot.Normal(2))
        union = ot.UnionEvent([self.event(x, ot.Less(), -3.0, vector) for x in "RS"])
        assert solve(union, method="form").pf == pytest.approx(1 - stats.norm.cdf(3) ** 2, rel=1e-3)

    def test_another_copula_is_refused(self):
        distribution = ot.JointDistribution([ot.Normal()] * 2, ot.GumbelCopula(2.0))
        with pytest.raises(InputError, match="GumbelCopula"):
            solve(self.event("R - S", ot.Less(), 0.0, ot.RandomVector(distribution)))

    def test_a_problem_is_handed_over_with_its_moments_and_correlation(self, variable):
        variables = {"R": variable("weibull", 10, 2), "S": variable("gumbel", 4, 1.5), "k": 1.2}
        problem = Problem("R - k*S", variables, correlation={("R", "S"): -0.5})
        event = problem.to_openturns()
        ot.RandomGenerator.SetSeed(0)
        sample = np.array(event.getAntecedent().getSample(200_000))
        assert np.corrcoef(sample.T)[0, 1] == pytest.approx(-0.5, abs=0.005)
        np.testing.assert_allclose([sample.mean(0), sample.std(0)], [[10, 4], [2, 1.5]], rtol=0.01)
        assert event.getSample(200_000).computeMean()[0] == pytest.approx(
            solve(problem).pf, rel=0.05
        )
