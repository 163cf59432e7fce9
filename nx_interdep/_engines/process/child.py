"""Run a solver in a child process, since killing it is the only stop that all solvers obey."""

from __future__ import annotations

import atexit
import os
import pickle
import signal
import subprocess
import sys
import threading
from collections.abc import Generator
from contextlib import suppress
from queue import Empty, SimpleQueue
from typing import IO, Any, NamedTuple
from weakref import WeakSet

from nx_interdep._engines.process import serving

_POLL_SECONDS = 0.05
_KILL = int(getattr(signal, "SIGKILL", signal.SIGTERM))

# A solver can hold the GIL for hours, so no thread of its process can notice the parent's death.
# A second, tiny process does: its input is a pipe that only the parent holds open.
_GUARD = "import os, sys; os.read(0, 1); os.kill(int(sys.argv[1]), int(sys.argv[2]))"
_lifelines: WeakSet[IO[bytes]] = WeakSet()


def _out_of_reach_of_ctrl_c() -> dict[str, Any]:
    if sys.platform == "win32":
        return {"creationflags": subprocess.CREATE_NEW_PROCESS_GROUP}
    return {"start_new_session": True}


class _Job(NamedTuple):
    module: str
    function: str
    args: tuple[Any, ...]
    in_turn: bool


class _Child:
    def __init__(self) -> None:
        self.process = subprocess.Popen(
            [sys.executable, "-P", "-c", f"from {serving.__name__} import serve; serve()"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))},
            **_out_of_reach_of_ctrl_c(),
        )
        self._guard = subprocess.Popen(
            [sys.executable, "-I", "-S", "-c", _GUARD, str(self.process.pid), str(_KILL)],
            bufsize=0,
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            **_out_of_reach_of_ctrl_c(),
        )
        assert self._guard.stdin is not None
        _lifelines.add(self._guard.stdin)
        self.answers: SimpleQueue[Any] = SimpleQueue()  # one for each report of a job in turn
        self._conversation: threading.Thread | None = None

    def begin(self, job: _Job) -> SimpleQueue[Any]:
        """Return a queue of the replies to `job`. A thread fills it, since pipes can block."""
        replies: SimpleQueue[Any] = SimpleQueue()
        arguments = job, replies, self._conversation is None
        self._conversation = threading.Thread(target=self._converse, args=arguments, daemon=True)
        self._conversation.start()
        return replies

    def _converse(self, job: _Job, replies: SimpleQueue[Any], is_first: bool) -> None:
        jobs, output = self.process.stdin, self.process.stdout
        assert jobs is not None and output is not None
        try:
            # What comes before the greeting was printed while Python started.
            if not is_first or any(line.endswith(serving.GREETING) for line in output):
                serving.send(jobs, tuple(job))
                while (reply := pickle.load(output))[0] == "report":
                    replies.put(reply)
                    if job.in_turn:
                        serving.send(jobs, self.answers.get())
                replies.put(reply)
                return
        except Exception:
            pass  # A pipe that breaks off can fail in many ways. The child's status tells why.
        replies.put(("ended", None))

    def stop(self) -> None:
        for process in self._guard, self.process:
            process.kill()
            process.wait()
            assert process.stdin is not None
            with suppress(OSError):
                process.stdin.close()
        self.answers.put(None)  # The thread may be waiting for one.
        if self._conversation is not None and self.process.stdout is not None:
            self._conversation.join(_POLL_SECONDS)
            if not self._conversation.is_alive():
                self.process.stdout.close()

    def last_words(self) -> str:
        with suppress(subprocess.TimeoutExpired):
            self.process.wait(1)
        status = self.process.returncode
        if status == -_KILL:
            how = "because it was killed, perhaps for lack of memory"
        else:
            how = "its replies early" if status is None else f"with status {status}"
        return f"The solver's process ended {how}."


# Loading the solvers takes a second, so a child that finished is kept, by its parent's id.
_idle: dict[int, _Child] = {}


def reports_of(
    module: str, function: str, *args: Any, in_turn: bool = False, advice: str = ""
) -> Generator[Any, Any, None]:
    """Yield what ``function(report, *args)`` reports, and None while waiting.

    If it works `in_turn`, it waits at each report, and gets what is sent to the generator. Closing
    that ends the work at once. `advice` ends the message if the process fails.
    """
    child = _idle.pop(os.getpid(), None)
    if child is not None and child.process.poll() is not None:
        child.stop()
        child = None
    child, kind = child or _Child(), "waiting"
    try:
        replies = child.begin(_Job(module, function, args, in_turn))
        while True:
            try:
                kind, content = replies.get(timeout=_POLL_SECONDS)
            except Empty:
                kind, content = "waiting", None
            if kind == "done":
                return
            if kind == "error":
                raise content.unpacked()
            if kind == "ended":
                raise RuntimeError(f"{child.last_words()} {advice}".strip())
            answer = yield content
            if kind == "report" and in_turn:
                child.answers.put(answer)
    finally:
        if kind != "done" or _idle.setdefault(os.getpid(), child) is not child:
            child.stop()


@atexit.register
def _stop_idle() -> None:
    if child := _idle.pop(os.getpid(), None):
        child.stop()


def _let_go_of_lifelines() -> None:
    """Keep a fork that outlives the parent from holding the parent's solvers alive."""
    for lifeline in _lifelines:
        lifeline.close()


if sys.platform != "win32":
    os.register_at_fork(after_in_child=_let_go_of_lifelines)
