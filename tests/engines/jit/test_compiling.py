"""Compiling and caching kernels, with faults put in the way."""

import ast
import os
import shutil
import sys
from pathlib import Path

import numba
import pytest
from programs import run_python

import nx_interdep as nxi
from nx_interdep._core.common.run import Run

PACKAGE = Path(nxi.__file__).parent
COUNT = "import small_kernel; print(small_kernel.compilations())"
DOCUMENTED = {
    "numba": {"njit", "types", "config", "__version__"},
    "numba.core": {"event"},
    "numba.core.errors": {"NumbaError"},
    "numba.extending": {"intrinsic", "register_jitable"},
}


@pytest.fixture(scope="module")
def warm_cache(tmp_path_factory):
    folder = tmp_path_factory.mktemp("cache")
    assert int(run_python(COUNT, NUMBA_CACHE_DIR=folder)) > 0
    return folder


@pytest.fixture
def cache(warm_cache, tmp_path):
    """A cache that holds the small kernel and no other."""
    return shutil.copytree(warm_cache, tmp_path / "cache")


@pytest.mark.slow
@pytest.mark.parametrize("suffix", ["nbi", "nbc"])
@pytest.mark.parametrize("kept", [0, 0.5])
def test_a_cache_file_cut_short_is_replaced(cache, suffix, kept):
    for file in cache.rglob(f"*.{suffix}"):
        os.truncate(file, int(kept * file.stat().st_size))
    assert int(run_python(COUNT, NUMBA_CACHE_DIR=cache, PYTHONWARNINGS="error")) > 0
    assert int(run_python(COUNT, NUMBA_CACHE_DIR=cache)) == 0


@pytest.mark.slow
@pytest.mark.skipif(os.name != "posix", reason="needs a limit on file size")
@pytest.mark.parametrize("damaged", [False, True])
def test_a_full_disk(cache, damaged):
    for file in cache.rglob("*.nb?"):
        file.write_bytes(b"\0" * 9) if damaged else file.unlink()
    full = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (0, 0)); "
    assert int(run_python(full + COUNT, NUMBA_CACHE_DIR=cache, PYTHONWARNINGS="error")) > 0


@pytest.mark.slow
def test_no_cache_folder_is_writable():
    refuse = """
from numba.core import caching
def refuse(self): raise PermissionError
caching._CacheLocator.ensure_cache_path = refuse
"""
    assert int(run_python(refuse + COUNT)) > 0


@pytest.mark.slow
@pytest.mark.parametrize(
    "fault",
    [
        "del numba.core.typing.templates.infer_getattr",
        "del numba.core.cpu.CPUTargetOptions.__base__.no_cfunc_wrapper",
        # The shortcuts compile, but subtract without a sign.
        "import nx_interdep._engines.jit.shortcuts as s; s._widen = lambda t: "
        "numba.uint64 if t == numba.uint32 else t",
    ],
    ids=["import", "option", "answer"],
)
def test_broken_shortcuts_are_left_out(tmp_path, fault):
    code = f"""
import warnings, numba, numba.core.cpu, small_kernel
numba.njit(lambda: 0)()
{fault}
with warnings.catch_warnings(record=True) as caught:
    small_kernel.call()
from nx_interdep._engines.jit import compiling
print(compiling._shortcuts, *(warning.message for warning in caught))
"""
    shown = run_python(code, NUMBA_CACHE_DIR=tmp_path, NX_INTERDEP_PLAIN_NUMBA="")
    assert shown.startswith("None nx-interdep's shortcuts do not work")


def test_the_shortcuts_work_with_this_numba():
    from nx_interdep._engines.jit import compiling

    assert compiling._shortcuts or os.environ.get("NX_INTERDEP_PLAIN_NUMBA")


def test_only_the_shortcuts_import_undocumented_names():
    seen = set()
    for path in set(PACKAGE.rglob("*.py")) - {PACKAGE / "_engines/jit/shortcuts.py"}:
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.module.startswith("numba"):
                seen |= {(node.module, alias.name) for alias in node.names}
            elif isinstance(node, ast.Attribute) and getattr(node.value, "id", "") == "numba":
                seen.add(("numba", node.attr))
    assert seen == {(module, name) for module, names in DOCUMENTED.items() for name in names}


def test_disabling_the_compiler_is_refused():
    code = """
import pytest, nx_interdep as nxi, systems
for _ in range(2):
    with pytest.raises(RuntimeError, match="NUMBA_DISABLE_JIT is set: unset it"):
        nxi.critical_nodes(*systems.paper_example(), 1)
print(nxi.critical_nodes(*systems.paper_example(), 1, method="sat-ilp").size)
"""
    assert run_python(code, NUMBA_DISABLE_JIT=1) == "1\n"


@pytest.mark.slow
@pytest.mark.skipif(os.name != "posix", reason="needs signals")
def test_ctrl_c_inside_a_callback_of_llvm(cache):
    code = """
import os, signal, threading, pytest, nx_interdep as nxi, small_kernel
from llvmlite.binding.executionengine import ExecutionEngine
small_kernel.call()
heard, find = threading.Event(), ExecutionEngine._find_module_ptr
def in_callback(*args):
    ExecutionEngine._find_module_ptr = find
    os.kill(os.getpid(), signal.SIGINT)
    heard.wait(60)
    return find(*args)
ExecutionEngine._find_module_ptr = in_callback
graphs = nxi.scale_free_pair(30, seed=0)
with pytest.raises(nxi.SearchInterrupted) as caught:
    nxi.critical_nodes(*graphs, 3)
heard.set()
print(len(caught.value.best.nodes))
"""
    assert run_python(code, NUMBA_CACHE_DIR=cache) == "3\n"


@pytest.mark.slow
@pytest.mark.parametrize("backend", ["threading", "loky"])
def test_compilation_in_workers_is_announced_and_excused(tmp_path, backend):
    code = f"""
import os, joblib, small_kernel
from nx_interdep._core.common.run import Run
from nx_interdep._core.common.workers import Workers
os.dup2(1, 2)
with joblib.parallel_config({backend!r}), Workers(2) as workers:
    with Run(progress=True).as_current() as run:
        workers.map(small_kernel.call, [(), ()])
print(run.excused > 0)
"""
    shown = run_python(code, NUMBA_CACHE_DIR=tmp_path)
    assert shown.count("compiling") == shown.count("nx-interdep compile") == 1
    assert shown.endswith("True\n")


def test_the_users_own_compilation_is_not_excused(monkeypatch):
    graphs, excused = nxi.scale_free_pair(20, seed=0), []
    nxi.critical_nodes(*graphs, 3, seed=0)

    def compile_something(run, status):
        if len(excused) < 2:
            numba.njit(lambda: 0)()
        excused.append(run.excused)

    monkeypatch.setattr(Run, "report", compile_something)
    nxi.critical_nodes(*graphs, 3, seed=0)
    assert set(excused) == {0}


def test_no_kernel_is_compiled_twice():
    """Only a kernel's first call is shielded from Ctrl-C, and kept off the clock."""
    from calls import CALLS, pair

    from nx_interdep._engines.jit.loading import Kernel

    for name in "critical_nodes", "annealing_attack", "smallest_attack", "dismantling_order":
        CALLS[name](*pair())
    modules = [module for name, module in sys.modules.items() if name.startswith("nx_interdep")]
    kernels = {k for module in modules for k in vars(module).values() if isinstance(k, Kernel)}
    assert not [kernel.compiled for kernel in kernels if len(kernel.compiled.signatures) > 1]
    assert any(kernel.compiled.signatures for kernel in kernels)
