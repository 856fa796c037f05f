"""Further functions and distributions, and the value that gives a target β, by closed forms."""

import io
import json

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import reliab


def beta(g, variables, **options):
    return reliab.solve(reliab.Problem(g, variables), **{"method": "form"} | options).beta


@pytest.mark.parametrize("engine", ["reliab", "openturns"])
@pytest.mark.parametrize(
    ("g", "limit"),
    [
        ("1 - tan(x)", np.pi / 4),
        ("-0.1 - ln(x)", np.exp(-0.1)),
        ("-0.1 - log10(x)", 10**-0.1),
        ("floor(floor)/4 - x", 0.75),
    ],
)
def test_a_function_may_share_its_name_with_a_variable(g, limit, engine, variable):
    found = beta(g, {"x": variable("normal", 0.5, 0.1), "floor": 3.9}, engine=engine)
    assert found == pytest.approx((limit - 0.5) / 0.1, abs=1e-3)


@pytest.mark.parametrize("family", ["normal", "lognormal", "gumbel", "weibull", "gamma", "frechet"])
def test_a_characteristic_value_lies_at_its_fractile(family):
    R = {"distribution": family, "characteristic": 170, "fractile": 0.05, "cov": 0.12}
    found = reliab.solve(reliab.Problem("R - 170", {"R": R}), method="form")
    assert (found.pf, found.std["R"] / found.mean["R"]) == pytest.approx((0.05, 0.12), rel=1e-4)


@pytest.mark.parametrize("engine", ["reliab", "openturns"])
@pytest.mark.parametrize(
    ("own", "theirs"),
    [
        ({"distribution": "frechet"}, stats.invweibull(6, scale=90)),
        ({"distribution": "gev", "xi": 0.15}, stats.genextreme(-0.15, 90, 15)),
        ({"distribution": "gev", "xi": -0.1}, stats.genextreme(0.1, 90, 15)),
        ({"distribution": "gev", "xi": 0}, stats.gumbel_r(90, 15)),
    ],
)
def test_extremes_by_their_moments_are_scipys(own, theirs, engine):
    S = own | {"mean": theirs.mean(), "std": theirs.std()}
    expected = stats.norm.isf(theirs.sf(180))
    assert beta("180 - S", {"S": S}, engine=engine) == pytest.approx(expected, abs=1e-3)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"fractile": 5, "cov": 0.1}, "between 0 and 1"),
        ({"fractile": 0.05, "std": 10}, "goes with fractile and cov"),
        ({"cov": 0.1}, "goes with fractile and cov"),
        ({"fractile": 0.05, "cov": 0.9}, "too large"),
    ],
)
def test_a_characteristic_value_needs_its_fractile_and_a_cov(keys, message):
    with pytest.raises(reliab.InputError, match=message):
        reliab.Problem("R - 1", {"R": {"distribution": "normal", "characteristic": 9} | keys})


@pytest.mark.parametrize(("method", "within"), [("form", 1e-6), ("auto", 1e-6), ("is", 0.005)])
@pytest.mark.parametrize("start", [0.3, 2, 40])
def test_the_constant_that_gives_a_target(method, within, start):
    R, S = ({"distribution": "lognormal", "scale": 1, "shape": s} for s in (0.15, 0.2))
    problem = reliab.Problem("z*R - S", {"R": R, "S": S, "z": start})
    found = reliab.solve(problem, method=method, target=3.8, solve_for="z")
    assert found.solved_for == {"z": pytest.approx(np.exp(3.8 * 0.25), rel=within)}


def test_the_command_finds_a_parameter_or_says_why_not(invoke, tmp_path):
    text = 'limit_state = "R - 100"\n[variables]\ns = 10\nk = 1\n'
    text += 'R = { distribution = "normal", mean = 160, std = "s" }\n'
    (tmp_path / "p.toml").write_text(text, "utf-8")

    def solved(*options):
        return invoke("solve", "p.toml", "--json", *options, cwd=tmp_path)

    found = json.loads(solved("--target", "3", "--for", "s").stdout)
    assert found["solved_for"] == {"s": pytest.approx(20)}
    assert "no value of k" in solved("--target", "3", "--for", "k").stderr
    assert "unknown constant" in solved("--target", "3", "--for", "R").stderr
    assert "give both" in solved("--target", "3").stderr


