"""One call's time limit and progress bar."""

from __future__ import annotations

import math
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from importlib import import_module
from importlib.util import find_spec
from typing import Any, Self

from nx_interdep._core.common.checks import real_number

_QUIET_SECONDS = 2.0
_NOTICE = (
    "nx-interdep: compiling, up to a minute; later runs reuse the result. "
    "To do it all ahead, run: nx-interdep compile"
)

_current: ContextVar[Run] = ContextVar("run")


class Run:
    """Tells an engine how much time is left, and shows the user what the engine reports."""

    def __init__(self, time_limit: float | None = None, progress: bool | None = False) -> None:
        if progress not in (None, True, False):
            raise TypeError(f"progress must be True, False or None, not {progress!r}.")
        self.limit = math.inf if time_limit is None else real_number(time_limit, "time_limit")
        self.cut_short = False  # whether the limit ended the work
        self.excused = 0.0
        self.warms_up = True  # whether kernels are readied at the start, or else when first needed
        self._started = time.monotonic()
        self._shown = _someone_is_watching() if progress is None else progress
        self._delay = _QUIET_SECONDS if progress is None else 0.0
        self._bar: Any = None
        self.would_announce = self._shown

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self._started - self.excused

    @property
    def expired(self) -> bool:
        return self.elapsed >= self.limit

    @contextmanager
    def as_current(self) -> Iterator[Self]:
        """Let the kernels that this thread calls tell the run of their compilation."""
        token = _current.set(self)
        try:
            yield self
        finally:
            _current.reset(token)

    def excuse(self, seconds: float) -> None:
        """Leave `seconds` of compilation, which have passed, out of the time limit."""
        self.excused += seconds
        self.would_announce &= seconds == 0

    @contextmanager
    def off_the_clock(self) -> Iterator[None]:
        elapsed = self.elapsed
        yield
        self._started += self.elapsed - elapsed

    def announce_compilation(self) -> None:
        """Say so once, where progress is shown."""
        if self.would_announce:
            self.would_announce = False
            (self._bar.write if self._bar is not None else print)(_NOTICE, file=sys.stderr)

    def report(self, status: str) -> None:
        if not self._shown or self.elapsed < self._delay:
            return
        if self._bar is None:
            self._bar = self._open_bar(status)
        self._bar.set_description_str(status, refresh=False)
        self._bar.update(min(self.elapsed, self.limit) - self._bar.n)

    def _open_bar(self, status: str) -> Any:
        # In a notebook without widgets, tqdm.auto warns before it falls back on text.
        tqdm = import_module("tqdm.auto" if find_spec("ipywidgets") else "tqdm").tqdm

        timed = 0 < self.limit < math.inf
        return tqdm(
            desc=status,
            total=self.limit if timed else None,
            bar_format="{desc} |{bar}| {n:.0f}/{total:.0f} s" if timed else "{desc} [{n:.0f} s]",
            miniters=0,
            leave=False,
        )

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        if self._bar is not None:
            self._bar.close()


def current_run() -> Run:
    """Return the run that this thread works for, or else one that nobody sees."""
    return _current.get(None) or Run()


def _someone_is_watching() -> bool:
    return "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())
