"""Prove the known optima under limits again, beside Wood's integer program on HiGHS."""

import argparse
import warnings
from collections import defaultdict

from flow_oracle import Limited, known_rows
from harness import find, load_kernels, row, table, timed

from nx_interdep import supply

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("--jobs", type=int, default=2)
parser.add_argument("--limit", type=float, default=20, help="seconds for the search")
parser.add_argument("--program-limit", type=float, default=120, help="0 leaves the program out")
options = parser.parse_args()

warnings.filterwarnings("ignore", ".*[Ee]ven when nothing has failed")
load_kernels("supply")
table("System", "targets", "k", "listed", "served", "search, s", "program", "program, s")
times = defaultdict(list)
optima = find("limits/optima.csv")
for case, system in known_rows(optima.parents[1]) if optima else ():
    k, targets, listed, limited = (
        int(case["k"]),
        case["targets"],
        case["served"],
        Limited.of(system),
    )
    settings = {"targets": targets, "seed": 0, "n_jobs": options.jobs, "time_limit": options.limit}
    attack, seconds = timed(supply.critical_assets, system, k, **settings)
    assert attack.optimal
    assert abs(attack.served - limited.served(attack.assets)) < 1e-8 * system.total
    assert attack.served < float(listed) + 0.01
    assert attack.served > float(listed) - 0.01 or case["status"] != "proved"
    times["With needs" if system.needs else "Without needs"].append(seconds)
    rival = ["", ""]
    if options.program_limit and not system.needs:
        cost = dict.fromkeys(limited.assets(targets), 1)
        assets, taken = timed(limited.wood, cost, k, options.program_limit)
        rival = ["cut off" if assets is None else f"{limited.served(assets):.2f}", f"{taken:.2f}"]
        times["The program"].append(taken)
    row(case["system"], targets, k, listed, f"{attack.served:.2f}", f"{seconds:.2f}", *rival)
print()
for name, seconds in times.items():
    print(f"{name}: {len(seconds)} in {sum(seconds):.1f} s; the slowest took {max(seconds):.1f} s.")
