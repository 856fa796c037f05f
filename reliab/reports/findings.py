"""A run's findings in words: what its first page, the terminal and the papers' tables share."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product

import numpy as np
import pandas as pd

from reliab.engine.status import Status
from reliab.factors.frp_needed import MOST
from reliab.factors.verdicts import KEYS, Challenge, Keeps, Verdict
from reliab.io.formats import counted
from reliab.reports import words
from reliab.reports.printed import Block, Printed
from reliab.tasks.run.results import Results

FINDINGS = {
    Keeps.HOLDS: "holds",
    Keeps.FALLS_SHORT: "falls short",
    Keeps.UNDECIDED: "undecided",
    Keeps.NONE: "no finding",
}
_PREDICATES = {
    "holds": ("holds", "hold"),
    "falls short": ("falls short", "fall short"),
    "undecided": ("is undecided", "are undecided"),
    "no finding": ("has no finding", "have no finding"),
    "reaches target": ("reaches the target", "reach the target"),
    "misses target": ("misses the target", "miss the target"),
}
"""Of one rule, and of several."""
CHALLENGES = {
    Challenge.ASSUMED_CONCRETE: (
        "a",
        "the concrete code's assumed scatter in place of the measured",
    ),
    Challenge.NO_TOLERANCE: ("b", "a tolerance of 0"),
    Challenge.OWN_SCHEME: ("c", "the scheme's own tests alone"),
    Challenge.HEAVY: ("d", "heavy FRP alone"),
}
_ON_THE_TARGET = {
    Verdict.SUPPORTED: (Keeps.HOLDS, "reaches target"),
    Verdict.NOT_SUPPORTED: (Keeps.FALLS_SHORT, "misses target"),
    Verdict.UNDECIDED: (Keeps.UNDECIDED, "undecided"),
}
MOST_NAMED = 8
"""The rules that the headline names."""


@dataclass(frozen=True)
class RuleInWords:
    """One guide with one scheme."""

    model: str
    guide: str
    scheme: str
    outcome: Keeps
    finding: str
    overturned_by: str
    """The letters of `CHALLENGES`."""
    published: str
    recommended: str
    cost: str
    reason: str
    margin: tuple[float, float, float]
    """Δβ in its interval; or, where the rule is judged `on_the_target`, its β less that."""
    on_the_target: bool
    change: str = ""
    """To its factor, if it needs one."""
    provisional: bool = False

    @property
    def name(self) -> str:
        return f"{self.guide}, {self.scheme}"


def signed(delta: float, low: float, high: float) -> str:
    if pd.isna(delta):
        return "-"
    return f"{delta:+z.2f} ({low:+z.2f} to {high:+z.2f})".replace("-", "−")


def frp_cost(times: float, none: float = 0.0) -> str:
    """A multiple of the FRP, with the share of the members for which none is enough."""
    if pd.isna(times):
        return "-"
    if np.isinf(times):
        return "no amount is enough"
    text = f"× {times:.{1 if times > 1.5 else 2}f}" if times else f"under × {1 / MOST:g}"
    return f"{text} (none enough for {none:.0%})" if none >= 0.005 else text


def percent_change(share: float) -> str:
    return "-" if pd.isna(share) else f"{share:+z.0%}".replace("-", "−").replace("+0%", "0%")


def rules(results: Results) -> list[RuleInWords]:
    code = results.factors[results.factors["target"] == "code"]
    rows = results.findings[KEYS].merge(code).to_dict("records")
    pairs = list(zip(results.findings.to_dict("records"), rows, strict=True))
    # A scheme that a guide does not cover is no rule of it.
    covered = [
        pair
        for pair in pairs
        if pair[1]["status"] != Status.OUT_OF_SCOPE or "no equation" not in pair[1]["reason"]
    ]
    return [_rule(results, *pair) for pair in covered or pairs]


def _rule(results: Results, row: words.Row, code: words.Row) -> RuleInWords:
    about, symbol = results.record["models"][row["model"]], words.symbol(row["factor"])
    factor, outcome = about["factors"][row["factor"]], Keeps(row["finding"])
    own = factor["set_by_study"] or factor["added"] or not about["published"]
    published = f"{symbol} {words.factor(row['published'])}{'‡' if own else ''}"
    on_the_target = outcome == Keeps.NONE and row["verdict"] in _ON_THE_TARGET
    finding, reason, margin = FINDINGS[outcome], row["reason"], (np.nan, np.nan, np.nan)
    recommended, cost, value = "-", "-", np.nan
    if on_the_target:
        outcome, finding = _ON_THE_TARGET[row["verdict"]]
        low, beta, high = (code[f"beta_published{end}"] for end in ("_low", "", "_high"))
        margin = low - row["beta_target"], beta - row["beta_target"], high - row["beta_target"]
        reason = f"mean β is {words.with_interval(beta, low, high)}"
        reason += f" and the target {row['beta_target']:g}"
        if row["beta_unstrengthened"] < row["beta_target"]:
            reason += (
                f"; with no FRP it is {row['beta_unstrengthened']:.2f}, so no factor is advised"
            )
        else:
            recommended, value, cost = (
                words.supported(code),
                code["calibrated"],
                _cost_of(results, row),
            )
    elif outcome != Keeps.NONE:
        margin, value = (row["delta_low"], row["delta_beta"], row["delta_high"]), row["recommended"]
        recommended = words.with_interval(value, row["recommended_low"], row["recommended_high"])
        if row["recommended_status"] != Status.OK:
            recommended = words.STATUSES[row["recommended_status"]]
        else:
            cost = frp_cost(row["frp_needed"], row["frp_none"])
            cost += f", Rd {percent_change(row['resistance_change'])}"
    elif pd.notna(row["beta"]):
        reason += f"; with it, mean β is {row['beta']:.2f} and the target {row['beta_target']:g}"
    if outcome == Keeps.HOLDS:
        recommended, cost = f"keep {words.factor(row['published'])}", "none"
    change = f"{published} → {value:.2f}" if pd.notna(value) else ""
    return RuleInWords(
        model=row["model"],
        guide=words.title(about, row["scheme"]),
        provisional=bool(row["provisional"]),
        scheme=row["scheme"],
        outcome=outcome,
        finding=finding,
        overturned_by="".join(
            letter
            for name, (letter, _) in CHALLENGES.items()
            if name in row["overturned_by"].split("; ")
        ),
        published=published,
        recommended=recommended,
        cost=cost,
        reason=words.sentence(reason),
        margin=margin,
        on_the_target=on_the_target,
        change=change if outcome == Keeps.FALLS_SHORT else "",
    )


def _cost_of(results: Results, row: words.Row) -> str:
    """Of the factor for the code's target."""
    solved = results.details.responses
    solved = solved[(solved[KEYS] == [row[key] for key in KEYS]).all(axis=1)]
    points = solved[solved["point"] == "code"].to_dict("records") if len(solved) else []
    return frp_cost(points[0]["frp"], points[0]["frp_none"]) if points else "-"


