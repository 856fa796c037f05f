"""A justification's findings in words: on its members first, and then on the factor."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import pandas as pd

from reliab.factors.frp_needed import MOST
from reliab.io.formats import counted
from reliab.io.units import size_of
from reliab.reports import words
from reliab.reports.note_units import NoteUnits
from reliab.tasks.justify.result import Justification
from reliab.uncertainty.theta import RestsOn


@dataclass(frozen=True)
class Checked:
    """One member's three findings, each with whether it passes, and what to do."""

    name: str
    checks: list[tuple[str, bool, str]]
    advice: str


def effect_of(found: Justification) -> str:
    """The dimension of the load effect."""
    return "moment" if found.record["limit_state"]["unit"] == "kNm" else "force"


def headline(found: Justification) -> list[str]:
    table = found.members
    by_code = table["code_check"] & table["conditions_met"]
    texts = []
    for column, what in (
        ("code_check", "the code check"),
        ("conditions_met", "the guide's conditions"),
    ):
        if names := table.loc[~table[column], "member"].tolist():
            texts.append(f"{words.listed(names)} {_verb(names, 'fails', 'fail')} {what}")
    texts = [f"NOT ADEQUATE: {'; '.join(texts)}."] if texts else []
    if names := table.loc[by_code & ~table["reliability_check"], "member"].tolist():
        texts.append(
            f"RELIABILITY TARGET NOT MET: {words.listed(names)} {_verb(names, 'passes', 'pass')} "
            f"the code check, but not the reliability check for β = {found.beta_target:.2f}."
        )
    whole = table["member"][0] + " passes" if len(table) == 1 else "All the members pass"
    adopted = f"{words.symbol(found.factor)} = {words.figure(found.adopted)}"
    factor = {
        "published": f"with the published {words.symbol(found.factor)} = {found.published:g}",
        "stricter": f"with {adopted}, which is stricter than the published one",
        "adopted": f"but only with {adopted}, which is laxer than the guide allows",
    }[found.record["checked_with"]]
    return texts or [f"ADEQUATE: {whole} all three checks, {factor}."]


def _verb(names: list[str], one: str, several: str) -> str:
    return one if len(names) == 1 else several


def checked(found: Justification) -> list[Checked]:
    record, symbol = found.record, words.symbol(found.factor)
    units, effect, unit = (
        NoteUnits(record["units"]),
        effect_of(found),
        record["limit_state"]["unit"],
    )
    each = []
    for number, row in enumerate(found.members.to_dict("records")):
        Ed, published, adopted = (
            units.text(row[f"{name}_{unit}"] * size_of(unit), effect, 1)
            for name in ("design_load", "resistance_published", "resistance_adopted")
        )
        code = f"Rd = {published} and Ed/Rd = {row['utilisation_published']:.2f}"
        code = f"Ed = {Ed}. With the published {symbol} = {found.published:g}, {code}."
        if found.adopted not in (None, found.published):
            code += f" With the adopted {found.adopted:.2f}, Rd = {adopted} and Ed/Rd = "
            code += f"{row['utilisation_adopted']:.2f}."
        conditions = f"It breaks: {row['conditions_broken']}."
        if row["conditions_met"]:
            listed = "; ".join(record["conditions"])
            conditions = f"It meets: {listed}." if listed else "reliab checks none for this guide."
        life = f"{record['project']['remaining_life_years']:g} years"
        beta = f"β = {row['beta']:.2f} over {life}, against {found.beta_target:.2f}."
        beta = beta if pd.notna(row["beta"]) else "FORM did not converge, so β is not known."
        if row["utilisation_adopted"] > 1 >= row["utilisation_published"]:
            beta += " Ed is above Rd at the factor that the tests support."
        if years := record["years"]:
            until = words.until(years["target_met_until"][number], years["years"][-1])
            beta += f" With the stated yearly losses, the target is met {until}."
        checks = [
            ("Code check", row["code_check"], code),
            ("The guide's conditions", row["conditions_met"], conditions),
            ("Reliability check", row["reliability_check"], beta),
        ]
        advice = _advice(record["advice"][number], units, symbol, found.beta_target)
        each.append(
            Checked(
                row["member"], checks, "Keep the FRP as entered." if row["adequate"] else advice
            )
        )
    return each


