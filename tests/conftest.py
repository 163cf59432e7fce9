import os
from pathlib import Path

import matplotlib
import matplotlib.pyplot as plt
import pytest
from hypothesis import HealthCheck, settings
from writers import TOWN

from nx_interdep._cli import main

matplotlib.use("agg")

# The first example of a test may wait for the compiler, so there are no deadlines.
settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=150,
    suppress_health_check=list(HealthCheck),
)
settings.register_profile("thorough", settings.get_profile("seeded"), max_examples=3000)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def close_figures():
    yield
    plt.close("all")


@pytest.fixture(scope="session")
def data_dir():
    """The folder of real networks and published results, which the project does not ship."""
    folder = os.environ.get("NX_INTERDEP_DATA")
    if not folder:
        pytest.skip("NX_INTERDEP_DATA is not set")
    return Path(folder)


@pytest.fixture
def run(capsys):
    def run(*arguments):
        try:
            status = main([str(argument) for argument in arguments])
        except SystemExit as stop:
            status = stop.code
        return status, *capsys.readouterr()

    return run


@pytest.fixture
def folder(tmp_path):
    def write(tables=TOWN, **edits):
        for name, text in tables.items():
            old, new = edits.get(name, ("", ""))
            assert old in text
            (tmp_path / f"{name}.csv").write_text(text.replace(old, new))
        return tmp_path

    return write
