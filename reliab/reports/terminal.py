"""Short plain text for standard output."""

from collections.abc import Iterator
from textwrap import fill

import pandas as pd

from reliab.engine.calibration.objectives import LEAST_SQUARES, WORDS
from reliab.engine.status import Status
from reliab.factors.verdicts import Keeps
from reliab.io.formats import WIDTH, aligned, counted
from reliab.reports import evidence, findings, run_tables, words
from reliab.tasks.run.results import Results
from reliab.uncertainty.summary import Fit


def first_findings(table: pd.DataFrame) -> str:
    """While the rest of a run is solved."""
    rows: list[str | list[str]] = [
        [
            f"{row['model']}, {row['scheme']}",
            findings.FINDINGS[row["finding"]] + ", provisional" * row["provisional"],
            f"Δβ {findings.signed(row['delta_beta'], row['delta_low'], row['delta_high'])}",
        ]
        for row in table.dropna(subset="delta_beta").to_dict("records")
    ]
    return aligned([*rows, "FORM is now checked by other methods, and the report follows."])


def run_text(results: Results) -> str:
    """The findings, and then each guide against its code's target."""
    table = findings.printed(results)
    rows: list[str | list[str]] = [table.header]
    for block in table.blocks:
        rows += [block.heading, *block.rows]
    *summary, terms = table.notes
    reasons = (f"{x.name}: {x.reason}" for x in findings.rules(results) if x.outcome != Keeps.HOLDS)
    return "\n\n".join(
        [
            "\n".join(fill(text, WIDTH) for text in (table.caption, *summary)),
            aligned(rows),
            *filter(None, ["\n".join(fill(x, WIDTH, subsequent_indent="  ") for x in reasons)]),
            fill(terms, WIDTH),
            f"Against the code's target\n{_verdict_table(results)}",
        ]
    )


def _verdict_table(results: Results) -> str:
    several = results.factors["formulation"].nunique() > 1
    header = ["tests/prog.", "published", "beta", "no FRP", "for code target", "verdict"]
    rows: list[str | list[str]] = [["scheme", *(["formulation"] if several else []), *header]]
    for model, pairs in words.by_guide(results):
        code = pairs[0][0]
        heading = model if several else f"{model}, {code['formulation']}"
        rows += [
            "",
            f"{heading}: {code['factor']}; target beta {code['beta_target']:.2f}",
        ]
        rows += [
            [
                code["scheme"] if code["best_supported"] else "",
                *([code["formulation"]] if several else []),
                f"{code['n']}/{code['n_programmes']}",
                f"{code['published']:.2f}",
                words.figure(code["beta_published"]),
                words.figure(code["beta_unstrengthened"]),
                words.for_the_target(code, "-"),
                words.VERDICTS[code["verdict"]],
            ]
            for code, _ in pairs
        ]
        for code in (code for code, _ in pairs if code["proposed_factors"]):
            name = f"{code['scheme']}, {code['formulation']}" if several else code["scheme"]
            rows.append(f"  proposed for {name}: {words.proposed(results.record, code)}")
        rows += [f"  {text}" for text in evidence.of_guide(results, model)]
        rows += [f"  {text}" for text in words.cautions(results.record["models"][model])]
        if changed := words.set_by_study(results, model):
            rows.append(f"  set by the study, not the guide: {', '.join(changed)}")
        if doubtful := words.unconfirmed(results, model):
            rows.append(f"  unconfirmed: {', '.join(doubtful)}")

    notes = "Factors have 90% intervals. A scheme's first formulation gives its finding. "
    notes += "No factor is advised where the members miss the target with no FRP too."
    notes += f" {words.VERDICT_RULE}"
    notes += "".join(
        f" {text}" for text in (*run_tables.basis(results), *run_tables.limits(results))
    )
    if (objective := results.record["study"]["objective"]) != LEAST_SQUARES:
        notes += f" Each factor {WORDS[objective]}."
    return f"{aligned(rows)}\n\n{fill(notes, WIDTH)}"


def model_list(catalogue: pd.DataFrame) -> str:
    blocks = []
    for model in catalogue.to_dict("records"):
        factors = (
            f"{name} = {words.factor_values(value)}"
            + (" (unconfirmed)" if name in model["unconfirmed"] else "")
            for name, value in model["factors"].items()
        )
        lines = [
            f"source: {model['source']}",
            f"factors: {'; '.join(factors)}",
            f"calibrates {model['calibrated']}, with {model['parent']} and {model['combination']}",
            f"inputs: {', '.join(model['inputs'])}",
            f"stated range: {'; '.join(model['validity']) or 'none'}",
            *(f"not covered: {reason}" for reason in model["not_covered"][:1]),
            f"{model['verification']}: {model['verified']}",
            *(f"note: {note}" for note in model["notes"]),
        ]
        body = (fill(line, WIDTH, initial_indent="  ", subsequent_indent="    ") for line in lines)
        blocks.append(
            "\n".join([f"{model['id']} ({model['limit_state']}): {model['title']}", *body])
        )
    return "\n\n".join(blocks)


