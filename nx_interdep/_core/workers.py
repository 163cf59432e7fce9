"""Independent tasks through joblib, so that the user's configuration picks the engine."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from numbers import Integral
from typing import Any, NamedTuple, Self, TypeVar

_Result = TypeVar("_Result")


class Workers:
    """Threads by default. They start with the first batch that has more than one task."""

    def __init__(self, n_jobs: int | None = 1) -> None:
        import joblib

        if n_jobs is not None and (isinstance(n_jobs, bool) or not isinstance(n_jobs, Integral)):
            raise TypeError(f"n_jobs must be an integer or None, not {n_jobs!r}.")
        if n_jobs == 0:
            raise ValueError("n_jobs cannot be 0: give a worker count, or -1 for every core.")
        self.count: int = joblib.effective_n_jobs(n_jobs)
        self._exits = ExitStack()
        self._pool: Any = None

    def map(
        self, function: Callable[..., _Result], tasks: Sequence[tuple[Any, ...]]
    ) -> list[_Result]:
        """Return every task's result, in order, or raise.

        A cluster may run a task twice, so `function` should leave its arguments as they were.
        """
        import joblib

        if self.count == 1 or len(tasks) == 1:
            return [function(*task) for task in tasks]
        if self._pool is None:
            # Kernels need writable arrays, which joblib's memory maps are not.
            pool = joblib.Parallel(self.count, prefer="threads", batch_size=1, max_nbytes=None)
            self._pool = self._exits.enter_context(pool)
        return list(self._pool(joblib.delayed(function)(*task) for task in tasks))

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self._exits.close()


class Effort(NamedTuple):
    """How a randomised engine is to work."""

    seed: int
    workers: Workers
    steps: float = math.inf  # annealing moves per worker
