"""The report in headless Chromium, opened from its file."""

import re
from contextlib import contextmanager

import pandas as pd
import pytest

import reliab
from reliab.reports import findings, findings_chart
from reliab.reports.html import contents_of, report

pytestmark = [
    pytest.mark.xdist_group("default_run"),
    pytest.mark.filterwarnings("ignore:.*importance sampling:reliab.DataWarning"),
]
ACI, FIB = "aci-440.2r-17", "fib-14"
HOSTILE = ["</script><script>window.ran = 1</script>", '"><img src=x onerror="window.ran = 1">']
A4_WIDTH = round((210 - 2 * 14) / 25.4 * 96)


@pytest.fixture(scope="module")
def run(small_study, varied_beams, unconditioned):
    """The tests are all of wraps, so U-wraps get no fit."""
    tests = varied_beams(8)
    tests.loc[0, "specimen"], tests.loc[:5, "programme"] = HOSTILE

    def with_keys(**keys):
        solvers = {"monte_carlo_cases": 0, "openturns_cases": 0, "importance_samples": 1000}
        study = small_study(
            {"rho_w": [0.001, 0.002], "fc_MPa": [25, 35]},
            models=[ACI, FIB],
            solvers=solvers,
            **{"schemes": ["wrapped"], "formulations": ["component"]} | keys,
        )
        with unconditioned():
            return reliab.run(study, tests=tests, jobs=1)

    return with_keys


@pytest.fixture(scope="module")
def folder(browser, run, tmp_path_factory):
    results = run(
        title=HOSTILE[0],
        schemes=["U", "wrapped"],
        formulations=["component", "total"],
        formats={
            ACI: {"proposed": {"psi_f": 0.75, "phi": 0.7}},
            FIB: {"proposed": {"gamma_f": 1.6}},
        },
    )
    results.record["models"][FIB]["title"] = " ".join(HOSTILE)
    folder = tmp_path_factory.mktemp("results")
    results.write(folder)
    return folder


@pytest.fixture(scope="module")
def factors(folder):
    return pd.read_csv(folder / "factors.csv")


@contextmanager
def opened(browser, folder, **settings):
    """Fails on anything in the console, and on any request but for the file and its own images."""
    address, complaints, requests = (folder / "report.html").as_uri(), [], []
    with browser.new_context(offline=True, **settings) as context:
        page = context.new_page()
        page.set_default_timeout(20_000)
        page.on("console", lambda message: complaints.append(message.text))
        page.on("pageerror", lambda error: complaints.append(error.message))
        page.on("request", lambda request: requests.append(request.url))
        page.goto(address)
        for section in page.locator("details:not([open]) > summary").all()[::-1]:
            section.click()
        yield page
    assert complaints == []
    assert [url for url in requests if not url.startswith("data:")] == [address]


@pytest.fixture(scope="module")
def tab(browser, folder):
    with opened(browser, folder) as page:
        yield page


@pytest.fixture
def page(tab):
    """Loading the plots is slow, so the tests share a tab, with its filters and target set back."""
    tab.emulate_media(media="screen")
    tab.locator(".controls").evaluate(
        """controls => {
            for (const list of controls.querySelectorAll("select")) list.selectedIndex = 0;
            for (const input of controls.querySelectorAll("input"))
                Object.assign(input, {value: input.defaultValue, checked: input.defaultChecked});
            controls.dispatchEvent(new Event("input", {bubbles: true}));
        }"""
    )
    return tab


def group(page, model, formulation="component", scheme="wrapped", **_):
    return page.locator(
        f'[data-model="{model}"][data-scheme="{scheme}"][data-formulation="{formulation}"]'
    )


def cells(body, row):
    """The factor, β, the share below the target, the FRP, the share with none, and the verdict."""
    return [text.strip() for text in body.locator(f'[data-row="{row}"] td').all_inner_texts()]


def numbers(text):
    return [float(x) for x in re.findall(r"-?\d+\.?\d*", text)]


