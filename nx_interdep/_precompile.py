"""Compile the kernels of both models ahead of their first use."""

from collections.abc import Callable

from nx_interdep._core.common.run import Run
from nx_interdep._core.common.workers import Workers


def precompile(*, n_jobs: int = -1, progress: bool | None = None) -> None:
    """Compile every kernel and save it, so that no later call or process waits for the compiler.

    Without this, each function compiles what it needs when it is first called. Run it while
    building a container image, or before a batch of jobs; see :ref:`compiling`. The command
    ``nx-interdep compile`` does the same.

    Parameters
    ----------
    n_jobs : int
        How many local processes may compile at once; by default one per core.
    progress : bool, optional
        Whether to show progress, as in :func:`critical_nodes`.

    Raises
    ------
    RuntimeError
        If the kernels cannot be saved.

    Examples
    --------
    >>> nxi.precompile(n_jobs=1)
    """
    import joblib

    with Run(progress=progress) as run:
        count = Workers(n_jobs).count
        run.report("compiling")
        from nx_interdep._engines.mutual import warming as mutual
        from nx_interdep._engines.supply import warming as supply

        _warm([])  # This fails at once if there is no cache at all.
        groups = [*supply.GROUPS, *mutual.GROUPS]
        # Numba compiles one function at a time in each process.
        pool = joblib.Parallel(min(count, len(groups)), "loky", "generator_unordered", batch_size=1)
        for done, _ in enumerate(pool(joblib.delayed(_warm)(jobs) for jobs in groups), 1):
            run.report(f"compiled {done} of {len(groups)} parts")


def _warm(jobs: list[Callable[[], None]]) -> None:
    from nx_interdep._engines.jit.loading import Kernel

    for job in jobs:
        job()
    if not Kernel.all_saved:
        raise RuntimeError(
            "The compiled kernels cannot be saved, so every process would compile them again: set "
            "NUMBA_CACHE_DIR to a writable folder with room to spare."
        )
