"""The package keeps the shape that reliab/README.md describes."""

import ast
from collections import Counter
from graphlib import TopologicalSorter
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
FOR_MODELS = {"errors", "version", "spec", "trace", "roots", "modes"}
LAYERS = [
    "io",
    "engine",
    "data",
    "guides",
    "uncertainty",
    "factors",
    "tasks",
    "reports",
    "api",
    "app",
    "cli",
]
SHOWING = {"write", "plot", "_repr_html_"}
"""A result's methods that may reach the reports when they are called."""


def modules(folder):
    for path in sorted((ROOT / folder).rglob("*.py")):
        name = ".".join(path.relative_to(ROOT).with_suffix("").parts)
        yield name.removesuffix(".__init__"), ast.parse(path.read_text("utf-8"))


TREES = dict(modules("reliab"))


def imports(node):
    """The modules of reliab that are imported anywhere within it."""
    if isinstance(node, ast.ImportFrom) and (node.module or "").split(".")[0] == "reliab":
        for name in (f"{node.module}.{alias.name}" for alias in node.names):
            yield name if name in TREES else node.module
    elif isinstance(node, ast.Import):
        yield from (alias.name for alias in node.names if alias.name.startswith("reliab."))
    for child in ast.iter_child_nodes(node):
        found = imports(child)
        shows = isinstance(child, ast.FunctionDef) and child.name in SHOWING
        yield from (name for name in found if not (shows and name.startswith("reliab.reports")))


def level(module):
    part = module.split(".")[1]
    return -1 if part in FOR_MODELS else LAYERS.index(part)


@pytest.mark.parametrize("module", [m for m in TREES if m not in ("reliab", "reliab.__main__")])
def test_a_layer_imports_only_from_those_before_it(module):
    assert [name for name in imports(TREES[module]) if level(name) > level(module)] == []


def test_no_import_goes_in_a_circle():
    graph = {name: set(imports(tree)) - {name} for name, tree in TREES.items()}
    assert len(list(TopologicalSorter(graph).static_order())) == len(TREES)


def test_a_model_imports_only_what_is_promised_to_it():
    used = {name for _, tree in modules("models") for name in imports(tree)}
    assert {name.removeprefix("reliab.") for name in used} <= FOR_MODELS


def test_no_two_classes_share_a_name():
    nodes = (node for tree in TREES.values() for node in tree.body)
    counts = Counter(node.name for node in nodes if isinstance(node, ast.ClassDef))
    assert [name for name, count in counts.items() if count > 1] == []
