"""Run a solver in a child process, since killing it is the only stop that all solvers obey."""

from __future__ import annotations

import atexit
import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable, Generator
from contextlib import suppress
from importlib import import_module
from queue import Empty, SimpleQueue
from typing import IO, Any

_POLL_SECONDS = 0.05


class _Child:
    def __init__(self) -> None:
        self.process = subprocess.Popen(
            [sys.executable, "-P", "-c", f"from {__name__} import serve; serve()"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))},
            start_new_session=True,  # Ctrl-C is for the parent to handle.
        )
        self.messages = _listen(self.process.stdout, lambda: None)

    def stop(self) -> None:
        self.process.kill()
        self.process.wait()
        assert self.process.stdin is not None
        with suppress(OSError):
            self.process.stdin.close()


# Loading the solvers takes a second, so a child that finished is kept, by its parent's id.
_idle: dict[int, _Child] = {}


def reports_of(module: str, function: str, *args: Any) -> Generator[Any, None, None]:
    """Yield what ``function(report, *args)`` reports, and None while waiting.

    Closing the generator ends the work at once.
    """
    child = _idle.pop(os.getpid(), None)
    if child is None or child.process.poll() is not None:
        child = _Child()
    done = False
    try:
        _send(child.process.stdin, (f"{__package__}.{module}", function, args))
        while (message := _next_message(child.messages)) is not None:
            kind, content = message
            if kind == "error":
                raise content
            if kind == "done":
                done = True
                return
            yield content
        raise RuntimeError(
            f"The solver's process ended with status {child.process.wait()}, perhaps for lack of "
            "memory. Try another solver, or the default method."
        )
    finally:
        if not done or _idle.setdefault(os.getpid(), child) is not child:
            child.stop()


def serve() -> None:
    """Do the parent's jobs, until it closes the pipe or dies."""
    replies = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # Some solvers print.
    jobs = _listen(sys.stdin.buffer, lambda: os._exit(0))
    while job := jobs.get():
        module, function, args = job
        try:
            work = getattr(import_module(module), function)
            work(lambda content: _send(replies, ("report", content)), *args)
            _send(replies, ("done", None))
        except Exception as error:
            _send(replies, ("error", error))


def _send(pipe: IO[bytes] | None, message: Any) -> None:
    assert pipe is not None
    pipe.write(pickle.dumps(message))
    pipe.flush()


def _listen(pipe: IO[bytes] | None, on_close: Callable[[], None]) -> SimpleQueue[Any]:
    """Queue a pipe's messages from a thread, and then None."""
    messages: SimpleQueue[Any] = SimpleQueue()

    def read() -> None:
        assert pipe is not None
        try:
            with pipe, suppress(EOFError, pickle.UnpicklingError):
                while True:
                    messages.put(pickle.load(pipe))
        finally:
            on_close()
            messages.put(None)

    threading.Thread(target=read, daemon=True).start()
    return messages


def _next_message(messages: SimpleQueue[Any]) -> Any:
    try:
        return messages.get(timeout=_POLL_SECONDS)
    except Empty:
        return "waiting", None


@atexit.register
def _stop_idle() -> None:
    if child := _idle.pop(os.getpid(), None):
        child.stop()
