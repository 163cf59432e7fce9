"""Compiling happens ahead of use, or else before a call's clock starts."""

import os
import time

import networkx as nx
import pytest
from programs import run_python

import nx_interdep as nxi
from nx_interdep._engines.mutual import warming


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.fixture(scope="module")
def cache(tmp_path_factory):
    folder = tmp_path_factory.mktemp("cache")
    code = "import os; from nx_interdep._cli import main; os.dup2(1, 2); print(main(['compile']))"
    shown = run_python(code, NUMBA_CACHE_DIR=folder)
    assert "compiled 1 of" in shown and shown.endswith("0\n")
    return folder


@pytest.mark.slow
def test_after_the_command_no_call_compiles_anything(cache):
    before = contents(cache)
    code = """
import every_option, sys
from nx_interdep._engines.jit.loading import Kernel
every_option.call_all()
modules = [module for name, module in sys.modules.items() if name.startswith("nx_interdep")]
kernels = {k for module in modules for k in vars(module).values() if isinstance(k, Kernel)}
print({len(kernel.compiled.signatures) for kernel in kernels})
"""
    assert run_python(code, NUMBA_CACHE_DIR=cache, MPLBACKEND="agg") == "{1}\n"
    assert contents(cache) == before != {}


@pytest.mark.slow
@pytest.mark.parametrize(
    "calls",
    [
        "mutual_searches(a, b)",
        "mutual_searches(a, a)",
        "supply_searches(town())",
        "[lambda: nxi.vitality(a, b, time_limit=9), lambda: supply.vitality(town(), time_limit=9)]",
    ],
)
def test_a_call_readies_its_kernels_before_its_clock_starts(calls):
    """Before each call, the process forgets which kernels it has."""
    code = f"""
from every_option import *
from nx_interdep._core.common.run import Run
from nx_interdep._engines.jit.loading import Kernel
import contextlib, gc
a, b = nxi.scale_free_pair(200, seed=0)
late, on_the_clock = [], True
first_call, off_the_clock, start = Kernel._first_call, Run.off_the_clock, Run.__init__
@contextlib.contextmanager
def pause(run):
    global on_the_clock
    on_the_clock = False
    with off_the_clock(run):
        yield
    on_the_clock = True
def watched(kernel, arguments):
    late.extend([kernel.compiled.__name__] * on_the_clock)
    return first_call(kernel, arguments)
Kernel._first_call, Run.off_the_clock = watched, pause
Run.__init__ = lambda run, limit=None, progress=False: start(run, limit and 5 * limit, progress)
for call in {calls}:
    for thing in gc.get_objects():
        if type(thing) is Kernel:
            thing._loaded = False
        elif type(thing).__name__ == "_lru_cache_wrapper" and "warming" in thing.__module__:
            thing.cache_clear()
    call()
print(late)
"""
    assert run_python(code) == "[]\n"


def test_readying_the_kernels_takes_none_of_the_limit(monkeypatch):
    now = [0.0]
    monkeypatch.setattr(time, "monotonic", lambda: now[0])
    monkeypatch.setattr(warming, "bounding", lambda: now.insert(0, 100.0))
    assert nxi.critical_nodes(nx.path_graph(9), nx.cycle_graph(9), 2, time_limit=1).optimal
    assert now == [100, 0]


@pytest.mark.parametrize(
    ("options", "is_readied"), [({}, False), ({"time_limit": 60}, True), ({"n_jobs": 2}, True)]
)
def test_one_worker_with_no_limit_compiles_only_what_it_uses(monkeypatch, options, is_readied):
    readied = []
    monkeypatch.setattr(warming, "bounding", lambda: readied.append(True))
    assert nxi.critical_nodes(nx.path_graph(9), nx.cycle_graph(9), 2, **options).optimal
    assert bool(readied) == is_readied


@pytest.mark.parametrize(
    "fault",
    [
        "from numba.core import caching; caching._CacheLocator.ensure_cache_path = refuse",
        "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (0, 0))",
    ][: 2 if os.name == "posix" else 1],
)
def test_a_cache_that_takes_nothing_is_an_error(fault, tmp_path):
    code = f"""
import pytest, nx_interdep as nxi
def refuse(self): raise PermissionError
{fault}
with pytest.raises(RuntimeError, match="cannot be saved.*NUMBA_CACHE_DIR"):
    nxi.precompile()
"""
    run_python(code, NUMBA_CACHE_DIR=tmp_path)
