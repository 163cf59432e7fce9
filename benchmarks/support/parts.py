"""The parts of the mutual engine: the families that each bears on, and the edits that remove it."""

BOUNDING, BRANCHING = "mutual/exact/bounding.py", "mutual/exact/branching.py"
LOOKAHEAD, ANNEALING = "mutual/exact/pairs/lookahead.py", "mutual/heuristic/annealing.py"
WITNESSES, SHATTERER = "mutual/exact/witnesses.py", "mutual/heuristic/shattering/chain.py"
DISMANTLING, ATTACKS = "mutual/heuristic/dismantling.py", "mutual/attacks.py"
PAIRS, SUPPORTS = "mutual/exact/pairs/bound.py", "mutual/exact/pairs/supports.py"
REVISING = "mutual/heuristic/ordering/revising.py"

# Every edit below is in the folder of the kernel that it changes.
COMPILE_ONLY_CHANGES = (
    "jit/compiling.py",
    "for folder in folders for",
    "for folder in [file.parent] for",
)

PARTS = {
    "witnesses": ("proofs", (BOUNDING, "witnesses: bool = True", "witnesses: bool = False")),
    "memory": ("proofs", (WITNESSES, "not _recall(state, witnesses) and ", "")),
    "trees": ("proofs", (BOUNDING, "trees: bool = True", "trees: bool = False")),
    "pairs": ("proofs", (BOUNDING, "pairs: bool = True", "pairs: bool = False")),
    "anchors": ("proofs", (PAIRS, "_FEW_SAFE = 0.1", "_FEW_SAFE = 0")),
    "look-ahead": ("proofs", (PAIRS, "SHARE = 3, 0.25", "SHARE = 0, 0.25")),
    "probing": ("proofs", (PAIRS, "most_picks(state, now.budget) <= BUNDLE", "True")),
    "way-back": ("proofs", (SUPPORTS, "layer != packing.now.layer", "layer < 0")),
    "crowding": ("proofs", (SUPPORTS, "_CROWDING = 0.02", "_CROWDING = 0.0")),
    "strain": ("proofs", (LOOKAHEAD, "_MOST_STRAIN = 100.0", "_MOST_STRAIN = 1.0")),
    "inheritance": ("proofs", ("mutual/exact/subtree.py", "kept = 1 + int(", "kept = 0 * int(")),
    "mean-of-trees": ("proofs", ("mutual/exact/damage.py", "SHARE = 0.25", "SHARE = 1.0")),
    "shared-parents": (
        "proofs",
        ("mutual/exact/trees.py", "missing[node] == 0 else", "missing[node] < 0 else"),
    ),
    "fixed-core": ("proofs", ("mutual/exact/safety.py", "bits.count(core), 0, 0", "0, 0, 0")),
    "only-neighbour": (
        "proofs",
        (BRANCHING, "state.now.dominance and _is_dominated(state, node)", "False"),
    ),
    "fell-with": ("proofs", (BRANCHING, "dominated or node == attacked", "node == attacked")),
    "others": (
        "proofs",
        (BRANCHING, "-= cost_of_others(state, survey.flood, bounds.witnesses)", "-= 0"),
    ),
    "spare": ("proofs", (WITNESSES, "state.cost[node] > spare and", "False and")),
    "ladder": (
        "gaps",
        (ATTACKS, "is_small=layers.n <= _SMALL,", "is_small=layers.n <= _SMALL, has_ladder=False,"),
    ),
    "mixture": (
        "hard gaps",
        (ATTACKS, "[size_bounds(layers, prices, budget)]", "[]"),
        (ATTACKS, "[cost_bounds(layers, prices, max_size)]", "[]"),
    ),
    "root-choice": ("gaps", ("mutual/bounds/mixing.py", "1 << below(mixture.dice, 4)", "1")),
    "covering": (
        "hard gaps",
        ("mutual/bounds/covering.py", "LARGEST_TARGET = 48", "LARGEST_TARGET = 0"),
    ),
    "cliques": ("gaps", ("mutual/bounds/demands.py", "while ends:", "while False:")),
    "oversize": ("gaps", ("mutual/bounds/light_witnesses.py", "_OVERSIZE = 4", "_OVERSIZE = 1")),
    "overshoot": ("proofs attacks", (ANNEALING, "(1.0, 1.5, 3.0)", "(1.0,)")),
    "shattering": (
        "proofs attacks smallest",
        (ANNEALING, "if self._shattering_due > 0:", "if False:"),
    ),
    "ambition": ("attacks", (ANNEALING, "self.value**self._ambition", "self.value**0.5")),
    "swapping": (
        "proofs attacks smallest",
        (ANNEALING, "if self._shattering_due > 0:", "if True:"),
    ),
    "cutting": (
        "smallest orders",
        (SHATTERER, "if several else no_components", "if True else no_components"),
        (SHATTERER, "start if len(start) > 1 else start[0]", "start"),
    ),
    "rivals": ("attacks", (ATTACKS, "for maxcas in (False, True):", "for maxcas in ():")),
    "deepening": (
        "proofs attacks smallest",
        ("mutual/heuristic/walk.py", "below(dice, 18)", "below(dice, 8)"),
    ),
    "timetable": ("orders", (DISMANTLING, "if owed > 0:", "if False:")),
    "dissection": ("orders", (REVISING, "len(self._layers.links) == 1", "False")),
    "linkage": (
        "orders",
        (
            REVISING,
            "return merging_order(self._layers, before, nodes)",
            "state = LiveCascade(self._layers, np.append(before, nodes)); "
            "return (yield from give_back(state, self._gauge.cost, 0, nodes))[::-1]",
        ),
    ),
    "revising": ("orders", (DISMANTLING, "if owed > 0:", "if True:")),
}
