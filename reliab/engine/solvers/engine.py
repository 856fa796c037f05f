"""The operations from which every analysis is built, by the batched solvers or by OpenTURNS."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

from reliab.engine.solvers import branches, sampling, sorm, subset
from reliab.engine.solvers.batch import Batch
from reliab.engine.solvers.form import FormResult, Search
from reliab.engine.solvers.sampling import Budget, Estimate, Proposal, Stream
from reliab.errors import InputError, unknown
from reliab.spec import Array

BATCHED, OPENTURNS = ENGINES = ("reliab", "openturns")


@dataclass(frozen=True)
class Engine:
    name: str
    form: Search
    sorm: Callable[[Batch, FormResult], Array]
    crude: Callable[[Batch, Budget, Stream], Estimate]
    importance: Callable[[Batch, Proposal, Budget, Stream], Estimate]
    subset: Callable[[Batch, float, Budget, Stream], Estimate]


def check_engine(name: str) -> str:
    if name not in ENGINES:
        raise InputError(unknown("engine", name, ENGINES))
    return name


def engine_named(name: str) -> Engine:
    if check_engine(name) == BATCHED:
        return Engine(
            name,
            branches.nearest_form,
            sorm.sorm,
            sampling.crude,
            sampling.importance,
            subset.subset,
        )
    # OpenTURNS takes 100 MB and half a second, so it loads only where it runs.
    from reliab.engine.solvers.openturns import approximation, simulation

    def uncut(operation: Any) -> Callable[..., Any]:
        return lambda batch, *others: operation(batch.standardised(), *others)

    others = approximation.sorm, simulation.crude, simulation.importance, simulation.subset
    search = partial(branches.on_nearest_branch, uncut(approximation.form))
    return Engine(name, search, *map(uncut, others))
