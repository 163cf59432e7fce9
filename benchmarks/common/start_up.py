"""Time the command in a new process: first with an empty cache, then with a filled one."""

import os
import subprocess
import sys
import tempfile

from harness import find, timed

commands = {
    "19, proved optimal": ["critical", "real/AirTrain.edges", "--layers", "1", "2", "-k", "5"],
    "1,739.54 of 3,968.6, proved optimal": ["supply", "supply/shelby", "-k", "4"],
}
for answer, (name, path, *flags) in commands.items():
    if not find(path):
        continue
    command = [sys.executable, "-m", "nx_interdep", name, find(path), *flags]
    with tempfile.TemporaryDirectory() as cache:
        for run in "first", "second", "third":
            env = os.environ | {"NUMBA_CACHE_DIR": cache}
            output, seconds = timed(subprocess.check_output, command, env=env, text=True)
            assert answer in output
            print(f"{name}, {run} run: {seconds:.1f} s")
for jobs in "1", "2":
    with tempfile.TemporaryDirectory() as cache:
        command = [sys.executable, "-m", "nx_interdep", "compile", "--jobs", jobs]
        env = os.environ | {"NUMBA_CACHE_DIR": cache}
        _, seconds = timed(subprocess.run, command, env=env, capture_output=True, check=True)
        print(f"compile --jobs {jobs}: {seconds:.1f} s")
