"""Checks of the numbers and options that users pass."""

from __future__ import annotations

from collections.abc import Collection, Hashable, Iterable, Sequence
from itertools import islice
from numbers import Integral, Real
from typing import Any

import networkx as nx


def whole_number(value: Any, name: str, least: int = 0) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral):
        raise TypeError(f"{name} must be an integer, not {value!r}.")
    if int(value) < least:
        raise ValueError(f"{name} must be at least {least}, not {value}.")
    return int(value)


def real_number(value: Any, name: str) -> float:
    """Return `value` as a float that is zero or more."""
    if isinstance(value, bool) or not isinstance(value, Real):
        raise TypeError(f"{name} must be a number, not {value!r}.")
    if not float(value) >= 0:
        raise ValueError(f"{name} must be zero or more, not {value}.")
    return float(value)


def one_of(value: Any, name: str, choices: Collection[str]) -> str:
    if not isinstance(value, str) or value not in choices:
        raise ValueError(f"{name} must be one of {', '.join(map(repr, choices))}, not {value!r}.")
    return value


def refuse(method: str, **options: Any) -> None:
    """Raise if any of `options`, which `method` cannot honour, is given."""
    for name, value in options.items():
        if value is not None:
            raise ValueError(
                f'method="{method}" cannot honour {name}: drop it or change the method.'
            )


def check_flag(value: Any, name: str) -> None:
    if not isinstance(value, bool):
        raise TypeError(f"{name} must be True or False, not {value!r}.")


def internal_error(contradiction: str) -> RuntimeError:
    return RuntimeError(f"{contradiction}. This is a bug: please report it with the input.")


def random_source(seed: Any) -> Any:
    """Return a ``random.Random`` for anything that NetworkX takes as a seed."""
    return nx.utils.create_py_random_state(int(seed) if isinstance(seed, Integral) else seed)


def seed_number(seed: Any) -> int:
    """Draw the one integer from which an engine makes all its random choices."""
    return int(random_source(seed).random() * 2**53)


def name_some(nodes: Sequence[Hashable], shown: int = 3) -> str:
    """Show the first few of `nodes`, for a message."""
    more = f" and {len(nodes) - shown} more" if len(nodes) > shown else ""
    return ", ".join(map(repr, islice(nodes, shown))) + more


def did_you_mean(node: Any, nodes: Iterable[Hashable]) -> str:
    """Offer the node that differs only in type, like 1 and '1', for the end of a message."""
    twin = next((known for known in nodes if str(known) == str(node)), None)
    return "" if twin is None else f" Did you mean {twin!r}?"
