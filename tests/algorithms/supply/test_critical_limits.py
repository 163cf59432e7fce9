"""Attacks, defences and vitality under limits, against linear programs."""

import math
import random
from itertools import combinations

import joblib
import pytest
from flow_oracle import Exact, Limited, known_rows, limited_mesh, random_limited
from hypothesis import example, given, settings
from large_oracles import AMOUNTS, amounts
from supply_oracle import options_for, random_game, random_plain
from systems import seeds

import nx_interdep as nxi
from nx_interdep import supply
from nx_interdep._core.common.run import Run
from nx_interdep._engines.drivers import sharing

fewer = settings(max_examples=settings().max_examples // 3)


def game_on(model, seed, most_attacks):
    targets, cost, k = random_game(model, seed, most_attacks)
    options = options_for(model, targets, cost) | {"seed": seed}
    return cost, k if "cost" in options else int(k), options


def check_attack(limited, attack, k):
    assert len(attack.assets) <= k
    assert attack.lower_bound <= attack.served
    assert attack.served == pytest.approx(limited.served(attack.assets), abs=1e-8)
    assert all(limited.served(attack.assets - {a}) > attack.served + 1e-9 for a in attack.assets)


@fewer
@given(seeds)
@example(2870446)  # A node of high priority that nothing can reach is no reason to refuse.
@example(924)  # The plain flow and the compiled one differ in the last place.
def test_attack_and_defense_against_enumeration(seed):
    limited, budget = random_limited(seed), 1 + seed % 2
    system, (cost, k, options) = limited.system(), game_on(limited, seed, 130)
    outcomes = limited.outcomes(cost, k)

    def worst(defense):
        return min(served for attack, served in outcomes.items() if attack.isdisjoint(defense))

    attack = supply.critical_assets(system, k, **options)
    assert outcomes[frozenset(attack.assets)] == pytest.approx(worst(()), abs=1e-9)
    assert (attack.optimal, attack.lower_bound) == (True, attack.served)
    check_attack(limited, attack, k)
    defense = supply.best_defense(system, k, budget, **options)
    best = max(map(worst, combinations(cost, min(budget, len(cost)))))
    assert [defense.served, worst(defense.assets)] == pytest.approx([best, best], abs=1e-9)
    assert (defense.optimal, defense.attack.optimal) == (True, True)


@pytest.mark.slow
@given(seeds)
def test_amounts_of_any_size_are_proved_or_refused(seed):
    plain, rng = random_plain(seed, 9), random.Random(seed)
    kinds = rng.choices([*AMOUNTS, "any size", "outliers"], k=4)
    owners = plain.assets("nodes"), plain.sources, plain.assets("links")[1:], plain.assets("nodes")
    value, *limits = (
        amounts(kind, assets, rng) for kind, assets in zip(kinds, owners, strict=True)
    )
    exact = Exact(plain._replace(value=value), *limits)
    try:
        system = exact.system()
    except ValueError as error:
        assert "value per demand" in str(error)
        return
    cost, k, options = game_on(exact, seed, 40)
    attack = supply.critical_assets(system, k, **options)
    least = min(map(exact.served, exact.outcomes(cost, k)))
    assert attack.optimal
    for served in attack.served, exact.served(attack.assets):
        assert served == pytest.approx(least, rel=0, abs=1e-9 * exact.served())


@fewer
@given(seeds)
def test_vitality(seed):
    limited, targets = random_limited(seed, 14), ["nodes", "links", "both"][seed % 3]
    expected = {a: limited.served() - limited.served([a]) for a in limited.assets(targets)}
    losses = supply.vitality(limited.system(), targets=targets)
    assert losses == pytest.approx(expected, abs=1e-9)
    assert all((losses[asset] == 0) == (abs(expected[asset]) < 1e-9) for asset in losses)


@fewer
@given(seed=seeds)
@pytest.mark.parametrize("limit", [math.inf, 1e6, 1e300])
def test_limits_that_cannot_bind_change_nothing(limit, seed):
    plain = random_plain(seed, 20)
    limits = [dict.fromkeys(assets, limit) for assets in (plain.sources, plain.assets("links"))]
    _, k, options = game_on(plain, seed, 10**5)
    free = supply.critical_assets(plain.system(), k, **options)
    attack = supply.critical_assets(Limited(plain, *limits, {}).system(), k, **options)
    assert attack.optimal
    assert [attack.served, plain.served(attack.assets)] == pytest.approx([free.served] * 2)
    assert attack == free or limit < math.inf


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:.*even when nothing has failed")
def test_known_optima(data_dir):
    rows = list(known_rows(data_dir))
    assert len(rows) >= 69
    for row, system in rows:
        attack = supply.critical_assets(system, int(row["k"]), targets=row["targets"], seed=0)
        assert attack.optimal
        assert attack.served == pytest.approx(float(row["served"]), abs=0.01), row


@pytest.mark.parametrize("limit", [0, 0.3])
def test_a_time_limit_returns_the_best_so_far(limit):
    limited = limited_mesh(1, 400, needs=40)
    attack = supply.critical_assets(limited.system(), 25, targets="links", time_limit=limit)
    assert attack.assets
    assert not attack.optimal
    check_attack(limited, attack, 25)


def test_ctrl_c_hands_back_the_best_so_far(monkeypatch):
    limited, reports = limited_mesh(2, 400, needs=40), iter(range(20))

    def report(self, status):
        if next(reports, None) is None:
            raise KeyboardInterrupt

    monkeypatch.setattr(Run, "report", report)
    with pytest.raises(nxi.SearchInterrupted) as caught:
        supply.critical_assets(limited.system(), 25, targets="links")
    assert caught.value.best.assets
    check_attack(limited, caught.value.best, 25)


@pytest.mark.slow
@pytest.mark.parametrize("config", [{}, {"backend": "loky"}], ids=["threads", "processes"])
def test_workers_agree_with_woods_program(config, monkeypatch):
    limited = limited_mesh(0, 150)
    least = limited.served(limited.wood(dict.fromkeys(limited.assets("links"), 1), 6))
    for name in "_FIRST_SLICE", "_WORTH_SHARING":
        monkeypatch.setattr(sharing, name, 1)
    with joblib.parallel_config(**config):
        attack = supply.critical_assets(limited.system(), 6, targets="links", seed=1, n_jobs=2)
    assert (attack.served, attack.optimal) == (pytest.approx(least), True)
