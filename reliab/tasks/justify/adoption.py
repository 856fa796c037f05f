"""From the factor that reaches the target to the one that an engineer may adopt.

Where the FRP matters little, the target is met by the margins of the concrete and the loads, and
the bespoke factor may credit the FRP with more than it has. So it is adopted only within limits.
"""

import math

import numpy as np
from scipy.optimize import brentq

from reliab.spec import Array
from reliab.tasks.justify.bespoke import Bespoke
from reliab.uncertainty.updating import moved


def adopted(found: Bespoke) -> tuple[float, str]:
    """To two decimals on the safe side, or NaN; with the limit that governs, if one does."""
    search, published = found.solver.search, found.group.members.published
    if not found.strictness < np.inf:
        return np.nan, ""
    median = float(np.exp(found.updating.after.mu))
    each = np.exp(moved(found.group.thetas, found.updating.after.fitted()["theta"])["theta"].mu)
    limits = {
        "": found.strictness,
        "a laxer one would raise the model's own prediction": min(0, search.strictness(published)),
        f"a laxer one would credit more than the median θ of {median:.2f}": min(
            matching(found, each), search.grid(2)[1]
        ),
    }
    why = max(limits, key=lambda text: limits[text])
    rounded = math.ceil if search.higher_is_safer else math.floor
    return rounded(round(100 * search.factor(limits[why]), 6)) / 100, why


def matching(found: Bespoke, theta: Array | float) -> float:
    """The strictness at which no member is credited with more than θ times its prediction.

    It is infinite beyond the bounds.
    """
    members, search = found.group.members, found.solver.search
    if members.guide.model.observed:  # θ is then not that of the resistance
        return -np.inf

    def excess(strictness: float) -> float:
        factor = search.factor(strictness)
        if members.resistance.for_own_tests.of_the_share:
            return np.max(np.nan_to_num(members.credit(factor)) - theta)
        return (found.solver.design(factor) / members.own.whole(members.nominal) - theta).max()

    lax, strict = search.grid(2)
    if excess(lax) <= 0:
        return -np.inf
    return np.inf if excess(strict) >= 0 else brentq(excess, lax, strict)
