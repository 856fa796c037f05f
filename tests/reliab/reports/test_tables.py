"""β tables, from the results in memory, from a folder, and in the workbook and LaTeX."""

import io
import json
import re
import shutil
import subprocess
from collections import defaultdict
from dataclasses import replace

import numpy as np
import openpyxl
import pandas as pd
import pytest
from click.testing import CliRunner
from hypothesis import given
from hypothesis import strategies as st

import reliab
from reliab.cli import app
from reliab.factors.verdicts import KEYS
from reliab.guides.study.load import load_study
from reliab.reports import drawing_tasks, latex, pivot, workbook
from reliab.tasks.run.plan import plan

pytestmark = pytest.mark.xdist_group("tables")
GROUP = ("fib-14", "U", "component")
# By concrete, then by sheet, then by load ratio. The load ratios weigh 1, 1 and 2.
BETAS = [4.0, 3.0, 2.0, 5.0, 4.0, 3.0, 4.4, 3.2, 2.2, 6.0, 4.0, 1.0]


@pytest.fixture(scope="module")
def run(small_study):
    ratios = [{"load_ratio": 0.2}, {"load_ratio": 0.4}, {"load_ratio": 0.6, "weight": 2}]
    study = small_study(
        {"fc_MPa": [25, 40], "load_ratio": ratios},
        tables=[["fc_MPa", "tf_mm"]],
        formats={"fib-14": {"proposed": {"gamma_f": 1.625}}},
    )
    return reliab.run(study, jobs=1)


def with_betas(run, betas):
    beta = run.beta.copy()
    beta.loc[beta["method"] == "form", "beta"] = betas
    return replace(run, beta=beta.assign(converged=beta["beta"].notna()))


@pytest.fixture(scope="module")
def known(run):
    return with_betas(run, BETAS)


@pytest.fixture(scope="module")
def written(tmp_path_factory):
    """Writes results, less the plots, which take most of the time."""

    def write(results):
        folder = tmp_path_factory.mktemp("run")
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(drawing_tasks, "PLOTS", ())
            results.write(folder)
        return folder

    return write


@pytest.fixture(scope="module")
def folder(known, written):
    return written(known)


def command(*arguments):
    return CliRunner().invoke(app, ["table", *map(str, arguments)])


def cells(sheet):
    return [list(row) for row in sheet.iter_rows(values_only=True)]


def test_a_cell_is_the_weighted_mean_or_the_least_of_its_cases(known):
    table = reliab.table(known, "fc_MPa", "tf_mm")
    assert table.index.names == [*KEYS, "fc_MPa"]
    assert list(table.index) == [(*GROUP, 25), (*GROUP, 40)]
    assert (table.columns.name, list(table.columns)) == ("tf_mm", [0.167, 0.334])
    # (4 + 3 + 2·2)/4, (5 + 4 + 2·3)/4; (4.4 + 3.2 + 2·2.2)/4, (6 + 4 + 2·1)/4
    np.testing.assert_allclose(table, [[2.75, 3.75], [3.0, 3.0]])
    least = reliab.table(known, "load_ratio", "fc_MPa", statistic="min")
    np.testing.assert_allclose(least, [[4.0, 4.4], [3.0, 3.2], [2.0, 1.0]])


def test_one_cell_for_all_the_cases_is_the_mean_behind_the_verdict(run):
    whole = reliab.table(run, "d_mm", "rho_w").to_numpy().item()
    assert whole == pytest.approx(run.factors["beta_published"][0], abs=1e-4)


LEVEL = st.sampled_from([1.0, 2.0, 3.0, None])
CASE = st.tuples(
    st.sampled_from("ba"), LEVEL, LEVEL, st.floats(0.01, 9), st.none() | st.floats(-2, 8)
)


@given(st.lists(CASE, min_size=1, max_size=20), st.sampled_from(["mean", "min"]))
def test_any_cases_fall_each_in_one_cell_of_their_own_group(cases, statistic):
    expected = defaultdict(list)
    for scheme, x, y, weight, beta in cases:
        expected[scheme, x or 0, y or 0].append((weight, beta))
    form = pd.DataFrame(cases, columns=["scheme", "x", "y", "weight", "beta"])
    form = form.astype(dict.fromkeys(["x", "y", "beta"], float))
    found = pivot.pivot(
        form.assign(model="m", formulation="f", case=form.index), "x", "y", statistic
    )

    for (_, scheme, _, x), row in found.beta.iterrows():
        for y, cell in row.items():
            own = expected.pop((scheme, np.nan_to_num(x), np.nan_to_num(y)), [])
            if not own or any(beta is None for _, beta in own):
                assert np.isnan(cell)
            elif statistic == "min":
                assert cell == min(beta for _, beta in own)
            else:
                assert cell == pytest.approx(sum(w * b for w, b in own) / sum(w for w, _ in own))
    assert not expected
    assert found.unsolved.to_numpy().sum() == sum(case[-1] is None for case in cases)


