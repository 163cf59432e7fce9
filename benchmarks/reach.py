"""For generated pairs, find the k that are proved within a time limit, and the hard range between.

Proofs are quick for small k, and again for k large enough to shatter the system. Each end of the
hard range is walked up to until a proof runs out of time.
"""

import argparse

import joblib
from common import row, table

import nx_interdep as nxi

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("--time-limit", type=float, default=60)
parser.add_argument("--nodes", type=int, nargs="+", default=[30, 60, 100, 200, 500, 1000])
options = parser.parse_args()


def reach(n):
    # With the default m = 2, hardly any network of 1,000 nodes comes out connected.
    graphs = nxi.scale_free_pair(n, m=2 if n <= 500 else 3, seed=0)

    def last_proved(budgets):
        last = None
        for k in budgets:
            attack = nxi.critical_nodes(*graphs, k, time_limit=options.time_limit, seed=0)
            if not attack.optimal:
                break
            last = k, attack.size
            if attack.size == 1 and budgets.step > 0:
                break
        return last

    low, size = last_proved(range(n))
    if size == 1:
        return n, "every k", "", "none", ""
    shattering = len(nxi.smallest_attack(*graphs, 1, time_limit=2, seed=0).nodes)
    high, small = last_proved(range(shattering, low, -1)) or (shattering + 1, 1)
    return n, low, size, f"{low + 1} to {high - 1}", small


table("n", "largest k proved", "size there", "hard range of k", "size beyond it")
results = joblib.Parallel(2, return_as="generator")(map(joblib.delayed(reach), options.nodes))
for result in results:
    row(*result)
