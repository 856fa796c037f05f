import json
import re
from html import unescape

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import reliab

pytestmark = [
    pytest.mark.filterwarnings("ignore::reliab.DataWarning"),
    pytest.mark.xdist_group("justify"),
]
INPUTS = {"bw_mm": 200, "h_mm": 350, "d_mm": 300, "fc_MPa": 30, "rho_w": 0.0015, "fyw_MPa": 400}
INPUTS |= {"Ef_MPa": 230_000, "ffu_MPa": 3500, "tf_mm": 0.2, "wf_mm": 100, "sf_mm": 100}
MEMBER = {"name": "B1", "Gk_kN": 60, "Qk_kN": 40} | INPUTS
OWN = np.array([1.1, 1.3, 1.25, 1.4])
DATABASE = np.exp(np.repeat([0.5, 0.1, 0.3, -0.1, 0.2, 0.4], 3) + np.tile([-0.1, 0, 0.1], 6))


@pytest.fixture(scope="module")
def project(wrapped_beams, tmp_path_factory):
    path = tmp_path_factory.mktemp("database") / "database.csv"
    beams = wrapped_beams(DATABASE, np.repeat(range(6), 3))
    beams.drop(columns="V_test_kN").to_csv(path, index=False)

    def make(**keys):
        study = {"uncertainty": {"resamples": 200}}
        usual = {"model": "aci-440.2r-02", "scheme": "wrapped", "members": [MEMBER]}
        return usual | {"database": str(path), "study": study} | keys

    return make


@pytest.fixture(scope="module")
def own(wrapped_beams):
    def make(theta):
        beams = wrapped_beams(theta, [0] * len(theta)).drop(columns="programme")
        return beams.assign(specimen=[f"T{i}" for i in range(len(theta))])

    return make


@pytest.fixture(scope="module")
def found(project, own):
    return reliab.justify(project(), tests=own(OWN))


@pytest.fixture(scope="module")
def without(project):
    return reliab.justify(project())


def by_hand(found, load_kN, tf=0.2, engine="reliab"):
    """ACI 440.2R's wrapped beam as a problem of its own."""
    theta = found.theta.iloc[-1]

    def variable(distribution, mean, cov):
        return {"distribution": distribution, "mean": mean, "cov": cov}

    def g(t, theta_rc, fc, fyw, d, G, Q):
        Vf = 2 * tf * 230_000 * 0.004 * 300
        bare = np.sqrt(fc) / 6 * 200 * d + 0.0015 * 200 * d * np.minimum(fyw, 420)
        R = theta_rc * bare + np.exp(theta["mu"] + theta["scale"] * t) * Vf
        return R / 1000 - load_kN * (0.6 * G + 0.4 * Q)

    variables = {
        "t": stats.t(theta["dof"]),
        "theta_rc": variable("lognormal", 1.09, 0.115),
        "fc": variable("lognormal", 30 * np.interp(30, [27.6, 34.5], [1.23, 1.15]), 0.1),
        "fyw": variable("lognormal", 400 * 1.145, 0.05),
        "d": variable("normal", 297, 0.04),
        "G": variable("normal", 1.05, 0.1),
        "Q": variable("gumbel", 1, 0.25),
    }
    return reliab.solve(reliab.Problem(g, variables), method="form", engine=engine).beta


@pytest.mark.usefixtures("any_design")
def test_with_no_tests_of_its_own_it_gives_the_databases_factor(project, without):
    keys = project()
    cases = {axis: [] for axis in ("section", "frp", *INPUTS)}
    study = keys["study"] | {
        "models": [keys["model"]],
        "schemes": ["wrapped"],
        "objective": "minimum",
        "sensitivity": {"run": False},
        "solvers": {"monte_carlo_cases": 0, "openturns_cases": 0},
        "cases": cases | {"member": [INPUTS], "load_ratio": 0.4},
    }
    row = reliab.run(study, tests=keys["database"]).factors.query("target == 'code'").iloc[0]
    assert (without.bespoke, without.low, without.high) == pytest.approx(
        tuple(row[["calibrated", "low", "high"]]), rel=1e-6
    )
    assert without.annex_d.empty
    assert 0 <= without.bespoke - without.adopted < 0.01
    assert "no tests of its own" in " ".join(without.warnings)


