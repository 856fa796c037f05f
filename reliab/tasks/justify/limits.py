"""The limits of the claim: what in this project speaks against taking the factor as it stands."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from reliab.data.database import Database
from reliab.engine.solvers.form import FORM_BIAS
from reliab.engine.status import Status
from reliab.io.formats import counted
from reliab.spec import evaluate
from reliab.tasks.justify.bespoke import Bespoke
from reliab.tasks.justify.loaded_members import Subject
from reliab.tasks.justify.own_tests import AS_TESTED
from reliab.uncertainty.scheme_fits import usable
from reliab.uncertainty.theta import NoFit

SAMPLING_GAP = 0.03
"""The shortfall in a sampled β that is more than its noise."""
UNLIKE, FEW = 1.5, 3
"""The ratio between a member and the nearest test, and the number of tests, for a warning."""


def likeness(subject: Subject, found: Bespoke, own: Database) -> pd.DataFrame:
    """The range of each measure, in N and mm: of the members, the own tests and the database."""
    tests, ranges = own.rows[found.tests["excluded"] == ""], found.database.fit.tested.ranges
    columns, table = {str(column): tests[column] for column in tests}, []
    for name, designed in subject.extent().items():
        seen = pd.Series(evaluate(own.limit_state.extent[name], columns), dtype=float)
        ends = {
            "members": (designed.min(), designed.max()),
            "tests": (seen.min(), seen.max()),
            "database": ranges.get(name, (np.nan, np.nan)),
        }
        row: dict[str, object] = {"measure": name}
        for whose, (low, high) in ends.items():
            row |= {f"{whose}_low": low, f"{whose}_high": high}
        table.append(row)
    return pd.DataFrame(table)


def about_the_tests(
    subject: Subject, found: Bespoke, own: Database, alike: pd.DataFrame, censor_below: float
) -> Iterator[str]:
    tests, theta = found.tests, found.database.theta
    used = usable(tests)
    if isinstance(theta, NoFit):
        yield f"No fit stands behind the database's θ. {theta.reason}."
    elif found.database.leans:
        yield "The database's programmes are too few, so the scatter between them is a stated one."
    if found.borrowed:
        yield (
            f"No database has tests of the scheme {subject.members.scheme}. Its θ starts from a "
            "wide prior, in which the anchors add nothing."
        )
    if found.of_the_concrete:
        yield from found.of_the_concrete.doubts("controls")
    if found.unusable:
        return
    if others := set(own.rows.loc[used.index, AS_TESTED]) - {subject.members.scheme}:
        yield (
            f"The project's tests are {', '.join(sorted(others))}, and its members are "
            f"{subject.members.scheme}. Tests of another scheme can make θ worse, but not better. "
            "If the members have anchors too, say so with the key scheme."
        )
    left_out = (tests["excluded"] != "") & ~tests.index.isin(found.controls.index)
    for test in tests[left_out].to_dict("records"):
        yield f"The test in row {test['row']} ({test['specimen']}) is left out: {test['excluded']}."
    if used.empty:
        yield "The project has no tests of its own for this scheme, so θ is not updated."
        return
    yield from found.updating.doubts()
    if len(used) < FEW:
        yield "With fewer than three tests of its own, the project cannot show their scatter."
    if used["programme"].nunique() > 1:
        yield "The project's tests name several programmes, and are taken as one."
    if (used["fibre"] != subject.members.nominal["fibre"]).any():
        yield "Some of the project's tests are of another fibre than the members."
    if none := int((used["ratio"] <= censor_below).sum()):
        yield (
            f"In {none} of the project's tests θ is {censor_below:g} or less. It is taken as "
            f"{censor_below:g}, which flatters the result."
        )
    unlike = (alike["members_high"] > UNLIKE * alike["tests_high"]) | (
        UNLIKE * alike["members_low"] < alike["tests_low"]
    )
    if unlike.any():
        yield (
            f"The members differ from the project's tests by a factor of more than {UNLIKE:g} in "
            f"{', '.join(alike.loc[unlike, 'measure'])}. The update takes them as alike."
        )


def about_the_database(database: Database) -> Iterator[str]:
    if count := len(database.warnings):
        yield f"{database.name} has {counted(count, 'warning')}, listed in the note."


def about_the_proof_load(subject: Subject) -> Iterator[str]:
    members = subject.members
    lost = sum(
        members.cases.values.get(f"{steel}_loss", 0)
        for steel in members.guide.model.limit_state.steel
    )
    if np.any(members.proof_load * lost):
        yield (
            "The proof load is taken as carried after today's loss of steel. If it was carried "
            "before that loss, it shows less, and β is too high."
        )


def about_the_site(subject: Subject) -> Iterator[str]:
    for measured in (x for x in subject.site if x.is_strength):
        given = subject.members.cases.values[measured.name].max() / measured.size
        if given > 1.02 * measured.nominal:
            yield (
                f"A member's {measured.header} is {given:.4g}, and the site's measurements give a "
                f"characteristic value of {measured.nominal:.4g}. The design resistance takes the "
                "first, and β the measurements, so the factor makes up for the difference."
            )


def about_the_factor(found: Bespoke, every: list[Bespoke], chosen: bool) -> Iterator[str]:
    """`chosen` is whether the project names the formulation."""
    row = found.rows[-1]
    for other in every if chosen else ():
        if other.strictness > found.strictness:
            yield (
                f"The project chose the {found.formulation} formulation, and {other.formulation} "
                "asks for a stricter factor."
            )
    if found.unusable:
        yield (
            f"The {found.formulation} formulation governs, and the project's tests cannot update "
            f"it: {found.unusable}. Complete them, or choose with the key formulation."
        )
    if row["status"] == Status.UNREACHABLE:
        yield (
            "A factor on the FRP cannot make up for the rest of the resistance, or for the scatter "
            "of θ. Judge each member by its β under its own loads, or add tests."
        )
    if row["status"] == Status.OK and row["calibrated"] in (row["low"], row["high"]):
        yield (
            "The factor lies at the end of its interval: so few tests give θ a heavier tail than "
            "most of its plausible parameters do. More tests may change it greatly."
        )


def about_the_members(table: pd.DataFrame, target: float, of_the_factor: float) -> Iterator[str]:
    """`of_the_factor` is the β that the factor was found for."""
    for member in table.to_dict("records"):
        name, beta = member["member"], member["beta"]
        if np.isnan(beta):
            yield f"{name}: FORM did not converge under its own loads, so it has no β."
        elif beta < target:
            yield f"{name}: under its own loads β is {beta:.2f}, short of the target {target:.2f}."
        if np.isfinite(beta) and not abs(member["beta_sampled"] - beta) <= FORM_BIAS:
            yield (
                f"{name}: importance sampling gives β = {member['beta_sampled']:.2f} and FORM "
                f"{beta:.2f}. The factor rests on FORM."
            )
        if member["beta_adopted_sampled"] < of_the_factor - SAMPLING_GAP:
            yield (
                f"{name}: loaded to its design resistance at the adopted factor, it has β = "
                f"{member['beta_adopted_sampled']:.2f} by importance sampling, short of "
                f"{of_the_factor:.2f}."
            )
        if member.get("proof_beta", 0) < -2:
            yield (
                f"{name}: the proof load is far above what the old member was expected to carry, "
                "and β rests heavily on it. Check it, and that it gave this load effect."
            )
        if member["conditions_broken"]:
            yield f"{name} does not meet the guide's conditions: {member['conditions_broken']}."
        if member["outside"] and not member["outside"].startswith("no tests"):
            yield f"{name} lies outside the database's range: {member['outside']}."
