"""Finds the same specimen under two names, in one database or in two."""

from collections import defaultdict
from collections.abc import Iterator
from difflib import SequenceMatcher
from functools import cache, cached_property
from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from reliab.data import names
from reliab.data.findings import Finding, at
from reliab.io.units import squashed
from reliab.spec import LimitState, evaluate

Positions = NDArray[np.intp]
Flags = NDArray[np.bool_]
ROUNDING = 0.005
"""Results this close are one result, rounded differently."""
NEIGHBOURS = 12
"""A test is compared with so many whose results are nearest, so the time grows as the rows do."""


class Pairs:
    """Compares tests at positions `a` with those at `b`."""

    def __init__(
        self, rows: pd.DataFrame, limit_state: LimitState, a: Positions, b: Positions
    ) -> None:
        self.rows, self.limit_state, self.a, self.b = rows, limit_state, a, b

    def equal(self, column: str) -> Flags:
        codes = pd.factorize(self.rows[column])[0]
        return codes[self.a] == codes[self.b]

    def gap(self, values: pd.Series) -> NDArray[np.float64]:
        """Relative; NaN where either is blank."""
        first, second = values.to_numpy()[self.a], values.to_numpy()[self.b]
        return np.abs(first - second) / np.maximum(np.maximum(abs(first), abs(second)), 1e-300)

    def alike(self) -> Flags:
        """Whether they could be one specimen, going by the scheme and the section."""
        apart = (self.gap(self.rows[n]) > t for n, t in self.limit_state.identity.items())
        return self.equal("scheme") & ~np.any(list(apart), axis=0)

    def results_agreeing(self, within: float) -> NDArray[np.intp]:
        """How many measured values they share; none if any differs."""
        gaps = np.array(
            [self.gap(self.rows[n].where(self.rows[n] != 0)) for n in self.limit_state.measured]
        )
        return np.where((gaps > within).any(axis=0), 0, (gaps <= within).sum(axis=0))

    def inputs_agree(self, within: float) -> Flags:
        columns = {name: self.rows[name] for name in self.limit_state.quantities}
        gaps = [self.gap(pd.Series(evaluate(m, columns))) for m in self.limit_state.extent.values()]
        return np.asarray((np.array(gaps) <= within).all(axis=0))

    @cached_property
    def _names(self) -> list[tuple[str, str]]:
        name, spelt = self.rows["specimen"].to_numpy(), cache(squashed)
        return [(spelt(a), spelt(b)) for a, b in zip(name[self.a], name[self.b], strict=True)]

    def same_name(self) -> Flags:
        return np.array([a == b != "" for a, b in self._names], dtype=bool)

    def part_of_name(self) -> Flags:
        return np.array(
            [len(min(a, b, key=len)) > 2 and (a in b or b in a) for a, b in self._names], dtype=bool
        )

    def likeness(self) -> NDArray[np.intp]:
        """2 for the same name, 1 for one with a prefix, a suffix or a letter more, else 0."""
        like = [SequenceMatcher(None, a, b).ratio() > 0.65 for a, b in self._names]
        return np.array(like, dtype=np.intp) * (1 + self.same_name())


def _by_result(rows: pd.DataFrame, limit_state: LimitState) -> tuple[Positions, Positions]:
    """Pairs with the same result and section."""
    found = [np.empty((0, 2), np.intp)]
    for measured in limit_state.measured:
        order = (
            rows[rows[measured] > 0]
            .sort_values(["scheme", measured], kind="stable")
            .index.to_numpy()
        )
        value = rows[measured].to_numpy()
        for step in range(1, NEIGHBOURS + 1):
            near = np.column_stack([order[:-step], order[step:]])
            found.append(
                np.sort(near[np.abs(value[near[:, 0]] / value[near[:, 1]] - 1) <= ROUNDING], axis=1)
            )
    a, b = np.divmod(np.unique(np.concatenate(found) @ np.array([len(rows), 1])), len(rows))
    pairs = Pairs(rows, limit_state, a, b)
    shared = pairs.results_agreeing(ROUNDING)
    exact = np.any([pairs.gap(rows[name]) < 1e-3 for name in limit_state.measured], axis=0)
    # Replicates in one programme can come close, so there the results must be the same.
    copied = np.where(
        pairs.equal("programme"),
        (pairs.results_agreeing(1e-9) > 0) & pairs.inputs_agree(1e-9),
        ((shared == 2) & (exact | pairs.inputs_agree(0.15)))
        | ((shared > 0) & (pairs.same_name() | pairs.inputs_agree(0.03))),
    )
    twins = pairs.alike() & copied
    return a[twins], b[twins]