def test_poor_tests_make_the_factor_stricter_and_good_ones_laxer(project, own, without):
    poor, good = (reliab.justify(project(), tests=own(OWN * times)) for times in (0.45, 1.2))
    assert poor.bespoke < without.bespoke < good.bespoke  # ψf multiplies
    assert poor.factors["calibrated"][0] == without.bespoke
    assert "conflict with the prior" in " ".join(poor.warnings)


def test_beta_the_factor_and_the_frp_agree_with_a_problem_written_by_hand(found):
    member = found.members.iloc[0]
    assert member["design_load_kN"] == pytest.approx(1.4 * 60 + 1.7 * 40)
    assert member["beta"] == pytest.approx(by_hand(found, 100, engine="openturns"), abs=0.005)
    # φ·(Vc + Vs + ψf·Vf), in kN
    bare, Vf = np.sqrt(30) / 6 * 60 + 36, 110.4
    assert member["resistance_published_kN"] == pytest.approx(0.85 * (bare + 0.95 * Vf))
    full = 0.85 * (bare + found.bespoke * Vf) / 1.52
    assert by_hand(found, full) == pytest.approx(3.5, abs=0.005)
    assert by_hand(found, 100, 0.2 * member["frp_for_target"]) == pytest.approx(3.5, abs=0.01)
    assert member["frp_published"] == pytest.approx((152 / 0.85 - bare) / (0.95 * Vf), rel=2e-3)


def test_annex_d_has_the_standards_coefficients(found):
    table, logs = found.annex_d.set_index("V"), np.log(OWN)
    printed = [[2.63, 11.40], [1.83, 3.44]]
    assert table[["kn", "kdn"]].to_numpy() == pytest.approx(np.array(printed), rel=0.006)
    design = np.exp(logs.mean() - 11.40 * logs.std(ddof=1))
    assert table.loc["unknown", "design"] == pytest.approx(design, rel=0.005)
    assert table.loc["unknown", "factor"] == pytest.approx(design / 0.85, rel=0.005)


def test_further_tests_may_go_either_way(without):
    table = without.more_tests.set_index("more_tests")
    assert list(table.index) == [3, 5, 10]
    assert (table["if_poor"] < table["median"]).all()
    assert table["median"][10] < table["if_good"][10] > without.bespoke


def test_class_and_life_set_the_target(project):
    # EN 1990 prints 4.7 over one year for 3.8 over fifty.
    one = reliab.justify(project(consequence_class="CC2", remaining_life_years=1))
    assert one.beta_target == pytest.approx(4.7, abs=0.03)
    median = {x["name"]: x["median"] for x in one.record["design_points"][0]["variables"]}["Q"]
    scale = 0.25 * np.sqrt(6) / np.pi
    assert median == pytest.approx(1 - scale * (np.euler_gamma + np.log(50 * np.log(2))))


def test_site_measurements_replace_the_prior(project):
    member = {key: x for key, x in MEMBER.items() if key != "fc_MPa"}
    found = reliab.justify(project(members=[member], site={"fc_psi": [3750, 4500, 5400]}))
    median, s = 4500 * 0.00689476, np.log(1.2) * np.sqrt(4 / 3)
    fc = next(x for x in found.record["inputs"] if x["name"] == "fc")
    assert fc["values"] == pytest.approx([median * np.exp(-1.645 * s)], rel=1e-5)
    variables = {x["name"]: x for x in found.record["design_points"][0]["variables"]}
    assert variables["fc"]["median"] == pytest.approx(median, rel=1e-5)


