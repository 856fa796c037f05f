"""Tables for a paper, in ASCII that plain pdflatex compiles with booktabs and graphicx."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

from jinja2 import Environment, PackageLoader, StrictUndefined

from reliab.io.units import UNITS
from reliab.reports import findings, run_tables
from reliab.reports.pivot import Pivot
from reliab.reports.printed import Block, Printed
from reliab.tasks.run.results import Results

MOST_LINES, MOST_COLUMNS, NOTE_WIDTH = 48, 10, 110
"""A table is continued in another beyond so many lines, or so many values across."""

_GREEK = {
    **{c: unicodedata.name(c).split()[-1].lower() for c in "αβγδζηθικμνξπρστυφχψω"},
    **{c: unicodedata.name(c).split()[-1].title() for c in "ΓΔΘΞΠΣΦΨΩ"},
    **{"ε": "varepsilon", "λ": "lambda", "Λ": "Lambda"},
}
_SIGNS = {
    **{c: rf"\{c}" for c in "#%&"},
    **{c: f"{{{c}}}" for c in "[]*"},  # after the end of a row, they would be its arguments
    **{c: f"${c}$" for c in "<>|"},
    **{c: rf"$\{c}$" for c in "${}"},
    **{c: rf"\texttt{{\char{ord(c)}}}" for c in '"`^~\\'},
    **{c: rf"$\{name}$" for c, name in _GREEK.items()},
    **{"_": r"\_\allowbreak{}", "/": r"/\allowbreak{}", "µ": r"$\mu$"},
    **{"≤": r"$\leq$", "≥": r"$\geq$", "±": r"$\pm$", "×": r"$\times$", "·": r"$\cdot$"},
    **{"−": "$-$", "°": r"$^\circ$", "²": "$^2$", "³": "$^3$", "√": r"$\surd$", "†": r"$\dagger$"},
    **{"‡": r"$\ddagger$", "→": r"$\rightarrow$"},
    **{"–": "--{}", "—": "---{}", "‘": "`{}", "’": "'{}", "“": "``{}", "”": "''{}"},
    **{"ß": r"\ss{}", "ø": r"\o{}", "Ø": r"\O{}", "ł": r"\l{}", "Ł": r"\L{}", "ı": r"\i{}"},
    **{"æ": r"\ae{}", "Æ": r"\AE{}", "œ": r"\oe{}", "Œ": r"\OE{}", "…": r"\ldots{}"},
}
_ACCENTS = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0323\u0327",
        "`'^~=u.\"rHvdc",
        strict=True,
    )
)
_FACTOR = r"[γψφθ](?:Rd|[A-Za-z]{1,2}|ε)"
_SYMBOL = re.compile(r"([A-Za-z])([fwcyso]|fu|yw|eff|s2)?|(rho|eps)_([a-z]+)")
_NEGATIVE = re.compile(r"(?<![^ (])-(?=[0-9])")
_UNITS = {unit for sizes in UNITS.values() for unit in sizes if unit}
_UNIT_SIGNS = {"mm2": "mm²", "percent": "%", "permille": "per mille"}


def text(words: str, variables: Sequence[str] = ()) -> str:
    """Whatever the words hold is printed and not obeyed. Factors and `variables` become symbols.

    A letter that the standard fonts lack is given by its number, as in [U+6881].
    """
    names = "|".join([_FACTOR, *map(re.escape, variables)])
    words = " ".join(unicodedata.normalize("NFC", words).split())
    pieces = re.split(rf"(?<!\w)({names})(?!\w)", words)
    return "".join(_symbol(x) if i % 2 else _plain(x) for i, x in enumerate(pieces))


def _plain(words: str) -> str:
    letters = [_letter(c) for c in _NEGATIVE.sub("−", words)]
    # Two of these in a row would merge into another sign.
    return "".join(
        f"{x}{{}}" if x in "-'," and x == after else x
        for x, after in zip(letters, [*letters[1:], ""], strict=False)
    )


def _letter(letter: str) -> str:
    if letter in _SIGNS:
        return _SIGNS[letter]
    if " " <= letter <= "~":
        return letter
    base, *accents = list(unicodedata.normalize("NFD", letter))
    if base.isascii() and base.isalpha() and len(accents) == 1 and accents[0] in _ACCENTS:
        return rf"\{_ACCENTS[accents[0]]}{{{base}}}"
    return rf"{{[}}U+{ord(letter):04X}{{]}}\allowbreak{{}}"


def _symbol(name: str) -> str:
    """`fc_MPa` as f with a subscript, and its unit in brackets."""
    if name[0] in _GREEK:
        index = rf"\{_GREEK[name[1:]]}" if name[1:] in _GREEK else rf"\mathrm{{{name[1:]}}}"
        return rf"$\{_GREEK[name[0]]}_{{{index}}}$"
    stem, _, unit = name.rpartition("_")
    if unit in _UNITS:
        return f"{_symbol(stem)}~({_plain(_UNIT_SIGNS.get(unit, unit))})"
    if "_over_" in name:
        return "/".join(map(_symbol, name.split("_over_")))
    if not (found := _SYMBOL.fullmatch(name)):
        return _plain(name.replace("_", " "))
    letter = found[1] or {"rho": r"\rho", "eps": r"\varepsilon"}[found[3]]
    index = found[2] or found[4]
    return rf"${letter}_{{\mathrm{{{index}}}}}$" if index else f"${letter}$"


def _narrow(table: Printed) -> Iterator[Printed]:
    """With no more values across than fit on a page."""
    count = len(table.header) - 1
    parts = -(-count // MOST_COLUMNS) if table.across else 1
    step = -(-count // parts)
    for start in range(1, len(table.header), step):
        blocks = [
            replace(block, rows=[row[:1] + row[start : start + step] for row in block.rows])
            for block in table.blocks
        ]
        header = table.header[:1] + table.header[start : start + step]
        yield replace(table, header=header, blocks=blocks)


def _short(table: Printed) -> Iterator[Printed]:
    """With no more lines than fit on a page. A block is cut only if it is too long by itself."""
    room = max(MOST_LINES - len(" ".join(table.notes)) // NOTE_WIDTH, 10)
    page: list[Block] = []
    used = 0
    for block in table.blocks:
        overhead = 2 + len(block.note) // NOTE_WIDTH
        most = max(room - overhead, 5)
        for start in range(0, len(block.rows), most):
            piece = replace(block, rows=block.rows[start : start + most])
            if page and used + overhead + len(piece.rows) > room:
                yield replace(table, blocks=page)
                page, used = [], 0
            page.append(piece)
            used += overhead + len(piece.rows)
    if page:
        yield replace(table, blocks=page)


def _column_width(table: Printed) -> float:
    """In em, so that the values across span the headings, which would stretch the last column."""
    values = table.header[1:]
    heading = max(len(block.heading) for block in table.blocks)
    return round(max((heading / 2 - 5) / len(values) - 1.2, 0.55 * max(map(len, values))), 1)


def _label(table: Printed) -> str:
    name = f"beta {table.header[0]} {table.across}" if table.across else table.caption
    return "-".join(re.findall("[A-Za-z0-9]+", table.label or name))[:60] or "table"


def _render(template: str, tables: Sequence[Printed], **values: object) -> str:
    templates = Environment(
        loader=PackageLoader("reliab.reports"),
        block_start_string="<%",
        block_end_string="%>",
        variable_start_string="<<",
        variable_end_string=">>",
        comment_start_string="<#",
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    parts, seen = [], Counter[str]()
    for table in tables:
        pieces = [short for narrow in _narrow(table) for short in _short(narrow)]
        for number, piece in enumerate(pieces, 1):
            part = f" Part {number} of {len(pieces)}." if pieces[1:] else ""
            seen[label := _label(table)] += 1
            label += f"-{seen[label]}" if seen[label] > 1 else ""
            parts.append(replace(piece, caption=piece.caption + part, label=label))
    templates.filters |= {"tex": text, "column_width": _column_width}
    return templates.get_template(template).render(tables=parts, **values)


def floats(tables: Sequence[Printed]) -> str:
    """To be pasted into a paper, or read by \\input."""
    return _render("floats.tex", tables)


def document(results: Results, pivots: Sequence[Pivot]) -> str:
    tables = [
        replace(findings.printed(results), label="findings"),
        replace(run_tables.verdicts(results), label="code-target"),
        replace(run_tables.verdicts(results, "parent"), label="parent-target"),
        replace(run_tables.proposals(results), label="proposals"),
        replace(run_tables.thetas(results), label="theta"),
        *(each for table in pivots for each in run_tables.betas(results, table)),
        replace(run_tables.programmes(results), label="programmes"),
    ]
    return _render(
        "tables.tex",
        tables,
        title=results.record["study"]["title"],
        record=run_tables.record(results),
        limits=run_tables.limits(results),
        warnings=results.warnings,
    )