def duplicates(rows: pd.DataFrame, limit_state: LimitState, places: list[str]) -> Iterator[Finding]:
    used = (rows["excluded"] == "").to_numpy()
    a, b = _by_result(
        rows.assign(**{n: rows[n].where(used) for n in limit_state.measured}), limit_state
    )
    programme = rows["programme"].to_numpy()
    groups: dict[tuple[str, str], dict[int, int]] = defaultdict(dict)
    for first, second in zip(a.tolist(), b.tolist(), strict=True):
        groups[programme[first], programme[second]].setdefault(second, first)
    for (theirs, _), twins in groups.items():
        originals = ", ".join(places[i] for i in list(dict.fromkeys(twins.values()))[:5])
        text = f"the same section and result as {originals} of {theirs or 'no programme'}"
        text += ". If it is the same beam, it counts twice"
        yield Finding("duplicate", "warning", text, at(twins))
    yield from _same_series(rows[used], limit_state, set(groups))


def _same_series(
    rows: pd.DataFrame, limit_state: LimitState, known: set[tuple[str, str]]
) -> Iterator[Finding]:
    """Programmes that have three or more kinds of specimen in common, whatever their results."""
    kinds = (
        (rows[list(limit_state.telltale)].clip(lower=1e-9).apply(np.log) / 0.02).round().fillna(0)
    )
    kind = kinds.assign(scheme=rows["scheme"]).groupby(["scheme", *kinds], sort=False).ngroup()
    owners: dict[int, dict[str, int]] = defaultdict(dict)
    for position, number, programme in zip(rows.index, kind, rows["programme"], strict=True):
        owners[number].setdefault(programme, position)
    shared = defaultdict(list)
    for having in owners.values():
        for first, second in combinations(having, 2) if len(having) <= 3 else ():
            shared[first, second].append(having[second])
    for (first, second), positions in shared.items():
        if len(positions) >= 3 and (first, second) not in known:
            text = f"{second} has the specimens of {first}, with other results. The same beams?"
            yield Finding("duplicate", "warning", text, at(positions))


def across(rows: pd.DataFrame, limit_state: LimitState, split: int) -> dict[int, int]:
    """For each test from position `split` on that is also among those before it, its twin there."""
    positions: dict[Any, Any] = rows.groupby([rows.index >= split, "programme"], sort=False).indices
    earlier = defaultdict(list)
    for (later, name), held in positions.items():
        if not later:
            earlier[squashed(name)[:2]].append((name, held))
    found = [np.empty((0, 2), np.intp)]
    for (later, name), held in positions.items():
        for other, theirs in earlier[squashed(name)[:2]][: names.MOST_COMPARED] if later else ():
            if names.same_authors(name, other) and len(held) * len(theirs) <= 10**4:
                found.append(np.stack(np.meshgrid(theirs, held), axis=-1).reshape(-1, 2))
    a, b = np.concatenate(found).T
    alike = Pairs(rows, limit_state, a, b).alike()
    a, b = a[alike], b[alike]
    pairs = Pairs(rows, limit_state, a, b)
    year = rows["programme"].map(lambda name: names.citation(name)[1]).to_numpy()
    gaps = np.array([pairs.gap(rows[name]) for name in limit_state.measured])
    name, inputs = pairs.likeness(), pairs.inputs_agree(0.15)
    evidence = name + inputs + 2 * (pairs.results_agreeing(0.02) > 0)
    evidence += (name == 2) & ((year[a] == year[b]) | (abs(gaps - 0.5) < 0.02).any(axis=0))
    # A like name and the same inputs will do, where no result says otherwise.
    evidence += (
        (name == 1)
        & inputs
        & ~(gaps > 0.1).any(axis=0)
        & (pairs.part_of_name() | np.isnan(gaps).all(axis=0))
    )
    likely = np.flatnonzero(evidence >= 3)
    likely = likely[np.argsort(-evidence[likely], kind="stable")]

    twins: dict[int, int] = {}
    taken = set()
    for first, second in [
        *zip(a[likely], b[likely], strict=True),
        *zip(*_by_result(rows, limit_state), strict=True),
    ]:
        if first < split <= second and second not in twins and first not in taken:
            twins[int(second)] = int(first)
            taken.add(first)
    return twins
