"""A test that hangs fails the run."""

import subprocess
import sys


def test_even_a_loop_that_holds_the_gil_is_ended(tmp_path, pytestconfig):
    assert 0 < float(pytestconfig.getini("faulthandler_timeout")) <= 300
    spinning = tmp_path / "test_spinning.py"
    spinning.write_text("import re\ndef test_spins():\n    re.fullmatch('(a*)*b', 'a' * 99)\n")
    settings = [
        "-c",
        pytestconfig.inipath,
        "-o",
        "faulthandler_timeout=0.2",
        "-p",
        "no:cacheprovider",
    ]
    command = [sys.executable, "-m", "pytest", "-n0", *settings, spinning]
    run = subprocess.run(command, capture_output=True, text=True, timeout=100)
    assert run.returncode != 0
    assert "in test_spins" in run.stdout + run.stderr
