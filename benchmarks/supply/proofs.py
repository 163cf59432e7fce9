"""Prove the supply model's known optima again, beside a plain integer program."""

import argparse

from harness import find, load_kernels, row, table, timed
from supply_oracle import Plain
from supply_program import integer_program
from systems import supply_rows

from nx_interdep import supply

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("--jobs", type=int, default=2)
parser.add_argument("--limit", type=float, default=120, help="seconds for the search")
parser.add_argument("--program-limit", type=float, default=10, help="0 leaves the program out")
options = parser.parse_args()

load_kernels("supply")
table("System", "targets", "k", "listed", "served", "bound", "search, s", "program", "program, s")
times = []
optima = find("supply/optima.csv")
for case, system in supply_rows(optima.parents[1]) if optima else ():
    k, targets, listed, plain = int(case["k"]), case["targets"], case["served"], Plain.of(system)
    settings = {"targets": targets, "seed": 0, "n_jobs": options.jobs, "time_limit": options.limit}
    attack, seconds = timed(supply.critical_assets, system, k, **settings)
    assert attack.served == plain.served(attack.assets) < float(listed) + 0.01
    if case["status"] == "proved":
        assert attack.optimal
        assert attack.served > float(listed) - 0.01
    times += [seconds] if attack.optimal else []
    rival = ["", ""]
    if options.program_limit:
        (assets, proved), taken = timed(integer_program, plain, k, targets, options.program_limit)
        rival = [f"{plain.served(assets):.2f}" + (", proved" if proved else ""), f"{taken:.2f}"]
    row(
        f"{case['system']} {case['only_network']}".strip(),
        targets,
        k,
        listed,
        f"{attack.served:.2f}",
        "proved" if attack.optimal else f"{attack.lower_bound:.2f}",
        f"{seconds:.2f}",
        *rival,
    )
print(
    f"\n{len(times)} proofs in {sum(times):.1f} s; the slowest took {max(times, default=0):.1f} s."
)
