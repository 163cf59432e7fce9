"""Check `cascade` and `attack_curve` against all of MultiDismantler's published sizes."""

import csv

from harness import PUBLISHED, find, large_network

import nx_interdep as nxi

for name in PUBLISHED:
    path, graphs = find(f"published/{name}.csv"), large_network(name)
    if not (path and graphs):
        continue
    with open(path) as file:
        lines = list(csv.DictReader(file))
    order, sizes = ([int(line[column]) for line in lines] for column in ("node", "size"))
    assert nxi.attack_curve(*graphs, order) == sizes
    assert [nxi.cascade(*graphs, order[: i + 1]).size for i in range(len(order))] == sizes
    print(f"{name}: all {len(sizes)} sizes are reproduced", flush=True)