def assert_as_in_the_file(page, rows):
    assert len(rows) >= 2
    for row in rows.to_dict("records"):
        body = group(page, **row)
        assert f"Target β: {row['beta_target']:.2f}" in body.inner_text()
        for name, suffix in (("published", ""), ("proposed", "_proposed")):
            factor, beta, below, _, _, verdict = cells(body, name)
            ends = (row[f"beta_{name}{end}"] for end in ("", "_low", "_high"))
            assert numbers(factor)[0] == row[name]
            assert beta == "{:.2f} ({:.2f} to {:.2f})".format(*ends)
            assert numbers(below) == pytest.approx(
                [100 * row[f"share_below_target{suffix}"]], abs=0.501
            )
            assert verdict == row[f"verdict{suffix}"].replace("_", " ")
        factor, beta, *_ = cells(body, "calibrated")
        if row["status"] == "ok":
            expected = [round(row[x], 2) for x in ("calibrated", "low", "high") if row[x] > 0]
            assert numbers(factor) == expected
            assert beta.startswith(f"{row['beta_calibrated']:.2f} (")
        else:
            assert (beta, row["reason"] in body.inner_text()) == ("", True)


def test_each_target_shows_the_figures_of_factors_csv(page, factors):
    page.get_by_label("Formulation", exact=True).select_option("")
    for label, target in (("That with no FRP", "parent"), ("The code's", "code")):
        page.get_by_label(label).check()
        assert_as_in_the_file(page, factors.query(f"scheme == 'wrapped' and target == '{target}'"))
    for row in factors.query("scheme == 'U' and target == 'code'").to_dict("records"):
        assert row["reason"] in group(page, **row).inner_text()


def test_a_factor_of_factors_csv_is_solved_and_not_interpolated(page, factors):
    page.get_by_label("Formulation", exact=True).select_option("component")
    row = factors.query("model == @FIB and scheme == 'wrapped'").iloc[0]
    body = group(page, FIB)
    for name in ("calibrated", "proposed", "published"):
        body.get_by_role("spinbutton").fill(str(row[name]))
        assert cells(body, "own")[1].startswith(f"{row[f'beta_{name}']:.2f} (")
        assert cells(body, "own")[1:5] == cells(body, name)[1:5]


def test_other_factors_and_targets_agree_with_a_run_that_has_them(page, run):
    """ACI's ψf of 0.75 is proposed with another φ, so that proposal's β must not be used."""
    target = {"target": {"beta": 4.1}}
    direct = run(
        formats={ACI: {"factors": {"psi_f": 0.75}}, FIB: {"factors": {"gamma_f": 2.13}}},
        bases={"aci": target, "eurocode": target},
    )
    page.get_by_label("Formulation", exact=True).select_option("component")
    page.get_by_label("Your target β").fill("4.1")
    for row in direct.factors.query("target == 'code'").to_dict("records"):
        body = group(page, **row)
        body.get_by_role("spinbutton").fill(str(row["published"]))
        _, beta, below, *_ = own = cells(body, "own")
        assert all(text.startswith("≈") for text in own[1:5])
        assert numbers(beta)[0] == pytest.approx(row["beta_published"], abs=0.02)
        ends = [row["beta_published_low"], row["beta_published_high"]]
        assert numbers(beta)[1:] == pytest.approx(ends, abs=0.06)
        assert numbers(below) == pytest.approx([100 * row["share_below_target"]], abs=5)
        factor, beta, *_ = cells(body, "calibrated")
        assert numbers(factor) == pytest.approx([row["calibrated"]], rel=0.01, abs=0.006)
        assert numbers(beta)[0] == pytest.approx(row["beta_calibrated"], abs=0.02)
    # A wrap's Vf is in proportion to its thickness.
    assert numbers(cells(group(page, ACI), "own")[3]) == pytest.approx([0.95 / 0.75], abs=0.01)


def test_the_share_below_any_target_is_that_of_beta_csv(page, folder):
    page.get_by_label("Formulation", exact=True).select_option("component")
    cases = pd.read_csv(folder / "beta.csv").query(
        "model == @FIB and formulation == 'component' and method == 'form'"
    )
    for target in (cases["beta"].quantile([0.2, 0.5, 0.8]) * 20).round() / 20:
        page.get_by_label("Your target β").fill(f"{target:g}")
        share = cases.loc[cases["beta"] < target, "weight"].sum()
        assert numbers(cells(group(page, FIB), "published")[2]) == pytest.approx(
            [100 * share], abs=0.501
        )


