"""Phase 1: the longest cascade, by the paper's Algorithm 2."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from importlib.util import find_spec
from typing import Any

import numpy as np
from pysat.card import CardEnc, EncType
from pysat.formula import CNF
from pysat.solvers import Solver, SolverNames

from nx_interdep._core.common.arrays import Array, node_array
from nx_interdep._core.mutual.layers import Layers
from nx_interdep._engines.mutual.paper.circuit import Circuit, Gate
from nx_interdep._engines.mutual.stages import run_stages

DEFAULT_SAT_SOLVER = "cadical195"

# The families that take clauses and assumptions between calls, which Kissat for one does not.
_INCREMENTAL = ("cadical", "glu", "lingeling", "maple", "mergesat", "mini")


def sat_solvers() -> dict[str, tuple[str, ...]]:
    """Return the usable PySAT back ends, each with all its names."""
    families = _INCREMENTAL + (("crypto",) if find_spec("pycryptosat") else ())
    known = [names for field, names in vars(SolverNames).items() if field.startswith(families)]
    return {names[-1]: names for names in known}


def formula(layers: Layers, allowed: Array, k: int, stage: int) -> Any:
    """Return M_l for l = `stage`, in which variable i + 1 attacks node i."""
    circuit = Circuit(layers)
    clauses = _exactly(circuit, allowed, k)
    # Without a link to lose the disjunction is empty, which many tools cannot take as a clause.
    P = circuit.P(stage)
    clauses += [P] if P else [[1], [-1]]
    cnf = CNF(from_clauses=[*clauses, *_equivalences(circuit.gates)])
    cnf.nv = circuit.top
    return cnf


def longest_cascade(
    report: Callable[[tuple[int, Array]], None], layers: Layers, allowed: Array, k: int, name: str
) -> None:
    """Report ever longer cascades, each as its stages and attack. The last has l_max stages."""
    circuit = Circuit(layers)
    stage, given = 2, 0
    with Solver(name=name, bootstrap_with=_exactly(circuit, allowed, k)) as solver:
        while True:
            P, asked = circuit.P(stage), circuit.fresh()
            solver.append_formula([[-asked, *P], *_equivalences(circuit.gates[given:])])
            given = len(circuit.gates)
            if solver.solve(assumptions=[asked]):
                attack = node_array([v - 1 for v in solver.get_model() if 0 < v <= layers.n])
                # The attack may last longer than was asked, which settles those stages too.
                lasts = len(run_stages(layers, attack).losses)
                if lasts < stage or len(attack) != k:
                    raise RuntimeError(f"The SAT solver {name} gave a wrong model: try another.")
                report((lasts, attack))
                stage = lasts + 1
            elif stage == 2:  # Stage 2 is the only one that can be idle before the end.
                stage = 3
            else:
                return
            solver.add_clause([-asked])


def _exactly(circuit: Circuit, allowed: Array, k: int) -> list[list[int]]:
    """Return Card_=k over the nodes that may be attacked."""
    z = [circuit.z(node) for node in np.flatnonzero(allowed).tolist()]
    clauses = [[-circuit.z(node)] for node in np.flatnonzero(~allowed).tolist()]
    if k in (0, len(z)):
        return clauses + [[variable if k else -variable] for variable in z]
    counter = CardEnc.equals(z, k, top_id=circuit.top, encoding=EncType.seqcounter)
    circuit.top = max(circuit.top, counter.nv)
    return [*clauses, *counter.clauses]


def _equivalences(gates: Iterable[Gate]) -> Iterator[list[int]]:
    for out, either, left, right in gates:
        yield [-left, -right, out]
        if either:
            yield from ([-either, out], [-out, either, left], [-out, either, right])
        else:
            yield from ([-out, left], [-out, right])
