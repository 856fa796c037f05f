"""Results as the HTML that a notebook shows."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from html import escape
from typing import TYPE_CHECKING

from reliab.engine.calibration.objectives import WORDS
from reliab.engine.status import Status
from reliab.io.formats import shown
from reliab.reports import answers, findings, run_tables, words
from reliab.reports.printed import Block, Printed
from reliab.tasks.run.results import Results

if TYPE_CHECKING:
    from reliab.engine.calibration.calibrate import Calibration
    from reliab.engine.problems.solution import Solution
    from reliab.tasks.assess.assess import Assessment
    from reliab.uncertainty.summary import Fit

_LEFT = ' style="text-align: left"'


def _table(table: Printed) -> str:
    def row(cells: Sequence[str], tag: str) -> str:
        each = (
            f"<{tag}{_LEFT if i == 0 else ''}>{escape(cell)}</{tag}>"
            for i, cell in enumerate(cells)
        )
        return f"<tr>{''.join(each)}</tr>"

    lines = [f"<p><strong>{escape(table.caption)}</strong></p>"] if table.caption else []
    lines += ["<table>", *([f"<thead>{row(table.header, 'th')}</thead>"] if table.header else [])]
    for block in table.blocks:
        heading = f'<tr><th colspan="{len(table.header)}"{_LEFT}>{escape(block.heading)}</th></tr>'
        lines += ([heading] if block.heading else []) + [row(cells, "td") for cells in block.rows]
    notes = filter(None, [" ".join(table.notes), *(block.note for block in table.blocks)])
    return "\n".join(
        [*lines, "</table>", f"<p><small>{'<br>'.join(map(escape, notes))}</small></p>"]
    )


def _page(tables: Iterable[Printed], warnings: Iterable[str] = (), title: str = "") -> str:
    """The classes keep MathJax from reading $ and \\ in users' text."""
    return "\n".join(
        [
            '<div class="tex2jax_ignore mathjax_ignore">',
            *([f"<h4>{escape(title)}</h4>"] if title else []),
            *(f"<p><strong>Warning:</strong> {escape(text)}</p>" for text in warnings),
            *(_table(table) for table in tables if any(block.rows for block in table.blocks)),
            "</div>",
        ]
    )


def _pairs(caption: str, rows: list[list[str]], notes: Sequence[str] = ()) -> Printed:
    return Printed(caption, [], [Block("", rows)], notes)


def results_html(results: Results) -> str:
    verdicts = run_tables.verdicts(results)
    headed = replace(verdicts, notes=[*verdicts.notes, *run_tables.limits(results)])
    tables = (
        findings.printed(results),
        headed,
        run_tables.proposals(results),
        run_tables.thetas(results),
    )
    return _page(tables, results.warnings, results.record["study"]["title"])


def fit_html(fit: "Fit") -> str:
    rows = [
        ["Tests", str(fit.n)],
        ["Programmes", str(fit.n_programmes)],
        ["Left-censored", str(fit.n_censored)],
    ]
    figures = {
        "Mean of the ratios": fit.mean,
        "COV of the ratios": fit.cov,
        "Scale of ln θ for a new member": fit.scale,
        "Share of the variance between programmes": fit.icc,
        "Stated deviation between programmes": fit.between_stated,
        "Median of θrc": fit.median_rc,
        "Scale of ln θrc": fit.scale_rc,
        "Scale between like specimens": fit.scale_test,
        "Correlation of ln θrc and ln θ": fit.correlation,
        "R-hat of the sampler": fit.r_hat,
    }
    notes = [f"{count} excluded: {reason}." for reason, count in fit.exclusions.items()]
    notes += [f"{count} with {rule}." for rule, count in fit.assumptions.items()]
    if fit.status == Status.OK:
        median = words.with_interval(fit.median, fit.median_low, fit.median_high)
        fractiles = (words.figure(x, 3) for x in (fit.characteristic, fit.design))
        rows += [
            ["Median (90% interval)", median],
            *([name, f"{x:.2f}"] for name, x in figures.items() if x is not None),
            ["Degrees of freedom", str(fit.dof)],
            ["5% and 0.1% fractiles", ", ".join(fractiles)],
        ]
    if fit.median_rc is not None:
        rows.append(["Controls", str(fit.n_controls)])
        rows += [
            [words.trend(x), words.with_interval(x["slope"], x["low"], x["high"])]
            for x in fit.trends
        ]
        notes.insert(0, "The ratios are of the total, and θ is that of the FRP's share.")
    if fit.covariate:
        slope = words.with_interval(fit.slope, fit.slope_low, fit.slope_high)
        rows.append([f"Slope on ln {fit.covariate}", slope])
        notes.insert(0, f"The fit holds at {fit.covariate} = {fit.covariate_centre:.3g}.")
    caption = f"{fit.model}, scheme {fit.scheme}, {fit.formulation}: θ = test / prediction"
    return _page(
        [_pairs(caption, rows, notes)], [f"no fit: {fit.reason}"] if fit.status != Status.OK else []
    )


