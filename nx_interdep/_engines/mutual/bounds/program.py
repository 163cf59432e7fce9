"""The covering program on HiGHS. This runs in the solver's process, and waits at every report."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from nx_interdep._core.arrays import Array

# Work for a step of the simplex method, and between two callbacks of the integer solver: a fixed
# amount, and more for each entry of the matrix.
_STEP_WORK, _STEP_WORK_PER_ENTRY = 10_000, 3
_CALLBACK_WORK, _CALLBACK_WORK_PER_ENTRY = 700_000, 15
_DENSER_EVERY = 30_000  # entries; the factors of a larger matrix fill in
_CALLBACKS_PER_REPORT, _REPORTED_WORK = 10, 30_000_000
_COVERS_KEPT = 3


class Order(NamedTuple):
    """Drop rows, add rows, and solve. With a finite `cutoff`, in whole numbers below it."""

    dropped: Array
    rows: Any
    needed: Array
    cutoff: float


class Progress(NamedTuple):
    """The solver's own `bound`. Once it has finished there are `covers`, the cheapest last."""

    work: int
    bound: float
    covers: list[Array] | None = None
    duals: Array | None = None


def solve_orders(report: Callable[[Progress], Order | None], cost: Array) -> None:
    import highspy

    # All of a process's programs share one pool of threads, and other jobs want it larger.
    highspy.Highs.resetGlobalScheduler(True)
    _solve_orders(highspy.Highs(), report, cost)
    highspy.Highs.resetGlobalScheduler(True)


def _solve_orders(highs: Any, report: Callable[[Progress], Order | None], cost: Array) -> None:
    n = len(cost)
    options = {"output_flag": False, "threads": 1, "mip_rel_gap": 0.0, "mip_heuristic_effort": 0.0}
    # Annealing supplies the attacks. A release that lacks one of these options ignores it.
    for heuristic in "rins", "rens", "root_reduced_cost", "feasibility_jump":
        options[f"mip_heuristic_run_{heuristic}"] = False
    for name, value in options.items():
        highs.setOptionValue(name, value)
    highs.addVars(n, np.zeros(n), np.isfinite(cost).astype(float))
    highs.changeColsCost(n, np.arange(n, dtype=np.int32), np.where(np.isfinite(cost), cost, 0))
    progress = Progress(0, 0.0, [])
    while order := report(progress):
        dropped, rows, needed, cutoff = order
        highs.deleteRows(len(dropped), dropped.astype(np.int32))
        highs.addRows(
            len(needed), needed, np.full(len(needed), np.inf), rows.nnz, rows.indptr[:-1],
            rows.indices, rows.data,
        )  # fmt: skip
        is_integer = np.full(n, cutoff < math.inf, np.uint8)
        highs.changeColsIntegrality(n, np.arange(n, dtype=np.int32), is_integer)
        highs.setOptionValue("objective_bound", cutoff)
        progress = (
            _solve_whole(highs, report, cutoff) if cutoff < math.inf else _solve(highs, report)
        )


def _entries(highs: Any) -> int:
    return int(highs.getNumNz() + highs.getNumCol() + highs.getNumRow())


def _run(highs: Any, *endings: str) -> str:
    highs.run()
    status: str = highs.getModelStatus().name
    if status not in endings:
        raise RuntimeError(f"HiGHS ended with status {status}.")
    return status


def _solve(highs: Any, report: Callable[[Progress], Any]) -> Progress:
    entries = _entries(highs)
    step_work = _STEP_WORK + _STEP_WORK_PER_ENTRY * entries * (1 + entries // _DENSER_EVERY)
    unreported = 100 * step_work  # for setting up

    def on_step(_: Any) -> None:
        nonlocal unreported
        unreported += step_work
        if unreported > _REPORTED_WORK:
            report(Progress(unreported, 0.0))
            unreported = 0

    highs.cbSimplexInterrupt.subscribe(on_step)
    _run(highs, "kOptimal")
    highs.clearCallbacks()
    solution = highs.getSolution()
    cover = np.clip(solution.col_value, 0, 1)
    return Progress(unreported, 0.0, [cover], np.array(solution.row_dual))


def _solve_whole(highs: Any, report: Callable[[Progress], Any], cutoff: float) -> Progress:
    covers: list[Array] = []
    calls = 0
    work = _CALLBACKS_PER_REPORT * (_CALLBACK_WORK + _CALLBACK_WORK_PER_ENTRY * _entries(highs))

    def on_call(event: Any) -> None:
        nonlocal calls
        calls += 1
        if calls % _CALLBACKS_PER_REPORT == 0:
            report(Progress(work, min(event.data_out.mip_dual_bound, cutoff)))

    def on_cover(event: Any) -> None:
        covers.append(np.round(event.data_out.mip_solution))

    highs.cbMipInterrupt.subscribe(on_call)
    highs.cbMipImprovingSolution.subscribe(on_cover)
    status = _run(highs, "kOptimal", "kInfeasible", "kObjectiveBound")
    highs.clearCallbacks()
    # What lies above the cutoff was not searched, so a bound or a cover there means nothing.
    if status != "kOptimal" or highs.getInfo().objective_function_value > cutoff:
        return Progress(work, cutoff, [])
    covers.append(np.round(highs.getSolution().col_value))
    return Progress(work, min(highs.getInfo().mip_dual_bound, cutoff), covers[-_COVERS_KEPT:])
