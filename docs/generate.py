"""Writes the pages that come from the catalogue: python docs/generate.py

With --findings, it also runs the default studies for the findings in the README and in results.md.
"""

import re
import sys
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import reliab
from reliab.data.describe import Described, columns
from reliab.guides.catalogue import limit_states
from reliab.reports import findings, findings_chart, words

NOTICE = "<!-- Written by docs/generate.py from the catalogue. Change that, and run it again. -->"


def table(header: list[str], rows: Iterable[Iterable[str]]) -> Iterator[str]:
    yield f"| {' | '.join(header)} |\n|{'---|' * len(header)}"
    yield from (f"| {' | '.join(cell.replace('|', '/') for cell in row)} |" for row in rows)
    yield ""


def calibrated_factor(model: Any) -> str:
    if not model["published"]:
        return "None"
    name = model["calibrated"]
    return f"{words.symbol(name)} {words.factor_values(model['factors'][name])}"


def models_page() -> Iterator[str]:
    yield f"""{NOTICE}
# Models

These are the models that come with reliab, and you can add [your own](own-models.md).
`reliab models` gives each one's inputs, range, concrete code and other factors, and
`reliab sheet MODEL` prints its equations.

The factor shown is the one that reliab calibrates, for wet lay-up carbon indoors. Where none is
published, γRd = 1 stands for one. † marks a model with a [provisional](provisional.md) part.
“Worked examples only” means that no printed value was at hand to
[check it against](validation.md).
"""
    models, codes = reliab.models(), reliab.parent_codes()
    models["name"] = "`" + models["id"] + "`" + models["provisional"].map({True: " †", False: ""})
    for name, own in models.groupby("limit_state", sort=False):
        yield f"## {str(name).capitalize()}\n"
        yield from table(
            ["Model", "Factor", "Verification", "Source"],
            (
                [m["name"], calibrated_factor(m), m["verification"], m["source"]]
                for m in own.to_dict("records")
            ),
        )
        own_codes = ", ".join(f"`{x}`" for x in codes["id"][codes["limit_state"] == name])
        yield f"Concrete codes: {own_codes}.\n"


def columns_page() -> Iterator[str]:
    yield f"""{NOTICE}
# Columns

These are the columns of a [test file](data.md), and the inputs of design cases and of a project's
members. A file needs the inputs that its models read, and one result, whose name has `_test`. A
test's strengths are measured means. Those of a case or a member are characteristic values.
"""
    first_in: dict[Described, str] = {}
    for limit_state in limit_states():
        yield f"## {limit_state.name.capitalize()}\n"
        headers: dict[str, list[str]] = {}
        for column in columns(limit_state):
            home = first_in.setdefault(column, limit_state.name)
            headers.setdefault(home, []).append(f"`{column.header}`")
        del headers[limit_state.name]
        yield from (f"As in {home}: {', '.join(same)}.\n" for home, same in headers.items())
        own = (c for c, home in first_in.items() if home == limit_state.name)
        rows = ([f"`{c.header}`", c.meaning, c.if_blank] for c in own)
        yield from table(["Column", "Meaning", "If absent or blank"], rows)


def findings_table(results: reliab.Results) -> str:
    rows, published = [], findings.rules(results)
    by_rule = {(x["model"], x["scheme"]): x for x in results.findings.to_dict("records")}
    for rule in sorted(published, key=lambda rule: rule.provisional):
        row = by_rule[rule.model, rule.scheme]
        if row["verdict"] == "none":
            continue
        letters = f" ({rule.overturned_by})" if rule.overturned_by else ""
        name = f"`{rule.model}`{' †' if row['provisional'] else ''}"
        cells = [name, rule.scheme, str(row["n"]), words.figure(row["beta"])]
        if rule.on_the_target:
            rows.append([*cells, rule.finding, rule.published, rule.recommended])
        else:
            delta = findings.signed(row["delta_beta"], row["delta_low"], row["delta_high"])
            ends = row["recommended"], row["recommended_low"], row["recommended_high"]
            cells += [words.figure(row["beta_unstrengthened"]), delta, rule.finding + letters]
            rows.append([*cells, rule.published, words.with_interval(*ends)])
    header = ["Guide", "Scheme", "Tests", "β", "No FRP", "Δβ (90%)", "Finding", "Published"]
    if published[0].on_the_target:
        return "\n".join(table([*header[:4], *header[6:], "For the target (90%)"], rows))
    return "\n".join(table([*header, "For Δβ = 0 (90%)"], rows))


def _put(path: Path, marker: str, text: str) -> None:
    """In place of the paragraph or the table that follows the marker."""
    page = re.sub(rf"(<!-- {marker} -->\n)(.+\n)*", lambda m: m[1] + text, path.read_text("utf-8"))
    path.write_text(page, "utf-8", newline="\n")


def write_findings() -> None:
    docs = Path(__file__).parent
    for name in ("shear", "flexure", "bond"):
        results = reliab.run({"limit_state": name, "sensitivity": {"run": False}})
        _put(docs / "results.md", name, findings_table(results))
        if name == "shear":
            rules, tolerance = findings.rules(results), results.record["study"]["tolerance"]
            _put(docs.parent / "README.md", "headline", f"**{findings.headline(rules)}**\n")
            (docs / "findings.svg").write_bytes(findings_chart.chart(rules, tolerance)["svg"])


PAGES = {"models.md": models_page, "columns.md": columns_page}

if __name__ == "__main__":
    for file, page in PAGES.items():
        Path(__file__).with_name(file).write_text("\n".join(page()), "utf-8", newline="\n")
    if "--findings" in sys.argv:
        write_findings()
