"""Growth of `cascade` from 100,000 to 1,000,000 nodes, and the speed of `attack_curve`."""

import random
import tracemalloc

from harness import checked, load_kernels, random_pair, timed

import nx_interdep as nxi


def cascade_cost(graphs):
    """Return seconds and peak MB with a tenth attacked, far from the threshold of 0.39."""
    n = len(graphs[0])
    attack = random.Random(0).sample(range(n), n // 10)
    seconds = min(timed(nxi.cascade, *graphs, attack)[1] for _ in range(2))
    tracemalloc.start()
    nxi.cascade(*graphs, attack)
    peak = tracemalloc.get_traced_memory()[1] / 2**20
    tracemalloc.stop()
    print(f"cascade, {n:,} nodes: {seconds:.2f} s, {peak:.0f} MB", flush=True)
    return seconds, peak


load_kernels()
graphs = random_pair(100_000)
orders = {
    "random order": random.Random(0).sample(range(100_000), 100_000),
    "by degree": sorted(graphs[0], key=graphs[0].degree, reverse=True),
}
for name, order in orders.items():
    sizes, seconds = timed(nxi.attack_curve, *graphs, order)
    checked(graphs, order[:15_000], sizes[14_999])
    print(f"attack_curve, 100,000 nodes, {name}: {seconds:.2f} s", flush=True)
small, large = cascade_cost(graphs), cascade_cost(random_pair(1_000_000))
time, memory = (more / less for more, less in zip(large, small, strict=True))
print(f"Ten times the nodes: {time:.1f} times the time, {memory:.1f} times the memory")