def test_nothing_is_extrapolated(page):
    page.get_by_label("Formulation", exact=True).select_option("component")
    body = group(page, ACI)
    for text in ("4.01", "0.09", "-1", ""):
        body.get_by_role("spinbutton").fill(text)
        assert cells(body, "own")[1:5] == [""] * 4
        assert "must be from 0.1 to 4" in body.inner_text()
    body.get_by_role("spinbutton").fill("0.1")
    assert cells(body, "own")[3:5] == ["no amount", "≈ 100%"]
    page.get_by_label("Your target β").press("End")
    assert cells(body, "calibrated")[:2] == ["ψf not solved for this target", ""]


def test_the_filters_and_sliders_work_by_keyboard(page, factors):
    def shown():
        return page.locator("#explorer tbody:visible").evaluate_all(
            "all => all.map(({dataset: d}) => [d.model, d.scheme, d.formulation])"
        )

    best = factors.query("best_supported and target == 'code'")
    assert sorted(shown()) == sorted(best[["model", "scheme", "formulation"]].to_numpy().tolist())
    page.get_by_label("Guide", exact=True).focus()
    for key in ("ArrowDown", "Tab", "End", "Tab", "End", "Tab", "Tab", "ArrowRight"):
        page.keyboard.press(key)
    assert shown() == [[ACI, "wrapped", "total"]]
    assert "The target β is 3.55, set by the reader" in page.get_by_role("status").inner_text()

    body = group(page, ACI, "total")
    for _ in range(5):
        body.get_by_role("slider").press("ArrowLeft")
    assert body.get_by_role("spinbutton").input_value() == f"{0.95 / 1.01**5:.3f}"
    for column in (1, 3):
        stricter, published = (numbers(cells(body, row)[column]) for row in ("own", "published"))
        assert stricter[0] > published[0]
    assert page.locator("input, select").evaluate_all(
        "all => all.every(control => control.labels.length || control.ariaLabel)"
    )


def test_on_paper_the_state_is_given_and_no_table_is_clipped(page):
    page.get_by_label("Scheme", exact=True).select_option("wrapped")
    page.get_by_label("Your target β").fill("4.3")
    for field, value in zip(page.get_by_role("spinbutton").all(), ("0.95", "1.5"), strict=True):
        field.fill(value)
    page.emulate_media(media="print")
    page.set_viewport_size({"width": A4_WIDTH, "height": 1000})
    assert not page.get_by_label("Your target β").is_visible()
    assert page.locator("[type=number]:visible").input_value() == "1.5"
    state = page.get_by_role("status").inner_text()
    assert "Showing 2 of 8: all guides; wrapped" in state
    assert "4.30" in state
    edges = page.locator("table").evaluate_all(
        "all => all.map(table => table.getBoundingClientRect().right)"
    )
    assert max(edges) <= A4_WIDTH


def test_the_default_report_prints_on_one_page(browser, default_run, tmp_path):
    chart = findings_chart.chart(findings.rules(default_run), 0.25)
    (tmp_path / "report.html").write_text(report(contents_of(default_run), {}, chart), "utf-8")
    with browser.new_context() as context:
        page = context.new_page()
        page.goto((tmp_path / "report.html").as_uri())
        page.locator("#provisional").evaluate("section => section.remove()")
        for paper in ("A4", "Letter"):
            assert len(re.findall(rb"/Type /Page\b", page.pdf(format=paper))) == 1


def test_users_text_stays_text_and_no_other_script_may_run(page):
    assert page.locator("h1").inner_text() == HOSTILE[0]
    assert " ".join(HOSTILE) in page.locator("#explorer").inner_text()
    assert page.locator("script").count() == 2
    assert page.evaluate("window.ran") is None
    policy = page.locator("meta[http-equiv=Content-Security-Policy]").get_attribute("content")
    assert re.fullmatch(r"default-src 'none'; [^*]*; script-src 'sha256-[^']+'", policy)


def test_without_javascript_the_table_stands_for_the_codes_target(browser, folder, factors):
    with opened(browser, folder, java_script_enabled=False) as page:
        assert page.locator("input:visible, select:visible").count() == 0
        rows = factors.query("scheme == 'wrapped' and target == 'code' and best_supported")
        assert_as_in_the_file(page, rows)
