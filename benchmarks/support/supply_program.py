"""The baseline for the supply model: a plain integer program, on SciPy's HiGHS.

x(a) is 1 for an attacked asset, and d(v) for a lost node. A node may be lost only if it is
attacked, has a need unmet, or is no source and has each way in blocked. With no needs that is
exact. Needs could justify a loss round a cycle, so there is a copy of d for each of a few rounds,
and what the program finds then is an attack but no proof.
"""

from collections import defaultdict

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import coo_array

ROUNDS = 3


def integer_program(plain, k, targets, time_limit):
    """Return the attack found, and whether it is proved optimal."""
    assets, column = plain.assets(targets), defaultdict(lambda: len(column))
    for asset in assets:
        column["x", asset]
    ways_in, needs_of = defaultdict(list), defaultdict(list)
    for link in plain.assets("links"):
        u, v = (link[0], link[1]), (link[0], link[2])
        ways_in[v].append((u, link))
        if not plain.networks[link[0]].is_directed():
            ways_in[u].append((v, link))
    for need, (node, _) in enumerate(plain.needs):
        needs_of[node].append(need)
    rounds, sources, rows = ROUNDS if plain.needs else 1, set(plain.sources), []

    def at_most(left, *right):
        rows.append((left, [name for name in right if name[0] != "x" or name in column]))

    for t in range(rounds):
        for need, (_, suppliers) in enumerate(plain.needs) if t else ():
            for supplier in suppliers:
                at_most(("unmet", t, need), ("d", t - 1, supplier))
        for v in plain.assets("nodes"):
            own = [("x", v), *(("unmet", t, need) for need in needs_of[v] if t)]
            if v in sources:
                at_most(("d", t, v), *own)
            for u, link in [] if v in sources else ways_in[v]:
                at_most(("d", t, v), *own, ("d", t, u), ("x", link))
    entries = [(len(rows), column["x", asset], 1) for asset in assets]
    for i, (left, right) in enumerate(rows):
        entries += [(i, column[left], 1), *((i, column[name], -1) for name in right)]
    i, j, weights = zip(*entries, strict=True)
    gain = np.zeros(len(column))
    for node, value in plain.value.items():
        gain[column["d", rounds - 1, node]] = value
    result = milp(
        -gain,
        integrality=np.arange(len(gain)) < len(assets),
        bounds=Bounds(0, 1),
        constraints=LinearConstraint(coo_array((weights, (i, j))), ub=[0] * len(rows) + [k]),
        options={"time_limit": time_limit, "mip_rel_gap": 0},
    )
    chosen = [] if result.x is None else np.flatnonzero(result.x[: len(assets)] > 0.5)
    return [assets[i] for i in chosen], result.status == 0 and not plain.needs
