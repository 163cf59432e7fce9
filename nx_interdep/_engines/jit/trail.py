"""Checkpoints of a state that saves each node to a trail, once per epoch, before changing it.

The state has the numbers `now.epoch`, which is negative outside a checkpoint, and `now.trail`.
"""

from __future__ import annotations

from typing import Any

from nx_interdep._engines.jit.compiling import inlined


@inlined
def checkpoint(state: Any) -> int:
    """Return a mark to roll back to. The trail must have room for every node once more."""
    state.now.epoch = abs(state.now.epoch) + 1
    return int(state.now.trail)


@inlined
def commit(state: Any) -> None:
    """Keep all changes, and close every checkpoint."""
    state.now.epoch = -abs(state.now.epoch)
    state.now.trail = 0
