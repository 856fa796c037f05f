"""Tells when two names are those of one programme."""

import re
from collections import defaultdict
from collections.abc import Iterator
from difflib import SequenceMatcher
from functools import lru_cache
from itertools import combinations

import numpy as np
import pandas as pd

from reliab.data.findings import Finding, at
from reliab.io.units import plain

_YEAR = re.compile(r"(19|20)[0-9]{2}[a-z]?")
MOST_COMPARED = 60
"""Of names with one year and one initial, so that the time stays proportional to the rows."""


@lru_cache(maxsize=4096)
def citation(name: str) -> tuple[tuple[str, ...], str]:
    """The authors' names and the year, if it has one."""
    words = [word for word in plain(name).split("_") if word not in ("et", "al", "etal", "and", "")]
    year = next((word for word in words if _YEAR.fullmatch(word)), "")
    return tuple(word for word in words if word != year), year


def same_authors(first: str, second: str) -> bool:
    """One list of authors begins the other, but for a slip of the pen."""
    pairs = list(zip(citation(first)[0], citation(second)[0], strict=False))
    return bool(pairs) and all(
        a == b
        or (
            min(len(a), len(b)) > 4
            and (a + b).isalpha()
            and SequenceMatcher(None, a, b).ratio() > 0.8
        )
        for a, b in pairs
    )


def same_programme(first: str, second: str) -> bool:
    return "" != citation(first)[1] == citation(second)[1] and same_authors(first, second)


def spellings(rows: pd.DataFrame) -> Iterator[Finding]:
    alike = defaultdict(list)
    positions = rows.groupby("programme", sort=False).indices
    for name in map(str, positions):
        authors, year = citation(name)
        if year and authors:
            alike[year, authors[0][0]].append(name)
    for names in alike.values():
        for first, second in combinations(names[:MOST_COMPARED], 2):
            if same_programme(first, second):
                text = f"{second!r} looks like {first!r} spelt another way; they count as two"
                yield Finding("programme", "warning", text, at(positions[second]))


def repeated(rows: pd.DataFrame) -> Iterator[Finding]:
    used = rows[(rows["excluded"] == "") & (rows["specimen"] != "")]
    if (twice := np.array(used.index[used.duplicated(["programme", "specimen"])])).size:
        yield Finding(
            "duplicate",
            "warning",
            "a name already used in its programme; both rows count",
            at(twice),
        )
