"""Imports point down the floors of the package, and never from one model to the other."""

import ast
from importlib.util import resolve_name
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
    "_precompile": 3,
    "supply": 4,
    "__init__": 5,
    "_cli": 6,
    "__main__": 7,
}
MODELS = {"mutual", "supply"}
# These alone bring the two models together.
FRONT_DOORS = {("__init__",), ("_precompile",), ("_cli", "parser")}


def imports(path, package):
    """Yield the full name of all that a file imports, as its parts."""
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom):
            module = resolve_name("." * node.level + (node.module or ""), package)
            yield from ((*module.split("."), alias.name) for alias in node.names)
        elif isinstance(node, ast.Import):
            yield from (tuple(alias.name.split(".")) for alias in node.names)


def every_import(root=PACKAGE):
    for path in root.rglob("*.py"):
        parts = path.relative_to(root).with_suffix("").parts
        package = ".".join(["nx_interdep", *parts[:-1]])
        yield from ((parts, used) for used in imports(path, package))


def faults(root):
    for parts, (top, *used) in every_import(root):
        if top == "networkx" and parts[0] == "_engines":
            yield "graphs in an engine"
        if top != "nx_interdep":
            continue
        floor = used[0] if used and used[0] in LEVELS else "__init__"
        if floor != parts[0] and LEVELS[floor] >= LEVELS[parts[0]]:
            yield f"{parts} imports upward: {used}"
        # The package's own names are those of the mutual model.
        models = {"mutual"} if floor == "__init__" else MODELS.intersection(used[:2])
        if not models <= set(parts[:2]) and parts not in FRONT_DOORS:
            yield f"{parts} imports from another model: {used}"


def test_imports_point_down_and_keep_the_models_apart():
    assert sum(used[0] == "nx_interdep" for _, used in every_import()) > 500
    assert list(faults(PACKAGE)) == []


@pytest.mark.parametrize(
    "floor", ["_core", "_engines", "_algorithms", "_drawing", "_reading", "_cli"]
)
def test_every_floor_has_the_same_shape_and_is_checked(floor, tmp_path):
    shared = {"drivers", "jit", "process"} if floor == "_engines" else {"common"}
    found = {path.stem for path in (PACKAGE / floor).iterdir() if not path.stem.startswith("__")}
    assert found - {"parser"} == shared | MODELS
    for number, (folder, line, fault) in enumerate(
        [
            ("mutual", "from ..supply.x import y", "another model"),
            ("supply", f"from nx_interdep.{floor} import mutual", "another model"),
            (min(shared), f"import nx_interdep.{floor}.supply.x", "another model"),
            ("mutual", "from nx_interdep.__main__ import main", "upward"),
        ]
    ):
        (place := tmp_path / str(number) / floor / folder).mkdir(parents=True)
        (place / "file.py").write_text(line)
        (message,) = faults(tmp_path / str(number))
        assert fault in message


def engines_used_by(*folder):
    return {
        used[2:]
        for parts, used in every_import()
        if parts[: 1 + len(folder)] == ("_engines", *folder) and used[1:2] == ("_engines",)
    }


def test_the_two_phases_share_no_code_with_the_search():
    used = {parts[:2] for parts in engines_used_by("mutual", "paper")}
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
