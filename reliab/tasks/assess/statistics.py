"""The statistics of test over prediction."""

import numpy as np
import pandas as pd

from reliab.spec import Array

CLASSES = (0.75, 1.0, 1.25, 1.75, 3.0)
PENALTIES = (10, 5, 2, 0, 1, 2)
"""Collins's demerit points, with the classes of Lima and Barros (2007), Table 3."""
FEWEST_FOR_A_TREND = 10, 4
"""Tests and programmes."""


def demerit_points(ratio: Array) -> int:
    return int(np.take(PENALTIES, np.searchsorted(CLASSES, ratio, side="right")).sum())


def describe(ratio: Array) -> dict[str, float]:
    quartiles = np.quantile(ratio, [0, 0.25, 0.5, 0.75, 1])
    return {
        "n": len(ratio),
        **dict(zip(("min", "q1", "median", "q3", "max"), quartiles, strict=True)),
        "mean": ratio.mean(),
        "cov": ratio.std(ddof=1) / abs(ratio.mean()) if len(ratio) > 1 and ratio.mean() else np.nan,
        "unsafe": (ratio < 1).mean(),
        "demerit": demerit_points(ratio),
        "demerit_per_test": demerit_points(ratio) / len(ratio),
    }


def trend(ratio: pd.Series, measure: pd.Series, programme: pd.Series) -> dict[str, float] | None:
    """Spearman's correlation, with a standard error that takes the programmes as independent."""
    known = ratio.notna() & np.isfinite(measure)
    x, y = (values[known].rank() - (known.sum() + 1) / 2 for values in (measure, ratio))
    groups = programme[known].nunique()
    if known.sum() < FEWEST_FOR_A_TREND[0] or not (x.any() and y.any()):
        return None
    x, y = x / np.sqrt((x**2).sum()), y / np.sqrt((y**2).sum())
    correlation = (x * y).sum()
    sums = (x * (y - correlation * x)).groupby(programme[known]).sum()
    enough = groups >= FEWEST_FOR_A_TREND[1]
    error = np.sqrt((sums**2).sum() * groups / (groups - 1)) if enough else np.nan
    return {"n": int(known.sum()), "spearman": correlation, "se": error}
