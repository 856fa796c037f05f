"""CSV that a spreadsheet opens as text and numbers only, strict JSON, and aligned text."""

import json
import math
import re
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

if TYPE_CHECKING:
    import pandas as pd

WIDTH = 100
"""Of text in a terminal."""
_FORMULA = re.compile(r"[\s\x00-\x1f]*[=+\-@]")
_INNER_FORMULA = re.compile(r'(?<=[;\t\n])(?="*[=+\-@])')
"""Where a spreadsheet that splits at semicolons or tabs would start one."""
_NEEDS_QUOTES = re.compile(r'[",\n]')
_HARMLESS = re.compile(r"-|[+-][0-9]*[.,]?[0-9]+([eE][+-]?[0-9]+)?")


def csv_text(table: "pd.DataFrame") -> str:
    """A cell that a spreadsheet would run as a formula gets a leading apostrophe."""
    parts = [_lines([[_quoted(as_text(name)) for name in table.columns]])]
    for rows in (table.iloc[first : first + 20_000] for first in range(0, len(table), 20_000)):
        parts.append(_lines(zip(*(_cells(column) for _, column in rows.items()), strict=True)))
    return "".join(parts)


def _lines(rows: Iterable[Sequence[str]]) -> str:
    # A row of one empty cell would be a blank line, which readers skip.
    return "".join((",".join(row) or '""') + "\n" for row in rows)


def _cells(column: "pd.Series") -> list[str]:
    """Each distinct value is formatted once."""
    if column.dtype == object and not all(isinstance(x, str) for x in column.tolist()):
        gaps = column.isna().tolist()
        return ["" if gap else _quoted(as_text(x)) for x, gap in zip(column, gaps, strict=True)]
    codes, values = column.factorize()
    if column.dtype.kind == "f":
        texts = [f"{x:z.8g}" for x in values.tolist()]
    else:
        texts = [_quoted(as_text(x)) for x in values.tolist()]
    return np.array([*texts, ""], dtype=object)[codes].tolist()


def _quoted(cell: Any) -> str:
    text = str(cell)
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text


def as_text(cell: Any) -> Any:
    if not isinstance(cell, str):
        return cell
    if "\r" in cell:  # the writer would not quote it, and it would end the row
        cell = cell.replace("\r\n", "\n").replace("\r", "\n")
    runs = _FORMULA.match(cell) and not _HARMLESS.fullmatch(cell)
    return ("'" if runs else "") + _INNER_FORMULA.sub("'", cell)


def shown(value: float | None, style: str) -> str:
    return "-" if value is None or math.isnan(value) else format(value, style)


def counted(number: int, noun: str) -> str:
    """Such as "1 test" and "2 tests"."""
    return f"{number} {noun}" if number == 1 else f"{number} {noun}s"


def roughly(count: int, many: int = 100) -> str:
    """A count that is only an estimate."""
    return (
        f"over {many}" if count > many else f"about {count if count < 10 else 5 * round(count / 5)}"
    )


def aligned(rows: Sequence[str | list[str]]) -> str:
    """Align the rows that are lists of cells, and leave the others as they are."""
    cells = [row for row in rows if isinstance(row, list)]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    return "\n".join(
        row if isinstance(row, str) else "  ".join(["", *map(str.ljust, row, widths)]).rstrip()
        for row in rows
    )


def json_text(content: Any) -> str:
    """A table becomes a list of objects, and a number that is not finite becomes null."""
    return json.dumps(_plain(content), indent=1, ensure_ascii=False, allow_nan=False)


def _plain(value: Any) -> Any:
    if type(value) in (str, int, bool):
        return value
    if type(value) is float:
        return value if math.isfinite(value) else None
    if hasattr(value, "to_dict"):
        return _plain(value.to_dict("records"))
    if isinstance(value, Mapping):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if isinstance(value, np.generic):
        value = value.item()
    return None if isinstance(value, float) and not math.isfinite(value) else value