def test_cores_weaker_than_the_members_own_value_are_a_warning(project):
    found = reliab.justify(project(site={"fc_MPa": [24, 25, 26]}))
    assert "fc_MPa is 30, and the site's measurements give" in " ".join(found.warnings)


def test_the_stricter_formulation_governs_where_there_is_no_joint_fit(
    project, varied_beams, tmp_path
):
    varied_beams(8).to_csv(tmp_path / "both.csv", index=False)
    study = {"uncertainty": {"resamples": 200, "joint_min_programmes": 9}}
    found = reliab.justify(project(database=str(tmp_path / "both.csv"), study=study))
    assert set(found.factors["formulation"]) == {"component", "total"}
    assert found.bespoke == found.factors["calibrated"].min() < found.factors["calibrated"].max()


@pytest.fixture(scope="module")
def by_default(own):
    """On the saved fit: with no tests, and with four."""
    members = [MEMBER, MEMBER | {"name": "B2", "tf_mm": 0.1, "d_mm": 330}]
    keys = {"model": "aci-440.2r-02", "scheme": "wrapped", "members": members}
    return keys, reliab.justify(keys), reliab.justify(keys, tests=own(OWN))


def test_by_default_the_saved_joint_fit_governs_and_the_bundled_tests_stand_beside(by_default):
    found = by_default[1]
    assert found.formulation == "joint"
    sources = dict(found.factors[["formulation", "database"]].to_numpy())
    assert sources == {"component": "published-shear", "joint": "yang-shear"}


@pytest.mark.usefixtures("any_design")
def test_the_factor_keeps_the_beta_of_a_concrete_code_that_misses_the_target(
    by_default, small_study
):
    keys, _, _ = by_default
    found = reliab.justify(keys | {"members": [MEMBER]})
    cases = {"section": [], "frp": [], "link_spacing_mm": [], **INPUTS, "load_ratio": 0.4}
    study = small_study(
        cases, models=["aci-440.2r-02"], schemes=["wrapped"], saved_fit="yang-shear"
    )
    row = reliab.run(study, jobs=1).findings.iloc[0]
    assert row["beta_unstrengthened"] < found.beta_target
    assert found.record["beta_unstrengthened"] == pytest.approx(
        row["beta_unstrengthened"], abs=0.01
    )
    assert found.bespoke == pytest.approx(row["recommended"], rel=0.01)
    assert "need only keep that β" in found._repr_html_()


def test_own_tests_update_the_joint_theta_after_the_trends(by_default, own):
    keys, before, after = by_default
    prior, tests, updated = after.theta.itertuples()
    assert tests.mu == pytest.approx(np.log(OWN * after.tests["to_the_members"]).mean())
    share = 4 / (prior.weight + 4) * (0.5 if tests.mu > prior.mu else 1)
    assert updated.mu == pytest.approx(prior.mu + share * (tests.mu - prior.mu))
    # The members' FRP is lighter than the tests' on average, and ACI's θ rises as it gets lighter.
    assert (after.tests["to_the_members"] > 1).all()
    assert reliab.justify(keys, tests=own(1.2 * OWN)).bespoke > after.bespoke != before.bespoke


def test_a_formulation_that_the_tests_cannot_update_still_counts(
    project, own, varied_beams, tmp_path
):
    beams = varied_beams(5)
    beams["V_test_kN"] = np.maximum(0.6 * beams["V_test_kN"], 1.05 * beams["Vf_test_kN"])
    beams.to_csv(tmp_path / "both.csv", index=False)
    keys, tests = project(database=str(tmp_path / "both.csv")), own(OWN).drop(columns="V_test_kN")
    found = reliab.justify(keys, tests=tests)
    assert found.formulation == "total"
    assert "cannot update it: missing column V_test_kN" in " ".join(found.warnings)
    chosen = reliab.justify(keys | {"formulation": "component"}, tests=tests)
    assert "total asks for a stricter factor" in " ".join(chosen.warnings)


