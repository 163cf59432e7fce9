"""The option `columns`: which columns of a table hold the links."""

from collections.abc import Iterable, Mapping
from typing import Any

from ..common.header import layer_columns, named

# A name or a position for each role that the user gave. None says that there is no layer column.
Columns = dict[str, str | None]

ROLES = ("layer", "source", "target", "source_layer", "target_layer")
_OTHER_NAMES = {"from": "source", "to": "target", "u": "source", "v": "target"}
_BY_COUNT = {
    2: ("source", "target"),
    3: ("layer", "source", "target"),
    4: ("source", "source_layer", "target", "target_layer"),
}


def chosen_columns(columns: Any) -> Columns | None:
    if columns is None:
        return None
    if isinstance(columns, str) or not isinstance(columns, Iterable):
        raise TypeError(
            f"columns must be a list or a mapping, as in ['From', 'To'], not {columns!r}."
        )
    if not isinstance(columns, Mapping):
        names = list(map(str, columns))
        if len(names) not in _BY_COUNT:
            raise ValueError(
                "columns must be [FROM, TO], [LAYER, FROM, TO] or "
                f"[FROM, ITS_LAYER, TO, ITS_LAYER], not {names}."
            )
        if len(names) == 3 and layer_columns(names) == [2]:
            names = [names[2], *names[:2]]
        columns = dict(zip(_BY_COUNT[len(names)], names, strict=True))
    chosen = {
        _OTHER_NAMES.get(role, role): None if name is None else str(name)
        for role, name in columns.items()
    }
    if unknown := [role for role in chosen if role not in ROLES]:
        raise ValueError(f"columns has the role {unknown[0]!r}: choose among {', '.join(ROLES)}.")
    for first, second in ("source", "target"), ("source_layer", "target_layer"):
        if (chosen.get(first) is None) != (chosen.get(second) is None):
            raise ValueError(f"columns must give both {first} and {second}, or neither.")
    given = [name for name in chosen.values() if name is not None]
    if len(set(given)) < len(given):
        raise ValueError(f"columns gives one column two roles: {given}.")
    return chosen or None


def are_positions(columns: Columns) -> bool:
    names = [name for name in columns.values() if name is not None]
    return bool(names) and all(name.isdecimal() and len(name) < 9 for name in names)


def find_named(columns: Columns, fields: list[str]) -> dict[str, int] | None:
    """Return where each chosen column is, if `fields` is a header that has them all."""
    found = {role: named(fields, [name]) for role, name in columns.items() if name is not None}
    if not found or not all(found.values()):
        return None
    return {role: places[0] for role, places in found.items()}
