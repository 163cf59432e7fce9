"""Keep an engine's best so far: the one place for time limits, progress and Ctrl-C."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from importlib import import_module
from typing import Any, TypeVar

from nx_interdep._core.common.checks import seed_number
from nx_interdep._core.common.results import SearchInterrupted
from nx_interdep._core.common.run import Run
from nx_interdep._core.common.workers import Effort, Workers

_Report = TypeVar("_Report")
_Result = TypeVar("_Result")


def best_in_time(
    reports: Iterator[_Report],
    run: Run,
    describe: Callable[[_Report], str],
    finish: Callable[[_Report], _Result],
    meanwhile: _Report | None = None,
    warming: Iterable[Callable[[], None]] = (),
) -> _Result:
    """Make a result of the last report that comes in time. The first is always waited for.

    If that one takes a while, `meanwhile` is what Ctrl-C gets in its place. An error on the way
    carries the result so far as `best`, like Ctrl-C. `warming` readies the kernels, off the clock,
    if the run asks for that.
    """
    latest = next(reports) if meanwhile is None else meanwhile
    try:
        try:
            with run:
                if run.warms_up and (meanwhile is not None or not run.expired):
                    with run.off_the_clock():
                        for job in warming:
                            job()
                for report in _in_time(reports, run, describe, wait=meanwhile is not None):
                    latest = report
        except Exception as error:
            if latest is not meanwhile:
                with suppress(Exception):  # The first error is the one to tell of.
                    vars(error)["best"] = finish(latest)
                    error.add_note("This error's attribute `best` holds the best result so far.")
            raise
        return finish(latest)
    except KeyboardInterrupt:
        raise SearchInterrupted(finish(latest)) from None
    finally:
        getattr(reports, "close", lambda: None)()


def _in_time(
    reports: Iterator[_Report], run: Run, describe: Callable[[_Report], str], wait: bool
) -> Iterator[_Report]:
    if wait:
        yield next(reports)
    while not run.expired:
        try:
            report = next(reports)
        except StopIteration:
            return
        yield report
        run.report(describe(report))
    run.cut_short = True


@contextmanager
def compiled_engine(run: Run, seed: Any = 0, n_jobs: int | None = 1) -> Iterator[Effort]:
    """Provide the seed and the workers. Import engines inside, since that loads Numba."""
    with run.off_the_clock():
        workers = Workers(n_jobs)  # The first imports joblib.
    with workers, run.as_current():
        # With no clock to keep and no thread that Ctrl-C would miss, compile only what gets used.
        run.warms_up = run.limit < math.inf or workers.count > 1
        with run.off_the_clock():
            import_module("nx_interdep._engines.jit.compiling")
        yield Effort(seed_number(seed), workers)
