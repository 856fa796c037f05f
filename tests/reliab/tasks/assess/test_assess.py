import json

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import reliab
from reliab.tasks.assess.statistics import demerit_points

ACI = "aci-440.2r-02"
THETA = [0.5, 0.8, 1.1, 1.5, 2.0, 3.7]


@pytest.fixture
def beams(wrapped_beams):
    return wrapped_beams(THETA, [1, 1, 2, 2, 3, 3])


def row(found, query):
    (only,) = found.summary.query(query).to_dict("records")
    return only


@pytest.mark.parametrize(
    ("counts", "total"),
    [
        ([55, 30, 26, 53, 47, 1], 801),
        ([32, 22, 18, 26, 65, 42], 615),
        ([28, 15, 16, 27, 58, 68], 581),
        ([45, 23, 30, 43, 65, 6], 702),
    ],
)
def test_lima_and_barros_demerit_totals_follow_from_their_counts(counts, total):
    for one_of_each_class in ([0.1, 0.75, 1, 1.25, 1.75, 3], [0.74, 0.99, 1.24, 1.74, 2.99, 9]):
        assert demerit_points(np.repeat(one_of_each_class, counts)) == total


def test_the_statistics_are_those_of_the_ratios(beams):
    found = reliab.assess(beams, [ACI])
    ours = row(found, "quantity == 'Vf' and level == 'unfactored' and by == 'all'")
    expected = {"n": 6, "min": 0.5, "q1": 0.875, "median": 1.3, "q3": 1.875, "max": 3.7}
    expected |= {"mean": 1.6, "cov": np.sqrt(6.68 / 5) / 1.6, "unsafe": 1 / 3, "demerit": 20}
    assert {name: ours[name] for name in expected} == pytest.approx(expected)
    design = row(found, "quantity == 'Vf' and level == 'design' and by == 'all'")
    assert design["mean"] == pytest.approx(1.6 / 0.95)
    total = row(found, "quantity == 'V' and level == 'unfactored' and by == 'all'")
    assert (total["parent"], total["mean"]) == ("aci-318-05", pytest.approx(1.6))


def test_failure_modes_are_grouped_whatever_their_case(beams):
    beams["Failure mode"] = ["Rupture", "rupture ", "RUPTURE", "debonding", "debonding", "-"]
    summary = reliab.assess(beams, [ACI]).summary
    modes = summary.query("quantity == 'Vf' and level == 'unfactored' and by == 'failure'")
    assert dict(zip(modes["group"], modes["mean"], strict=True)) == pytest.approx(
        {"rupture": 0.8, "debonding": 1.75}
    )


def test_a_trend_is_spearmans(varied_beams):
    tests = varied_beams(5)
    trends = reliab.assess(tests, [ACI]).trends
    ratio = reliab.predict(tests, ACI)["ratio"]
    found = trends.query("quantity == 'Vf' and against == 'd (mm)'")["spearman"].item()
    assert found == pytest.approx(stats.spearmanr(tests["d_mm"], ratio).statistic)


def test_the_sweep_follows_the_closed_form_of_a_capped_strain(beams):
    sweep = reliab.assess(beams, [ACI]).sweep.query("scheme == 'wrapped'")
    np.testing.assert_allclose(sweep["predicted"], sweep["ρf·Ef (GPa)"] * 0.004 * 300 * 540)


def test_any_concrete_code_pairs_with_any_model(varied_beams):
    codes = [
        code
        for code in reliab.parent_codes().query("limit_state == 'shear'")["id"]
        if "circular" not in code
    ]
    tests = varied_beams(2).assign(link_spacing_mm=0)
    totals = reliab.assess(tests, ["chen-teng-2003"], parents=codes).summary.query(
        "quantity == 'V' and by == 'all' and level == 'unfactored'"
    )
    assert sorted(totals["parent"]) == sorted(codes)
    assert list(totals["cov"]) == sorted(totals["cov"])
    assert set(totals["n"]) == {12}


def test_a_model_of_circular_sections_is_not_ranked_on_rectangles(beams):
    found = reliab.assess(beams.assign(h_mm=350), [ACI, "tr55-2012-circular"])
    assert set(found.summary["model"]) == {ACI}
    assert "outside the model's scope" in found.not_assessed["tr55-2012-circular"]


def test_the_command_writes_a_report_in_which_text_stays_text(beams, invoke, tmp_path):
    beams.assign(specimen=[f"=1+{i}" for i in range(6)], failure="<script>x").to_csv(
        tmp_path / "t.csv", index=False
    )
    done = invoke("assess", "t.csv", "--model", ACI, "--out", "o", "--json", cwd=tmp_path)
    assert json.loads(done.stdout)[0]["mean"] == pytest.approx(1.6)
    report = (tmp_path / "o/assessment.html").read_text("utf-8")
    assert "&lt;script&gt;x" in report
    assert "<script>" not in report
    assert pd.read_csv(tmp_path / "o/assessment-tests.csv")["specimen"][0] == "'=1+0"


@pytest.mark.parametrize("wrong", [{"models": ["fib14"]}, {"parents": ["aci-318"]}])
def test_an_unknown_name_is_refused(beams, wrong):
    with pytest.raises(reliab.InputError, match="unknown"):
        reliab.assess(beams, **wrong)


def test_shared_tests_are_those_that_every_model_can_predict():
    models = ["fib-14", "cnr-dt200-2013", "aci-440.2r-17"]
    each, shared = (reliab.assess("published-shear", models, shared=x) for x in (False, True))
    usable = [set(rows["row"]) for _, rows in each.tests.query("excluded == ''").groupby("model")]
    common = set.intersection(*usable)
    assert 0 < len(common) < max(map(len, usable))
    for model, rows in shared.tests.query("excluded == ''").groupby("model"):
        assert set(rows["row"]) == common
        ratios = each.tests[each.tests["row"].isin(common)].query(f"model == '{model}'")["ratio"]
        (mean,) = shared.summary.query(
            f"model == '{model}' and by == 'all' and level == 'unfactored'"
        )["mean"]
        assert mean == pytest.approx(ratios.mean())


def test_the_first_model_is_never_named_without_how_often_it_is_unsafe(invoke, tmp_path):
    found = reliab.assess("published-shear", ["fib-14", "cidar-2006"], out=tmp_path)
    best = found.tests[found.tests["model"] == found.summary["model"].iloc[0]]
    ratios = best.query("excluded == ''")["ratio"]
    said = f"unsafe in {(ratios < 1).mean():.0%} of its {len(ratios)} tests"
    printed = invoke("assess", "--model", "fib-14", "--model", "cidar-2006").stdout
    for text in (printed, found._repr_html_(), (tmp_path / "assessment.html").read_text("utf-8")):
        assert said in " ".join(text.split())
