"""Short plain text for standard output."""

from collections.abc import Iterator
from textwrap import fill

import pandas as pd

from reliab.engine.calibration.objectives import LEAST_SQUARES, WORDS
from reliab.engine.status import Status
from reliab.io.formats import WIDTH, aligned
from reliab.reports import evidence, words
from reliab.tasks.run.results import Results
from reliab.uncertainty.summary import Fit


def verdict_table(results: Results) -> str:
    several = results.factors["formulation"].nunique() > 1
    header = ["tests/prog.", "published", "beta", "for code target", "verdict", "for parent target"]
    rows: list[str | list[str]] = [["scheme", *(["formulation"] if several else []), *header]]
    for model, pairs in words.by_guide(results):
        code, bare = pairs[0][0], words.span(parent["beta_target"] for _, parent in pairs)
        heading = model if several else f"{model}, {code['formulation']}"
        rows += [
            "",
            f"{heading}: {code['factor']}; target beta {code['beta_target']:.2f} (code)"
            + (f", {bare} (parent)" if bare else ""),
        ]
        rows += [
            [
                code["scheme"] if code["best_supported"] else "",
                *([code["formulation"]] if several else []),
                f"{code['n']}/{code['n_programmes']}",
                f"{code['published']:.2f}",
                words.figure(code["beta_published"]),
                words.supported(code, "-"),
                words.VERDICTS[code["verdict"]],
                words.supported(parent, "-"),
            ]
            for code, parent in pairs
        ]
        for code in (code for code, _ in pairs if code["proposed_factors"]):
            name = f"{code['scheme']}, {code['formulation']}" if several else code["scheme"]
            rows.append(f"  proposed for {name}: {words.proposed(results.record, code)}")
        if several and (best := words.best_formulations(results, model)):
            rows.append(
                fill(
                    f"best-supported: {best}", WIDTH, initial_indent="  ", subsequent_indent="    "
                )
            )
        rows += [f"  {text}" for text in evidence.of_guide(results, model)]
        rows += [f"  {text}" for text in words.cautions(results.record["models"][model])]
        if changed := words.set_by_study(results, model):
            rows.append(f"  set by the study, not the guide: {', '.join(changed)}")
        if doubtful := words.unconfirmed(results, model):
            rows.append(f"  unconfirmed: {', '.join(doubtful)}")

    notes = "Supported factors have 90% intervals. The verdict is against the code target."
    notes += f" {words.VERDICT_RULE}"
    notes += "".join(f" {text}." for text in words.assumed_inputs(results.record))
    notes += "".join(f" {text}" for text in evidence.costs(results))
    if applied := results.record["study"]["filter"]:
        notes += f" The tests are filtered by {words.listed(applied)}."
    if (objective := results.record["study"]["objective"]) != LEAST_SQUARES:
        notes += f" Each factor {WORDS[objective]}."
    if reference := results.record["study"].get("resistance_model"):
        notes += f" The resistance of every member is that of {reference}."
    if about := results.record["data"]["about"]:
        notes += f" {about}"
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
    rows: list[str | list[str]] = [
        f"{fit.model}, scheme {fit.scheme}, {fit.formulation}: theta = test / prediction",
        ["tests", f"{fit.n}, from {fit.n_programmes} programmes; {fit.n_censored} left-censored"],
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
        yield ["scale within a programme", f"{fit.scale_test:.2f}"]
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
