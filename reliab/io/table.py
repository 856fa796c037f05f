"""Finds the table in a text file or a workbook: its header, its units and its rows."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from itertools import islice

from reliab.errors import InputError, unknown
from reliab.io import text, units, workbook
from reliab.io.numbers import is_blank


class NoRows(InputError):
    """The file has a header and nothing else."""


@dataclass(frozen=True)
class Table:
    header: list[str]
    rows: list[list[str]]
    numbers: list[int]
    """Each row's number as a spreadsheet shows it."""
    remarks: list[str]
    semicolons: bool = False
    """Such a file may well have points between its thousands."""


@dataclass(frozen=True)
class Looking:
    """What is sought in a file."""

    known: Callable[[str], bool]
    """Whether a cell is the name of a column."""
    example: str
    what: str
    most_rows: int
    sheet: str | None = None
    encoding: str | None = None


def split(content: bytes, name: str, looking: Looking) -> Table:
    remarks: list[str] = []
    semicolons = False
    if workbook.is_workbook(content):
        records = _sheet(content, name, looking)
    else:
        decoded, remarks = text.decode(content, name, looking.encoding)
        if (lines := max(map(decoded.rstrip().count, "\r\n"))) > looking.most_rows:
            raise InputError(
                f"{name}: there are {lines:,} rows; the limit is {looking.most_rows:,}"
            )
        records, separator = text.records(decoded, name, looking.known)
        semicolons = separator == ";"

    matches, start = _header_row(records, looking)
    if not matches:
        raise InputError(f"{name}: no header row with columns such as {looking.example}")
    if any(any(row) and not row[0].startswith("sep=") for row in records[:start]):
        remarks.append(f"the header is row {start + 1}; what is above it is not read")
    first, header = start + 1, records[start]
    width = max(i for i, cell in enumerate(header) if cell) + 1
    if workbook.is_workbook(content):
        header = header + [""] * (max(map(len, records)) - len(header))
    repeats = [header]
    above = [*(records[start - 1] if start else ()), *[""] * len(header)]
    header = [
        cell or (over if looking.known(over) else "")
        for cell, over in zip(header, above, strict=False)
    ]
    below = [*(records[first] if records[first:] else ()), *[""] * len(header)]
    given = [
        "" if cell == name else cell.strip("()[]")
        for name, cell in zip(header, below, strict=False)
    ]
    if _are_units(given):
        repeats.append(records[first])
        header = [
            cell
            if is_blank(unit) or units.squashed(units.at_end_of(cell)) == units.squashed(unit)
            else f"{cell} ({unit})"
            for cell, unit in zip(header, given, strict=True)
        ]
        first += 1

    rows, numbers = [], []
    repeats = [(row + [""] * len(header))[: len(header)] for row in repeats]
    for number, row in enumerate(records[first:], first + 1):
        whole = row if len(row) == len(header) else (row + [""] * len(header))[: len(header)]
        if any(row[len(header) :]) or (
            1 < len(row) < width and any(row) and not workbook.is_workbook(content)
        ):
            raise InputError(
                f"{name}, row {number}: {len(row)} cells, where the header has {len(header)}"
            )
        if any(row) and whole not in repeats:
            rows.append(whole)
            numbers.append(number)
    if not rows:
        raise NoRows(f"{name}: there are no {looking.what} below the header")
    return Table(header, rows, numbers, remarks, semicolons)


def _header_row(records: Iterable[list[str]], looking: Looking) -> tuple[int, int]:
    """The most known names in any row, and the first row that has them."""
    counts = [sum(map(looking.known, set(row))) for row in islice(records, text.TITLE_ROWS)]
    return (max(counts), counts.index(max(counts))) if counts else (0, 0)


def _are_units(row: list[str]) -> bool:
    cells = [cell for cell in row if not is_blank(cell)]
    named = sum(units.is_unit(cell) for cell in cells)
    return named > len(cells) / 2 and not any(cell[0].isdigit() and cell != "1" for cell in cells)


def _sheet(content: bytes, name: str, looking: Looking) -> list[list[str]]:
    sheets = workbook.sheets(content, name, looking.most_rows + text.TITLE_ROWS)
    if looking.sheet is not None:
        if looking.sheet not in sheets:
            raise InputError(f"{name}: {unknown('sheet', looking.sheet, sheets)}")
        return list(sheets[looking.sheet]())
    matches = {title: _header_row(rows(), looking)[0] for title, rows in sheets.items()}
    likely = [title for title, count in matches.items() if 2 * count > max(matches.values())]
    if len(likely) > 1:
        raise InputError(
            f"{name}: the sheets {', '.join(likely)} all hold {looking.what}. "
            f"Name one, as in {name}#{likely[0]}"
        )
    return list(sheets[likely[0]]()) if likely else []