@pytest.mark.parametrize(("method", "within"), [("form", 1e-5), ("is", 0.01)])
def test_each_case_of_a_sweep_gets_the_value_that_gives_the_target(method, within):
    R, S = ({"distribution": "lognormal", "scale": 1, "shape": s} for s in (0.15, "s"))
    problem = reliab.Problem("z*R - S", {"R": R, "S": S, "z": 2, "s": 0.2})
    s = np.linspace(0.05, 0.6, 100 if method == "form" else 3)
    found = reliab.solve_cases(problem, {"s": s}, method=method, target=3.8, solve_for="z")
    assert found["z"].to_numpy() == pytest.approx(np.exp(3.8 * np.hypot(0.15, s)), rel=within)
    assert found["beta"].to_numpy() == pytest.approx(3.8, abs=0.01)


def test_a_case_that_cannot_reach_the_target_says_so_and_keeps_its_row(invoke, tmp_path):
    text = 'limit_state = "R - S"\n[variables]\ns = 10\nS = 1\n'
    text += 'R = { distribution = "normal", mean = 160, std = "s" }\n'
    (tmp_path / "p.toml").write_text(text, "utf-8")
    (tmp_path / "c.csv").write_text("S,s\n100,5\n200,5\n130,50\n", "utf-8")
    asked = "--cases", "c.csv", "--method", "form", "--target", "3", "--for", "s"
    done = invoke("solve", "p.toml", *asked, cwd=tmp_path)
    table = pd.read_csv(io.StringIO(done.stdout))
    assert done.returncode == 3
    assert table["s_input"].tolist() == [5, 5, 50]
    assert table["s"].tolist() == pytest.approx([20, np.nan, 10], nan_ok=True, rel=1e-5)
    assert table["beta"].isna().tolist() == [False, True, False]
    assert table["warning"][1] == "no value of s was found that gives β = 3"


@pytest.mark.parametrize("engine", ["reliab", "openturns"])
@pytest.mark.parametrize("load", [60, 110, 150, 215])
def test_a_mixture_has_the_weighted_sum_of_its_parts_probabilities(load, engine, variable):
    parts = [variable("normal", 200, 15), variable("normal", 120, 20)]
    R = {"distribution": "mixture", "of": parts, "weights": [0.95, 0.05]}
    found = reliab.solve(reliab.Problem(f"R - {load}", {"R": R}), method="form", engine=engine)
    pf = 0.95 * stats.norm.cdf(load, 200, 15) + 0.05 * stats.norm.cdf(load, 120, 20)
    assert found.pf == pytest.approx(pf, rel=2e-3)
    assert found.mean["R"] == pytest.approx(196, abs=0.01)


@pytest.mark.parametrize("n", [30, 1000, 20_000])
@pytest.mark.parametrize("family", [stats.lognorm(0.15, scale=40), stats.norm(0, 6)])
def test_measured_values_keep_their_moments_and_get_a_tail_as_wide_as_their_scatter(family, n):
    values = family.ppf((np.arange(n) + 0.5) / n)
    R = {"distribution": "samples", "values": values}
    for level in (0.3, 1e-4):
        found = reliab.solve(reliab.Problem("R - S", {"R": R, "S": family.ppf(level)}))
        assert found.beta == pytest.approx(stats.norm.isf(level), abs=0.08)
    assert found.mean["R"] == pytest.approx(values.mean(), abs=0.05)
    assert found.std["R"] == pytest.approx(values.std(ddof=1), rel=0.02)
    assert any("tails are assumed" in text for text in found.warnings)


@pytest.mark.parametrize("engine", ["reliab", "openturns"])
@pytest.mark.parametrize("g", ["R - 100", lambda R: R - 100])
def test_a_random_mean_adds_its_variance(g, engine, variable):
    variables = {"m": variable("normal", 100, 15), "mean": "2*m"}
    variables["R"] = variable("normal", "mean", 40)
    found = reliab.solve(reliab.Problem(g, variables), engine=engine)
    assert found.beta == pytest.approx(100 / 50, abs=1e-3)
    assert found.design_point == pytest.approx({"R": 100, "m": 82}, abs=0.05)
    assert (found.mean["R"], found.std["R"]) == pytest.approx((200, 50), rel=1e-3)
    assert not found.warnings


