"""The tables of a run as a workbook. Numbers keep all their digits, and text is never a formula."""

import io
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime
from functools import cache
from textwrap import wrap
from typing import Any

import pandas as pd
import xlsxwriter

from reliab.factors.verdicts import KEYS
from reliab.reports import findings, pivot, run_tables
from reliab.tasks.run.results import Results

MOST_CELLS = 500_000
"""A larger table takes long to write and to open, and is left to the file that has it anyway."""
_WIDEST, _ABOUT_WIDTHS = 60, (32, 120)
_CREATED = datetime(1980, 1, 1)
"""In place of the time of writing, so that the same run gives the same file."""
_FIRST = [
    *("target", "beta_target", "factor", "published", "beta_published"),
    *("calibrated", "low", "high", "verdict", "status", "evidence", "best_supported"),
]
_FORMATS = {
    **dict.fromkeys(["n", "n_programmes", "n_controls", "more_programmes"], "0"),
    **dict.fromkeys(["resistance_change", "frp_none", "error_left_out"], "0%"),
    **dict.fromkeys(["alpha_squared", "sobol_first", "sobol_total"], "0%"),
    **dict.fromkeys(["published", "proposed", "measured", "predicted"], "0.00#"),
    **dict.fromkeys(["covariate", "covariate_centre"], "General"),
    **dict.fromkeys(["crps", "behind_best", "behind_best_se"], "0.000"),
    **{f"{by}{x}": "0.000" for by in ("", "d7_", "d8_") for x in ("characteristic", "design")},
}


@dataclass(frozen=True)
class Sheet:
    name: str
    about: str
    table: pd.DataFrame
    frozen: int = len(KEYS)
    """How many columns name a row."""
    exact: Sequence[str] = ()
    """Columns that are shown as they are, and not to a fixed number of decimals."""
    also_in: str = "results.json"


def workbook(results: Results, pivots: Sequence[pivot.Pivot]) -> bytes:
    sheets = [sheet for sheet in _sheets(results, pivots) if len(sheet.table)]
    writer = _Writer()
    writer.about(results.record["study"]["title"], _about(results, sheets))
    for sheet in sheets:
        if sheet.table.size <= MOST_CELLS:
            writer.table(sheet)
    return writer.close()


