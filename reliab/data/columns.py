"""Decides which column of a file gives which input."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from difflib import get_close_matches

from reliab.errors import InputError, KeyFault, unknown
from reliab.io import units
from reliab.io.numbers import is_blank
from reliab.io.table import Table
from reliab.spec import LimitState

TEXT = {
    "specimen": (
        "specimen id",
        "specimen name",
        "specimens",
        "beam",
        "beam id",
        "test",
        "test id",
        "id",
        "name",
    ),
    "programme": (
        "program",
        "test programme",
        "test program",
        "reference",
        "references",
        "ref",
        "author",
        "authors",
        "study",
    ),
    "failure": ("failure mode", "mode of failure", "failure type", "mode"),
    "source": (),
    "quarantine": (),
}
"""The columns of text that every kind of test has, with their other names, the likeliest first."""
_MAPPED, _OWN_NAME = -2, -1
_ZERO_OR_ONE = re.compile(r"[01](_0+)?")
"""With any number of decimals, as `units.plain` writes them."""


@dataclass(frozen=True)
class Reading:
    """What a study says of how its files are written."""

    columns: Mapping[str, str] = field(default_factory=dict)
    """From a header of reliab's to the file's."""
    ignore: tuple[str, ...] = ()
    words: Mapping[str, Mapping[str, str]] = field(default_factory=dict)
    """For a category, from the file's word to reliab's."""
    encoding: str | None = None


@dataclass(frozen=True)
class Column:
    position: int
    header: str
    size: float
    """Of its unit."""
    rank: int
    """Of several columns for one input, the lowest is read."""


class Matcher:
    def __init__(self, limit_state: LimitState, reading: Reading) -> None:
        self.limit_state, self.reading = limit_state, reading
        self.headers = units.Headers(limit_state.quantities)
        texts = TEXT | {name: c.aliases for name, c in limit_state.categories.items()}
        self.texts = {
            units.squashed(spelling): (name, rank)
            for name, aliases in texts.items()
            for rank, spelling in enumerate((name, *aliases), _OWN_NAME)
        }
        self.mapped = {units.plain(theirs): ours for ours, theirs in reading.columns.items()}
        for ours in reading.columns:
            if (
                units.squashed(ours) not in self.texts
                and not (self.headers.read(ours) or [0, 0])[1]
            ):
                usual = (units.usual_header(*item)[0] for item in limit_state.quantities.items())
                hint = "Write reliab's header on the left, and the file's on the right"
                raise KeyFault(
                    f"columns.{ours}", f"{unknown('header', ours, [*texts, *usual])}. {hint}"
                )

    def knows(self, header: str) -> bool:
        named = units.plain(header) in self.mapped or units.squashed(header) in self.texts
        return bool(header) and (named or self.headers.read(header) is not None)

    def match(self, table: Table, name: str) -> tuple[dict[str, Column], dict[str, int]]:
        """The columns that are understood, and the position of each that is only carried along."""
        claims = defaultdict(list)
        # A name that is spelt as in the file means that column alone: D, and not d.
        loosely = {units.plain(x) for x in self.reading.ignore if x not in table.header}
        for position, header in enumerate(table.header):
            if not header or header in self.reading.ignore or units.plain(header) in loosely:
                continue
            for column, size, rank in self._meanings(header, (row[position] for row in table.rows)):
                # Of headers that differ only in case, the study means the one that it spells.
                exact = header in self.reading.columns.values()
                claims[column].append(Column(position, header, size, rank - exact))
        columns = {}
        for column, rivals in claims.items():
            first, *others = sorted(rivals, key=lambda rival: rival.rank)
            if others and others[0].rank == first.rank:
                raise InputError(
                    f"{name}: columns {first.header} and {others[0].header} both give {column}. "
                    "Keep one, or choose in the study's [columns]"
                )
            columns[column] = first
        for ours, theirs in self.reading.columns.items():
            meant = (self.headers.read(ours) or self.texts[units.squashed(ours)])[0]
            if meant not in columns:
                raise KeyFault(
                    f"columns.{ours}", f"in {name}, {unknown('column', theirs, table.header)}"
                )

        carried: dict[str, int] = {}
        read = {column.position for column in columns.values()}
        for position, header in enumerate(table.header):
            if position not in read and (header or any(row[position] for row in table.rows)):
                unique = header and header not in carried
                carried[header if unique else f"{header} (column {position + 1})".strip()] = (
                    position
                )
        return columns, carried

    def _meanings(self, header: str, cells: Iterator[str]) -> Iterator[tuple[str, float, int]]:
        ours = self.mapped.get(units.plain(header))
        if ours is None and "(" in header:  # with its unit from a row of units
            ours = self.mapped.get(units.plain(header.rpartition("(")[0]))
        read, text = (
            self.headers.read(ours or header),
            self.texts.get(units.squashed(ours or header)),
        )
        if read:
            quantity = self.limit_state.quantities[read[0]]
            words = (
                {units.plain(cell) for cell in cells if not is_blank(cell)}
                if quantity.words
                else set()
            )
            theirs = units.at_end_of(header)
            if ours and theirs and units.size_in(theirs, quantity.dimension) != read[1]:
                raise KeyFault(f"columns.{ours}", f"the file gives {header} in another unit")
            # A word such as "configuration" heads several things, so its cells must fit as well.
            if read[1] and all(x in quantity.words or _ZERO_OR_ONE.fullmatch(x) for x in words):
                yield read[0], read[1], _MAPPED if ours else _OWN_NAME if read[2] else 0
                return
        if text:
            yield text[0], 1.0, _MAPPED if ours else text[1]

    def lookalikes(
        self, carried: Mapping[str, int], columns: Mapping[str, Column]
    ) -> Iterator[str]:
        """A header that may be an absent input, misspelt or in a unit that is not known."""
        limit_state = self.limit_state
        absent = {c: c for c in (*limit_state.categories, "quarantine") if c not in columns} | {
            column: units.usual_header(column, quantity)[0]
            for column, quantity in limit_state.quantities.items()
            if column not in columns and not quantity.only_checked
        }
        for header in carried.keys() - set(self.reading.ignore):
            named = self.headers.names.get(units.squashed(units.plain(header).rpartition("_")[0]))
            bare = (self.headers.read(header) or [None])[0]
            for column, usual in absent.items():
                # The only angle among the inputs, and a column in degrees.
                unit = limit_state.quantities.get(column)
                degrees = (
                    unit
                    and unit.dimension == "angle"
                    and units.size_in(units.at_end_of(header), "angle")
                )
                if (
                    degrees
                    or column in (named, bare)
                    or get_close_matches(units.plain(header), [units.plain(usual)], cutoff=0.88)
                ):
                    advice = f"If it gives {column}, name it as in {usual}"
                    yield f"column {header} is not read. {advice}"
