"""The assets whose loss does most harm, and those most worth protecting."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from nx_interdep._algorithms.following import compiled_engine, follow
from nx_interdep._algorithms.supply.results import Attack, Defense, given_assets
from nx_interdep._algorithms.supply.system import System, check_system
from nx_interdep._core.arrays import Solution, node_array
from nx_interdep._core.budget import Prices, checked_cost
from nx_interdep._core.checks import one_of, real_number, whole_number
from nx_interdep._core.run import Run
from nx_interdep._core.workers import Effort
from nx_interdep._engines.drivers.defense import Plan
from nx_interdep._engines.supply.rounds import run_rounds

if TYPE_CHECKING:
    from nx_interdep._engines.supply.attacks import Attacker

TARGETS = ("nodes", "links", "both")
_NO_ATTACK = Solution(node_array(), math.inf, 0.0)


def critical_assets(
    system: System,
    k: float,
    *,
    targets: str = "nodes",
    protected: Any = (),
    cost: str | Mapping[Any, float] | None = None,
    time_limit: float | None = None,
    seed: Any = None,
    n_jobs: int | None = None,
    progress: bool | None = None,
) -> Attack:
    """Find the `k` or fewer assets whose failure leaves least value served.

    A greedy attack and annealing come first, and then a compiled branch and bound, which takes
    time exponential in `k` at worst. With a time limit the call serves at any size: it returns the
    best attack found and a lower bound.

    Parameters
    ----------
    system : System
    k : int
        The most assets to attack.
    targets : {"nodes", "links", "both"}
        Which assets can be attacked.
    protected : asset, iterable of assets, or Defense, optional
        Assets that cannot be attacked, though such a node can still lose its supply.
    cost : str or mapping, optional
        What each target costs to attack: the name of an attribute of the nodes and links, or a
        mapping from assets to positive numbers. Then `k` is the most that the attack may cost.
    time_limit, seed, n_jobs, progress : optional
        As in :func:`nx_interdep.critical_nodes`.

    Returns
    -------
    Attack
        Unpacks as ``assets, served``, and has no asset that it can do without. `optimal` is true
        if it is proved that no attack does better, and no attack leaves less than `lower_bound`.
        Proofs hold to one part in 10⁹ of the total value.

    Raises
    ------
    SearchInterrupted
        On Ctrl-C. Its `best` is the best attack so far.

    Examples
    --------
    A ring that is fed at one node survives any one cut, but not two:

    >>> ring = nxi.supply.System({"power": nx.cycle_graph(6)}, sources=[("power", 0)])
    >>> nxi.supply.critical_assets(ring, 1, targets="links")
    Attack(assets=set(), served=6, lower_bound=6, optimal=True)
    >>> nxi.supply.critical_assets(ring, 2, targets="links")
    Attack(assets={('power', 0, 1), ('power', 0, 5)}, served=1, lower_bound=1, optimal=True)
    """
    run = Run(time_limit, progress)
    game = _Game(check_system(system), k, targets, protected, cost)
    with compiled_engine(run, seed, n_jobs) as effort:
        attacks = game.attacker(effort).attacks()
        return follow(attacks, run, _describe, game.attack_result, meanwhile=_NO_ATTACK)


def best_defense(
    system: System,
    k: float,
    budget: int,
    *,
    targets: str = "nodes",
    protected: Any = (),
    cost: str | Mapping[Any, float] | None = None,
    time_limit: float | None = None,
    seed: Any = None,
    n_jobs: int | None = None,
    progress: bool | None = None,
) -> Defense:
    """Find the assets to protect so that the worst attack on `k` others leaves most served.

    The search is exact, and solves :func:`critical_assets` up to about ``k ** budget`` times;
    usually far fewer, since it reuses the attacks that it has found.

    Parameters
    ----------
    system : System
    k : int
        The most assets that the attacker takes.
    budget : int
        The most assets to protect. The result may have fewer if more would not help.
    targets, cost : optional
        As in :func:`critical_assets`. Costs are the attacker's alone.
    protected : asset or iterable of assets, optional
        Assets that are safe already. They are not part of the result.
    time_limit, seed, n_jobs, progress : optional
        As in :func:`nx_interdep.critical_nodes`.

    Returns
    -------
    Defense
        Unpacks as ``assets, served``. `optimal` says that no defence is better. Short of that,
        ``attack.optimal`` says that this one does guarantee `served`, and it always guarantees
        ``attack.lower_bound``.

    Raises
    ------
    SearchInterrupted
        On Ctrl-C. Its `best` is the best defence so far.

    Examples
    --------
    >>> feeder = nxi.supply.System({"power": nx.path_graph(6)}, sources=[("power", 0)])
    >>> nxi.supply.best_defense(feeder, k=1, budget=2)
    Defense(assets={('power', 0), ('power', 1)}, served=2, optimal=True)
    """
    run = Run(time_limit, progress)
    game = _Game(check_system(system), k, targets, protected, cost)
    budget = whole_number(budget, "budget")

    def finish(plan: Plan) -> Defense:
        attack = game.attack_result(plan.attack)
        return Defense(set(system._assets.labels(plan.nodes)), attack.served, attack, plan.optimal)

    with compiled_engine(run, seed, n_jobs) as effort:
        plans = game.attacker(effort).defenses(budget)
        return follow(
            plans, run, lambda plan: _describe(plan.attack), finish, Plan(node_array(), _NO_ATTACK)
        )


class _Game:
    """A system, and what an attacker may do to it."""

    def __init__(self, system: System, k: Any, targets: Any, protected: Any, cost: Any) -> None:
        self._assets = assets = system._assets
        is_node = np.arange(len(assets)) < len(assets.nodes)
        one_of(targets, "targets", TARGETS)
        allowed = (is_node & (targets != "links")) | (~is_node & (targets != "nodes"))
        allowed[assets.numbers(given_assets(protected), "protected")] = False
        open_assets = np.flatnonzero(allowed)
        self._wiring, self._intact = system._numbered(open_assets)
        self._prices = Prices(np.full(self._wiring.n, math.inf), 0.0)
        self._prices.cost[open_assets] = 1.0 if cost is None else self._costs(cost, open_assets)
        asked = whole_number(k, "k") if cost is None else real_number(k, "k")
        self._budget = min(asked, self._prices.of(open_assets))

    def attacker(self, effort: Effort) -> Attacker:
        from nx_interdep._engines.supply.attacks import Attacker

        return Attacker(self._wiring, self._intact, self._prices, self._budget, effort)

    def attack_result(self, solution: Solution) -> Attack:
        """Measure the attack with a plain cascade."""
        wiring, proved = self._wiring, solution.lower_bound >= solution.value
        served = run_rounds(wiring, self._intact, solution.nodes).served(wiring)
        if served < solution.lower_bound - wiring.step or served > solution.value + wiring.step:
            raise RuntimeError(
                f"The search put served between {solution.lower_bound} and {solution.value}, yet "
                f"its attack leaves {served}. This is a bug: please report it with the input."
            )
        # The search rules values out a step at a time, which is exact only for whole values.
        doubt = 0.0 if wiring.step == wiring.unit else wiring.step
        bound = served if proved else max(0.0, float(solution.lower_bound) - doubt)
        return Attack(set(self._assets.labels(solution.nodes)), served, bound, bool(proved))

    def _costs(self, cost: Any, open_assets: Any) -> list[float]:
        assets = self._assets
        if isinstance(cost, str):
            given = dict(enumerate(assets.attribute(cost, links=True)))
        elif hasattr(cost, "keys"):
            given = {}
            for asset, price in cost.items():
                first = given.setdefault(assets.number(asset, "cost"), price)
                if first is not price and first != price:
                    raise ValueError(f"cost gives {asset!r} both {first} and {price}: keep one.")
        else:
            raise TypeError(
                "cost must be the name of an attribute of the nodes and links, or a mapping from "
                f"assets to numbers, not {type(cost).__name__}."
            )
        return [
            checked_cost("node" if len(asset) == 2 else "link", asset, given.get(number))
            for number, asset in zip(open_assets.tolist(), assets.labels(open_assets), strict=True)
        ]


def _describe(solution: Solution) -> str:
    return f"least served {solution.value:.6g}, bound {solution.lower_bound:.6g}"