def test_values_are_found_as_they_are_typed_and_labelled_apart(known):
    inches = replace(known, beta=known.beta.assign(d_mm=12 * 25.4))
    assert reliab.table(inches, "fc_MPa", "d_mm").loc[(*GROUP, 40), 304.8] == pytest.approx(3)
    assert pivot.labels([27.579029, 2e6, np.nan]) == ["27.579", "2000000", "not given"]
    assert pivot.labels([1.0000001, 1.0000002]) == ["1.0000001", "1.0000002"]


def test_filters_keep_groups_and_name_those_with_no_beta(known):
    wrapped = known.beta.assign(scheme="wrapped", beta=known.beta["beta"] + 1)
    others = [known.factors.assign(scheme=s, reason="too few") for s in ("wrapped", "side")]
    three = replace(
        known, beta=pd.concat([known.beta, wrapped]), factors=pd.concat([known.factors, *others])
    )
    both = reliab.table(three, "fc_MPa", "tf_mm", model="fib-14", scheme=["U", "wrapped"])
    np.testing.assert_allclose(both[0.167], [2.75, 3, 3.75, 4])
    assert reliab.table(three, "fc_MPa", "tf_mm", scheme="wrapped").equals(both[2:])
    with pytest.warns(reliab.DataWarning, match="fib-14, side, component has no β: too few"):
        assert reliab.table(three, "fc_MPa", "tf_mm", scheme="side").empty


def test_a_case_that_did_not_converge_empties_its_cell_everywhere(run, written):
    broken = with_betas(run, [np.nan, *BETAS[1:]])
    folder = written(broken)
    for source in (broken, folder):
        with pytest.warns(reliab.DataWarning, match="did not converge for 1 of the cases"):
            table = reliab.table(source, "fc_MPa", "tf_mm", statistic="min")
        np.testing.assert_allclose(table, [[np.nan, 3], [2.2, 1]])
    done = command(folder, "fc_MPa", "tf_mm")
    assert done.exit_code == 3
    assert re.search(r"25 +n\.c\. +3\.75", done.stdout)
    assert r"25 & n.c. & 3.75 \\" in (folder / "tables.tex").read_text()
    assert cells(openpyxl.load_workbook(folder / "results.xlsx")["Beta 1"])[1][4] == "n.c."


@pytest.mark.parametrize(
    ("arguments", "options", "message"),
    [
        (("fc", "tf_mm"), {}, "unknown case variable 'fc'.*choices are: bw_mm, d_mm, h_mm, fc_MPa"),
        (("tf_mm", "beta"), {}, "unknown case variable 'beta'"),
        (("tf_mm", "tf_mm"), {}, "two different"),
        (("fc_MPa", "tf_mm"), {"scheme": "side"}, "unknown scheme 'side'. The choices are: U"),
        (("fc_MPa", "tf_mm"), {"statistic": "max"}, "choices are: mean, min"),
    ],
)
def test_a_wrong_name_gets_the_choices(known, arguments, options, message):
    with pytest.raises(reliab.InputError, match=message):
        reliab.table(known, *arguments, **options)


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        ('tables = [["fc_Mpa", "d_mm"]]', "Did you mean 'fc_MPa'"),
        ('tables = [["d_mm", "d_mm"]]', "two different"),
        ('tables = ["fc_MPa", "d_mm"]', "should be a valid list"),
        (f'tables = [["d_mm", "fyw_MPa"]]\ncases.fyw_MPa = {[*range(300, 551)]}', "251 values"),
    ],
    ids=["unknown", "twice", "not pairs", "too wide"],
)
def test_a_study_with_a_wrong_table_stops_before_its_tests_are_read(tmp_path, lines, message):
    path = tmp_path / "paper.toml"
    path.write_text('tests = "absent.csv"\ncases.rho_w = 0.001\n' + lines)
    with pytest.raises(reliab.InputError, match=rf"paper\.toml, key tables.*{message}"):
        reliab.run(path)


