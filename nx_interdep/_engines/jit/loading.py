"""A kernel's first call, which loads it from the cache or compiles it.

That call runs on a thread of its own. Python raises Ctrl-C in the main thread alone, and there
LLVM would put it off for seconds, or lose it in a callback.
"""

from __future__ import annotations

import threading
import time
from collections.abc import Callable
from concurrent.futures import Future, wait
from contextlib import suppress
from typing import Any

from numba import njit
from numba.core import event
from numba.core.errors import NumbaError

from nx_interdep._core.common.run import current_run

_POLL_SECONDS = 0.05


class Kernel:
    """A compiled function. Every call must pass the same types."""

    all_saved = True  # whether the cache has taken all that this process compiled

    def __init__(self, function: Callable[..., Any], options: dict[str, Any]) -> None:
        self._uncached = njit(**options)(function)
        try:
            self.compiled = njit(cache=True, **options)(function)
        except (RuntimeError, OSError):  # No cache folder is writable.
            self.compiled, Kernel.all_saved = self._uncached, False
        self._loaded = False
        self._loading = threading.Lock()

    def __call__(self, *args: Any) -> Any:
        if self._loaded:
            return self.compiled(*args)
        return _Loader(lambda: self._first_call(args)).result()

    def _first_call(self, args: tuple[Any, ...]) -> Any:
        with self._loading:
            result = self._despite_the_cache(args)
            self._loaded = True
            return result

    def _despite_the_cache(self, args: tuple[Any, ...]) -> Any:
        try:
            return self.compiled(*args)
        except NumbaError:
            raise
        except Exception:  # Unpickling a damaged file can raise anything.
            with suppress(Exception):
                # With a signature it has been compiled, and only could not be saved.
                if self.compiled.signatures:
                    Kernel.all_saved = False
                else:
                    self.compiled.recompile()  # This empties its cache.
                return self.compiled(*args)
        self.compiled, Kernel.all_saved = self._uncached, False
        return self.compiled(*args)


class _Loader(threading.Thread):
    """Goes on if its caller is interrupted, so that the next call finds the work done."""

    def __init__(self, call: Callable[[], Any]) -> None:
        # Were it a daemon, Python's exit would tear LLVM down while it runs.
        super().__init__(name="nx-interdep compiler", daemon=False)
        self._call = call
        self._outcome: Future[Any] = Future()
        self.abandoned = False

    def run(self) -> None:
        try:
            self._outcome.set_result(self._call())
        except BaseException as error:
            self._outcome.set_exception(error)

    def result(self) -> Any:
        """Wait for the call. Announce any compilation, and keep it off the run's clock."""
        run, began = current_run(), time.monotonic()
        try:
            self.start()
            while not wait([self._outcome], _POLL_SECONDS).done:
                if _watcher.depth > 0:
                    run.announce_compilation()
        finally:
            self.abandoned = not self._outcome.done()
        run.excuse(max(0.0, _watcher.ended - began))
        return self._outcome.result()


class _Watcher(event.Listener):  # type: ignore[misc]
    """Follows the loaders' compilations, which Numba runs one at a time, and no others."""

    depth = 0
    ended = float("-inf")

    def on_start(self, _: Any) -> None:
        if isinstance(thread := threading.current_thread(), _Loader):
            self.depth += 1
            if thread.abandoned and not threading.main_thread().is_alive():
                raise SystemExit  # The program has ended, and waits only for this thread.

    def on_end(self, _: Any) -> None:
        if isinstance(threading.current_thread(), _Loader):
            self.depth, self.ended = self.depth - 1, time.monotonic()


_watcher = _Watcher()
event.register("numba:compile", _watcher)
