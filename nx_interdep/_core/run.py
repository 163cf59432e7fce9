"""One call's time limit and progress bar."""

from __future__ import annotations

import math
import sys
import time
from typing import Any, Self

from nx_interdep._core.checks import real_number

_QUIET_SECONDS = 2.0


class Run:
    """Tells an engine how much time is left, and shows the user what the engine reports."""

    def __init__(self, time_limit: float | None = None, progress: bool | None = False) -> None:
        if progress not in (None, True, False):
            raise TypeError(f"progress must be True, False or None, not {progress!r}.")
        self.limit = math.inf if time_limit is None else real_number(time_limit, "time_limit")
        self.cut_short = False  # whether the limit ended the work
        self._started = time.monotonic()
        self._shown = _someone_is_watching() if progress is None else progress
        self._delay = _QUIET_SECONDS if progress is None else 0.0
        self._bar: Any = None

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self._started

    @property
    def remaining(self) -> float:
        return max(0.0, self.limit - self.elapsed)

    @property
    def expired(self) -> bool:
        return self.remaining == 0

    def excuse(self, seconds: float) -> None:
        """Leave `seconds` that have passed out of the time limit."""
        self._started += seconds

    def say(self, message: str) -> None:
        """Print a line where progress is shown."""
        if self._shown:
            (self._bar.write if self._bar is not None else print)(message, file=sys.stderr)

    def report(self, status: str) -> None:
        if not self._shown or self.elapsed < self._delay:
            return
        if self._bar is None:
            self._bar = self._open_bar(status)
        self._bar.set_description_str(status, refresh=False)
        self._bar.update(min(self.elapsed, self.limit) - self._bar.n)

    def _open_bar(self, status: str) -> Any:
        from tqdm.auto import tqdm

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


def _someone_is_watching() -> bool:
    return "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())
