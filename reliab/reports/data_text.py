"""The databases, and what `data check` finds in them, as plain text."""

from textwrap import fill

import pandas as pd

from reliab.data.findings import listed
from reliab.io.formats import WIDTH, counted

SEVERITIES = ("error", "warning", "note")


def database_list(databases: pd.DataFrame) -> str:
    blocks = []
    for row in databases.to_dict("records"):
        state = (
            "bundled"
            if row["origin"] == "bundled"
            else "added"
            if row["available"]
            else f"not added; run `reliab data add {row['name']}`"
        )
        about = fill(row["about"], WIDTH, initial_indent="  ", subsequent_indent="  ")
        blocks.append(f"{row['name']} ({row['limit_state']}; {state})\n{about}")
    return "\n\n".join(blocks)


def findings_text(findings: pd.DataFrame) -> str:
    lines, counts = [], dict.fromkeys(SEVERITIES, 0)
    order = findings.sort_values("severity", key=lambda s: s.map(SEVERITIES.index), kind="stable")
    for database, table in order.groupby("database", sort=False):
        lines += ["", str(database)]
        for key, rows in table.groupby(
            ["severity", "kind", "column", "message", "handled"], sort=False
        ):
            severity, kind, column, message, handled = map(str, key)
            counts[severity] += 1
            where = [
                f"{r['row']} ({', '.join(filter(None, (r['specimen'], r['programme'])))})"
                for r in rows.dropna(subset="row").to_dict("records")
            ]
            head = f"{severity}, {kind}: {f'column {column}: ' if column else ''}{message}"
            lines.append(fill(head, WIDTH, initial_indent="  ", subsequent_indent="      "))
            if where:
                text = f"row{'s' if where[1:] else ''} {listed(where, 8)}" + (
                    f"; {handled} on reading" if handled else ""
                )
                lines.append(fill(text, WIDTH, initial_indent="      ", subsequent_indent="      "))
    total = ", ".join(counted(n, name) for name, n in counts.items())
    return "\n".join([*lines, "", f"{total}. Nothing was changed."]).lstrip("\n")