def _named(some: list[RuleInWords]) -> str:
    texts = [f"{x.name} ({x.change})" if x.change else x.name for x in some[:MOST_NAMED]]
    more = [f"{len(some) - MOST_NAMED} more"] if some[MOST_NAMED:] else []
    return "; ".join(texts + more)


def headline(every: list[RuleInWords]) -> str:
    """Which factors to change, and to what. A provisional finding is never a part of it."""
    firm = [x for x in every if not x.provisional]
    short = [x for x in firm if x.outcome == Keeps.FALLS_SHORT]
    to_change, others = ([x for x in short if bool(x.change) == wanted] for wanted in (True, False))
    texts = []
    if to_change:
        verb = "needs" if len(to_change) == 1 else "need"
        texts.append(
            f"{counted(len(to_change), 'rule')} {verb} a stricter factor: {_named(to_change)}."
        )
    if others:
        texts.append(f"No FRP factor can be advised for the shortfall of {_named(others)}.")
    hidden = any(x.provisional and x.outcome != Keeps.NONE for x in every)
    if any(x.outcome != Keeps.NONE for x in firm):
        rule = "confirmed rule" if hidden else "rule"
        return " ".join(texts) or f"No {rule} is shown to need a stricter factor."
    if hidden:
        return "All the findings are provisional, since their rules could not be confirmed."
    return "The tests are too few for a finding on any rule."


