"""How often annealing alone finds a proved optimum in 2 s, and the paper's heuristics' speed."""

from harness import checked, large_network, load_kernels, optimum_rows, timed

import nx_interdep as nxi

load_kernels()
found = rows = 0
for name, graphs, k, known in optimum_rows("quick"):
    size = checked(graphs, *nxi.annealing_attack(*graphs, k, time_limit=2, seed=0))
    rows, found = rows + 1, found + (size == known)
    if size != known:
        print(f"{name}, k = {k}: {size} against the optimum {known}")
print(f"The optimum was found on {found} of {rows} rows.")

graphs = large_network("netsci")
for heuristic in (nxi.greedy_attack, nxi.maxcas_attack) if graphs else ():
    attack, seconds = timed(heuristic, *graphs, 20)
    print(f"{heuristic.__name__}, netsci, k = 20: size {checked(graphs, *attack)}, {seconds:.2f} s")