def _advice(row: dict[str, Any], units: NoteUnits, symbol: str, target: float) -> str:
    ply = units.text(row["ply"], "length") + ("" if row["ply_known"] else " (the tf entered)")
    if row["plies"]:
        strips = ""
        if row["spacing"]:
            width, spacing = (units.text(row[x], "length") for x in ("width", "spacing"))
            strips = f", in strips {width} wide at {spacing} centres"
        return (
            f"Use {row['plies']} {_verb([''] * row['plies'], 'ply', 'plies')} of {ply}{strips}. "
            f"Then Ed/Rd = {row['utilisation']:.2f} with {symbol} = {row['factor']:.2f}, and "
            f"β = {row['beta']:.2f}. Enter that, and run again for its note."
        )
    tried = f"up to {row['most_plies']} plies of {ply}" + ", at any spacing" * row["strips"]
    if row["conditions"]:
        return f"FRP cannot do it. With {tried}, it breaks: {'; '.join(row['conditions'])}."
    best = f"Ed/Rd is {row['utilisation']:.2f} at best"
    if pd.notna(row["beta"]):
        best = f"β is {row['beta']:.2f} at best, against {target:.2f}"
    return f"FRP cannot do it. With {tried}, {best}."


def governing(found: Justification) -> dict[Any, Any]:
    rows = found.factors[found.factors["formulation"] == found.formulation]
    return rows.to_dict("records")[-1]


def on_the_factor(found: Justification) -> str:
    record, symbol, row = found.record, words.symbol(found.factor), governing(found)
    basis = "the project's tests and the database"
    if row["theta"] == "database":
        stated = row["evidence"] == RestsOn.PRIOR or record["update"]["borrowed"]
        basis = "an assumed θ and no test" if stated else "the database alone"
    aim, bare, texts = "the target", record["beta_unstrengthened"], []
    if row["beta_target"] < found.beta_target:
        aim = f"β = {bare:.2f}"
        texts.append(
            f"With no FRP, at Ed = Rd, these members would have a β as low as {bare:.2f}, short of "
            f"the target of {found.beta_target:.2f}. The FRP's factor need only keep that β."
        )
    needed = f"{aim} needs {symbol} = {words.supported(row)}"
    if found.bespoke is None:
        needed = row["reason"].partition(";")[0].replace(found.factor, symbol)
        needed = needed.replace("the target", aim)
    texts.append(f"Judged by {basis}, {needed}.")
    if found.adopted is not None:
        why = record["adoption_limited"]
        verb = "Adopt" if found.adequate else "The checks above adopt"
        texts.append(f"{verb} {found.adopted:.2f}{f': {why}' if why else ''}.")

    return " ".join([*texts, *_on_the_published(found, row)])


def _on_the_published(found: Justification, row: words.Row) -> Iterator[str]:
    if pd.isna(least := row["beta_published_min"]):
        return
    model, value = found.record["model"], f"{words.symbol(found.factor)} = {found.published:g}"
    about, whose = model["factors"][found.factor], f"the published {value}"
    if not model["published"] or about["added"]:
        yield "No factor is published."
        whose = f"the model as it is ({value})"
    elif about["set_by_study"]:
        whose = f"the project's own {value}"
    side = "reaches" if least >= row["beta_target"] else "misses"
    needed = f"the {row['beta_target']:.2f} needed"
    yield f"At Ed = Rd, {whose} gives β = {least:.2f}, which {side} {needed}."
    within = found.bespoke and (found.low or 0) < found.published < (found.high or math.inf)
    if within and row["evidence"] != RestsOn.PRIOR:
        yield "The difference is within the uncertainty of the tests."


def on_the_carry_over(found: Justification) -> str:
    update, symbol = found.record["update"], words.symbol(found.factor)
    if not (full := found.record["fully_carried_over"]):
        return ""
    tests = f"The project's {counted(update['n'], 'test')}"
    if update["credited"] <= update["mu"]:
        return f"{tests} fall below the prior's median. That counts in full, and relaxes nothing."
    needed = f"{symbol} would be {full['factor']:.2f}"
    if pd.isna(full["factor"]):
        needed = f"{'every' if full['strictness'] < 0 else 'no'} {symbol} in bounds would be enough"
    return (
        f"{tests} lie above the prior's median, and {update['carry_over']:.0%} of that gain is "
        f"taken to carry over from the laboratory to the site. With all of it, {needed}."
    )


def source_of(row: words.Row) -> str:
    name = "a stated prior" if row["database"] == "none" else row["database"]
    return f"{name}, updated" if row["theta"] == "updated" else f"{name} alone"


def amount(times: float) -> str:
    """A multiple of a member's FRP."""
    if not math.isfinite(times):
        return f"none up to × {MOST}"
    return f"× {math.ceil(100 * times) / 100:.2f}" if times else f"under × {1 / MOST:g}"


def unconfirmed(found: Justification) -> list[str]:
    record, settings = found.record, found.record["study"]["uncertainty"]
    used = {x["name"] for x in record["design_points"][0]["variables"]}
    values = record["model"]["factors"] | {"load factors": record["combination"]}
    values |= {f"{name} prior": x for name, x in record["priors"].items() if name in used}
    if found.factors["evidence"].isin([RestsOn.FEW_PROGRAMMES, RestsOn.NO_PROGRAMME]).any():
        values["deviation between programmes"] = settings["between"]
    return [words.symbol(name) for name, value in values.items() if not value["confirmed"]]
