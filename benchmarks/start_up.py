"""Time the command in a new process: first with an empty cache, then with a filled one."""

import os
import subprocess
import sys
import tempfile

from common import data_dir, timed

file = data_dir() / "real" / "AirTrain.edges"
command = [sys.executable, "-m", "nx_interdep", "critical", file, "--layers", "1", "2", "-k", "5"]
with tempfile.TemporaryDirectory() as cache:
    for run in "first", "second", "third":
        env = os.environ | {"NUMBA_CACHE_DIR": cache}
        output, seconds = timed(subprocess.check_output, command, env=env, text=True)
        assert "19, proved optimal" in output
        print(f"{run} run: {seconds:.1f} s")
