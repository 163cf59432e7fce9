"""The covering program on HiGHS. This runs in the solver's process, and waits at every report.

It keeps to what HiGHS documents. The option `objective_bound` is for the simplex method alone, so
an integer program has no cutoff, and is interrupted instead. A solution that is left in a solver
counts as a start, and completing that is another program with bounds of its own. So each integer
program gets a new solver, and its bound is read only once it has ended.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from nx_interdep._core.common.arrays import Array

# Work for a step of the simplex method, and between two callbacks of the integer solver: a fixed
# amount, and more for each entry of the matrix.
_STEP_WORK, _STEP_WORK_PER_ENTRY = 10_000, 3
_CALLBACK_WORK, _CALLBACK_WORK_PER_ENTRY = 700_000, 15
_DENSER_EVERY = 30_000  # entries; the factors of a larger matrix fill in
_CALLBACKS_PER_REPORT, _REPORTED_WORK = 10, 30_000_000
_COVERS_KEPT = 3


class Order(NamedTuple):
    """Drop rows, add rows, and solve: in `whole` numbers, or not."""

    dropped: Array
    rows: Any
    needed: Array
    whole: bool


class Running(NamedTuple):
    """A report on the way. A true answer stops an integer program."""

    work: int
    prospect: float = 0.0  # the bound that stopping now should give; nothing vouches for it


class Ended(NamedTuple):
    """The `covers` found, the cheapest last; and a linear program's `duals`, or else a `bound`."""

    work: int
    covers: list[Array]
    is_optimal: bool = True
    bound: float = 0.0
    duals: Array | None = None


Report = Callable[[Running | Ended], Any]


def solve_orders(report: Report, cost: Array) -> None:
    import highspy

    # All of a process's programs share one pool of threads, and other jobs want it larger.
    highspy.Highs.resetGlobalScheduler(True)
    _solve_orders(report, cost)
    highspy.Highs.resetGlobalScheduler(True)


def _solve_orders(report: Report, cost: Array) -> None:
    highs, n, allowed = _new_solver(), len(cost), np.isfinite(cost)
    _done(highs.addVars(n, np.zeros(n), allowed.astype(float)))
    _done(highs.changeColsCost(n, np.arange(n, dtype=np.int32), np.where(allowed, cost, 0)))
    ended = Ended(0, [])
    while order := report(ended):
        dropped, rows, needed, whole = order
        _done(highs.deleteRows(len(dropped), dropped.astype(np.int32)))
        entries = rows.nnz, rows.indptr[:-1], rows.indices, rows.data
        _done(highs.addRows(len(needed), needed, np.full(len(needed), np.inf), *entries))
        ended = _solve_whole(highs.getLp(), report) if whole else _solve(highs, report)


def _new_solver() -> Any:
    import highspy

    highs = highspy.Highs()
    options = {"output_flag": False, "threads": 1, "mip_rel_gap": 0.0, "mip_heuristic_effort": 0.0}
    for name, value in options.items():
        _done(highs.setOptionValue(name, value))
    # Annealing supplies the attacks. A release that lacks one of these options does without.
    for heuristic in "rins", "rens", "root_reduced_cost", "feasibility_jump":
        highs.setOptionValue(f"mip_heuristic_run_{heuristic}", False)
    return highs


def _done(status: Any) -> None:
    """HiGHS raises nothing when a call fails, and would go on with another program than ours."""
    if status.name == "kError":
        raise RuntimeError("HiGHS refused a step of the covering program.")


def _entries(highs: Any) -> int:
    return int(highs.getNumNz() + highs.getNumCol() + highs.getNumRow())


def _run(highs: Any, *endings: str) -> str:
    returned = highs.run()
    highs.clearCallbacks()
    status: str = highs.getModelStatus().name
    if status not in endings or not highs.getInfo().valid:
        raise RuntimeError(f"HiGHS ended with status {status}.")
    _done(returned)
    return status


def _solve(highs: Any, report: Report) -> Ended:
    entries = _entries(highs)
    step_work = _STEP_WORK + _STEP_WORK_PER_ENTRY * entries * (1 + entries // _DENSER_EVERY)
    unreported = 100 * step_work  # for setting up

    def on_step(_: Any) -> None:
        nonlocal unreported
        unreported += step_work
        if unreported > _REPORTED_WORK:
            report(Running(unreported))
            unreported = 0

    highs.cbSimplexInterrupt.subscribe(on_step)
    _run(highs, "kOptimal")
    solution = highs.getSolution()
    return Ended(unreported, [np.clip(solution.col_value, 0, 1)], duals=np.array(solution.row_dual))


def _solve_whole(program: Any, report: Report) -> Ended:
    highs, n = _new_solver(), program.num_col_
    _done(highs.passModel(program))
    _done(highs.changeColsIntegrality(n, np.arange(n, dtype=np.int32), np.ones(n, np.uint8)))
    work = _CALLBACK_WORK + _CALLBACK_WORK_PER_ENTRY * _entries(highs)
    covers: list[Array] = []
    calls, prospect, stopping = 0, 0.0, False

    def on_call(event: Any) -> None:
        nonlocal calls, prospect, stopping
        calls += 1
        if calls >= _CALLBACKS_PER_REPORT or event.data_out.mip_dual_bound > prospect:
            prospect = max(prospect, event.data_out.mip_dual_bound)
            stopping |= bool(report(Running(calls * work, prospect)))
            calls = 0
        event.interrupt(stopping)

    def on_cover(event: Any) -> None:
        covers.append(np.round(event.data_out.mip_solution))

    highs.cbMipInterrupt.subscribe(on_call)
    highs.cbMipImprovingSolution.subscribe(on_cover)
    is_optimal = _run(highs, "kOptimal", "kInterrupt") == "kOptimal"
    if is_optimal:
        covers.append(np.round(highs.getSolution().col_value))
    work *= calls + _CALLBACKS_PER_REPORT
    return Ended(work, covers[-_COVERS_KEPT:], is_optimal, highs.getInfo().mip_dual_bound)
