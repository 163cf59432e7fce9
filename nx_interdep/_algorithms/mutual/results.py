"""Turn an engine's solution into a status line, or a checked attack."""

from __future__ import annotations

import numpy as np

from nx_interdep._core.common.arrays import Solution
from nx_interdep._core.common.budget import Budget
from nx_interdep._core.common.checks import internal_error
from nx_interdep._core.mutual.results import Attack
from nx_interdep._core.mutual.system import System
from nx_interdep._engines.mutual.stages import size_after


def describe_size(solution: Solution) -> str:
    return f"best size {solution.value:.0f}, bound {solution.lower_bound:.0f}"


def attack_result(system: System, budget: Budget, solution: Solution) -> Attack:
    """Top the attack up to the number of nodes asked for, and measure it with a fresh cascade."""
    spare = np.flatnonzero(budget.prices.protecting(solution.nodes).allowed)
    nodes = np.append(solution.nodes, spare[: max(0, budget.nodes - len(solution.nodes))])
    size, bound = size_after(system.layers, nodes), int(solution.lower_bound)
    if size < bound:
        raise internal_error(f"Size {bound} was proved the least, yet an attack reaches {size}")
    return Attack(set(system.labels(nodes)), size, bound, size == bound)