def _tally(some: list[RuleInWords]) -> str:
    counts = Counter(x.finding for x in some).most_common()
    each = [f"{count} {_PREDICATES[finding][count > 1]}" for finding, count in counts]
    return f"Of {len(some)} rules, {words.listed(each)}." if some[1:] else ""


def summary(results: Results, every: list[RuleInWords]) -> Iterator[str]:
    """What else a reader must know before the table."""
    yield f"{_tally([x for x in every if not x.provisional])} {evidence(results)}".strip()
    if marked := dict.fromkeys(x.model for x in every if x.provisional):
        yield f"The provisional findings (†), on {counted(len(marked), 'model')}, are listed apart."
    for model in results.record["models"].values():
        if model["checked_by"]:
            yield f"The sheet of {model['title']} was checked by {model['checked_by']}."

    checks, findings = results.details.checks, results.findings[~results.findings["provisional"]]
    if len(checks):
        heavy = checks[
            (checks["check"] == Challenge.HEAVY) & (checks["finding"] == Keeps.FALLS_SHORT)
        ]
        hidden = heavy[KEYS].merge(findings[findings["finding"] != Keeps.FALLS_SHORT])
        if len(hidden):
            limit = (results.record["limit_state"]["heavy"] or 0) / 1000
            yield (
                f"With heavy FRP (ρf·Ef over {limit:g} GPa), {counted(len(hidden), 'other rule')} "
                f"{'falls' if len(hidden) == 1 else 'fall'} short too, since one factor does not "
                "suit all amounts. Each guide's section gives a correction."
            )
    far = results.findings[results.findings["beyond"] != ""]
    if 2 * len(far) > (results.findings["finding"] != Keeps.NONE).sum():
        yield (
            f"The members of {counted(len(far), 'rule')} lie well beyond the tests. Most often, "
            f"{far['beyond'].mode()[0]}. A trend is followed there only where it lowers θ."
        )
    missing = findings[findings["beta_unstrengthened"] < findings["beta_target"]]
    if len(missing := missing[missing["delta_beta"].notna()]):
        yield (
            f"With no FRP, the members of {counted(len(missing), 'rule')} already miss their "
            f"code's target: β is {words.span(missing['beta_unstrengthened'], '{:.1f}')}, against "
            f"{words.span(missing['beta_target'], '{:.1f}')}. The concrete code causes that, "
            "and no FRP factor here makes up for it."
        )
    for row in results.findings[results.findings["finding_proposed"] != ""].to_dict("records"):
        name = (
            f"{words.title(results.record['models'][row['model']], row['scheme'])}, {row['scheme']}"
        )
        values = words.proposed_values(results.record, row["model"], row["scheme"])
        delta = f"{row['delta_proposed']:+z.2f}".replace("-", "−")
        finding = FINDINGS[row["finding_proposed"]]
        yield f"Proposed for {name}, {values}: {finding}, with Δβ {delta}."


def evidence(results: Results) -> str:
    """What the findings rest on."""
    fitted = results.findings[results.findings["verdict"] != Verdict.NONE]
    texts = []
    for (database, saved, joint), rows in fitted.groupby(
        ["database", "saved_fit", fitted["n_controls"] > 0], sort=False
    ):
        tests = words.span(rows.groupby("model")["n"].sum(), "{:.0f}")
        text = f"{'the saved fit of ' if saved else ''}{database} ({tests} tests a guide"
        text += f", with {words.span(rows['n_controls'], '{:.0f}')} controls" if joint else ""
        text += f", from {words.span(rows['n_programmes'], '{:.0f}')} programmes)"
        whose = [results.record["models"][model]["title"] for model in rows["model"].unique()]
        minor = len(rows) < len(fitted) / 2 and len(whose) < fitted["model"].nunique()
        texts.append(f"{text} for {words.listed(whose)}" if minor else text)
    text = f"The evidence is {words.listed(texts)}." if texts else ""
    assumed = fitted[fitted["delta_beta"].notna() & (fitted["n_controls"] == 0)]
    if len(assumed):
        some = (
            ""
            if len(assumed) == fitted["delta_beta"].count()
            else f" for {counted(len(assumed), 'rule')}"
        )
        text += f" The unstrengthened members' model error is assumed{some}, and not measured."
    return text.strip()


