"""A table in words and rounded figures, ready for a terminal, a notebook or LaTeX."""

from collections.abc import Sequence
from dataclasses import dataclass
from textwrap import fill

from reliab.io.formats import WIDTH, aligned


@dataclass(frozen=True)
class Block:
    """Rows under one heading."""

    heading: str
    rows: Sequence[list[str]]
    note: str = ""


@dataclass(frozen=True)
class Printed:
    caption: str
    header: list[str]
    blocks: Sequence[Block]
    notes: Sequence[str] = ()
    across: str = ""
    """The variable whose values head the columns after the first."""
    variables: Sequence[str] = ()
    """Names in the text that stand for symbols, such as `fc_MPa`."""
    label: str = ""
    """For LaTeX's \\ref. By default it comes from the variables, or else from the caption."""


def as_lines(tables: Sequence[Printed]) -> str:
    """A note that all the tables share comes once, at the end."""
    shared = [note for note in tables[0].notes if all(note in t.notes for t in tables)]
    parts = []
    for table in tables:
        header = list(table.header)
        if table.across:
            header[0] += f" \\ {table.across}"
        rows: list[str | list[str]] = [fill(table.caption, WIDTH), header]
        for block in table.blocks:
            rows += [block.heading, *block.rows]
        own = [*(block.note for block in table.blocks), *table.notes]
        rows += [fill(note, WIDTH) for note in own if note and note not in shared]
        parts.append(aligned(rows))
    return "\n\n".join([*parts, fill(" ".join(shared), WIDTH)]).rstrip()
