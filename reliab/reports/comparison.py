"""Two runs side by side, as text and as a page."""

from collections.abc import Iterator
from pathlib import Path
from textwrap import fill

import pandas as pd

from reliab.engine.status import Status
from reliab.factors.verdicts import KEYS
from reliab.io.folder import replace_files
from reliab.io.formats import WIDTH, aligned, counted, csv_text
from reliab.reports import run_tables, words
from reliab.reports.findings import FINDINGS, signed
from reliab.reports.html import environment
from reliab.tasks.run.comparison import FIGURES, FLAGS, OF_A_FINDING, SIDES, WORDS, Comparison

HEADER = ["Guide", "Scheme", "Formulation", "Run", "Tests", "Target β", "Factor", "Its β"]
HEADER += ["Supported (90%)", "Verdict"]
FINDINGS_HEADER = ["Guide", "Scheme", "Run", "Tests", "Factor", "Δβ (90%)", "For Δβ = 0", "Finding"]
LONGEST = 60


def write_comparison(comparison: Comparison, folder: Path) -> None:
    page, table = comparison_html(comparison), csv_text(comparison.factors)
    files = {"comparison.html": page, "comparison.csv": table}
    replace_files(folder, files | {"comparison-findings.csv": csv_text(comparison.findings)})


def comparison_html(comparison: Comparison, template: str = "comparison.html") -> str:
    return (
        environment()
        .get_template(template)
        .render(
            comparison=comparison,
            header=HEADER,
            findings_header=FINDINGS_HEADER,
            findings=list(_findings(comparison)),
            tables={target: list(_groups(comparison, target)) for target in ("code", "parent")},
            lead=_lead(comparison),
            notes=_notes(comparison),
        )
    )


def comparison_text(comparison: Comparison) -> str:
    rows = [row for group in _groups(comparison, "code") for row in group]
    found = [row for rule in _findings(comparison) for row in rule]
    differences = [
        f"  {key}: {_cut(first)} → {_cut(second)}"
        for key, first, second in comparison.differences.to_numpy()
    ]
    return "\n\n".join(
        [
            f"1: {comparison.names[0]}\n2: {comparison.names[1]}",
            fill(_lead(comparison), WIDTH),
            *([aligned([FINDINGS_HEADER, *found])] if found else []),
            "Against the code's target\n" + aligned([HEADER, *rows]),
            "\n".join(fill(note, WIDTH) for note in _notes(comparison)),
            "\n".join(["What differs:", *differences])
            if differences
            else "The two rest on the same data, study and libraries.",
        ]
    )


def _cut(text: str) -> str:
    return f"{text[:LONGEST]}…" if text[LONGEST + 4 :] else text or "(none)"


def _lead(comparison: Comparison) -> str:
    """Each rule is judged by its leading formulation, as in each run's own report."""
    first, second = (
        run.factors.query("target == 'code' and best_supported") for run in comparison.runs
    )
    both = first.merge(second, on=["model", "scheme"])

    def differ(table: pd.DataFrame, name: str) -> str:
        return f"{(table[f'{name}_x'] != table[f'{name}_y']).sum()} of {len(table)}"

    proposed = both[(both["verdict_proposed_x"] != "") & (both["verdict_proposed_y"] != "")]
    judged = comparison.findings.dropna(subset=["delta_beta_first", "delta_beta_second"])
    changed = (judged["finding_first"] != judged["finding_second"]).sum()
    texts = (
        [f"The finding differs for {changed} of {counted(len(judged), 'rule')}."]
        if len(judged)
        else []
    )
    texts += [
        "Against the code's target, the verdict on the published factor differs for "
        f"{differ(both, 'verdict')} rules, each a guide with a scheme."
    ]
    if len(proposed):
        texts.append(f"That on the proposal differs for {differ(proposed, 'verdict_proposed')}.")
    if (both["formulation_x"] != both["formulation_y"]).any():
        texts.append(f"The leading formulation differs for {differ(both, 'formulation')}.")
    if alone := len(first) + len(second) - 2 * len(both):
        texts.append(f"Rules that only one run has: {alone}.")
    return " ".join(texts)


