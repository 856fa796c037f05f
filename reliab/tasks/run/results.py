"""What a run returns."""

import os
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, NotRequired, TypedDict

import pandas as pd

from reliab.factors.curves import on_curve
from reliab.factors.verdicts import KEYS
from reliab.tasks.record import Keys, ModelRecord, Record

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class GroupWarning(TypedDict):
    """A warning about one group, which is named by its model, scheme and formulation."""

    group: list[str]
    text: str


def worded(doubt: GroupWarning) -> str:
    return f"{', '.join(doubt['group'])}: {doubt['text']}"


class Repeat(TypedDict):
    path: str
    same_data: bool
    reproduced: bool


class RunRecord(Record):
    seed: int
    versions: dict[str, str]
    engine: str
    models: dict[str, ModelRecord]
    cases: Keys
    formulations: dict[str, Keys]
    formulations_not_run: dict[str, str]
    saved_fit: Keys
    """The saved fit that the study names, if any, with why it is `not_used` for some models."""
    load_equation: str
    bases: dict[str, Keys]
    """Those in use, with the priors of the study's load and the target for its period."""
    doubts: list[GroupWarning]
    repeats: NotRequired[Repeat]


def _none() -> pd.DataFrame:
    return pd.DataFrame(columns=KEYS)


@dataclass(frozen=True, eq=False)
class Details:
    """The lesser tables of a run. Each is empty where it does not apply."""

    checks: pd.DataFrame = field(default_factory=_none)
    """Each finding under the four things that could overturn it."""
    corrections: pd.DataFrame = field(default_factory=_none)
    """The plain factor beside the one that goes with a power of ρf·Ef."""
    trends: pd.DataFrame = field(default_factory=_none)
    """The slopes of the joint fits."""
    exclusions: pd.DataFrame = field(default_factory=_none)
    """How many tests each fit leaves out, by reason."""
    agreement: pd.DataFrame = field(default_factory=_none)
    """How far each method's β lies from FORM's."""
    sensitivity: pd.DataFrame = field(default_factory=_none)
    """Which variables matter to pf: each one's mean α and α², and its Sobol indices."""
    combinations: pd.DataFrame = field(default_factory=_none)
    """The mean β under other load combinations."""
    distributions: pd.DataFrame = field(default_factory=_none)
    """Other families fitted to the ratios."""
    modes: pd.DataFrame = field(default_factory=_none)
    """How often each mode of failure governs the cases."""
    failure_modes: pd.DataFrame = field(default_factory=_none)
    """The predicted modes of the tests, beside the observed ones."""
    accidental: pd.DataFrame = field(default_factory=_none)
    """β once the FRP is lost."""
    years: pd.DataFrame = field(default_factory=_none)
    """The mean β up to each year, where steel or FRP decays."""
    responses: pd.DataFrame = field(default_factory=_none)
    """The members at each value of the factor that was solved."""
    percentiles: pd.DataFrame = field(default_factory=_none)
    """Of the cases' β, a hundred rows for each row of `responses`."""
    needs: pd.DataFrame = field(default_factory=_none)
    """The calibrated factor for other targets."""
    amounts: pd.DataFrame = field(default_factory=_none)
    """The FRP that is needed at each value of the factor."""
    inputs: pd.DataFrame = field(default_factory=pd.DataFrame)
    """Of the tests, in their order."""

    @property
    def curves(self) -> pd.DataFrame:
        """The mean β and its interval against the factor, with the other factors as published."""
        columns = [*KEYS, "value", "beta", "low", "high"]
        if self.responses.empty:
            return pd.DataFrame(columns=columns)
        groups = self.responses.groupby(KEYS, sort=False)
        return pd.concat([on_curve(rows)[columns] for _, rows in groups], ignore_index=True)


@dataclass(frozen=True, eq=False, kw_only=True)
class Results:
    """The tables of a run. The first four are those of the CSV files of the same names."""

    findings: pd.DataFrame = field(default_factory=_none)
    """For each guide and scheme: does the FRP rule keep the safety of its concrete code?"""
    uncertainty: pd.DataFrame
    beta: pd.DataFrame = field(repr=False)
    factors: pd.DataFrame
    ranking: pd.DataFrame = field(repr=False)
    """How well each fit predicts the total resistance of programmes that are left out of it."""
    variants: pd.DataFrame = field(repr=False)
    """The factor without a programme or under another assumption, the greatest change first."""
    tests: pd.DataFrame = field(repr=False)
    """Each test beside each model's prediction, with the reason if it was left out."""
    warnings: tuple[str, ...]
    details: Details = field(default_factory=Details, repr=False)
    record: RunRecord = field(repr=False)
    """What the run rests on, under the keys of `results.json`."""

    def write(self, folder: str | os.PathLike[str]) -> None:
        """Write the result files. If that fails, those already in the folder stay whole."""
        # The reports read results, and their libraries are slow to load.
        from reliab.reports.files import write_results

        write_results(self, Path(folder))

    def plot(
        self,
        x: str,
        y: str = "beta",
        *,
        model: str | Sequence[str] | None = None,
        scheme: str | Sequence[str] | None = None,
        formulation: str | Sequence[str] | None = None,
        ax: "Axes | None" = None,
    ) -> "Axes":
        """β against an input of the design cases, or with y="theta", θ against one of the tests.

        `x` is a header such as `d_mm`. All the chosen models share the Matplotlib axes.
        """
        from reliab.reports.plots import of_results

        return of_results(
            self, x, y, {"model": model, "scheme": scheme, "formulation": formulation}, ax
        )

    def _repr_html_(self) -> str:
        from reliab.reports.notebook import results_html

        return results_html(self)