def test_no_factor_is_adopted_that_credits_more_than_the_tests_give(project, own):
    found = reliab.justify(project(carry_over=1), tests=own(OWN * 1.4))
    assert found.adopted == 1 < found.bespoke
    # With hardly any FRP, the concrete's margin would let poor tests pass.
    light = project(members=[MEMBER | {"tf_mm": 0.02}], target_beta=3.0)
    poor = reliab.justify(light, tests=own(OWN * 0.25))
    median = poor.theta["median"].iloc[-1]
    assert poor.bespoke > 0.95
    assert poor.adopted == np.floor(100 * median / 0.85) / 100  # the credit is φ·ψf


def test_a_test_that_the_database_holds_too_counts_once(project):
    keys = project()
    mine = pd.read_csv(keys["database"]).head(3)
    assert list(reliab.justify(keys, tests=mine).theta["n"]) == [15, 3, 18]


@pytest.mark.usefixtures("any_design")
def test_the_note_shows_the_figures_and_keeps_names_as_text(project, own, tmp_path):
    tests = own(OWN).assign(specimen=["<script>", "=1+1", "50%_a&b", "T"])
    tests.loc[3, "scheme"] = "side"
    members = [MEMBER | {"name": "=1+1"}, MEMBER | {"name": "<b>", "Qk_kN": 120}]
    found = reliab.justify(project(members=members, title="<i>"), tests=tests, out=tmp_path)
    page = (tmp_path / "note.html").read_text("utf-8")
    assert not re.search("<script>|<b>|<i>", page)
    text = unescape(page)
    assert f"{found.bespoke:.2f} ({found.low:.2f} to {found.high:.2f})" in text
    assert "row 5 (T) is left out" in text
    assert "<b>: under its own loads" in text
    assert "NOT ADEQUATE: <b> fails the code check." in text
    assert "50%_a&b" in text
    assert "\n'=1+1," in (tmp_path / "members.csv").read_text("utf-8")
    stored = json.loads((tmp_path / "justification.json").read_text("utf-8"))
    assert (stored["format_version"], stored["bespoke"]) == (1, found.bespoke)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"scheme": "u-jacket"}, "key scheme: unknown scheme"),
        ({"model": "aci"}, "key model: unknown model"),
        ({"formulation": ""}, "key formulation: .* has only"),
        ({"consequence_class": "CC2", "target_beta": 4.0}, "key target_beta: give either"),
        ({"members": [INPUTS | {"Gk_kN": 1}]}, r"members\[1\].Qk_kN: is required"),
        ({"members": [MEMBER | {"consequence_class": "CC2"}]}, "must stand above"),
        ({"common": {"rho_l": 15}}, "key common.rho_l"),
        ({"members": [MEMBER, MEMBER]}, "same name"),
        ({"members": [MEMBER | {"Ef_MPa": 230}]}, r"members\[1\].Ef_MPa"),
        ({"members": [{k: x for k, x in MEMBER.items() if k != "fc_MPa"}]}, "fc_MPa: aci.* needs"),
        ({"site": {"fc_MPa": [30, 31]}}, "site.fc_MPa: should be a list of 3"),
        ({"site": {"fc_MPa": [90, 91, 92]}}, "over twice"),
        ({"study": {"bases": {"aci": {"combination": "none"}}}}, "study.bases.aci.combination"),
        ({"formulation": "total"}, "key database: .*missing column V_test_kN"),
    ],
)
def test_a_fault_names_its_key(project, keys, message):
    with pytest.raises(reliab.InputError, match=message):
        reliab.justify(project(**keys))


def test_tests_that_suit_no_formulation_are_refused(project, own):
    with pytest.raises(reliab.InputError, match=r"none of its tests can be used.*Vf_test_kN"):
        reliab.justify(project(), tests=own(OWN).drop(columns="Vf_test_kN"))
