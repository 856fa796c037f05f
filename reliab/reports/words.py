"""Turns results into the plain words and rounded figures that the report and the terminal share."""

import re
from collections.abc import Iterable, Iterator, Mapping
from itertools import groupby
from typing import Any

import pandas as pd

from reliab.engine.status import Status
from reliab.factors.verdicts import Verdict
from reliab.io import units
from reliab.tasks.record import Record
from reliab.tasks.run.results import Results, RunRecord
from reliab.uncertainty.theta import RestsOn

Row = Mapping[Any, Any]

VERDICTS: dict[Any, str] = {
    Verdict.SUPPORTED: "supported",
    Verdict.NOT_SUPPORTED: "not supported",
    Verdict.UNDECIDED: "undecided",
    Verdict.NONE: "no verdict",
}
VERDICT_RULE = (
    "A verdict is undecided unless the intervals of β and of the supported factor both lie wholly "
    "on one side."
)
_UNITS = {"mm2": "mm²", "in2": "in²", "kNm": "kN·m", "kipft": "kip·ft", "deg": "°", "percent": "%"}
STATUSES: dict[Any, str] = {
    Status.UNREACHABLE: "unreachable",
    Status.ALWAYS_MET: "any in bounds",
    Status.NOT_CONVERGED: "not converged",
    Status.TOO_FEW: "too few tests",
    Status.OUT_OF_SCOPE: "not covered",
    Status.NOT_IDENTIFIED: "not identified",
    Status.NO_PARENT: "-",
}


def figure(value: float | None, digits: int = 2, blank: str = "-") -> str:
    return blank if value is None or pd.isna(value) else f"{value:z.{digits}f}"


def factor(value: float) -> str:
    """With two decimals, or all that it has."""
    return f"{value:.2f}" if round(value, 2) == value else f"{value:g}"


def sentence(text: str) -> str:
    """With a full stop, and with a capital unless it starts with a symbol or a name such as fib."""
    plain = text[:1].isascii() and not text.startswith("fib")
    return f"{text[:1].upper() if plain else text[:1]}{text[1:]}."


def with_interval(
    value: float | None, low: float | None, high: float | None, dash: str = " to "
) -> str:
    if value is None or pd.isna(value):
        return "-"
    return f"{value:.2f} ({figure(low, blank='open')}{dash}{figure(high, blank='open')})"


def supported(row: Row, dash: str = " to ") -> str:
    """The calibrated factor with its interval, or why there is none."""
    if row["status"] != Status.OK:
        return STATUSES[row["status"]]
    if row["evidence"] == RestsOn.PRIOR:
        return f"{row['calibrated']:.2f} (prior)"
    return with_interval(row["calibrated"], row["low"], row["high"], dash)


def for_the_target(row: Row, dash: str = " to ") -> str:
    """No FRP factor is offered to make up for a concrete code that misses the target by itself."""
    misses = row["beta_unstrengthened"] < row["beta_target"] > row["beta_published"]
    return "none advised" if misses and row["target"] == "code" else supported(row, dash)


def proposed_values(record: RunRecord, model: str, scheme: str) -> str:
    proposed = record["study"]["formats"][model]["proposed"]
    return ", ".join(f"{symbol(name)} {x[scheme]:g}" for name, x in proposed.items() if scheme in x)


def proposed(record: RunRecord, row: Row) -> str:
    """The proposed factors with their mean β and their verdict."""
    beta = row["beta_proposed"], row["beta_proposed_low"], row["beta_proposed_high"]
    return (
        f"{proposed_values(record, row['model'], row['scheme'])}: "
        f"β {figure(beta[0]) if row['evidence'] == 'prior' else with_interval(*beta)}, "
        f"{VERDICTS[row['verdict_proposed']]}"
    )


def span(values: Iterable[float], style: str = "{:.2f}") -> str:
    """From the least to the greatest, or nothing if there are none."""
    known = sorted(x for x in values if pd.notna(x))
    return " to ".join(dict.fromkeys(map(style.format, known[:1] + known[-1:])))


def by_guide(results: Results) -> Iterator[tuple[str, list[tuple[Row, Row]]]]:
    """Each model with its `code` and `parent` rows: by scheme, the leading formulation first.

    Another formulation is listed unless it could not be tried.
    """
    schemes = results.record["study"]["schemes"]
    for model, table in results.factors.groupby("model", sort=False):
        code, parent = (table[table["target"] == t].to_dict("records") for t in ("code", "parent"))
        pairs = [
            pair
            for pair in zip(code, parent, strict=True)
            if pair[0]["best_supported"]
            or pair[0]["status"] not in (Status.TOO_FEW, Status.OUT_OF_SCOPE)
        ]
        yield (
            str(model),
            sorted(
                pairs, key=lambda p: (schemes.index(p[0]["scheme"]), not p[0]["best_supported"])
            ),
        )


def assumed_inputs(record: Record) -> list[str]:
    """The study's values for inputs that some of the fitted tests lack."""
    values = record["study"]["assume"]
    return [
        f"{count} tests give no {header}, which is taken as {values[header]['value']:g}"
        for header, count in record["data"]["assumed"].items()
    ]


def in_symbols(equation: str, limit_state: Row) -> str:
    """A formulation's or a load model's equation, with a symbol for each name in braces."""
    total = limit_state["total"]
    terms = {"whole": total, "R": total, "bare": f"{total}0", "gain": limit_state["gain"]}
    return re.sub(r"{(\w+)}", lambda name: terms.get(name[1]) or symbol(name[1]), equation)