def assessment_html(assessment: "Assessment") -> str:
    from reliab.reports.assessment import leaders, on_which_tests

    summary, record = assessment.summary, assessment.record
    overall = summary[(summary["by"] == "all") & (summary["level"] == "unfactored")]
    blocks = [
        Block(
            str(quantity),
            [
                [
                    row["model"] + (f" + {row['parent']}" if row["parent"] else ""),
                    str(row["n"]),
                    *(words.figure(row[name]) for name in ("q1", "median", "q3", "mean", "cov")),
                    words.percent(row["unsafe"]),
                ]
                for row in part.to_dict("records")
            ],
        )
        for quantity, part in overall.groupby("quantity", sort=False)
    ]
    notes = [
        *leaders(assessment),
        on_which_tests(assessment),
        *(
            f"The source of {name} is in doubt."
            for name in overall["model"].unique()
            if record["models"][name]["verification"] == "source in doubt"
        ),
        *(f"{text}." for text in words.assumed_inputs(assessment.record)),
        record["data"]["about"],
    ]
    table = Printed(
        "Test over prediction with no safety factors, by rising COV",
        ["Model", "n", "q1", "Median", "q3", "Mean", "COV", "Unsafe"],
        blocks,
        notes,
    )
    missing = (f"{model} is not assessed: {why}" for model, why in assessment.not_assessed.items())
    return _page([table], [*assessment.warnings, *missing])


def solution_html(s: "Solution") -> str:
    figures = {
        "COV of the sampled pf": (s.pf_cov, ".1%"),
        "pf by sampling": (s.pf_sampled, ".3e"),
        "pf is below, at 95%": (s.pf_upper, ".1e"),
        "pf is above, at 95%": (s.pf_lower, ".4g"),
        "β by FORM": (None if s.beta_form == s.beta else s.beta_form, "z.4f"),
    }
    rows = [
        *([name, shown(x, ".6g")] for name, x in (s.solved_for or {}).items()),
        ["β", shown(s.beta, "z.4f")],
        ["pf", shown(s.pf, ".4e")],
        ["Method", s.method],
        *([name, format(x, style)] for name, (x, style) in figures.items() if x is not None),
    ]
    titles = (
        "Variable",
        "Mean",
        "Deviation",
        "Design value",
        "α",
        "",
        "",
        "Sobol, first",
        "Sobol, total",
    )
    header, *each = answers.variable_rows(s, titles)
    return _page(
        [_pairs("", rows), Printed("", header, [Block("", each)])],
        [
            *(["not converged: there is no trustworthy estimate"] if not s.converged else []),
            *s.warnings,
        ],
    )


def calibration_html(c: "Calibration") -> str:
    rows = answers.factor_rows(c)
    rows.append(["Mean β", shown(c.beta_published, ".3f"), shown(c.beta_calibrated, ".3f")])
    notes = [
        f"The target β is {c.beta_target:g}, over {len(c.cases):,} cases by {c.method.upper()}.",
        f"Each factor {WORDS[c.objective]}.",
    ]
    return _page(
        [Printed(c.title, ["Factor", "Published", "Calibrated"], [Block("", rows)], notes)],
        [*([f"{c.status}: {c.reason}"] if c.status != Status.OK else []), *c.warnings],
    )
