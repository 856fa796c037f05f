"""Applies the listed corrections to a public database, each time that it is read."""

from collections.abc import Mapping, Sequence
from typing import Any

from reliab.io.table import Table


def corrected(
    table: Table, corrections: Sequence[Mapping[str, Any]]
) -> tuple[Table, list[dict[str, Any]]]:
    """The table after its corrections, and each of them with the rows that it touched."""
    header = [*table.header, "quarantine"]
    rows = {number: [*row, ""] for number, row in zip(table.numbers, table.rows, strict=True)}
    record = []
    for entry in corrections:
        numbers = [
            n
            for n, row in rows.items()
            if "where" in entry
            and all(row[header.index(c)] == x for c, x in entry["where"].items())
        ]
        for span in entry.get("rows", "").split():
            first, _, last = span.partition("-")
            numbers += range(int(first), int(last or first) + 1)
        changes, factors = entry.get("set", {}), entry.get("times", {})
        for row in map(rows.__getitem__, numbers):
            for column, value in changes.items():
                row[header.index(column)] = str(value)
            for column, factor in factors.items():
                row[header.index(column)] = f"{float(row[header.index(column)]) * factor:.10g}"
            if not changes and not factors:
                row[-1] = entry["reason"]
        done = [f"{c} = {x}" if x != "" else f"{c} left blank" for c, x in changes.items()]
        done += [f"{column} × {factor}" for column, factor in factors.items()]
        record.append(
            {"rows": numbers, "change": ", ".join(done) or "left out", "reason": entry["reason"]}
        )
    return Table(header, list(rows.values()), table.numbers, table.remarks), record
