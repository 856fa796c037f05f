"""Properties measured on site, in place of their priors.

Each is lognormal with the mean of its measurements' logarithms. Its deviation is theirs or the
prior's, whichever is larger, times √(1 + 1/n): EN 1990 Annex D with a known COV.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from reliab.errors import KeyFault, unknown
from reliab.guides.study.schema import Prior, is_positive
from reliab.io import units
from reliab.spec import Array, LimitState

FEWEST, FARTHEST = 3, 2.0
"""The measurements needed, and the ratio to a member's own value that is taken for a mistake."""


@dataclass(frozen=True)
class Measured:
    name: str
    header: str
    """The usual one, in whose unit are the figures below."""
    size: float
    values: list[float]
    median: float
    own_deviation: float
    deviation: float
    """Of the logarithm: of the measurements, and as used."""

    @property
    def characteristic(self) -> float:
        return self.median * np.exp(-1.645 * self.deviation)

    @property
    def is_strength(self) -> bool:
        return self.name.startswith("f")

    @property
    def nominal(self) -> float:
        """For a member that gives none. Only strengths are taken at a fractile."""
        return self.characteristic if self.is_strength else self.median

    def prior(self, nominal: Array) -> Prior:
        """The same distribution for every member, whatever its nominal value."""
        mean = self.median * np.exp(self.deviation**2 / 2) * self.size
        if not (np.abs(np.log(mean / np.maximum(nominal, 1e-300))) < np.log(FARTHEST)).all():
            raise KeyFault(
                f"site.{self.header}", "is over twice or under half a member's own value"
            )
        return Prior(
            distribution="lognormal",
            cov=min(float(np.sqrt(np.expm1(self.deviation**2))), 1.0),
            bias=[[x, float(mean / x)] for x in np.unique(nominal).tolist()],
            source=f"{len(self.values)} measurements on site",
        )


def measurements(
    site: Mapping[str, Any], limit_state: LimitState, priors: Mapping[str, Prior]
) -> list[Measured]:
    quantities = {name: limit_state.quantities[name] for name in limit_state.random}
    found: dict[str, Measured] = {}
    for header, values in site.items():
        key, (name, size, _) = (
            f"site.{header}",
            units.Headers(quantities).read(header) or ("", 0, 0),
        )
        if not size:
            usual = (units.usual_header(*item)[0] for item in quantities.items())
            raise KeyFault(key, unknown("property", header, usual))
        if name in found:
            raise KeyFault(key, f"{name} is given twice")
        if (
            not isinstance(values, list)
            or len(values) < FEWEST
            or not all(map(is_positive, values))
        ):
            raise KeyFault(key, f"should be a list of {FEWEST} or more measurements, each positive")
        for fault in filter(None, (units.outside_range(x, quantities[name], size) for x in values)):
            raise KeyFault(key, fault)
        own_header, unit = units.usual_header(name, quantities[name])
        given = np.array(values) * size / unit
        own = float(np.log(given).std(ddof=1))
        least = np.sqrt(np.log1p(priors[name].cov ** 2)) if name in priors else 0.0
        deviation = max(own, float(least)) * np.sqrt(1 + 1 / len(given))
        median = float(np.exp(np.log(given).mean()))
        found[name] = Measured(name, own_header, unit, given.tolist(), median, own, deviation)
    return list(found.values())
