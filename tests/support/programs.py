"""Run Python programs that can import the tests' modules."""

import os
import subprocess
import sys
from pathlib import Path

PATIENCE = 280  # Seconds after which a program is taken to hang: just before the test is.
# Children inherit ignored signals: Ctrl-C from a shell's background job, and a hang-up from nohup.
_HEAR_SIGNALS = """import signal
signal.signal(signal.SIGINT, signal.default_int_handler)
if hasattr(signal, "SIGHUP"):
    signal.signal(signal.SIGHUP, signal.SIG_DFL)
"""


def start_python(code, *, path=(), **env):
    folders = [*path, Path(__file__).parent, *filter(None, [os.environ.get("PYTHONPATH")])]
    env = os.environ | {"PYTHONPATH": os.pathsep.join(map(str, folders))} | env
    return subprocess.Popen(
        [sys.executable, "-c", _HEAR_SIGNALS + code],
        env={name: str(value) for name, value in env.items()},
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
    )


def run_python(code, **options):
    """Return what the program prints. It must succeed."""
    with start_python(code, **options) as program:
        try:
            out, err = program.communicate(timeout=PATIENCE)
        finally:
            program.kill()
    assert program.returncode == 0, err
    return out
