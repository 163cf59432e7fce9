"""The compiled engines' front door. Each function yields ever better solutions."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from nx_interdep._core.arrays import Layers, Solution, node_array
from nx_interdep._core.budget import Prices
from nx_interdep._engines.exact.minimize import minimize
from nx_interdep._engines.heuristic.annealing import Annealing, Effort, SizeAnnealing
from nx_interdep._engines.stages import run_stages


def worst_attack(
    layers: Layers, prices: Prices, budget: float, effort: Effort
) -> Iterator[Solution]:
    """Minimise size within `budget`, exactly."""
    return _on_core(layers, prices, partial(SizeAnnealing, effort=effort, budget=budget), minimize)


def _on_core(
    layers: Layers,
    prices: Prices,
    goal: Callable[[Layers, Prices], Annealing],
    solve: Callable[[Annealing], Iterator[Solution]],
) -> Iterator[Solution]:
    """Solve without the nodes that are alone even with no attack, as they can never matter."""
    groups = run_stages(layers, node_array()).groups(above=1)
    core = np.sort(np.concatenate(groups)) if groups else node_array([0])
    for solution in solve(goal(layers.induced(core), prices.restricted(core))):
        yield solution._replace(nodes=core[solution.nodes])
