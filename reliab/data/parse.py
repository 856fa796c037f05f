"""Turns a table of text into a database, and notes each fault on the way."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from reliab.data import cells
from reliab.data.columns import Column, Matcher
from reliab.data.complete import complete, contradictions
from reliab.data.database import Database
from reliab.data.findings import Finding, Severity, at, listed
from reliab.data.patterns import dragged
from reliab.errors import InputError, KeyFault, unknown
from reliab.io import numbers, units
from reliab.io.table import Table
from reliab.spec import CONTROL

_SUMMARIES = ("total", "sum", "mean", "average", "median", "min", "max", "std", "sd", "cov")
_SEVERITIES: dict[str, Severity] = {"refuse": "error", "warn": "warning"}


def parse(table: Table, matcher: Matcher, part: Mapping[str, Any]) -> Database:
    """Raises only if the table as a whole cannot be read. `part` is the record of its file."""
    name, limit_state = part["name"], matcher.limit_state
    columns, carried = matcher.match(table, name)
    required = [c for c, category in limit_state.categories.items() if category.default is None]
    for column in ("specimen", *required):
        if column not in columns:
            raise InputError(f"{name}: missing column {column}. A study's [columns] can name it")
    remarks = [*table.remarks, *sorted(matcher.lookalikes(carried, columns))]
    table = _without_headings(table, columns, remarks)
    found = [Finding("file", "warning", remark) for remark in remarks]

    def texts(column: str) -> list[str]:
        position = columns[column].position if column in columns else None
        return ["" if position is None else row[position] for row in table.rows]

    _check_words(matcher)
    words = {
        name: cells.read_words(texts(name), name, each, matcher.reading.words.get(name, {}), found)
        for name, each in limit_state.categories.items()
    }
    numeric = {column: texts(column) for column in columns if column in limit_state.quantities}
    # Tables write a control's FRP as zeros or dashes.
    for column in numeric.keys() & set(limit_state.pairing.frp_inputs):
        numeric[column] = np.where(words["scheme"] == CONTROL, "", numeric[column]).tolist()
    mark = numbers.decimal_mark(cell for column in numeric.values() for cell in column)
    mark = mark or (numbers.EITHER if table.semicolons else None)
    given = {
        column: cells.read_numbers(
            text, columns[column], limit_state.quantities[column], mark, found
        )
        for column, text in numeric.items()
    }
    values, assumed = complete(limit_state, given, len(table.rows))

    rows = pd.DataFrame({"database": name, "row": table.numbers, "specimen": texts("specimen")})
    rows["programme"] = cells.read_programmes(texts("programme"), found)
    rows["failure"] = [
        "" if numbers.is_blank(c) else " ".join(c.casefold().split()) for c in texts("failure")
    ]
    rows["source"] = texts("source")
    rows["excluded"] = [
        ""
        if numbers.is_blank(cell) or cell.casefold() in ("0", "no", "false")
        else f"quarantined: {cell}"
        for cell in texts("quarantine")
    ]
    for column, category in limit_state.categories.items():
        note = f"{column} taken as {category.default}" if category.default else ""
        assumed[column] = np.where(words[column] == "", note, "")
        rows[column] = np.where(words[column] == "", category.default or "", words[column])

    kinds = {column: rows[column].to_numpy() for column in limit_state.categories}
    for check, failing in contradictions(limit_state, values | kinds):
        found.append(
            Finding(check.kind, _SEVERITIES.get(check.action, "note"), check.message, at(failing))
        )
        if check.action == "exclude":
            rows.loc[rows.index.isin(failing) & (rows["excluded"] == ""), "excluded"] = (
                check.message
            )
    for column in given.keys() - {*limit_state.measured}:
        found += dragged(
            given[column] / columns[column].size, rows["programme"], columns[column].header
        )

    read_as = {
        c.header: units.usual_header(n, limit_state.quantities[n])[0] if n in given else n
        for n, c in columns.items()
    }
    return Database(
        name=name,
        limit_state=limit_state,
        rows=rows.assign(**values),
        assumed=pd.DataFrame(assumed),
        derived=pd.DataFrame(
            {n: np.isnan(given.get(n, np.nan)) & ~np.isnan(x) for n, x in values.items()}
        ),
        carried=pd.DataFrame(
            {h: [row[i] for row in table.rows] for h, i in carried.items()}, index=rows.index
        ),
        given=frozenset(columns),
        findings=tuple(sorted(found, key=lambda finding: (finding.rows[:1], finding.column))),
        parts=({**part, "rows": len(rows), "columns": read_as, "columns_not_read": list(carried)},),
    )


def _check_words(matcher: Matcher) -> None:
    categories = matcher.limit_state.categories
    for column, words in matcher.reading.words.items():
        if column not in categories:
            raise KeyFault(f"words.{column}", unknown("column of words", column, categories))
        for theirs, ours in words.items():
            if ours not in categories[column].spellings:
                raise KeyFault(
                    f"words.{column}.{theirs}", unknown(column, ours, categories[column].spellings)
                )


def _without_headings(table: Table, columns: Mapping[str, Column], remarks: list[str]) -> Table:
    """A row with only a programme heads the tests below it. With only other text, it is a note."""
    programme, scheme = (
        columns[name].position if name in columns else None for name in ("programme", "scheme")
    )
    rows, row_numbers, notes = [], [], []
    heading, heading_number = "", 0
    for row, number in zip(table.rows, table.numbers, strict=True):
        alone, name = row.count("") == len(row) - 1, row[columns["specimen"].position]
        if alone and programme is not None and row[programme]:
            notes += [heading_number] if heading else []
            heading, heading_number = row[programme], number
        elif (alone and (not name or " " in name)) or (
            units.plain(name) in _SUMMARIES and (scheme is None or not row[scheme])
        ):
            notes.append(number)
        else:
            if heading and programme is not None and not row[programme]:
                row = [*row[:programme], heading, *row[programme + 1 :]]
            elif heading:
                notes.append(heading_number)
            rows.append(row)
            row_numbers.append(number)
            heading = ""
    notes += [heading_number] if heading else []
    if notes:
        remarks.append(
            f"read as a note and not as a test: {listed([f'row {n}' for n in sorted(notes)])}"
        )
    return replace(table, rows=rows, numbers=row_numbers) if rows else table
