"""The manual's figures and links are those of today's product."""

import re
import runpy

import pytest

import reliab
from reliab.guides.study.load import load_study
from reliab.reports.findings import headline, rules


@pytest.fixture
def example(root, tmp_path):
    """Writes the file of this name that a page shows."""

    def write(page, name):
        opening = rf"```\w+(?: {name}\n|\n(?=# {name}\n))"
        text = re.search(rf"{opening}(.*?)```", (root / "docs" / page).read_text("utf-8"), re.S)[1]
        (tmp_path / name).write_text(text, "utf-8")
        return tmp_path / name

    return write


def test_the_findings_in_the_manual_are_current(root, default_run):
    table = runpy.run_path(root / "docs/generate.py")["findings_table"](default_run)
    page = (root / "docs/results.md").read_text("utf-8")
    assert set(table.splitlines()) <= set(page.splitlines())
    shear = page.partition("## Flexure")[0].splitlines()
    firm = [row for row in shear if row.startswith("| `") and "†" not in row]
    decided = sum("undecided" not in row for row in firm)
    assert f"**{decided} of the {len(firm)} rules that are not provisional are decided" in page
    assert headline(rules(default_run)) in (root / "README.md").read_text("utf-8")


def test_the_worked_example_is_one_of_the_default_members(root, default_run):
    rule = "model == 'fib-14' and scheme == 'U' and formulation == 'joint'"
    member = "d_mm == 500 and fc_MPa == 30 and rho_w == 0.0015 and tf_mm == 0.167 and wf_mm == 300"
    cases = default_run.beta.query(f"{rule} and method == 'form'")
    (case,) = cases.query(f"{member} and load_ratio == 0.35").itertuples()
    (fit,), (found,) = (
        x.query(rule).itertuples() for x in (default_run.uncertainty, default_run.findings)
    )
    load = case.design_resistance_kN / (1.35 * 0.65 + 1.5 * 0.35)
    page = " ".join((root / "docs/method.md").read_text("utf-8").split())
    for said in (
        f"{fit.n} usable U-wraps",
        f"median of {fit.median:.2f} over",
        f"θrc, has a median of {fit.median_rc:.2f}",
        f"VRd = {case.design_resistance_kN:.0f} kN",
        f"Gk = {0.65 * load:.0f} kN and Qk = {0.35 * load:.0f} kN",
        f"FORM gives β = {case.beta:.2f}, which is a probability of failure of {case.pf:.1%}",
        f"{len(cases)} members.** Their mean β is {found.beta:.2f}",
        f"have {found.beta_unstrengthened:.2f}. So Δβ = −{-found.delta_beta:.2f}",
        f"γf = {found.recommended:.2f}",
    ):
        assert said in page


def test_ci_calls_the_readme_test_command(root):
    commands = re.findall(r"```sh\n(.*pytest)\n```", (root / "README.md").read_text("utf-8"))
    assert commands[0] in (root / ".ci/run").read_text("utf-8").splitlines()


def test_the_generated_pages_are_current(root):
    for name, page in runpy.run_path(root / "docs/generate.py")["PAGES"].items():
        assert (root / "docs" / name).read_text("utf-8") == "\n".join(page())


def test_the_api_page_has_every_public_name(root):
    listed = re.findall(r"`(\w+)[(`]", (root / "docs/api.md").read_text("utf-8"))
    assert set(reliab.__all__) <= set(listed)


def test_every_link_leads_somewhere(root):
    beside = (x for top in ("reliab", "studies", "tests") for x in (root / top).rglob("README.md"))
    manual = root / "README.md", *root.glob("docs/*.md"), *root.glob("notebooks/*.ipynb")
    for page in (*manual, *beside):
        for file, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
            target = page.parent / (file or page.name)
            assert target.exists(), (page.name, file)
            if anchor:
                titles = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.MULTILINE)
                anchors = [re.sub(r"[^\w -]", "", x.lower()).replace(" ", "-") for x in titles]
                assert anchor in anchors, (page.name, file, anchor)


def test_the_example_file_is_read(example):
    assert reliab.predict(example("data.md", "beams.csv"), "fib-14")["ratio"].count() == 2


def test_the_example_study_has_its_factors_and_its_target(example):
    factors = reliab.run(example("studies.md", "my-study.toml")).findings
    assert list(factors["published"]) == [1.5, 1.35]
    assert set(factors["beta_target"]) == {4.3}


def test_the_example_model_predicts(example, wrapped_beams):
    table = reliab.predict(wrapped_beams([1.2], [1]), str(example("own-models.md", "mine.py")))
    assert table["ratio"].item() == pytest.approx(1.2)


def test_the_examples_of_a_filter_and_of_a_column_map_are_read(example):
    filtered = example("studies.md", "filtered.toml")
    assert 0 < reliab.fit("published-shear", "fib-14", scheme="wrapped", study=filtered).n < 39
    assert load_study(example("data.md", "reading.toml")).encoding == "cp1251"


def test_the_example_problems_and_calibration_have_their_answers(root, example, capsys):
    for name in ("beam.toml", "system.toml"):
        assert 2 < reliab.solve(example("problems.md", name)).beta < 5
    exec(
        re.search(r"```python\n(.*?)```", (root / "docs/problems.md").read_text("utf-8"), re.S)[1],
        {},
    )
    assert capsys.readouterr().out.count("True") == 3
    with pytest.warns(reliab.DataWarning, match="1 of 14 cases .* the surface is curved"):
        calibrated = reliab.calibrate(example("calibration.md", "format.toml"))
    assert calibrated.beta_calibrated == pytest.approx(3.8, abs=0.05)