def test_the_variables_are_the_inputs_of_the_cases(run):
    study = load_study(run.record["study"])
    assert pivot.variables(run) == list(plan(study, None).cases.table)


@pytest.mark.parametrize(
    ("held", "expected"),
    [
        ({}, [("tf_mm", "load_ratio"), ("fc_MPa", "load_ratio")]),
        ({"load_ratio": 0.5}, [("fc_MPa", "tf_mm")]),
        ({"load_ratio": 0.5, "tf_mm": 1}, [("load_ratio", "fc_MPa")]),
    ],
)
def test_the_default_tables_are_of_inputs_that_vary(known, held, expected):
    record = known.record | {"study": known.record["study"] | {"tables": []}}
    tables = pivot.of_study(replace(known, beta=known.beta.assign(**held), record=record))
    assert [(table.rows, table.columns) for table in tables] == expected


def test_a_folder_gives_the_same_table_whatever_became_of_its_csv_files(known, folder, tmp_path):
    shutil.copy(folder / "results.json", tmp_path)
    expected = reliab.table(known, "load_ratio", "tf_mm")
    for source in (tmp_path, str(tmp_path / "results.json")):
        pd.testing.assert_frame_equal(reliab.table(source, "load_ratio", "tf_mm"), expected)


@pytest.mark.parametrize(
    "damage",
    [
        lambda s: s.pop("indices"),
        lambda s: s["indices"]["groups"][0]["beta"].pop(),
        lambda s: [s["indices"]["groups"][0][name].pop() for name in ("case", "weight", "beta")],
        lambda s: [values.pop() for values in s["indices"]["cases"].values()],
        lambda s: s["indices"]["groups"][0].update(beta=["3,8"] * 12),
        lambda s: s["indices"]["groups"][0].update(model="another"),
    ],
)
def test_a_damaged_record_gives_no_table(folder, tmp_path, damage):
    summary = json.loads((folder / "results.json").read_text("utf-8"))
    damage(summary)
    (tmp_path / "results.json").write_text(json.dumps(summary))
    with pytest.raises(reliab.InputError, match=r"results\.json, key indices: is missing or dam"):
        reliab.table(tmp_path, "fc_MPa", "tf_mm")


def test_the_command_prints_text_csv_and_latex(folder):
    text = " ".join(command(folder, "fc_MPa", "tf_mm").stdout.split())
    assert "γf = 1.30, target β = 3.80 25 2.75 3.75 40 3.00 3.00" in text
    assert "which differ in load_ratio." in text
    assert command(folder, "fc_MPa", "tf_mm", "--csv", "--statistic", "min").stdout == (
        "model,scheme,formulation,fc_MPa,tf_mm=0.167,tf_mm=0.334\n"
        "fib-14,U,component,25,2,3\nfib-14,U,component,40,2.2,1\n"
    )
    floats = command(folder, "fc_MPa", "tf_mm", "--latex", "--scheme", "U").stdout
    assert r"by $f_{\mathrm{c}}$~(MPa) and $t_{\mathrm{f}}$~(mm)" in floats
    assert r"25 & 2.75 & 3.75 \\" in floats
    assert floats.partition("\n")[2] in (folder / "tables.tex").read_text()
    assert command(folder, "fc_MPa", "tf_mm", "--latex", "--csv").exit_code == 2


def test_the_notes_name_inputs_that_change_together(known):
    tied = replace(known, beta=known.beta.assign(wf_mm=known.beta["tf_mm"] * 500))
    (table,) = pivot.of_study(tied)
    assert (table.tied_to("tf_mm"), table.tied_to("fc_MPa")) == (["wf_mm"], [])


def test_the_workbook_holds_numbers_under_frozen_headers(known, folder):
    book = openpyxl.load_workbook(folder / "results.xlsx")
    header, *rows = cells(book["Beta 1"])
    assert header[3:7] == ["fc_MPa", "tf_mm=0.167", "tf_mm=0.334", "beta_target"]
    np.testing.assert_allclose([row[3:7] for row in rows], [[25, 2.75, 3.75, 3.8], [40, 3, 3, 3.8]])
    assert (book["Beta 1"].freeze_panes, book["Beta 1"]["E2"].number_format) == ("E2", "0.00")
    factors = dict(zip(*cells(book["Factors"])[:2], strict=True))
    assert (factors["published"], factors["proposed"]) == (1.3, 1.625)
    assert factors["calibrated"] == pytest.approx(known.factors["calibrated"][0], rel=1e-14)
    assert [row[5] for row in cells(book["Cases"])] == ["beta", *BETAS]
    about = dict(cells(book["About"]))
    assert set(book.sheetnames[1:]) <= set(about)
    assert known.record["data"]["sha256"] in about["Tests"]
    assert workbook.workbook(known, pivot.of_study(known)) == (folder / "results.xlsx").read_bytes()


