"""Writes the pages that come from the catalogue: python docs/generate.py

With --readme, it also runs the default study for the README's table and figure.
"""

import re
import sys
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import reliab
from reliab.data.describe import columns
from reliab.guides.catalogue import limit_states
from reliab.reports import figures, words

NOTICE = "<!-- Written by docs/generate.py from the catalogue. Change that, and run it again. -->"


def table(header: list[str], rows: Iterable[Iterable[str]]) -> Iterator[str]:
    yield f"| {' | '.join(header)} |\n|{'---|' * len(header)}"
    yield from (f"| {' | '.join(cell.replace('|', '/') for cell in row)} |" for row in rows)
    yield ""


def factors(entry: Any) -> str:
    return "; ".join(
        f"{words.symbol(name)} {words.factor_values(value)}"
        + (" †" if name in entry["unconfirmed"] else "")
        for name, value in entry["factors"].items()
    )


def models_page() -> Iterator[str]:
    yield f"""{NOTICE}
# Models

Each model with its source, published factors and verification. `reliab models` adds its inputs, its
range, and the choices made where the sources are silent or disagree; every report repeats them. The
factor in the second column is the one that is calibrated, and † marks a value that could not be
confirmed. [Limit states](limit-states.md) says what the sources are, and you can add
[a model of your own](own-models.md).
"""
    models, codes = reliab.models(), reliab.parent_codes()
    for name, own in models.groupby("limit_state", sort=False):
        yield f"## {str(name).capitalize()}\n"
        yield from table(
            ["Id", "Calibrates", "Factors", "Concrete code", "Verification", "Source"],
            (
                [
                    f"`{m['id']}`",
                    f"`{m['calibrated']}`",
                    factors(m) if m["published"] else "None is published",
                    f"`{m['parent']}`",
                    m["verification"],
                    ". ".join([m["source"], *(f"Not covered: {x}" for x in m["not_covered"][:1])]),
                ]
                for m in own.to_dict("records")
            ),
        )
        yield from table(
            ["Concrete code", "Verification", "Source"],
            (
                [f"`{code['id']}`", code["verification"], code["source"]]
                for code in codes[codes["limit_state"] == name].to_dict("records")
            ),
        )


def columns_page() -> Iterator[str]:
    yield f"""{NOTICE}
# Columns

The columns of a [test file](data.md), which are also the inputs of a study's cases and of a
project's members. A file needs `specimen`, the inputs that its models read (see `reliab models`),
and for a fit one result: a column that ends in `_test`. A test's strengths are measured means, and
those of a case or a member are characteristic values.
"""
    for limit_state in limit_states():
        yield f"## {limit_state.name.capitalize()}\n"
        rows = ([f"`{c.header}`", c.meaning, c.if_blank] for c in columns(limit_state))
        yield from table(["Column", "Meaning", "If absent or blank"], rows)


def verdict(results: reliab.Results) -> Iterator[str]:
    rows = results.factors.query("scheme == 'U' and target == 'code'").to_dict("records")
    return table(
        ["Guide", "Published", "Its mean β", "Target β", "Supported (90%)", "Published factor is"],
        (
            [
                f"`{row['model']}`" + (" †" if row["model"] == "fib-90" else ""),
                f"{words.symbol(row['factor'])} {row['published']:.2f}",
                f"{row['beta_published']:.2f}",
                f"{row['beta_target']:.1f}",
                words.supported(row),
                words.VERDICTS[row["verdict"]],
            ]
            for row in rows
        ),
    )


def write_readme() -> None:
    readme, rows = Path(__file__).parents[1] / "README.md", "\n".join(verdict(reliab.run()))
    text = re.sub(r"\| Guide \|.*\n(\|.*\n)+", lambda _: rows, readme.read_text("utf-8"))
    readme.write_text(text, "utf-8", newline="\n")
    drawn = figures.draw(reliab.run({"models": ["fib-14"]}))["component"]["factor"]["svg"]
    Path(__file__).with_name("verdict.svg").write_bytes(drawn)


PAGES = {"models.md": models_page, "columns.md": columns_page}

if __name__ == "__main__":
    for file, page in PAGES.items():
        Path(__file__).with_name(file).write_text("\n".join(page()), "utf-8", newline="\n")
    if "--readme" in sys.argv:
        write_readme()
