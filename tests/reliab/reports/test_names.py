"""Whatever a specimen, a programme or a study is called, the name stays text in every file."""

import csv
import io
import re
import shutil
import subprocess
from html import unescape

import openpyxl
import pandas as pd
import pytest
from click.testing import CliRunner
from hypothesis import given
from hypothesis import strategies as st
from openpyxl.utils.escape import unescape as from_xml

import reliab
from reliab.cli import app
from reliab.io.formats import csv_text
from reliab.reports import latex

pytestmark = pytest.mark.xdist_group("names")
FORMULAS = ["=1+1", "+A1", "-2+3", "@SUM(1)", "\x01=2+2"]
PLAIN = [
    *("<script>", "50%_a&b", r"\input{x} $y^2$ #~", "{=1+1}", "<r>&</r>", "{{ 7*7 }} << 7 >>"),
    *("https://example.org/a_b", "Täljsten Łódź", "梁 Ж", "[1] a--b", "*", 'a,"b"'),
]
SPLIT = {"a;=3+3": "a;'=3+3", "a\t=4+4": "a\t'=4+4", "a\r=5+5": "a\n'=5+5"}
"""Names that a spreadsheet could split into two cells, and what CSV has for them."""
NAMES = [*FORMULAS, *PLAIN, *SPLIT]
IN_CSV = [*(f"'{name}" for name in FORMULAS), *PLAIN, *SPLIT.values()]
TITLE = r"=1+1 <script> 50%_a&b \end{document}"


def needs(*programs):
    absent = [name for name in programs if not shutil.which(name)]
    return pytest.mark.skipif(bool(absent), reason=f"not installed: {', '.join(absent)}")


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("names")


@pytest.fixture(scope="module")
def results(small_study, varied_beams, folder):
    tests = varied_beams(4)[: len(NAMES)].drop(columns="V_test_kN")
    tests = tests.assign(specimen=NAMES, programme=[f"{name} {i}" for i, name in enumerate(NAMES)])
    tests.to_csv(folder / "=50%_a&b.csv", index=False, quoting=csv.QUOTE_ALL)
    study = small_study(schemes=["wrapped"], title=TITLE)
    return reliab.run(study, tests=folder / "=50%_a&b.csv", jobs=1, out=folder)


@pytest.fixture(scope="module")
def predicted(results, folder):
    done = CliRunner().invoke(app, ["predict", str(folder / "=50%_a&b.csv"), "--model", "fib-14"])
    (folder / "predicted.csv").write_bytes(done.stdout_bytes)
    return done.stdout


def every_cell(path):
    return [cell for sheet in openpyxl.load_workbook(path) for row in sheet for cell in row]


def test_names_stay_text_in_every_file(results, folder, predicted):
    for page in ((folder / "report.html").read_text("utf-8"), results._repr_html_()):
        assert TITLE in unescape(page)
        assert "<script> 50%" not in page
    report = (folder / "report.html").read_text("utf-8")
    assert "<script> 5" not in report
    assert all(name in unescape(report) for name in PLAIN)

    cells = every_cell(folder / "results.xlsx")
    assert not [cell for cell in cells if cell.data_type == "f" or cell.hyperlink]
    assert {TITLE, *NAMES} <= {from_xml(c.value) for c in cells if isinstance(c.value, str)}

    assert [row["specimen"] for row in csv.DictReader(io.StringIO(predicted))] == IN_CSV

    source = (folder / "tables.tex").read_text("ascii")
    assert source.count(r"\end{document}") == 1
    assert r"\input" not in source
    assert r"50\%\_\allowbreak{}a\&b 6 & 1 \\" in source
    assert r"T\"{a}ljsten \L{}\'{o}d\'{z}" in source


@needs("soffice")
def test_a_spreadsheet_finds_no_formula(results, folder, predicted, tmp_path):
    def opened(name, *options):
        profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
        program = ["soffice", profile, "--headless", *options, "--convert-to", "xlsx"]
        subprocess.run([*program, "--outdir", tmp_path, folder / name], check=True)
        return every_cell((tmp_path / name).with_suffix(".xlsx"))

    splitting = "--infilter=CSV:44/59/9,34,76"  # at commas, semicolons and tabs; UTF-8
    (folder / "unguarded.csv").write_text("a;=3+3\n")
    assert [cell.data_type for cell in opened("unguarded.csv", splitting)] == ["s", "f"]
    for cells in (opened("predicted.csv", splitting), opened("results.xlsx")):
        assert not [cell for cell in cells if cell.data_type == "f"]
        assert set(PLAIN) <= {cell.value for cell in cells}


@needs("pdflatex", "pdftotext")
def test_latex_prints_the_names(results, folder):
    program = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "tables.tex"]
    done = subprocess.run(program, cwd=folder, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stdout
    assert "Overfull" not in done.stdout
    page = subprocess.check_output(["pdftotext", folder / "tables.pdf", "-"], encoding="utf-8")
    # The standard fonts draw an underscore as a rule, which has no letter.
    for name in (TITLE, r"\input{x} $y^2$ #~", "[1] a--b", "[U+6881] [U+0416]", 'a,"b"'):
        assert re.sub(r"[\s_]", "", name) in re.sub(r"\s", "", page)


AWKWARD = st.text(st.sampled_from("=+-@;,\t\r\n\"' a1\\{}$%&#^_~") | st.characters(), max_size=12)


@given(st.lists(AWKWARD, min_size=1, max_size=8))
def test_no_text_starts_a_formula_in_csv_under_any_separator(names):
    text = csv_text(pd.DataFrame({"name": names, "n": 1}))
    assert len(list(csv.reader(io.StringIO(text, newline="")))) == len(names) + 1
    for separator in ",;\t":
        rows = csv.reader(io.StringIO(text, newline=""), delimiter=separator)
        risky = [cell for row in rows for cell in row if cell.startswith(tuple("=+-@"))]
        assert all(re.fullmatch(r"[+-][0-9.,eE+-]*", cell) for cell in risky)


@given(AWKWARD)
def test_no_text_leaves_anything_for_latex_to_obey(name):
    source = latex.text(name)
    assert source.isascii()
    assert source.isprintable()
    bare = re.sub(r"\\[^A-Za-z]", "", source)
    assert not set("%&#~") & set(bare)
    assert bare.count("{") == bare.count("}")
    assert bare.count("$") % 2 == 0
    assert not set("^_") & set(re.sub(r"\$.*?\$", "", bare))