def test_warnings_and_unconfirmed_values_go_with_the_figures(known):
    record = json.loads(json.dumps(known.record))
    record["bases"]["eurocode"]["target"]["confirmed"] = False
    doubtful = replace(known, warnings=("mind the gap",), record=record)
    tables = pivot.of_study(doubtful)
    book = openpyxl.load_workbook(io.BytesIO(workbook.workbook(doubtful, tables)))
    assert ["Warning", "mind the gap"] in cells(book["About"])
    for name in ("Factors", "Beta 1"):
        assert "unconfirmed: γf, target" in cells(book[name])[1][-1]
    for page in (latex.document(doubtful, tables), doubtful._repr_html_()):
        assert "mind the gap" in page
        assert re.search("unconfirmed: .*f.*, target", page)


def test_a_stated_theta_is_marked_wherever_its_figures_stand(small_study, written):
    prior = {"distribution": "lognormal", "bias": 1.25, "cov": 0.2, "confirmed": False}
    study = {
        "limit_state": "bond",
        "models": ["chen-teng-2001-bond"],
        "schemes": ["sheet"],
        "solvers": small_study()["solvers"],
        "sensitivity": {"run": False},
        "uncertainty": {"priors": {"chen-teng-2001-bond/sheet": prior}},
        "cases": {"width": {"bc_mm": 150, "bf_mm": 50}, "fc_MPa": 30, "lf_mm": 500},
    }
    folder = written(reliab.run(study, jobs=1))
    _, _, verdict, theta, beta, _ = (folder / "tables.tex").read_text().split(r"\begin{table}")
    assert "is stated as lognormal, with mean 1.25 and COV 0.2 (unconfirmed)" in theta
    printed = " ".join(command(folder, "Ef_MPa", "load_ratio").stdout.split())
    for text in (verdict, beta, printed):
        assert "is a stated prior, and rests on no fit" in text


def test_a_sheet_that_is_too_large_is_named_and_left_out(known, monkeypatch):
    monkeypatch.setattr(workbook, "MOST_CELLS", 200)
    book = openpyxl.load_workbook(io.BytesIO(workbook.workbook(known, [])))
    assert "Tests" not in book.sheetnames
    assert ["Tests", "Left out for its 114 rows. See results.json."] in cells(book["About"])


def test_latex_gives_the_verdict_and_the_proposal(known, folder):
    source, row = (folder / "tables.tex").read_text("ascii"), known.factors.iloc[0]
    supported = f"{row['calibrated']:.2f} ({row['low']:.2f} to {row['high']:.2f})"
    assert re.search(rf"U, component & .* & 1\.30 & .* & 3\.80 & {re.escape(supported)} & ", source)
    assert rf"$\gamma_{{\mathrm{{f}}}}$ 1.625 & {row['beta_proposed']:.2f} (" in source


@pytest.fixture(scope="module")
def huge(known):
    """LaTeX with a table of 70 values down and 23 across, whose cells are 1.00, 1.01 and so on."""
    case = np.arange(70 * 23)
    beta = known.beta.iloc[np.zeros(len(case), int)].assign(
        case=case, fc_MPa=case // 23, tf_mm=1234.5 + case % 23, beta=1 + case / 100
    )
    results = replace(known, beta=beta)
    return latex.document(results, pivot.of_study(results))


def test_a_huge_table_comes_in_parts_that_hold_each_cell_once(huge):
    parts = [x for x in huge.split(r"\begin{table}") if "reliability index $" in x]
    rows = [re.findall(r"^\d+ & (.*) \\\\$", part, re.MULTILINE) for part in parts]
    assert max(map(len, rows)) <= latex.MOST_LINES
    assert max(part[0].count("&") for part in rows) < latex.MOST_COLUMNS
    figures = sorted(float(x) for part in rows for row in part for x in row.split(" & "))
    assert figures == pytest.approx(1 + np.arange(70 * 23) / 100)


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
def test_a_huge_table_stays_on_its_pages(huge, tmp_path):
    (tmp_path / "tables.tex").write_text(huge)
    program = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "tables.tex"]
    done = subprocess.run(program, cwd=tmp_path, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stdout
    assert "Overfull" not in done.stdout
