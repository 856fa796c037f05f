"""Reads the sheets of an xlsx or xls workbook as rows of text, as a spreadsheet would mean them."""

import io
import re
import warnings
import zipfile
from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

from reliab.errors import InputError

XLSX, XLS = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
UNSAVED = "a formula with no saved value"
_MERGED = re.compile(rb'mergeCell ref="([A-Z]+[0-9]+:[A-Z]+[0-9]+)"')
_UNSAVED = re.compile(
    rb'<c r="([A-Z]+[0-9]+)"(?![^>]*t="str")[^>]*><f[^<]*</f>(?:<v ?/>|<v></v>)?</c>'
)
MAX_UNPACKED = 1_000_000_000
Rows = Callable[[], Iterator[list[str]]]
"""Each call reads the sheet from its top."""


def is_workbook(content: bytes) -> bool:
    return content.startswith((XLSX, XLS))


def sheets(content: bytes, name: str, most_rows: int) -> dict[str, Rows]:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # of styles and extensions, which play no part here
            opened = _xlsx(content, name) if content.startswith(XLSX) else _xls(content)
    except InputError:
        raise
    except Exception as error:  # each library has many ways to meet a damaged file
        raise _unreadable(name, error) from None
    return {title: partial(_guarded, rows, name, most_rows) for title, rows in opened.items()}


def _unreadable(name: str, error: Exception) -> InputError:
    return InputError(
        f"{name}: not a readable xlsx or xls workbook, or it has a password ({error})"
    )


def _guarded(rows: Rows, name: str, most_rows: int) -> Iterator[list[str]]:
    try:
        for number, row in enumerate(rows(), 1):
            if number > most_rows and any(row):
                raise InputError(f"{name}: there are more rows than the limit of {most_rows:,}")
            yield row
    except InputError:
        raise
    except Exception as error:
        raise _unreadable(name, error) from None


def _text(value: Any, number_format: str | None) -> str:
    """A cell that shows 0.15% holds 0.0015, and must not be divided by 100 again."""
    if value is None:
        return ""
    if isinstance(value, bool) or not isinstance(value, int | float):
        return str(value).strip()
    # A % in quotes or after a backslash is only a label.
    percent = "%" in "".join((number_format or "").replace("\\%", "").split('"')[::2])
    return f"{100 * value:.15g}%" if percent else f"{value:.15g}"


def _filled_down(
    rows: Iterator[list[str]], merged: list[tuple[int, int, int]]
) -> Iterator[list[str]]:
    """A merged cell, given as its first row, the row after it and its column, holds in each row."""
    starts = defaultdict(list)
    for first, after, column in merged:
        starts[first].append((after, column))
    held: list[tuple[int, int, str]] = []
    for i, row in enumerate(rows):
        held = [entry for entry in held if i < entry[0]]
        for _, column, text in held if any(row) else ():
            row += [""] * (column + 1 - len(row))
            row[column] = text
        held += [(after, column, row[column]) for after, column in starts[i] if column < len(row)]
        yield row


def _xlsx(content: bytes, name: str) -> dict[str, Rows]:
    import openpyxl
    from openpyxl.utils.cell import coordinate_to_tuple, range_boundaries

    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED:
            raise InputError(f"{name}: unpacked, it is over the limit of {MAX_UNPACKED / 1e6:g} MB")

    def rows(sheet: Any) -> Iterator[list[str]]:
        sheet.reset_dimensions()  # some programs write a wrong size
        with sheet._get_source() as source:  # a sheet that is read in a stream does not show these
            xml = source.read()
        merged = [range_boundaries(span.decode()) for span in _MERGED.findall(xml)]
        unsaved = {coordinate_to_tuple(cell.decode()) for cell in _UNSAVED.findall(xml)}
        texts = (
            [
                UNSAVED if (i, j) in unsaved else _text(c.value, c.number_format)
                for j, c in enumerate(row, 1)
            ]
            for i, row in enumerate(sheet.iter_rows(), 1)
        )
        return _filled_down(texts, [(top - 1, last, left - 1) for left, top, _, last in merged])

    book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
    return {sheet.title: partial(rows, sheet) for sheet in book.worksheets}


def _xls(content: bytes) -> dict[str, Rows]:
    import xlrd

    book = xlrd.open_workbook(file_contents=content, formatting_info=True, logfile=io.StringIO())

    def text(cell: Any) -> str:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code[cell.value]
        if cell.ctype == xlrd.XL_CELL_DATE:
            return str(xlrd.xldate_as_datetime(cell.value, book.datemode))
        value = bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value
        style = book.format_map.get(book.xf_list[cell.xf_index].format_key)
        return _text(value, style and style.format_str)

    def rows(sheet: Any) -> Iterator[list[str]]:
        texts = ([text(cell) for cell in row] for row in sheet.get_rows())
        return _filled_down(texts, [span[:3] for span in sheet.merged_cells])

    return {sheet.name: partial(rows, sheet) for sheet in book.sheets()}
