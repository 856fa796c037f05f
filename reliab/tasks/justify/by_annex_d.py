"""What EN 1990 Annex D makes of the project's tests alone, and the factor that would match it."""

from typing import Any

import numpy as np
import pandas as pd
from scipy.special import ndtri

from reliab.tasks.justify.adoption import matching
from reliab.tasks.justify.bespoke import Bespoke
from reliab.uncertainty.annex_d import CHARACTERISTIC, DESIGN, k_n

FEWEST_FOR_A_DESIGN_VALUE = 4
"""With V unknown, the annex's table starts there, and at 3 for a characteristic value."""
COLUMNS = ["V", "s", "kn", "characteristic", "kdn", "design", "factor"]


def by_annex_d(found: Bespoke) -> pd.DataFrame:
    """With V unknown, and with V known: the database's within a programme, or the tests' own if
    that is larger."""
    updating, n = found.updating, found.updating.n
    rows: list[tuple[Any, ...]] = []
    own = np.nan_to_num(updating.deviation)
    if n >= FEWEST_FOR_A_DESIGN_VALUE - 1 and own > 1e-6:
        kdn = k_n(n, DESIGN) if n >= FEWEST_FOR_A_DESIGN_VALUE else np.nan
        rows.append(("unknown", own, k_n(n, CHARACTERISTIC), kdn))
    if n:
        k = -ndtri([CHARACTERISTIC, DESIGN]) * np.sqrt(1 + 1 / n)
        rows.append(("known", max(float(updating.before.within), own), *k))
    table = []
    for name, s, kn, kdn in rows:
        characteristic, design = np.exp(updating.mean - np.array([kn, kdn]) * s)
        strictness = matching(found, design) if np.isfinite(design) else np.nan
        factor = found.solver.search.result(strictness)
        table.append((name, s, kn, characteristic, kdn, design, factor))
    return pd.DataFrame(table, columns=COLUMNS)
