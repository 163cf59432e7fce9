"""Results pickled by a release open in every later one. Never write these files again."""

import pickle
from pathlib import Path

import nx_interdep as nxi

STORED = Path(__file__).parent / "stored"


def test_results_of_580fdd0():
    stored = pickle.loads((STORED / "results_580fdd0.pickle").read_bytes())
    cascade, attack, greedy, defense, interruption = stored
    failed = (((2, 3, 0), (3, 4, 0), (2, 3, 1), (3, 4, 1)), ((0, 6, 1),))
    assert cascade == nxi.Cascade([{0, 1, 2}, {4, 5, 6}, {3}], 3, 2, failed)
    assert attack == interruption.best == nxi.Attack({3}, 3, 3, True)
    assert greedy == nxi.Attack({1, 3}, 3, 1, False, order=(3, 1))
    assert defense == nxi.Defense({2, 3, 4}, 5, nxi.Attack({1}, 5, 5, True), True)
    assert isinstance(interruption, nxi.SearchInterrupted)
