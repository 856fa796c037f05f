"""Why a fit or a search has, or has not, a result."""

from enum import StrEnum


class Word(StrEnum):
    """One of a fixed set of words. In files and on the screen it is that word and no more."""

    def __repr__(self) -> str:
        return repr(self.value)


class Status(Word):
    OK = "ok"
    UNREACHABLE = "unreachable"
    """No factor within the bounds is strict enough."""
    ALWAYS_MET = "always_met"
    """Every factor within the bounds is."""
    AT_BOUND = "at_bound"
    """A design value lies beyond the bounds of its factor."""
    UNDETERMINED = "undetermined"
    """A free factor governs no design."""
    NOT_CONVERGED = "not_converged"
    NOT_IDENTIFIED = "not_identified"
    """What is known cannot tell two unknowns apart."""
    TOO_FEW = "too_few_tests"
    PRIOR = "prior"
    """The tests are too few for a fit, and the study states a distribution in its place."""
    OUT_OF_SCOPE = "out_of_scope"
    """The model has no equation for these members."""
    NO_PARENT = "no_parent"
    """There is no unstrengthened member to compare with."""