def not_saved(results: Results) -> list[str]:
    """Why the saved fit is not used for some models."""
    record, reasons = results.record, dict[str, list[str]]()
    for model, why in record["saved_fit"].get("not_used", {}).items():
        reasons.setdefault(why, []).append(record["models"][model]["title"])
    name = record["saved_fit"].get("database")
    return [
        f"The saved fit of {name} is not used for {words.listed(titles)}: {why}. "
        f"To fit it anew, add the database and run with --tests {name}."
        for why, titles in reasons.items()
    ]


def terms(results: Results, every: list[RuleInWords]) -> Iterator[tuple[str, str]]:
    """Each word of ours that the table uses, with its meaning."""
    tolerance = results.record["study"]["tolerance"]
    yield "Rule", "a guide with one way of applying the FRP."
    yield (
        "β",
        "the reliability index, as a mean over members loaded to their design resistance Rd.",
    )
    if any(pd.notna(x.margin[1]) and not x.on_the_target for x in every):
        yield "Δβ", "β with the FRP, less β of the same members without it."
        yield "Why", "what the FRP adds in tests and in design, as shares of its prediction."
        yield (
            "Holds",
            f"the 90% interval of Δβ lies above {-tolerance:zg}, the tolerance.".replace("-", "−"),
        )
        yield "Falls short", "the interval lies below 0, and reaches below that."
        yield (
            "Recommended",
            "the factor for Δβ = 0, with its 90% interval. A larger γ or smaller ψ is stricter.",
        )
    if any(x.on_the_target for x in every):
        yield (
            "Reaches or misses target",
            (
                "the 90% interval of β lies wholly on one side of the code's target, and the "
                "recommended factor is the one for that target. Such a rule has no Δβ."
            ),
        )
    yield "Undecided", "the tests allow either answer."
    yield "Cost", "how many times as much FRP the median member then needs for the same Rd."
    yield "Programme", "one laboratory's series of tests."
    if any(x.overturned_by for x in every):
        each = "; ".join(f"({letter}) {text}" for letter, text in CHALLENGES.values())
        yield "Letters", f"the finding changes with {each}."
    if any("†" in x.guide for x in every):
        yield "†", f"{words.PROVISIONAL}."
    if any("‡" in x.published for x in every):
        yield "‡", "not a published value: it is the study's, or 1 stands for no factor."


def printed(results: Results) -> Printed:
    """Without the reasons, which are each guide's note."""
    every = rules(results)
    blocks = [
        Block(
            own[0].guide,
            [
                [
                    x.scheme,
                    f"{x.finding} ({x.overturned_by})" if x.overturned_by else x.finding,
                    "-" if x.on_the_target else signed(x.margin[1], x.margin[0], x.margin[2]),
                    x.published,
                    x.recommended,
                    x.cost,
                ]
                for x in own
            ],
            " ".join(f"{x.name}: {x.reason}" for x in own if x.outcome != Keeps.HOLDS),
        )
        for provisional, model in product((False, True), results.findings["model"].unique())
        if (own := [x for x in every if (x.provisional, x.model) == (provisional, model)])
    ]
    header = ["Scheme", "Finding", "Δβ (90%)", "Published", "Recommended", "Cost in FRP"]
    defined = " ".join(f"{term}: {meaning}" for term, meaning in terms(results, every))
    notes = [*summary(results, every), *not_saved(results), defined]
    return Printed(headline(every), header, blocks, notes)
