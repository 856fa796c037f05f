"""Tests as checked columns in N and mm."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from reliab.data.complete import complete, obtainable
from reliab.data.findings import Finding
from reliab.io import units
from reliab.spec import CONTROL, LimitState, evaluate, inputs_of

UNNAMED, SERIES = "(not named)", "(not named) series "
"""Stand for the programmes of tests that name none."""
NO_PROGRAMME = (
    "no column names the programme, so all its tests count as one. The scatter between programmes "
    "is then the study's, and not measured"
)


@dataclass(frozen=True)
class Database:
    name: str
    limit_state: LimitState
    rows: pd.DataFrame
    """`database`, `row`, `specimen`, `programme`, `source`, `excluded`, and every input."""
    assumed: pd.DataFrame
    """For each input, the assumption that filled it, or an empty string."""
    derived: pd.DataFrame
    """Whether a rule gave each input, with or without an assumption."""
    carried: pd.DataFrame
    """The columns that nothing reads, as text."""
    given: frozenset[str]
    findings: tuple[Finding, ...]
    parts: tuple[Mapping[str, Any], ...]
    """Each file's `name`, `sha256`, `rows`, `about`, `corrections`, `columns` and
    `columns_not_read`."""

    @cached_property
    def places(self) -> list[str]:
        several = len(self.parts) > 1
        return [
            f"{f'{database} ' if several else ''}row {row}"
            + (f" ({specimen})" if specimen not in ("", f"row {row}") else "")
            for database, row, specimen in self.rows[["database", "row", "specimen"]].to_numpy()
        ]

    @cached_property
    def kinds(self) -> list[tuple[NDArray[np.intp], dict[str, Any]]]:
        """The tests of each scheme, fibre and so on, with their inputs."""
        categories = list(self.limit_state.categories)
        columns = {name: self.rows[name].to_numpy() for name in self.limit_state.quantities}
        found = []
        for kind, at in self.rows.groupby(categories).indices.items():
            assert isinstance(kind, tuple)
            words = dict(zip(categories, map(str, kind), strict=True))
            if "" not in kind:
                found.append((np.asarray(at), {n: x[at] for n, x in columns.items()} | words))
        return found

    def inputs(self) -> pd.DataFrame:
        """Each test's numbers under their usual headers, and the measures that follow from them.

        A value that is only assumed is left blank.
        """
        quantities = self.limit_state.quantities
        known = {name: self.rows[name].where(self.assumed[name] == "") for name in quantities}
        usual = {name: units.usual_header(name, x) for name, x in quantities.items()}
        with np.errstate(all="ignore"):
            measures = {name: evaluate(x, known) for name, x in self.limit_state.trends.items()}
        table = {header: known[name] / size for name, (header, size) in usual.items()}
        return pd.DataFrame(table | {name: x for name, x in measures.items() if name not in known})

    def texts(self, severity: str) -> list[str]:
        """The findings of one severity, but for those on tests that are left out anyway."""
        used = (self.rows["excluded"] == "").to_numpy()
        chosen = (f for f in self.findings if f.severity == severity)
        kept = ((f, tuple(i for i in f.rows if used[i])) for f in chosen)
        return [
            replace(f, rows=rows).text(self.name, self.places)
            for f, rows in kept
            if rows or not f.rows
        ]

    @property
    def warnings(self) -> tuple[str, ...]:
        texts = self.texts("warning")
        more = [f"{self.name}: {len(texts) - 20:,} more warnings; see `reliab data check`"]
        return tuple(texts[:20] + more if texts[20:] else texts)

    def assuming(self, given: Mapping[str, tuple[float, str, Collection[str]]]) -> "Database":
        """With these values where an input is blank or assumed, and the rules applied again.

        Each comes with its words, and with the programmes that it is kept to, if any.
        """
        stated = {str(n): self.rows[n].mask(self.derived[n]).to_numpy() for n in self.derived}
        lacking = {
            name: (self.rows[name].isna() | (self.assumed[name] != "")).to_numpy()
            & (self.rows["programme"].isin(only).to_numpy() if only else True)
            for name, (_, _, only) in given.items()
        }
        stated |= {n: np.where(lacking[n], given[n][0], stated[n]) for n in given}
        filled, assumed = complete(self.limit_state, stated, len(self.rows))
        assumed |= {n: np.where(lacking[n], given[n][1], "") for n in given}
        assumed |= {n: self.assumed[n].to_numpy() for n in self.limit_state.measured}
        return replace(
            self,
            rows=self.rows.assign(**filled),
            assumed=self.assumed.assign(**assumed),
            given=self.given | {n for n in given if not given[n][2] or lacking[n].any()},
        )

    def in_series(self) -> "Database":
        """For a compilation that names no programme: tests with the same telltale inputs."""
        same = self.rows.groupby(list(self.limit_state.telltale), sort=False, dropna=False)
        return self._named(SERIES + (same.ngroup() + 1).astype(str))

    def as_one_programme(self) -> "Database":
        """The tests that name none."""
        return self._named(self.rows["programme"].replace("", UNNAMED))

    def _named(self, programme: pd.Series) -> "Database":
        rows = self.rows.assign(programme=programme)
        return replace(self, rows=rows, given=self.given | {"programme"})

    def missing(self, names: Collection[str]) -> str | None:
        """Word which of these columns the file neither has nor implies; None if it has all."""
        present = obtainable(self.limit_state, self.given) | set(self.limit_state.categories)
        if len(self.rows) and (self.rows["scheme"] == CONTROL).all():
            present |= set(self.limit_state.pairing.frp_inputs)
        absent = [self._describe(name) for name in names if name not in present]
        return f"missing column {'; '.join(absent)}" if absent else None

    def _describe(self, name: str) -> str:
        quantities = self.limit_state.quantities
        if name not in quantities:
            return name
        text = f"{units.usual_header(name, quantities[name])[0]} ({quantities[name].meaning})"
        headers = units.Headers(quantities)
        for header in self.carried:
            if (headers.read(str(header)) or [""])[0] == name:
                return f"{text}: column {header} needs its unit"
        for rule in self.limit_state.rules:
            if rule.target == name and not rule.assumption:
                sources = (units.usual_header(n, quantities[n])[0] for n in inputs_of(rule.formula))
                return f"{text}, or {', '.join(sources)} to derive it from"
        return text
