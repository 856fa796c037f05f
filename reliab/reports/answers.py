"""A solved problem and a calibration as short plain text."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from reliab.engine.calibration.objectives import WORDS
from reliab.io.formats import aligned, shown

if TYPE_CHECKING:
    import pandas as pd

    from reliab.engine.calibration.calibrate import Calibration
    from reliab.engine.problems.solution import Solution

_METHODS = {
    "form": "FORM",
    "sorm": "SORM (Hohenbichler)",
    "mc": "crude Monte Carlo",
    "is": "importance sampling",
    "subset": "subset simulation",
}


def solution_text(s: "Solution") -> str:
    method = _METHODS.get(s.method, s.method) + (" in OpenTURNS" if s.engine == "openturns" else "")
    pf = shown(s.pf, ".4e")
    if s.pf_sampled is not None:
        method += f", confirmed by sampling ({s.pf_sampled:.3e}, COV {shown(s.pf_cov, '.1%')})"
    elif s.pf_cov is not None:
        pf += f", COV {s.pf_cov:.2%}"
    if s.pf_upper is not None:
        pf = f"below {s.pf_upper:.1e}, at 95%"
    rows: list[str | list[str]] = [
        *([name, shown(value, ".6g")] for name, value in (s.solved_for or {}).items()),
        ["beta", shown(s.beta, "z.4f")],
        ["pf", pf],
        ["method", method + (", NOT CONVERGED" if not s.converged else "")],
    ]
    if s.beta_sorm:
        each = (f"{shown(beta, '.4f')} ({name.title()})" for name, beta in s.beta_sorm.items())
        rows.append(["SORM beta", ", ".join(each)])
    if s.beta_form is not None and s.beta_form != s.beta:
        rows.append(["FORM beta", f"{s.beta_form:.4f}"])
    if len(s.design_points) > 1:
        each = (
            f"{p['beta']:.4f}" + (f" ({p['mode']})" if p["mode"] else "") for p in s.design_points
        )
        rows.append(["design points at", ", ".join(each)])
    rows.append(["evaluations", f"{s.evaluations:,}"])

    titles: tuple[str, ...] = (
        "variable",
        "mean",
        "std",
        "design value",
        "alpha",
        "dbeta/dmean",
        "dbeta/dstd",
    )
    titles += "Sobol first", "Sobol total"
    return f"{aligned(rows)}\n\n{aligned(variable_rows(s, titles))}"


def variable_rows(s: "Solution", titles: Sequence[str]) -> list[list[str]]:
    """A header, then each variable: in the columns that have `titles`, less the empty ones."""
    columns = (
        (s.mean, "z.5g"),
        (s.std, ".5g"),
        (s.design_point, "z.5g"),
        (s.alpha, "z.3f"),
        (s.dbeta_dmean, "z.4g"),
        (s.dbeta_dstd, "z.4g"),
        (s.sobol_first, ".2f"),
        (s.sobol_total, ".2f"),
    )
    known = {t: (x, style) for t, (x, style) in zip(titles[1:], columns, strict=True) if t and x}
    rows = [[name, *(shown(x[name], style) for x, style in known.values())] for name in s.mean]
    return [[titles[0], *known], *rows]


def variable_table(s: "Solution") -> "pd.DataFrame":
    """Which variables matter, the foremost first."""
    import pandas as pd

    names = "mean", "std", "design_point", "alpha", "dbeta_dmean", "dbeta_dstd"
    columns = {name: getattr(s, name) for name in (*names, "sobol_first", "sobol_total")}
    table = pd.DataFrame({name: x for name, x in columns.items() if x}, dtype=float)
    if s.alpha:
        table.insert(4, "alpha_squared", table["alpha"] ** 2)
        table = table.sort_values("alpha_squared", ascending=False)
    return table.reset_index(names="variable")


def factor_rows(c: "Calibration") -> list[list[str]]:
    """Each factor with its published and its calibrated value."""
    return [
        [
            row["factor"],
            f"{row['published']:.3f}",
            shown(row["calibrated"], ".3f") if row["free"] else "held",
        ]
        for row in c.factors.to_dict("records")
    ]


def calibration_text(c: "Calibration") -> str:
    rows: list[str | list[str]] = [["", "published", "calibrated"], *factor_rows(c)]
    rows.append(["mean beta", shown(c.beta_published, ".3f"), shown(c.beta_calibrated, ".3f")])
    for title, pick in (("lowest beta", "min"), ("highest beta", "max")):
        ends = (
            c.cases[k].agg(pick) if k in c.cases else None
            for k in ("beta_published", "beta_calibrated")
        )
        rows.append([title, *(shown(end, ".3f") for end in ends)])
    notes = [
        f"Target beta {c.beta_target:g}, over {len(c.cases):,} cases by {_METHODS[c.method]}.",
        f"Each factor {WORDS[c.objective]}.",
        f"Importance sampling of some cases differs by {shown(c.sampling_difference, '+.3f')} "
        "in beta on average.",
    ]
    return "\n".join([*filter(None, [c.title]), "", aligned(rows), "", *notes]).lstrip("\n")