def _sheets(results: Results, pivots: Sequence[pivot.Pivot]) -> Iterator[Sheet]:
    marks = {model: run_tables.marks(results, model) for model in results.record["models"]}
    factors = results.factors.assign(notes=results.factors["model"].map(marks))
    every = findings.rules(results)
    yield Sheet(
        "Findings",
        " ".join(f"{term}: {meaning}" for term, meaning in findings.terms(results, every))
        + " Here, recommended is the factor for Δβ = 0 even where the rule holds.",
        results.findings.assign(notes=results.findings["model"].map(marks)),
        also_in="findings.csv",
    )
    yield Sheet(
        "Checks",
        "Each finding under the four things that could overturn it.",
        results.details.checks,
        frozen=len(KEYS) + 1,
    )
    yield Sheet(
        "Corrections",
        "The factor for Δβ = 0, alone and with the FRP share multiplied by (ρf·Ef / reference) "
        "to a power. A spread is the standard deviation over the design cases.",
        results.details.corrections,
    )
    yield Sheet(
        "Factors",
        "The published factor with its mean β, and the supported factor (calibrated) with its 90% "
        "interval (low, high), of which an empty end is open. A row for each target: the code's "
        "β, and that of the same members with no FRP (parent). β is by FORM, as a weighted mean "
        "over the design cases.",
        _leading(factors, [*KEYS, *_FIRST]),
        also_in="factors.csv",
    )
    yield Sheet(
        "Theta",
        "The model uncertainty θ: the test's result over its prediction with no safety factors. "
        "The mean and cov are of the ratios as they come. For a new member, ln θ is "
        "ln(median) + scale·t, where t is Student's with dof degrees of freedom.",
        _leading(results.uncertainty, KEYS),
        also_in="uncertainty.csv",
    )
    for number, table in enumerate(pivots, 1):
        yield _beta(results, table, f"Beta {number}", marks)
    form, inputs = pivot.by_form(results), pivot.variables(results)
    fixed = [name for name in inputs if form[name].nunique(dropna=False) == 1]
    held = ", ".join(f"{name} = {pivot.labels(form[name][:1].tolist())[0]}" for name in fixed)
    yield Sheet(
        "Cases",
        "β by FORM of each design case at the published factors; empty if it did not converge. "
        "The weights of a group sum to 1. Strengths are characteristic, and a header ends in its "
        "unit." + (f" Every case has {held}." if fixed else ""),
        form.drop(columns=fixed),
        frozen=len(KEYS) + 1,
        exact=["weight", *inputs],
        also_in="beta.csv",
    )
    yield Sheet(
        "Importance",
        "Which variables matter to pf, as means over the design cases. alpha_squared is a "
        "variable's share of the uncertainty at the design point, and beta_if_fixed is β if it had "
        "no scatter, to first order. The Sobol indices, by OpenTURNS, are its share of the whole "
        "variance of ln(resistance / load effect): alone (first), and with the others (total).",
        results.details.sensitivity,
        frozen=len(KEYS) + 1,
    )
    yield Sheet(
        "Ranking",
        "How well each fit predicts programmes that are left out of it. A lower crps is better.",
        results.ranking,
    )
    yield Sheet(
        "Variants",
        "The mean β and the supported factor without a programme, or under another assumption.",
        _leading(results.variants, KEYS),
    )
    yield Sheet(
        "Tests",
        "Each test beside each model's prediction, in the row's unit, with the reason if it is "
        "excluded.",
        _leading(results.tests, ["model", "formulation", "specimen"]),
    )


def _leading(table: pd.DataFrame, first: Sequence[str]) -> pd.DataFrame:
    """These columns, and then the others that hold anything."""
    filled = table.columns[~(table.isna() | table.isin([""])).all()]
    return table[list(dict.fromkeys([*first, *filled]))]


def _beta(results: Results, table: pivot.Pivot, name: str, marks: dict[str, str]) -> Sheet:
    code, flat = run_tables.code_rows(results), pivot.flat(table)
    keys = list(flat[KEYS].itertuples(index=False, name=None))
    notes = {
        key: " ".join(
            [*(f"{x}." for x in run_tables.group_notes(results, key, row)), marks[key[0]]]
        )
        for key, row in code.items()
    }
    cells = flat.columns[len(KEYS) + 1 :]
    flat[cells] = flat[cells].astype(object).mask(table.unsolved.to_numpy() > 0, "n.c.")
    further = {x: [code[key][x] for key in keys] for x in ("beta_target", "factor", "published")}
    return Sheet(
        name,
        f"Mean β at the published factors, with {table.rows} down and {table.columns} across. "
        f"{' '.join(run_tables.cell_notes(table))} A cell is empty if no case has its two values, "
        "and n.c. if FORM did not converge for one of its cases.",
        flat.assign(**further, notes=[notes[key].strip() for key in keys]),
        frozen=len(KEYS) + 1,
        exact=[table.rows],
        also_in="`reliab table`",
    )


def _about(results: Results, sheets: Sequence[Sheet]) -> dict[str, list[tuple[str, str]]]:
    models = results.record["study"]["models"]
    every = findings.rules(results)
    front = (
        findings.headline(every),
        *findings.summary(results, every),
        *findings.not_saved(results),
    )
    return {
        "Findings": [("", text) for text in front],
        "Sheets": [
            (sheet.name, sheet.about)
            if sheet.table.size <= MOST_CELLS
            else (sheet.name, f"Left out for its {len(sheet.table):,} rows. See {sheet.also_in}.")
            for sheet in sheets
        ],
        "Warnings": [("Warning", text) for text in results.warnings] or [("None", "")],
        "How far to trust this": [
            *(("Evidence", x) for x in [*run_tables.basis(results), *run_tables.limits(results)]),
            *((name, text) for name in models if (text := run_tables.marks(results, name))),
        ],
        "Record": run_tables.record(results),
    }


