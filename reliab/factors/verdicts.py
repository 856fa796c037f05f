"""The words in which a group's result is given."""

from reliab.engine.status import Word

KEYS = ["model", "scheme", "formulation"]
"""The columns that name a group in every table."""


class Verdict(Word):
    """Whether the members reach a target with the published factor."""

    SUPPORTED = "supported"
    NOT_SUPPORTED = "not_supported"
    UNDECIDED = "undecided"
    NONE = "none"


class Keeps(Word):
    """Whether an FRP rule keeps the safety of its concrete code: the column `finding`."""

    HOLDS = "holds"
    FALLS_SHORT = "falls_short"
    UNDECIDED = "undecided"
    NONE = "none"


class Challenge(Word):
    """What could overturn a finding."""

    ASSUMED_CONCRETE = "assumed_theta_rc"
    NO_TOLERANCE = "no_tolerance"
    OWN_SCHEME = "own_scheme"
    HEAVY = "heavy_frp"