def fit_summary(fit: Fit) -> str:
    programmes = counted(fit.n_programmes, "programme")
    rows: list[str | list[str]] = [
        f"{fit.model}, scheme {fit.scheme}, {fit.formulation}: theta = test / prediction",
        [
            "tests",
            f"{fit.n}, from {programmes}; {fit.n_censored} left-censored",
        ],
    ]
    if fit.status == Status.OK:
        rows += [
            ["mean, COV of the ratios", f"{fit.mean:.2f}, {fit.cov:.2f}"],
            [
                "median (90% interval)",
                words.with_interval(fit.median, fit.median_low, fit.median_high),
            ],
            ["variance between programmes", f"{words.figure(fit.icc)} of the whole"],
            [
                "ln theta of a new member",
                f"Student-t, scale {fit.scale:.2f}, {fit.dof} degrees of freedom",
            ],
        ]
        if fit.between_stated:
            rows.append(
                [
                    "too few programmes, so",
                    f"a deviation of {fit.between_stated:g} between them is assumed",
                ]
            )
        rows += _further(fit)
    rows += [f"  {count} excluded: {reason}" for reason, count in fit.exclusions.items()]
    rows += [f"  {count} with {rule}" for rule, count in fit.assumptions.items()]
    return aligned(rows)


def _further(fit: Fit) -> Iterator[list[str]]:
    def pair(characteristic: float | None, design: float | None) -> str:
        return f"{words.figure(characteristic, 3)}, {words.figure(design, 3)}"

    yield ["its 5% and 0.1% fractiles", pair(fit.characteristic, fit.design)]
    if fit.median_rc is not None:
        yield ["theta_rc: median, scale", f"{fit.median_rc:.2f}, {fit.scale_rc:.2f}"]
        yield ["controls; correlation", f"{fit.n_controls}; {fit.correlation:.2f}"]
        yield ["scale between like specimens", f"{fit.scale_test:.2f}"]
        yield ["sampler", f"converged, R-hat {fit.r_hat:.2f}"]
        for x in fit.trends:
            yield [
                f"slope of ln {x['of']} on {x['trend']}",
                words.with_interval(x["slope"], x["low"], x["high"]),
            ]
        return
    yield ["the same by EN 1990 D7", pair(fit.d7_characteristic, fit.d7_design)]
    d8 = f"b {fit.d8_b:.2f}, COV {fit.d8_cov:.2f}; unconfirmed"
    yield ["the same by D8", f"{pair(fit.d8_characteristic, fit.d8_design)} ({d8})"]
    if fit.covariate:
        slope = words.with_interval(fit.slope, fit.slope_low, fit.slope_high)
        yield [
            f"slope on ln {fit.covariate}",
            f"{slope}; the figures above are at {fit.covariate_centre:.3g}",
        ]
    for family in fit.distributions:
        misfit = f"AIC +{family['aic']:.1f}, Anderson-Darling {family['anderson_darling']:.2f}"
        yield [f"as {family['distribution']}", misfit]


def code_list(codes: pd.DataFrame) -> str:
    blocks = []
    for code in codes.to_dict("records"):
        factors = "; ".join(
            f"{n} = {x:g}" + (" (unconfirmed)" if n in code["unconfirmed"] else "")
            for n, x in code["factors"].items()
        )
        lines = [
            f"source: {code['source']}",
            f"factors: {factors}",
            code["verification"],
            *(f"note: {n}" for n in code["notes"]),
        ]
        blocks.append(
            "\n".join(
                [
                    code["id"],
                    *(fill(x, WIDTH, initial_indent="  ", subsequent_indent="    ") for x in lines),
                ]
            )
        )
    return "\n\n".join(blocks)


def working_text(rows: pd.DataFrame) -> str:
    """Explained predictions, one under the other."""
    blocks = []
    for row in rows.to_dict("records"):
        shown = {
            name: f"{x:.6g}" if isinstance(x, float) else str(x)
            for name, x in row.items()
            if pd.notna(x) and x != ""
        }
        blocks.append(aligned([[str(name), text] for name, text in shown.items()]))
    return "\n\n".join([*blocks, "The values of model and parent are in N, mm and MPa."])
