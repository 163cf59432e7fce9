"""Switch off each bound, reduction and heuristic in turn, and see what that costs.

A part is switched off by changing a line in a copy of the package, so none needs a switch of its
own. Each cell is a ratio to the whole package, on one thread, and more is worse. For proofs it is
of the total time. For heuristics and bounds it is of the size, node count, area or gap, in the case
that suffers most.
"""

import argparse
import json
import os
import random
import shutil
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

import networkx as nx
from families import FAMILIES, generated, other_pairs
from harness import large_network, load_kernels, random_pair, row, single_network, table, timed
from large_oracles import forest
from parts import COMPILE_ONLY_CHANGES, PARTS

import nx_interdep as nxi

ROWS = FAMILIES | {
    "pairs": lambda: other_pairs((4, 6)),
    "large": lambda: [
        *generated(200, 2, [8], range(2)),
        *generated(500, 2, [6], range(2)),
        *generated(1000, 3, [7], range(2)),
    ],
}

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("parts", nargs="*", metavar="PART", help=", ".join(PARTS))
parser.add_argument("--time-limit", type=float, default=10, help="seconds for each heuristic")
parser.add_argument("--proof-limit", type=float, default=20, help="seconds for each proof")
parser.add_argument("--jobs", type=int, default=1, help="runs at a time")
parser.add_argument("--measure", nargs="*", help=argparse.SUPPRESS)
options = parser.parse_args()
limited = {"time_limit": options.time_limit, "seed": 0}
patient = {"time_limit": options.proof_limit, "seed": 0}


def costs():
    cost = {node: 1 + node % 3 for node in range(50)}
    for _, graphs, size in generated(50, 2, (3, 6, 12), range(4)):
        yield from (partial(nxi.smallest_attack, *graphs, size, cost=c) for c in (None, cost))


def forests():
    for seed in range(6):
        rng = random.Random(seed)
        graph = forest(rng, 200, trees=1 + seed % 3)
        cost = {node: rng.uniform(1, 3) for node in graph}
        yield partial(nxi.critical_nodes, graph, graph, 9, cost=cost)
        yield partial(nxi.worst_attacks, graph, graph, 9, cost=cost, count=2)


def worst(rows):
    return (partial(nxi.critical_nodes, *graphs, k) for _, graphs, k in rows())


PROOFS = {family: partial(worst, rows) for family, rows in ROWS.items()}
PROOFS |= {"costs": costs, "forests": forests}


def proof_seconds(family):
    """A short proof is noisy, so it counts by the quickest of three."""
    calls = list(PROOFS[family]())
    times = [timed(call, **patient)[1] for call in calls]
    for _ in range(2):
        times = [
            min(seconds, timed(call, **patient)[1]) if seconds < 0.3 else seconds
            for call, seconds in zip(calls, times, strict=True)
        ]
    return [sum(times)]


def pairs(*cases):
    return [(graphs, case) for name, case in cases if (graphs := large_network(name))]


def singles(*cases):
    return [([graph] * 2, case) for name, case in cases if (graph := single_network(name))]


def lattice(side):
    return [nx.grid_2d_graph(side, side)] * 2


def gaps():
    cases = [*pairs(("netsci", 10), ("celegans", 31)), (random_pair(200, 5), 20)]
    first, second = random_pair(300, 14)
    cases.append(([first, nx.difference(second, first)], 12))  # with no link in common
    results = [nxi.critical_nodes(*graphs, k, **limited) for graphs, k in cases]
    found = [result.size / result.lower_bound for result in results]
    results = [nxi.smallest_attack(*g, size, **limited) for g, size in pairs(("netsci", 5))]
    return found + [1 + len(result.nodes) - result.lower_bound for result in results]


def attacks():
    cases = pairs(("celegans", 50), ("netsci", 50), ("sacchpomb", 200))
    cases.append((lattice(100), 400))
    cases.append((random_pair(5000, 5), 900))  # near an abrupt collapse
    return [nxi.annealing_attack(*graphs, k, **limited).size for graphs, k in cases]


def dismantled(*networks):
    return [(random_pair(20_000), 40), *pairs(("netsci", 40)), *singles(*networks)]


def smallest():
    cases = dismantled(("grid", 98), ("internet", 647), ("road_eu", 103))
    return [len(nxi.smallest_attack(*graphs, size, **limited).nodes) for graphs, size in cases]


def orders():
    cases = [*dismantled(("grid", None), ("roads_california", None)), (lattice(250), None)]
    return [sum(nxi.dismantling_order(*graphs, **limited)[1]) for graphs, _ in cases]


LIMITED = {measure.__name__: measure for measure in (gaps, attacks, smallest, orders)}


def changed_copy(package, folder, edits):
    copy = shutil.copytree(package, Path(folder, "nx_interdep"))
    for file, old, new in edits:
        text = (path := copy / "_engines" / file).read_text(encoding="utf-8")
        assert text.count(old) == 1, f"{file} no longer has {old!r} once"
        path.write_text(text.replace(old, new), encoding="utf-8")
    return copy


def run_on(package, families):
    env = os.environ | {"PYTHONPATH": str(package.parent) + os.pathsep + os.environ["PYTHONPATH"]}
    command = [__file__, *sys.argv[1:], "--measure", *families]
    return json.loads(subprocess.check_output([sys.executable, *command], env=env))


def measured(package, families, *edits):
    with tempfile.TemporaryDirectory() as folder:
        families = families.replace("proofs", " ".join(PROOFS)).split()
        families = [family for family in [*PROOFS, *LIMITED] if family in families]
        return run_on(changed_copy(package, folder, edits), families)


def ratio(own, whole):
    if not own or 0 in (*own, *whole):
        return ""
    return f"{max(a / b for a, b in zip(own, whole, strict=True)):.2f}"


if options.measure is not None:
    load_kernels()
    figures = {f: LIMITED[f]() if f in LIMITED else proof_seconds(f) for f in options.measure}
    print(json.dumps(figures))
else:
    parts = options.parts or list(PARTS)
    with tempfile.TemporaryDirectory() as folder, ThreadPoolExecutor(options.jobs) as pool:
        package = changed_copy(Path(nxi.__file__).parent, folder, [COMPILE_ONLY_CHANGES])
        run_on(package, [])
        baseline = pool.submit(measured, package, " ".join(PARTS[part][0] for part in parts))
        results = pool.map(lambda part: measured(package, *PARTS[part]), parts)
        whole = baseline.result()
        table("Without", *whole)
        for part, figures in zip(parts, results, strict=True):
            row(part, *(ratio(figures.get(family), whole[family]) for family in whole))
