"""The compiled flow and the search under limits, each alone, against linear programs."""

import math
import random

import numpy as np
import pytest
from flow_oracle import limited_mesh, random_limited
from hypothesis import example, given, settings
from supply_game import Game
from supply_oracle import random_game
from systems import seeds

from nx_interdep._core.common.arrays import node_array
from nx_interdep._core.common.steps import complete
from nx_interdep._engines.drivers.sharing import PAUSED, UNFINISHED
from nx_interdep._engines.jit.random_numbers import new_dice
from nx_interdep._engines.supply.exact import proof
from nx_interdep._engines.supply.exact.subtree import FIXED, GONE
from nx_interdep._engines.supply.heuristic.walk import new_walker, walk
from nx_interdep._engines.supply.live import new_live
from nx_interdep._engines.supply.toggles import LiveCascade

# Each attack that is enumerated costs a linear program.
fewer = settings(max_examples=settings().max_examples // 3)


def small_game(seed):
    limited = random_limited(seed, 12)
    return Game(limited, *random_game(limited, seed, most_attacks=130)[1:])


@fewer
@given(seeds)
def test_the_repaired_flow(seed):
    limited, rng = random_limited(seed, 30), random.Random(seed)
    system = limited.system()
    assets, wiring = system._assets, system._with_links.wiring
    state = LiveCascade(wiring, np.ones(wiring.n))
    for _ in range(3):
        complete(state.remove(rng.sample(range(wiring.n), min(wiring.n, rng.randint(1, 3)))))
        attack = set(assets.labels(state.attack))
        served = limited.served(attack)
        probed = node_array(sorted({*rng.choices(range(wiring.n), k=3), *state.attack}))
        expected = [limited.served(attack ^ {asset}) - served for asset in assets.labels(probed)]
        assert complete(state.probe_all(probed)) == pytest.approx(expected, abs=1e-8)
        complete(state.restore_idle())
        attack = set(assets.labels(state.attack))
        assert [state.served, limited.served(attack)] == pytest.approx([served] * 2, abs=1e-8)
        assert all(limited.served(attack - {asset}) > served + 1e-9 for asset in attack)


@pytest.mark.parametrize("seed", range(4))
def test_the_flow_after_long_runs_of_moves(seed):
    limited = limited_mesh(seed, 200, needs=10 * seed)
    system = limited.system()
    wiring = system._with_links.wiring
    live, walker = new_live(wiring), new_walker(np.ones(wiring.n), wiring.value, new_dice(0))
    now = walker.now
    now.budget, now.goal, now.step = 12, -1, 1e-6
    for heat in 1, 30, 3, 100:
        now.heat, now.steps, now.best_served = heat, 1000, math.inf
        walk(live, walker, 10**10)
        best = system._assets.labels(walker.best[: now.best_count])
        assert now.best_served == pytest.approx(limited.served(best), rel=1e-11)
        assert not live.flow.excess.any()


@fewer
@given(seeds)
@example(1323)  # A target above the intact figure leaves its rate to the next search.
def test_the_search_alone(seed):
    game = small_game(seed)
    game.check_threshold(game.search_alone)
    game.check_with_dominance()
    game.check_shared_search(stored_cuts=1 + seed % 3)
    game.check_bounds_close_in()


@fewer
@given(seeds)
def test_repairs_that_pause_at_every_turn_still_end(seed):
    game = small_game(seed)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(proof, "_LONGEST_REPAIR", 0)
        game.check_threshold(game.search_alone)
        game.check_shared_search(stored_cuts=2)


def test_a_long_repair_is_spread_over_slices(monkeypatch):
    limited = limited_mesh(0, 400)
    game = Game(limited, dict.fromkeys(limited.assets("links"), 1), 3)
    question, slices = game.question(0.99 * game.stakes.intact), {}
    for patience in 0, math.inf:
        monkeypatch.setattr(proof, "_LONGEST_REPAIR", patience)
        explorer, subtree, slices[patience] = question.explorer(), question.whole_tree(), 1
        while explorer.explore(subtree, 1) == PAUSED:
            slices[patience] += 1
    assert slices[0] > 5 * slices[math.inf]


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(12))
def test_the_search_alone_against_woods_program(seed, monkeypatch):
    monkeypatch.setattr(proof, "_LONGEST_REPAIR", [math.inf, 5000][seed % 2])
    limited, rng = limited_mesh(seed, 100 + 10 * seed), random.Random(seed)
    assets = limited.assets(["links", "nodes", "both"][seed % 3])
    cost = {asset: rng.choice([1, 1.5, 2][: 1 + seed // 4]) for asset in assets}
    game = Game(limited, cost, 4)
    game.least = limited.served(limited.wood(cost, 4))
    game.check_threshold(game.search_alone)
    game.check_with_dominance()


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(6))
def test_the_search_alone_with_needs_and_priorities(seed, monkeypatch):
    """Few assets are open to attack, so that enumeration is exact."""
    monkeypatch.setattr(proof, "_LONGEST_REPAIR", [math.inf, 0][seed % 2])
    limited, rng = limited_mesh(seed, 200, needs=50), random.Random(seed)
    suppliers = [need[1][0] for need in limited.plain.needs[:3]]
    assets = rng.sample(limited.assets("both"), 4) + limited.sources[:2] + suppliers
    game = Game(limited, dict.fromkeys(assets, 1), 3)
    game.check_threshold(game.search_alone)


@pytest.mark.parametrize("seed", range(6))
def test_each_cut_holds_for_the_attacks_that_it_rates_worst(seed):
    """A cut may give up only where the target is reached."""
    limited, rng = limited_mesh(seed, 200, needs=30 * (seed % 2)), random.Random(seed)
    game = Game(limited, dict.fromkeys(limited.assets(["links", "nodes", "both"][seed % 3]), 1), 6)
    annealing = game.problem().annealing
    complete(annealing.start())
    question = game.question(annealing.value - 0.01)
    explorer, subtree = question.explorer(), question.whole_tree()
    checked, verdict = 0, UNFINISHED
    while checked < 8 and verdict == UNFINISHED:
        verdict = explorer.explore(subtree, 1)
        level = max(0, subtree.levels[1] - 1)
        cut, path = subtree.cuts[level], subtree.path[:level].tolist()
        is_free = np.isfinite(game.cost) & (subtree.marks[[FIXED, GONE]] > level).all(axis=0)
        heaviest = sorted(np.flatnonzero(is_free), key=cut.__getitem__)[-8:]
        rest = rng.sample(heaviest, min(len(heaviest), 6 - level))
        promised = cut[-1] - cut[rest].sum()
        assert max(game.served(path + rest), question.target) >= promised - 1e-8
        checked += promised > 0.9 * question.target
    assert checked
