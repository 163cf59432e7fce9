"""What the rankings of both models share: their options, and their result."""

from __future__ import annotations

import math
import warnings
from collections.abc import Callable, Hashable
from typing import Any

from nx_interdep._core.common.arrays import Array, node_array
from nx_interdep._core.common.checks import real_number, whole_number
from nx_interdep._core.common.ranking import Ranking
from nx_interdep._engines.drivers.ranking import Standings, Wanted

LONGEST_RANKING = 10_000


def wanted(count: Any, within: Any) -> Wanted:
    """Check the options. With no count, one more than the limit shows whether that cut it short."""
    if count is not None and whole_number(count, "count", 1) > LONGEST_RANKING:
        raise ValueError(
            f"count is {count}, but a ranking holds at most {LONGEST_RANKING:,} attacks: lower it."
        )
    return Wanted(
        LONGEST_RANKING + 1 if count is None else int(count),
        math.inf if within is None else real_number(within, "within"),
    )


def describe_standings(standings: Standings) -> str:
    if not standings.entries:
        return "no attack yet"
    entries = standings.entries
    return f"{len(entries)} attacks leave {entries[0].value:.6g} to {entries[-1].value:.6g}"


def ranking_result(
    standings: Standings,
    labels: Callable[[Array], list[Any]],
    attack: Callable[[set[Hashable], float, float], Any],
) -> Ranking:
    """Make each entry an `attack`, from its members, its value and the lower bound."""
    entries, complete = standings.entries[:LONGEST_RANKING], standings.complete
    if len(standings.entries) > LONGEST_RANKING:
        complete = False
        warnings.warn(
            f"More than {LONGEST_RANKING:,} attacks qualify, so the ranking stops there. Give "
            "count or a lower within.",
            stacklevel=4,
        )
    members = tuple(tuple(labels(node_array(entry.nodes))) for entry in entries)
    attacks = (
        attack(set(names), entry.value, standings.lower_bound)
        for entry, names in zip(entries, members, strict=True)
    )
    return Ranking(tuple(attacks), complete, members)
