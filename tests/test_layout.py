"""Imports point one way: each part of the package may use only the parts below it."""

import ast
from pathlib import Path

import pytest

import nx_interdep

PACKAGE = Path(nx_interdep.__file__).parent
LEVELS = {
    "_core": 0,
    "_engines": 1,
    "_algorithms": 2,
    "_drawing": 3,
    "_reading": 3,
    "_generators": 3,
    "supply": 4,
    "_cli": 5,
}


def imports(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom) and node.level == 0:
            yield node.module
        elif isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)


def test_imports_point_down():
    checked = 0
    for path in PACKAGE.rglob("*.py"):
        part = path.relative_to(PACKAGE).parts[0].removesuffix(".py")
        for module in imports(path):
            assert not (part == "_engines" and module == "networkx"), path
            if part in LEVELS and module.startswith("nx_interdep."):
                used = module.split(".")[1]
                assert used == part or LEVELS[used] < LEVELS[part], f"{path} imports {module}"
                checked += 1
    assert checked > 100


def engines_used_by(folder):
    paths = (PACKAGE / "_engines" / folder).rglob("*.py")
    modules = {module for path in paths for module in imports(path)}
    prefix = "nx_interdep._engines."
    return [module.removeprefix(prefix).split(".") for module in modules if prefix in module]


def test_the_two_phases_share_no_code_with_the_search():
    used = {tuple(parts[:2]) for parts in engines_used_by("mutual/paper")}
    assert used == {("mutual", "paper"), ("mutual", "stages"), ("process", "child")}


@pytest.mark.parametrize(
    ("folder", "below"),
    [
        ("jit", []),
        ("drivers", []),
        ("process", []),
        ("mutual", ["drivers", "jit", "process"]),
        ("supply", ["drivers", "jit"]),
    ],
)
def test_models_share_the_drivers_and_know_nothing_of_each_other(folder, below):
    assert {parts[0] for parts in engines_used_by(folder)} == {folder, *below}
