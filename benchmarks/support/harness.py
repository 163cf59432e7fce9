"""What the benchmarks share: the data, timing, an independent cascade, and table printing."""

import csv
import functools
import importlib
import multiprocessing
import os
import resource
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import networkx as nx
import oracle
from systems import OWN_DATA, PUBLISHED

import nx_interdep as nxi

RESULTS = Path(__file__).parents[1] / "results"


@functools.cache
def find(name):
    """Return the path of a data file or folder. If it is not present, say so and return None."""
    for folder in filter(None, [OWN_DATA, os.environ.get("NX_INTERDEP_DATA")]):
        if (path := Path(folder, name)).exists():
            return path
    print(f"Skipped: {name} is not in the folder that NX_INTERDEP_DATA names.", file=sys.stderr)
    return None


@functools.cache
def load(file, *layers):
    """Return the layers of a multiplex file, or None."""
    return find(file) and tuple(nxi.read_multiplex(find(file), layers).values())


def large_network(name):
    file, *layers = PUBLISHED[name]
    return load(f"real/{file}.edges", *layers)


@functools.cache
def single_network(name):
    path = find(f"single/{name}.txt")
    return path and nx.read_edgelist(path, nodetype=int)


def supply_system(name):
    path = find(f"supply/{name}")
    return path and nxi.supply.read_tables(path)


def optimum_rows(group):
    """Yield name, graphs, k and the least size for the "quick" or "hard" rows of optima.csv."""
    with open(OWN_DATA / "optima.csv") as file:
        for row in csv.DictReader(file):
            if row["group"] == group and find(row["file"]):
                name = Path(row["file"]).stem.removesuffix("_multiplex")
                graphs = load(row["file"], row["layer_a"], row["layer_b"])
                yield name, graphs, int(row["k"]), int(row["size"])


def random_pair(n, mean_degree=4):
    return [nx.gnm_random_graph(n, n * mean_degree // 2, seed=seed) for seed in (1, 2)]


def timed(function, *args, **options):
    started = time.perf_counter()
    result = function(*args, **options)
    return result, time.perf_counter() - started


def checked(graphs, nodes, size):
    """Return `size` once a plain NetworkX cascade has confirmed it."""
    assert oracle.size(graphs, nodes) == size
    return size


def load_kernels(model="mutual"):
    """Keep compiling, and loading what was compiled, out of the times."""
    importlib.import_module("joblib")
    for jobs in importlib.import_module(f"nx_interdep._engines.{model}.warming").GROUPS:
        for job in jobs:
            job()


def in_fresh_process(function, *args):
    """Return what `function` returns and the process's peak memory in MB."""
    # A spawned process would start from this one's peak.
    with ProcessPoolExecutor(1, multiprocessing.get_context("forkserver")) as pool:
        return pool.submit(_with_peak_memory, function, *args).result()


def _with_peak_memory(function, *args):
    return function(*args), resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def table(*headings):
    print()
    row(*headings)
    row(*["---"] * len(headings))


def row(*cells):
    print("|", " | ".join(map(str, cells)), "|", flush=True)
