"""What both kinds of shattering keep: the attack, the cheapest one so far, and the temperature.

Every state is a sufficient attack. A move spares one node and attacks those that then stand in
the way, and Metropolis's test is on the cost alone.
"""

from __future__ import annotations

import math
from typing import Any, NamedTuple

import numpy as np

from nx_interdep._core.common.arrays import Array
from nx_interdep._engines.jit.compiling import inlined, scalars
from nx_interdep._engines.jit.random_numbers import below, uniform


class Ledger(NamedTuple):
    cost: Array
    attack: Array  # the first `now.count` are attacked, and cost `now.spent`
    best: Array  # the first `now.best_count` cost `now.best_spent`
    dice: Array
    now: Any


def new_ledger(cost: Array, attack: Array, cap: int, dice: Array) -> Ledger:
    """Return a ledger with all nodes in `attack`. The first moves try them from last to first."""
    n, spent = len(cost), float(cost.sum())
    now = scalars(
        cap=int(cap), count=n, spent=spent, best_count=n, best_spent=spent, recorded=0,
        untried=n, coldness=1.0, cooling=0.0, steps=0, work=0,
    )  # fmt: skip
    return Ledger(cost, attack.astype(np.int32), attack.astype(np.int32), dice, now)


@inlined
def pick(ledger: Ledger) -> int:
    """Return the place in the attack of the next node to try."""
    now = ledger.now
    if now.untried > 0:
        now.untried -= 1
        return int(now.untried)
    return below(ledger.dice, now.count)


@inlined
def allowance(ledger: Ledger, node: int) -> float:
    """Draw the most that may be paid for sparing `node`."""
    if ledger.now.untried > 0:
        return 0.0
    return float(ledger.cost[node] - math.log(uniform(ledger.dice)) / ledger.now.coldness)


@inlined
def strike_off(ledger: Ledger, place: int) -> None:
    now = ledger.now
    now.spent -= ledger.cost[ledger.attack[place]]
    now.count -= 1
    ledger.attack[place] = ledger.attack[now.count]


@inlined
def enter(ledger: Ledger, node: int) -> None:
    now = ledger.now
    ledger.attack[now.count] = node
    now.count += 1
    now.spent += ledger.cost[node]


@inlined
def end_step(ledger: Ledger, stop: int) -> bool:
    """Cool a little, and note a new best. Tell whether the slice goes on."""
    now = ledger.now
    now.steps -= 1
    now.coldness += now.cooling
    now.work += 8
    goes_on = now.steps > 0 and now.work < stop and now.count > 0
    # While nearly every move is a record, copying each would be most of the work.
    if now.spent < now.best_spent and (now.work > now.recorded + now.count or not goes_on):
        for i in range(now.count):
            ledger.best[i] = ledger.attack[i]
        now.best_count, now.best_spent, now.recorded = now.count, now.spent, now.work
    return bool(goes_on)
