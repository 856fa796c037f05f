"""Finds the installed models and parent codes through the entry-point group `reliab.models`."""

from collections.abc import Iterable
from functools import cache
from importlib.metadata import entry_points
from types import ModuleType

from reliab.errors import InputError, unknown
from reliab.guides import own_models
from reliab.spec import LimitState, Model, ParentCode


@cache
def _entries() -> tuple[Model | ParentCode, ...]:
    """An entry point is a user's module, or a function that lists entries."""
    loaded = [(point, point.load()) for point in entry_points(group="reliab.models")]
    listed = [
        entry for _, found in loaded if not isinstance(found, ModuleType) for entry in found()
    ]
    listed.sort(key=lambda entry: not entry.limit_state.additive)  # shear leads every list
    states = [entry.limit_state for entry in listed]
    own = (
        own_models.from_names(vars(found), point.name, f"the plug-in {point.value}", states)
        for point, found in loaded
        if isinstance(found, ModuleType)
    )
    return *listed, *own


def limit_states() -> list[LimitState]:
    return list({entry.limit_state.name: entry.limit_state for entry in _entries()}.values())


def is_file(name: str) -> bool:
    return name.endswith(".py")


def all_models(files: Iterable[str] = (), limit_state: str | None = None) -> dict[str, Model]:
    models: dict[str, Model] = {}
    for model in (*_entries(), *map(find_model, files)):
        if isinstance(model, Model) and models.setdefault(model.id, model) is not model:
            raise InputError(
                f"{model.source}: there is already a model {model.id}. Give it another ID"
            )
    return {k: m for k, m in models.items() if limit_state in (None, m.limit_state.name)}


def all_parent_codes(limit_state: str | None = None) -> dict[str, ParentCode]:
    codes = (entry for entry in _entries() if isinstance(entry, ParentCode))
    return {code.id: code for code in codes if limit_state in (None, code.limit_state.name)}


def find_model(name: str) -> Model:
    """By its id, or from a user's Python file."""
    if is_file(name):
        return own_models.from_file(name, limit_states())
    models = all_models()
    if name not in models:
        raise InputError(unknown("model", name, models))
    return models[name]
