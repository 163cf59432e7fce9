"""The solver's process: jobs come on standard input, and replies go to standard output."""

from __future__ import annotations

import os
import pickle
import sys
from contextlib import suppress
from importlib import import_module
from typing import IO, Any, NamedTuple

GREETING = b"\0nx-interdep replies from here on\n"


class PackedError(NamedTuple):
    """An error that the parent can raise without importing the solver that it came from."""

    module: str
    text: str
    pickled: bytes

    @classmethod
    def of(cls, error: Exception) -> PackedError:
        pickled = b""
        with suppress(Exception):
            pickled = pickle.dumps(error)
        return cls(type(error).__module__, f"{type(error).__name__}: {error}", pickled)

    def unpacked(self) -> Exception:
        if self.module in sys.modules:
            with suppress(Exception):
                error: Exception = pickle.loads(self.pickled)
                return error
        return RuntimeError(f"The solver failed with {self.text}")


def serve() -> None:
    """Do the parent's jobs, until it closes the pipe."""
    jobs, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    nowhere = os.open(os.devnull, os.O_RDWR)
    os.dup2(nowhere, 0)
    os.dup2(nowhere, 1)  # Some solvers print.

    def report(content: Any) -> Any:
        send(replies, ("report", content))
        return pickle.load(jobs) if in_turn else None

    with suppress(EOFError, OSError), jobs, replies:
        replies.write(GREETING)
        replies.flush()
        # No other thread may wait for jobs: on Windows, a pending read stalls loading a library.
        while True:
            module, function, args, in_turn = pickle.load(jobs)
            try:
                work = getattr(import_module(module), function)
                work(report, *args)
                send(replies, ("done", None))
            except Exception as error:
                send(replies, ("error", PackedError.of(error)))


def send(pipe: IO[bytes], message: Any) -> None:
    pipe.write(pickle.dumps(message))
    pipe.flush()