def _notes(comparison: Comparison) -> list[str]:
    marks = (
        run_tables.marks(run, model)
        for run in comparison.runs
        for model in run.record["study"]["models"]
    )
    best = "* marks the formulation that gives a run's finding on that guide and scheme."
    return [best, words.VERDICT_RULE, *filter(None, dict.fromkeys(marks))]


def _findings(comparison: Comparison) -> Iterator[list[list[str]]]:
    """Each rule on which either run has a finding, with a row for each run."""
    for row in comparison.findings.to_dict("records"):
        runs = [{name: row[f"{name}_{side}"] for name in OF_A_FINDING} for side in SIDES]
        if all(pd.isna(run["delta_beta"]) for run in runs):
            continue
        rows = [["", "", number, *_finding(run)] for number, run in zip("12", runs, strict=True)]
        rows[0][:2] = row["model"], row["scheme"]
        if all(pd.notna(run["finding"]) for run in runs) and rows[0][-1] != rows[1][-1]:
            rows[1][-1] += " (changed)"
        yield rows


def _finding(run: words.Row) -> list[str]:
    if pd.isna(run["finding"]):
        return ["-"] * 4 + ["not in this run"]
    return [
        str(run["database"]),
        f"{words.symbol(run['factor'])} {words.figure(run['published'])}",
        signed(run["delta_beta"], run["delta_low"], run["delta_high"]),
        words.with_interval(run["recommended"], run["recommended_low"], run["recommended_high"]),
        FINDINGS[run["finding"]],
    ]


def _groups(comparison: Comparison, target: str) -> Iterator[list[list[str]]]:
    """Each group's rows: one for each run, and then one for each run's proposal."""
    columns = *WORDS, *FIGURES, *FLAGS
    for row in comparison.factors[comparison.factors["target"] == target].to_dict("records"):
        runs = [{name: row[f"{name}_{side}"] for name in columns} for side in SIDES]
        for run, whole in zip(runs, comparison.runs, strict=True):
            if pd.notna(run["status"]) and run["proposed_factors"]:
                run["proposal"] = words.proposed_values(whole.record, row["model"], row["scheme"])
        tried = (x for x in runs if x["best_supported"] is True or pd.notna(x["beta_published"]))
        if not any(run["status"] != Status.NO_PARENT for run in tried):
            continue
        rows = []
        for cells, verdict in ((_published, "verdict"), (_proposed, "verdict_proposed")):
            pair = [[number, *cells(run)] for number, run in zip("12", runs, strict=True)]
            if len({run[verdict] for run in runs if pd.notna(run[verdict]) and run[verdict]}) > 1:
                pair[1][-1] += " (changed)"
            rows += [["", "", "", *cells] for cells in pair if cells[1:]]
        rows[0][:3] = [row[key] for key in KEYS]
        yield rows


def _published(run: words.Row) -> list[str]:
    if pd.isna(run["status"]):
        return ["-"] * 5 + ["not in this run"]
    known = run["status"] in (Status.OK, *words.STATUSES)
    return [
        words.figure(run["n"], 0),
        words.figure(run["beta_target"]),
        f"{words.symbol(run['factor'])} {words.figure(run['published'])}",
        words.figure(run["beta_published"]),
        words.supported(run) if known else run["status"],
        words.VERDICTS.get(run["verdict"], run["verdict"]) + ("*" if run["best_supported"] else ""),
    ]


def _proposed(run: words.Row) -> list[str]:
    if "proposal" not in run:
        return []
    verdict = words.VERDICTS.get(run["verdict_proposed"], str(run["verdict_proposed"]))
    beta = words.figure(run["beta_proposed"])
    return ["", "", f"proposed {run['proposal']}", beta, "", verdict]
