"""What a release offers to programs: `python surface.py > surface.json`, with that release."""

import dataclasses
import inspect
import json
from importlib import import_module

import click

import reliab
from reliab.cli.common import app

FOR_MODELS = ("errors", "version", "spec", "trace", "roots", "modes")


def arguments(function):
    """Each as its name, its kind and its default."""
    return [
        [p.name, p.kind.name, "required" if p.default is p.empty else repr(p.default)]
        for p in inspect.signature(function).parameters.values()
        if not p.name.startswith("_")
    ]


def described(thing):
    if inspect.isclass(thing) and issubclass(thing, Exception):
        return {"arguments": [], "members": [base.__name__ for base in thing.__mro__]}
    if inspect.isclass(thing):
        fields = dataclasses.fields(thing) if dataclasses.is_dataclass(thing) else ()
        names = {*dir(thing), *(field.name for field in fields)}
        members = sorted(n for n in names if not n.startswith("_") or n == "_repr_html_")
        return {"arguments": arguments(thing), "members": members}
    return {"arguments": arguments(thing), "members": []}


def commands(group, path=()):
    for name, command in group.commands.items():
        if isinstance(command, click.Group):
            yield from commands(command, (*path, name))
        else:
            yield " ".join((*path, name)), [flag for p in command.params for flag in p.opts]


def surface():
    objects = {f"reliab.{name}": getattr(reliab, name) for name in reliab.__all__}
    constants = []
    for module in map(import_module, (f"reliab.{name}" for name in FOR_MODELS)):
        for name, thing in vars(module).items():
            if name.startswith("_"):
                continue
            if callable(thing) and getattr(thing, "__module__", "") == module.__name__:
                objects[f"{module.__name__}.{name}"] = thing
            elif name.isupper() or name in ("Array", "Equation", "Verification"):
                constants.append(f"{module.__name__}.{name}")
    return {
        "objects": {name: described(thing) for name, thing in objects.items()},
        "constants": constants,
        "commands": dict(commands(app)),
        "models": list(reliab.models()["id"]),
        "parent_codes": list(reliab.parent_codes()["id"]),
        "databases": list(reliab.databases()["name"]),
    }


if __name__ == "__main__":
    for key, part in surface().items():
        print("{" if key == "objects" else ",", json.dumps(key), ":", json.dumps(part))
    print("}")
