"""What a justification returns."""

import os
from dataclasses import dataclass, field
from pathlib import Path

import pandas as pd

from reliab.tasks.record import DataRecord, Keys, ModelRecord, Record


class Inputs(Record):
    versions: dict[str, str]
    project: Keys
    own_data: DataRecord
    model: ModelRecord
    format: Keys
    combination: Keys
    priors: dict[str, Keys]
    target_source: str
    site: list[Keys]
    inputs: list[Keys]


class NoteRecord(Inputs):
    formulations: dict[str, Keys]
    formulations_not_run: dict[str, str]
    load_equation: str
    saved_fit: Keys
    """Empty unless the formulation that governs rests on one."""
    beta_unstrengthened: float
    correlation: float | None
    adoption_limited: str
    database_warnings: tuple[str, ...]
    likeness: pd.DataFrame
    database_tests: pd.DataFrame
    half_carried_over: Keys
    fully_carried_over: Keys
    update: Keys
    controls: pd.DataFrame
    update_of_controls: Keys
    adequate: bool
    checked_with: str
    advice: list[Keys]
    years: Keys
    units: str
    conditions: list[str]
    dimensions: dict[str, str]
    proof_loads: list[float]
    variable_loads: list[list[float]]
    load_shares: tuple[float, ...]
    second_load_factor: float
    working: list[Keys]
    """For each member, what the note prints."""
    calculations: list[Keys]
    at_the_weakest_point: Keys
    design_points: list[Keys]


@dataclass(frozen=True, eq=False, kw_only=True)
class Justification:
    """A project's bespoke factor. A figure that could not be found is None."""

    factor: str
    """Its name, such as `gamma_f`."""
    published: float
    beta_target: float
    status: str
    formulation: str
    """The project's choice, or else joint, or else the strictest. The other figures are its."""
    bespoke: float | None
    """At which the least β of the members, each loaded to its design resistance, is the target.

    Where the same members with no FRP miss the target, it is the factor that keeps their β.
    """
    low: float | None
    high: float | None
    """The ends of its 90% interval."""
    adopted: float | None
    """`bespoke` rounded to the safe side; or stricter, if that credits more than the tests give."""
    warnings: tuple[str, ...] = field(repr=False)
    factors: pd.DataFrame = field(repr=False)
    """By each formulation, with the database's θ and with the updated one."""
    theta: pd.DataFrame = field(repr=False)
    members: pd.DataFrame = field(repr=False)
    tests: pd.DataFrame = field(repr=False)
    """The project's own, each beside its prediction."""
    annex_d: pd.DataFrame = field(repr=False)
    more_tests: pd.DataFrame = field(repr=False)
    record: NoteRecord = field(repr=False)
    """Its inputs and its working, under the keys of `justification.json`."""

    @property
    def adequate(self) -> bool:
        """Whether every member passes the code check, the conditions and the reliability check."""
        return self.record["adequate"]

    def write(self, folder: str | os.PathLike[str], *, appendix: bool = False) -> None:
        """Write the calculation note. If that fails, the files in the folder stay whole.

        `appendix` adds every line of the working, and the other formulations.
        """
        from reliab.reports.note import write_note

        write_note(self, Path(folder), appendix)

    def _repr_html_(self) -> str:
        from reliab.reports.note import summary_html

        return summary_html(self)
