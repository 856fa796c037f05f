"""An assessment as text, as files and as a report."""

from base64 import b64encode
from pathlib import Path
from textwrap import fill

import pandas as pd

from reliab.io.folder import replace_files
from reliab.io.formats import WIDTH, aligned, csv_text
from reliab.reports import words
from reliab.tasks.assess.assess import Assessment
from reliab.tasks.assess.statistics import CLASSES, PENALTIES

_PAIR = ["model", "quantity", "parent", "by", "group"]
_TABLES = {"assessment.csv": "summary"} | {
    f"assessment-{part}.csv": part for part in ("trends", "tests", "sweep", "modes")
}
FILES = (*_TABLES, "assessment.html")


def side_by_side(assessment: Assessment) -> pd.DataFrame:
    """The unfactored figures, with those at design level in columns that end in _design."""
    plain, design = (
        assessment.summary[assessment.summary["level"] == x] for x in ("unfactored", "design")
    )
    return plain.merge(design, on=_PAIR, how="left", suffixes=("", "_design"))


def leaders(assessment: Assessment) -> list[str]:
    """The model with the least scatter in each quantity, never without how often it is unsafe."""
    table, texts = side_by_side(assessment), []
    for row in table[(table["by"] == "all") & (table["rank"] == 1)].to_dict("records"):
        name = words.title(assessment.record["models"][row["model"]])
        text = (
            f"{name}{' with ' * bool(row['parent'])}{row['parent']} has the least scatter in "
            f"{row['quantity']} (COV {row['cov']:.2f}). It is unsafe in {row['unsafe']:.0%} of its "
            f"{row['n']} tests with no safety factors"
        )
        factored = pd.notna(row["unsafe_design"])
        texts.append(
            text + (f", and in {row['unsafe_design']:.0%} with them." if factored else ".")
        )
    return texts


def on_which_tests(assessment: Assessment) -> str:
    if assessment.shared:
        return "All the models are judged on the same tests: those that each of them can predict."
    return "Models with different n are not judged on the same tests; --shared sees to that."


def assessment_text(assessment: Assessment) -> str:
    table, models = side_by_side(assessment), assessment.record["models"]
    rows: list[str | list[str]] = [
        [
            "model",
            "n",
            "q1",
            "median",
            "q3",
            "mean",
            "COV",
            "unsafe",
            "| design: mean",
            "unsafe",
            "demerit/test",
            "",
        ]
    ]
    for quantity, part in table[table["by"] == "all"].groupby("quantity", sort=False):
        rows += ["", f"{quantity}, test over prediction, by rising COV"]
        for row in part.to_dict("records"):
            about = models[row["model"]]
            rows.append(
                [
                    row["model"] + (f" + {row['parent']}" if row["parent"] else ""),
                    str(row["n"]),
                    *(words.figure(row[name]) for name in ("q1", "median", "q3", "mean", "cov")),
                    f"{row['unsafe']:.0%}",
                    f"| {words.figure(row['mean_design'])}"
                    + ("*" if not about["published"] else ""),
                    words.percent(row["unsafe_design"]),
                    words.figure(row["demerit_per_test_design"]),
                    "provisional" if about["provisional"] else "",
                ]
            )
    rows += [
        "",
        *(f"{model} is not assessed: {why}" for model, why in assessment.not_assessed.items()),
    ]
    notes = [
        *(
            ["* No factor on the FRP is published."]
            if any(not m["published"] for m in models.values())
            else []
        ),
        "Unsafe means that a test carried less than its prediction.",
        on_which_tests(assessment),
        *(f"{text}." for text in words.assumed_inputs(assessment.record)),
        assessment.record["data"]["about"],
    ]
    first = "".join(f"{fill(text, WIDTH)}\n\n" for text in leaders(assessment))
    return f"{first}{aligned(rows)}\n{fill(' '.join(notes), WIDTH)}"


def write_assessment(assessment: Assessment, folder: Path) -> None:
    from reliab.reports.assessment_figures import draw
    from reliab.reports.html import environment, failure_modes

    table, trends = side_by_side(assessment), assessment.trends.to_dict("records")
    left_out = assessment.tests[assessment.tests["excluded"] != ""]
    page = (
        environment()
        .get_template("assessment.html")
        .render(
            **assessment.record,
            assessment=assessment,
            words=words,
            leaders=leaders(assessment),
            on_which_tests=on_which_tests(assessment),
            observed=failure_modes(assessment.modes),
            overall=table[table["by"] == "all"],
            groups=list(dict.fromkeys(zip(table["by"], table["group"], strict=True)))[1:],
            cells={tuple(row[key] for key in _PAIR): row for row in table.to_dict("records")},
            trends={(r["model"], r["quantity"], r["parent"], r["against"]): r for r in trends},
            exclusions=left_out.groupby("excluded")
            .agg(tests=("row", "nunique"), models=("model", "nunique"))
            .reset_index(),
            scale=(CLASSES, PENALTIES),
            plots={name: b64encode(image).decode() for name, image in draw(assessment).items()},
        )
    )
    tables = {name: csv_text(getattr(assessment, part)) for name, part in _TABLES.items()}
    replace_files(folder, tables | {"assessment.html": page})