class _Writer:
    def __init__(self) -> None:
        self.buffer = io.BytesIO()
        self.book = xlsxwriter.Workbook(self.buffer, {"in_memory": True})
        self.book.set_properties({"created": _CREATED})
        self.style = cache(lambda **properties: self.book.add_format(properties))

    def close(self) -> bytes:
        self.book.close()
        return self.buffer.getvalue()

    def _page(self, name: str) -> Any:
        page = self.book.add_worksheet(name)
        page.set_paper(9)  # A4
        page.set_landscape()
        return page

    def _text(self, page: Any, row: int, column: int, text: str, style: Any) -> None:
        text = text.encode("utf-8", errors="replace").decode()
        if text.startswith("<r>"):  # XlsxWriter would copy it into the file as markup
            page.write_rich_string(row, column, text[:1], style, text[1:], style)
        elif text:
            page.write_string(row, column, text, style)

    def about(self, title: str, sections: dict[str, list[tuple[str, str]]]) -> None:
        page = self._page("About")
        page.hide_gridlines(2)
        page.fit_to_pages(1, 0)
        for column, width in enumerate(_ABOUT_WIDTHS):
            page.set_column(column, column, width)
        self._text(page, 0, 0, title, self.style(bold=True, font_size=14, quote_prefix=True))
        wrapped, row = self.style(text_wrap=True, valign="top", quote_prefix=True), 2
        for heading, entries in sections.items():
            page.write_row(row, 0, [heading, None], self.style(bold=True, bottom=1))
            for at, entry in enumerate(entries, row + 1):
                for column, text in enumerate(entry):
                    self._text(page, at, column, text, wrapped)
                # LibreOffice does not fit a row to its wrapped text.
                lines = max(len(wrap(x, w)) for x, w in zip(entry, _ABOUT_WIDTHS, strict=True))
                page.set_row(at, min(15 * lines + 3, 409))
            row += len(entries) + 2

    def table(self, sheet: Sheet) -> None:
        page, table = self._page(sheet.name), sheet.table
        words = self.style(quote_prefix=True, align="left", indent=1)
        for column, name in enumerate(table.columns):
            values = table[name].tolist()
            numeric = any(isinstance(x, float) and math.isfinite(x) for x in values)
            shown = "General" if name in sheet.exact or not numeric else _format(name)
            number = self.style(num_format=shown, align="right", indent=2)
            for row, value in enumerate(values, 1):
                if isinstance(value, str):
                    self._text(page, row, column, value, words)
                elif isinstance(value, bool):
                    self._text(page, row, column, "yes" if value else "no", words)
                elif isinstance(value, int | float) and math.isfinite(value):
                    page.write_number(row, column, value, number)
            longest = max((len(x) for x in values if isinstance(x, str)), default=0)
            page.set_column(column, column, min(max(len(name) + 5, longest + 3, 12), _WIDEST))
            right = numeric or table[name].dtype.kind in "iuf"
            side = {"align": "right", "indent": 2} if right else {"align": "left", "indent": 1}
            head = self.style(bold=True, bottom=1, bg_color="#E8E8E8", **side)
            self._text(page, 0, column, name, head)
        page.freeze_panes(1, sheet.frozen)
        page.repeat_rows(0)
        page.repeat_columns(0, sheet.frozen - 1)
        page.autofilter(0, 0, len(table), len(table.columns) - 1)


def _format(name: str) -> str:
    return "0%" if name.startswith("share_") else _FORMATS.get(name, "0.00")
