"""Moves on a timetable: attack a node sooner or later, spare it, or trade it for a neighbour.

An attack also delays by one every node that is lost after it. That price is read from a curve of
the nodes `standing` at each time, which holds for one sweep.
"""

from __future__ import annotations

import math
from typing import NamedTuple

from nx_interdep._core.common.arrays import Array
from nx_interdep._engines.jit.compiling import by_address, inlined, kernel, subroutine
from nx_interdep._engines.jit.random_numbers import below, uniform
from nx_interdep._engines.mutual.heuristic.ordering.timetable import TICK, Timetable, change, undo
from nx_interdep._engines.mutual.heuristic.shattering.peeling import REMOVED

_NOBODY = -1


class Sweep(NamedTuple):
    allowed: Array
    attack: Array  # as the sweep began
    standing: Array
    heat: float  # as a share of the price of an attack
    dice: Array


@kernel
def shuffle(table: Timetable, sweep: Sweep, steps: int, work: int) -> int:
    """Make `steps` moves, or as many as fit in about `work`; return how many are left."""
    table, sweep = by_address(table), by_address(sweep)
    dice, stop = sweep.dice, table.now.work + work
    while steps > 0 and table.now.work < stop:
        node = below(dice, len(table.fate))
        if below(dice, 3) > 0:
            node = sweep.attack[below(dice, len(sweep.attack))]
        room = -sweep.heat * (10 + _price(sweep, table.time[node])) * math.log(uniform(dice))
        table.now.changes = 0
        table.now.work += 40
        if _move(table, sweep, node, room) < 0:
            undo(table)
        steps -= 1
    return steps


@inlined
def _move(table: Timetable, sweep: Sweep, node: int, room: float) -> float:
    """Try something on `node`, and return what is left of `room` for the area to rise."""
    dice, layers, time = sweep.dice, len(table.start), table.time[node]
    if table.fate[node] != REMOVED:
        if layers == 1 or below(dice, 4) == 0:
            return _attack(table, sweep, node, time * math.sqrt(uniform(dice)), room)
        layer = (table.fate[node] + 1 + below(dice, layers - 1)) % layers
        return room - change(table, node, layer, 0.0, room)
    kind, layer, end = below(dice, 6), below(dice, layers), len(sweep.standing) - 2.0
    room += _price(sweep, time)
    if kind == 0:
        time += (2 * below(dice, 2) - 1) * end ** uniform(dice)
        return _attack(table, sweep, node, time, room) if 0 <= time <= end else -1.0
    if kind > 1:
        other = _tied_node(table, sweep, node, layer)
        if other == _NOBODY:
            return -1.0
        due = time if below(dice, 2) == 0 else end
        room = _attack(table, sweep, other, max(0.0, min(due, table.time[other] - 2 * TICK)), room)
    return room - change(table, node, layer, 0.0, room) if room > -math.inf else room


@subroutine
def _attack(table: Timetable, sweep: Sweep, node: int, time: float, room: float) -> float:
    if not sweep.allowed[node]:
        return -math.inf
    room -= _price(sweep, time)
    return room - change(table, node, REMOVED, time, room)


@inlined
def _price(sweep: Sweep, time: float) -> float:
    standing = sweep.standing
    whole = min(int(time), len(standing) - 2)
    return float(standing[whole] + (standing[whole + 1] - standing[whole]) * (time - whole))


@inlined
def _tied_node(table: Timetable, sweep: Sweep, node: int, layer: int) -> int:
    """Draw a neighbour that `node` would wait for or hold up."""
    side = below(sweep.dice, len(table.start))
    chosen, count = _NOBODY, 0
    table.now.work += 2 * table.start[side, node + 1] - 2 * table.start[side, node]
    for at in range(table.start[side, node], table.start[side, node + 1]):
        fate = table.fate[table.neighbors[at]] + 0
        if fate != REMOVED and side in (layer, fate):
            count += 1
            if below(sweep.dice, count) == 0:
                chosen = table.neighbors[at] + 0
    return chosen
