"""What a run returns."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import pandas as pd

KEYS = ["model", "scheme", "formulation"]
"""The columns that name a group in every table."""


@dataclass(frozen=True, eq=False, kw_only=True)
class Results:
    """The tables of a run. The first three are those of the CSV files of the same names."""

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
    _details: Mapping[str, pd.DataFrame] = field(repr=False)
    _record: Mapping[str, Any] = field(repr=False)

    def write(self, folder: str | os.PathLike[str]) -> None:
        """Write the result files. If that fails, those already in the folder stay whole."""
        # The reports read results, and their libraries are slow to load.
        from reliab.reports.files import write_results

        write_results(self, Path(folder))

    def _repr_html_(self) -> str:
        from reliab.reports.notebook import results_html

        return results_html(self)
