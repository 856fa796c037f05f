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


class RestsOn(Word):
    """What stands behind a θ: the column `evidence`."""

    PROGRAMMES = "programmes"
    FEW_PROGRAMMES = "few_programmes"
    NO_PROGRAMME = "no_programme"
    INFERRED_SERIES = "inferred_series"
    UPDATED = "updated"
    PRIOR = "prior"