def test_two_variables_that_share_a_random_parameter_move_together(variable):
    variables = {"m": variable("normal", 0, 50), "R": variable("normal", "m + k", 3), "k": 1}
    problem = reliab.Problem("R - S", variables | {"S": variable("normal", "m", 4)})
    found = reliab.solve_cases(problem, {"k": [10, 15]}, method="form")
    assert found["beta"].tolist() == pytest.approx([2, 3], abs=1e-3)


def test_a_random_deviation_gives_students_distribution(variable):
    chi2 = {"distribution": "gamma", "shape": 4, "scale": 2}
    variables = {"c": chi2, "t": variable("normal", 0, "sqrt(8 / c)")}
    found = reliab.solve(reliab.Problem("4 - t", variables))
    assert found.pf == pytest.approx(stats.t.sf(4, 8), rel=0.04)


def test_where_a_random_parameter_is_impossible_g_is_undefined(variable):
    variables = {"s": variable("normal", 1, 0.5), "R": variable("normal", 100, "s")}
    found = reliab.solve(reliab.Problem("R", variables), method="mc", samples=100_000)
    assert found.undefined / found.samples == pytest.approx(stats.norm.sf(2), rel=0.1)
    assert not found.converged


NORMAL = {"distribution": "normal", "mean": 5, "std": 1}


@pytest.mark.parametrize(
    ("R", "more", "message"),
    [
        ({"distribution": "mixture", "of": [NORMAL] * 2, "weights": [3, 1]}, {}, "from 1e-12 to 1"),
        ({"distribution": "mixture", "of": [NORMAL] * 2, "weights": [0.5, 0.2]}, {}, "add up to 1"),
        ({"distribution": "mixture", "of": [NORMAL] * 2, "weights": [1]}, {}, "list of 2 numbers"),
        (
            {
                "distribution": "mixture",
                "of": [NORMAL, NORMAL | {"mean": "m"}],
                "weights": [0.5] * 2,
            },
            {},
            "only constants, and m is random",
        ),
        ({"distribution": "samples", "values": [1, 2, 3]}, {}, "For fewer"),
        ({"distribution": "samples", "values": [2] * 12}, {}, "all the same"),
        ({"distribution": "samples", "values": [*range(11), "12"]}, {}, r"values\[12\]"),
        (NORMAL | {"std": "-m"}, {}, "R.std: should be positive"),
        (NORMAL | {"mean": "m"}, {"correlation": {("R", "m"): 0.5}}, "has a random parameter"),
    ],
)
def test_what_cannot_be_a_variable_is_refused_by_its_key(R, more, message):
    with pytest.raises(reliab.InputError, match=message):
        reliab.Problem("R - m", {"R": R, "m": NORMAL}, **more)


def test_sobol_indices_are_those_of_ishigamis_function():
    x = {"distribution": "uniform", "lower": -np.pi, "upper": np.pi}
    g = "8 + sin(a) + 7*sin(b)**2 + 0.1*c**4*sin(a)"
    found = reliab.solve(reliab.Problem(g, dict.fromkeys("abc", x)), method="mc", sobol=True)
    assert found.sobol_first == pytest.approx({"a": 0.3139, "b": 0.4424, "c": 0}, abs=0.01)
    assert found.sobol_total == pytest.approx({"a": 0.5576, "b": 0.4424, "c": 0.2437}, abs=0.01)


def test_the_variables_go_to_a_workbook_with_the_foremost_first(invoke, tmp_path):
    text = 'limit_state = "R - S"\n[variables]\n'
    text += 'R = { distribution = "normal", mean = 200, std = 30 }\n'
    text += 'S = { distribution = "normal", mean = 100, std = 40 }\n'
    (tmp_path / "p.toml").write_text(text, "utf-8")
    assert (
        "Sobol total"
        in invoke("solve", "p.toml", "--sobol", "--out", "v.xlsx", cwd=tmp_path).stdout
    )
    table = pd.read_excel(tmp_path / "v.xlsx").set_index("variable")
    for column in ("alpha_squared", "sobol_first", "sobol_total"):
        assert table[column].to_dict() == pytest.approx({"S": 0.64, "R": 0.36}, abs=0.01)
    assert table.index.tolist() == ["S", "R"]


def test_correlated_variables_get_no_sobol_indices():
    problem = reliab.Problem("9 - R + S", {"R": NORMAL, "S": NORMAL}, correlation={("R", "S"): 0.5})
    found = reliab.solve(problem, method="form", sobol=True)
    assert found.sobol_first is None
    assert "need independent variables" in found.warnings[-1]