def title(model: Row, scheme: str | None = None) -> str:
    """With † if it is provisional for this scheme; or, with no scheme, for all of them."""
    marked = model["provisional"]
    provisional = (
        scheme in marked if scheme else bool(marked) and len(marked) == len(model["schemes"])
    )
    return model["title"] + "†" * provisional


PROVISIONAL = "provisional, since an equation or a factor could not be confirmed"


def cautions(model: Row) -> list[str]:
    """What a reader must know of a model before its figures."""
    texts = (
        [] if model["published"] else ["no factor is published, so the verdict is on using none"]
    )
    texts += [
        f"the guide has no {symbol(name)}: 1 stands for the guide with its own factors"
        for name, factor in model["factors"].items()
        if factor["added"]
    ]
    texts += [f"the study sets {symbol(name)} = {x:g}" for name, x in model["corrected"].items()]
    if model["checked_by"]:
        return [*texts, f"its sheet was checked against the standard by {model['checked_by']}"]
    if marked := model["provisional"]:
        some = f" for {listed(list(marked))}" if len(marked) < len(model["schemes"]) else ""
        texts.append(f"provisional (†){some}")
    doubtful = {
        "source in doubt": "the source of its equations is in doubt",
        "not verified": "it is not verified",
        "recalled": "its equations are recalled by a language model, and not confirmed",
    }
    texts += [doubtful[model["verification"]]] if model["verification"] in doubtful else []
    return texts + (
        ["the source of its parent code is in doubt"]
        if model["parent_verification"] == "source in doubt"
        else []
    )


def until(year: float | None, last: float) -> str:
    """For how long β meets its target. `last` is the last year that was tried."""
    if year is None or pd.isna(year):
        return "for a time that is not known"
    return (
        "in no year"
        if year < 1
        else f"beyond year {last:g}"
        if year > last
        else f"until year {int(year)}"
    )


def percent(share: float) -> str:
    return "-" if pd.isna(share) else f"{share:.0%}"


def spans(numbers: list[int]) -> str:
    """1, 2, 3, 7 as 1-3, 7."""
    runs = (list(run) for _, run in groupby(enumerate(numbers), lambda pair: pair[1] - pair[0]))
    return ", ".join("-".join(dict.fromkeys((str(run[0][1]), str(run[-1][1])))) for run in runs)


def unconfirmed(results: Results, model: str) -> list[str]:
    """The values behind a guide's figures that could not be confirmed in a source."""
    record, study = results.record, results.record["study"]
    guide = study["formats"][model]
    basis = record["bases"][guide["basis"]]
    factors = record["models"][model]["factors"]
    values = {name: factor["confirmed"] for name, factor in factors.items()}
    values["target"] = basis["target"]["confirmed"]
    values["load factors"] = study["combinations"][guide["combination"]]["confirmed"]
    evidence, settings = (
        results.factors["evidence"][results.factors["model"].to_numpy() == model],
        study["uncertainty"],
    )
    if evidence.eq(RestsOn.PRIOR).any():
        values["θ prior"] = all(
            p["confirmed"] for p in priors_of(study, study.get("resistance_model", model)).values()
        )
    if evidence.isin([RestsOn.FEW_PROGRAMMES, RestsOn.NO_PROGRAMME]).any():
        values["deviation between programmes"] = settings["between"]["confirmed"]
    values |= {f"{name} prior": prior["confirmed"] for name, prior in basis["priors"].items()}
    return [name for name, confirmed in values.items() if not confirmed]


def priors_of(study: Row, model: str) -> dict[str, Row]:
    """The model's stated θ, by scheme; the key is empty for one that holds for any scheme."""
    keys = ((key.partition("/"), prior) for key, prior in study["uncertainty"]["priors"].items())
    return {scheme: prior for (name, _, scheme), prior in keys if name == model}


def set_by_study(results: Results, model: str) -> list[str]:
    """The factors that stand as published but are the study's own."""
    factors = results.record["models"][model]["factors"]
    return [name for name, factor in factors.items() if factor["set_by_study"]]


def trend(row: Row) -> str:
    return f"Slope of ln {symbol(row['of'])} on {row['trend']}"


def listed(items: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def factor_values(value: float | Mapping[str, float]) -> str:
    """One number, or one for each scheme where they differ."""
    if not isinstance(value, Mapping):
        return f"{value:g}"
    if len(set(value.values())) == 1:
        return factor_values(next(iter(value.values())))
    return ", ".join(f"{number:g} ({scheme})" for scheme, number in value.items())


def symbol(name: str) -> str:
    """`gamma_Rd` as γRd. Only for the names of factors and variables, never for users' text."""
    head, _, tail = name.partition("_")
    greek = {"gamma": "γ", "psi": "ψ", "phi": "φ", "theta": "θ", "rho": "ρ", "eps": "ε", "eta": "η"}
    return greek[head] + greek.get(tail, tail) if head in greek else name


def with_unit(header: str) -> str:
    """`rho_w` as ρw, and `As_mm2` as As (mm²)."""
    stem, _, unit = header.rpartition("_")
    stem, unit = (stem, unit) if stem and units.is_unit(unit) else (header, "")
    name = stem.replace("rho_", "ρ").replace("eps_", "ε").replace("_over_", "/").replace("*", "·")
    return name.replace("_", " ") + (f" ({_UNITS.get(unit, unit)})" if unit else "")
