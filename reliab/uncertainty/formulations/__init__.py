"""The formulations: each says what θ is fitted against, and how θ then acts on a resistance.

A new one is a subclass of `Formulation` in a file of its own, listed in `FORMULATIONS`.
"""

from reliab.spec import Model
from reliab.uncertainty.formulations.base import Formulation
from reliab.uncertainty.formulations.component import Component
from reliab.uncertainty.formulations.joint import Joint
from reliab.uncertainty.formulations.total import Total

__all__ = ["FORMULATIONS", "Formulation", "Total", "formulations_of", "leading", "usual"]

FORMULATIONS: dict[str, type[Formulation]] = {x.name: x for x in (Component, Total, Joint)}


def usual(model: Model) -> type[Formulation]:
    """The one that sets the model's own result beside the tests."""
    return Component if model.limit_state.additive and Component.suits(model) else Total


def formulations_of(model: Model) -> dict[str, type[Formulation]]:
    """Those that suit a model, with the usual one first."""
    return {x.name: x for x in (usual(model), *FORMULATIONS.values()) if x.suits(model)}


def leading(model: Model) -> type[Formulation]:
    """The one that gives the model's findings, wherever the tests allow it."""
    return max(formulations_of(model).values(), key=lambda kind: kind.judges_the_frp)
