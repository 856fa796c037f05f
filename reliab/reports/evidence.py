"""What thin evidence costs, and what the members leave out, in words."""

from collections.abc import Iterator

import pandas as pd

from reliab.factors.verdicts import KEYS
from reliab.reports import words
from reliab.tasks.run.results import Results
from reliab.uncertainty.theta import RestsOn


def costs(results: Results) -> Iterator[str]:
    """A paragraph for each kind of fit that has less than many named programmes behind it."""
    record, code = results.record, results.factors.query("target == 'code'")
    stated = record["study"]["uncertainty"].get("between", {})
    for kind, rows in code.groupby("evidence", sort=False):
        count = words.span(rows["n_programmes"], "{:.0f}")
        cost = words.span(rows["beta_if_independent"] - rows["beta_published"], "{:+.2f}")
        independent = f"Taking the tests as independent would change β by {cost}." if cost else ""
        leaning = (
            "cannot show how much programmes differ, so the fit leans on a stated deviation of "
            f"{stated.get('deviation')} in ln θ. A shortfall that is "
            f"owed to that alone counts as undecided. {independent}"
        )
        if kind == RestsOn.PRIOR:
            yield (
                "Where a factor is marked (prior), there are too few tests for a fit, and θ is "
                "stated. Such a figure shows what follows from that θ, and has no interval and no "
                "verdict."
            )
        elif kind == RestsOn.FEW_PROGRAMMES:
            yield f"Tests from {count} programme{'s' if count != '1' else ''} {leaning}"
        elif kind == RestsOn.NO_PROGRAMME:
            yield f"The tests name no programme and count as one. They {leaning}"
        elif kind == RestsOn.INFERRED_SERIES:
            changes = results.variants.query("variant == 'all from one programme'")["beta_change"]
            one = words.span(changes, "{:+.2f}")
            yield (
                "The tests name no programme. Those with the same "
                f"{words.listed(list(record['limit_state']['telltale']))} stand for one, which "
                f"gives {count} series; the intervals are only as good as that guess. {independent}"
                + (f" Taking them as one programme would change it by {one}." if one else "")
            )


def of_guide(results: Results, model: str) -> Iterator[str]:
    """Its governing modes, its β without the FRP, and the cases that it does not permit."""
    best = results.factors.query("model == @model and best_supported and target == 'code'")
    cases = results.record["cases"]

    details = results.details
    for scheme, modes in details.modes.merge(best[KEYS]).groupby("scheme", sort=False):
        shares = modes.set_index("mode")["share"].sort_values(ascending=False)
        named = (f"{mode} {share:.0%}" for mode, share in shares.items() if share >= 0.005)
        yield f"governing mode, {scheme}: {', '.join(named)}"
    if len(lost := details.accidental.merge(best[KEYS])):
        yield (
            f"with the FRP lost, mean β is {words.span(lost['beta'])} until it is repaired, and "
            f"{words.span(lost['beta_never_repaired'])} if it never is"
        )
    broken = pd.DataFrame(cases["left_out"], columns=["model", "scheme", "cases"])
    by_scheme = broken[broken["model"] == model].groupby("scheme")["cases"]
    if count := words.span((len(set().union(*lists)) for _, lists in by_scheme), "{}"):
        yield f"{count} of the {cases['count']} cases are left out, as the guide forbids them"
