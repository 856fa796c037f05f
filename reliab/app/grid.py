"""A table of inputs as the user types or pastes it: members, measurements or tests."""

import csv
import io
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from reliab.app.page import Options, as_text, read_number
from reliab.errors import InputError
from reliab.io import numbers, units
from reliab.reports import words
from reliab.spec import Quantity

_US = {"length": "in", "area": "in2", "force": "kip", "moment": "kipft", "stress": "ksi"}
_YES_OR_NO = {"yes": True, "no": False, "true": True, "false": False, "1": True, "0": False}


@dataclass
class InputTable:
    name: str
    quantities: Mapping[str, Quantity]
    most: int
    texts: tuple[str, ...] = ()
    """The inputs that are words."""
    across: bool = False
    """Whether its items run across the page, and its inputs down."""
    headers: dict[str, str] = field(default_factory=dict)
    """Each input that is shown, with its header, which ends in its unit."""
    items: list[dict[str, str]] = field(default_factory=list)
    _exact: dict[tuple[str, str], float] = field(default_factory=dict)
    """In N and mm, by header and text: the value that a change of units rounded to that text."""

    def field(self, item: int, name: str) -> str:
        return f"{self.name}:{item}:{name}"

    def label(self, name: str) -> str:
        return words.with_unit(self.headers[name]) if name in self.quantities else name.capitalize()

    def header_in(self, name: str, system: str) -> str:
        if name not in self.quantities:
            return name
        quantity = self.quantities[name]
        if system != "US" or quantity.dimension not in _US:
            return units.usual_header(name, quantity)[0]
        weak = quantity.dimension == "stress" and quantity.high <= 300
        return f"{name}_{'psi' if weak else _US[quantity.dimension]}"

    def show(self, names: Iterable[str], system: str) -> None:
        for name in names:
            if name in (*self.quantities, *self.texts):
                self.headers.setdefault(name, self.header_in(name, system))

    def hidden(self) -> Options:
        others = (item for item in self.quantities.items() if item[0] not in self.headers)
        return sorted(
            ((n, f"{words.with_unit(n)}: {x.meaning}") for n, x in others),
            key=lambda x: x[1].lower(),
        )

    def _read(self, header: str) -> tuple[str, float | None] | None:
        """Its input, and the size of its unit."""
        if units.plain(header) in self.texts:
            return units.plain(header), 1.0
        read = units.Headers(self.quantities).read(header)
        return (read.name, read.size) if read else None

    def _size(self, name: str) -> float:
        return (self._read(self.headers[name]) or ("", None))[1] or 1.0

    def grow(self, count: int) -> None:
        if count > self.most:
            raise InputError(f"The table holds up to {self.most} entries, and that needs {count}")
        self.items += [{} for _ in range(count - len(self.items))]

    def overlaid(self, common: Mapping[str, Any], own: Mapping[str, Any]) -> dict[str, Any]:
        """An item's own inputs, with the common ones that it does not give in any unit."""
        given = {(self._read(header) or [header])[0] for header in own}
        return {
            **own,
            **{h: x for h, x in common.items() if (self._read(h) or [h])[0] not in given},
        }

    def take(self, tables: list[Mapping[str, Any]], key: str) -> None:
        """From a file's tables. An input keeps the unit in which it is first given."""
        self.items = []
        self.grow(len(tables))
        for item, table in zip(self.items, tables, strict=True):
            for header, value in table.items():
                name, size = self._read(header) or ("", None)
                if not size:
                    raise InputError(
                        f"Key {key}.{header}: it is not an input, or it lacks its unit"
                    )
                if name in item:
                    raise InputError(f"Key {key}.{header}: {name} is given twice")
                if name not in self.headers:
                    sizes = (
                        units.UNITS[self.quantities[name].dimension]
                        if name in self.quantities
                        else {"": 1.0}
                    )
                    unit = next(unit for unit, x in sizes.items() if x == size)
                    self.headers[name] = f"{name}_{unit}".rstrip("_")
                other = size != self._size(name) and isinstance(value, int | float)
                item[name] = as_text(value * size / self._size(name) if other else value)

    def convert(self, system: str) -> None:
        for name in self.headers.keys() & self.quantities.keys():
            if self.quantities[name].dimension not in _US:
                continue
            before, size = self.headers[name], self._size(name)
            self.headers[name] = after = self.header_in(name, system)
            for item in self.items:
                with suppress(ValueError):
                    text = item.get(name, "")
                    value = self._exact.get((before, text)) or read_number(text) * size
                    item[name] = as_text(float(f"{value / self._size(name):.5g}"))
                    self._exact[after, item[name]] = value

    def paste(self, item: int, name: str, text: str) -> str:
        """Cells from a spreadsheet, from this one on. It says what it did.

        A block whose first row holds headers is a row for each item, and goes by those headers.
        """
        rows = [[x.strip() for x in row] for row in csv.reader(io.StringIO(text), delimiter="\t")]
        while rows and not any(rows[-1]):
            rows.pop()
        if not rows or name not in self.headers or not 0 <= item < len(self.items):
            return ""
        read = [self._read(cell) for cell in rows[0]]
        by_headers = any(x and x[0] in self.quantities for x in read) and not any(
            map(numbers.is_number, rows[0])
        )
        if by_headers:
            if unknown := [
                cell or "(blank)" for cell, x in zip(rows[0], read, strict=True) if not (x and x[1])
            ]:
                raise InputError(
                    f"Nothing was pasted. These headers are unknown, or lack a unit: "
                    f"{', '.join(unknown)}"
                )
            inputs, rows = [(x[0], x[1]) for x in read if x and x[1]], rows[1:]
            if len(dict(inputs)) < len(inputs):
                raise InputError("Nothing was pasted, since two headers name the same input")
        else:
            if self.across:
                width = max(map(len, rows))
                rows = [[row[k] if k < len(row) else "" for row in rows] for k in range(width)]
            names = list(self.headers)[list(self.headers).index(name) :]
            inputs = [(each, self._size(each)) for each in names]
        if any(any(row[len(inputs) :]) for row in rows):
            raise InputError("Nothing was pasted, since the cells run past the last input")
        self.grow(item + len(rows))
        self.show(
            dict(inputs), "US" if any(x.endswith("_in") for x in self.headers.values()) else "SI"
        )
        for target, row in zip(self.items[item:], rows, strict=False):
            for (each, size), cell in zip(inputs, row, strict=False):
                target[each] = cell
                if size != self._size(each):
                    with suppress(ValueError):
                        target[each] = f"{read_number(cell) * size / self._size(each):.10g}"
        return (
            "Pasted by the headers, in this table's units."
            if by_headers
            else "Pasted in the order of the table."
        )

    def tables(self, errors: dict[str, str]) -> dict[int, dict[str, Any]]:
        """The items that hold anything, by their places. A cell that is no number goes to
        `errors`."""
        found: dict[int, dict[str, Any]] = {}
        for place, item in enumerate(self.items):
            for name, header in self.headers.items():
                if text := item.get(name, "").strip():
                    try:
                        found.setdefault(place, {})[header] = self._value(name, text)
                    except ValueError as error:
                        errors[self.field(place, name)] = str(error)
        return found

    def _value(self, name: str, text: str) -> Any:
        if name in self.texts:
            return text
        if not self.quantities[name].words:
            return read_number(text)
        if text.lower() not in _YES_OR_NO:
            raise ValueError("write yes or no")
        return _YES_OR_NO[text.lower()]

    def in_mm(self, item: int) -> dict[str, float]:
        """Those of its numbers that are plausible, in N and mm."""
        found = {}
        for name in self.headers.keys() & self.quantities.keys():
            with suppress(ValueError):
                value = self._value(name, self.items[item].get(name, "").strip()) * self._size(name)
                if self.quantities[name].low <= value <= self.quantities[name].high:
                    found[name] = value
        return found

    def field_of(self, item: int, header: str) -> str:
        """The cell that an error is about, or else the table."""
        name = (self._read(header) or [""])[0]
        return self.field(item, name) if name in self.headers else self.name
