"""How kernels are compiled and cached, and how a user hears of it."""

from __future__ import annotations

import hashlib
import time
from collections.abc import Callable
from contextlib import AbstractContextManager
from functools import cache, partial
from pathlib import Path
from typing import Any, TypeVar, cast

import numpy as np
from numba import njit, types
from numba.core import event
from numba.core.compiler import Compiler

from nx_interdep._core.run import Run

_Function = TypeVar("_Function", bound=Callable[..., Any])

# Kernels never allocate. Without Numba's runtime they also skip an atomic reference count for
# every array of every named tuple at every call.
_OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}

_ENGINES = Path(__file__).parents[1]


def kernel(function: _Function) -> _Function:
    """Compile a function that Python calls, and cache it on disk if there is a place."""
    # Numba watches only a kernel's own file, and would run stale code from the files it calls.
    function.__qualname__ += f"_{_fingerprint(Path(function.__code__.co_filename))}"
    try:
        return cast(_Function, njit(cache=True, nogil=True, **_OPTIONS)(function))
    except RuntimeError:  # Neither the install nor the user's cache folder is writable.
        return cast(_Function, njit(nogil=True, **_OPTIONS)(function))


@cache
def _fingerprint(file: Path) -> str:
    """Hash all that a kernel in `file` may call: every engine but the other models'."""
    folders = [
        folder
        for folder in _ENGINES.iterdir()
        if folder.name in ("jit", "drivers")
        or folder in file.parents
        or _ENGINES not in file.parents
    ]
    sources = sorted(source for folder in folders for source in folder.rglob("*.py"))
    return hashlib.sha256(b"".join(map(Path.read_bytes, sources))).hexdigest()[:12]


def subroutine(function: _Function, **options: bool) -> _Function:
    """Compile a function that only kernels call."""
    compiled = njit(pipeline_class=_LinkOnly, no_cpython_wrapper=True, **_OPTIONS, **options)(
        function
    )
    resolve = compiled.get_call_template
    # Left alone, Numba compiles a copy for each integer width and each literal argument.
    compiled.get_call_template = lambda args, named: resolve(tuple(map(_widen, args)), named)
    return cast(_Function, compiled)


def inlined(function: _Function) -> _Function:
    """Compile a subroutine so small that a call would cost more than its body."""
    return subroutine(function, forceinline=True)


class _LinkOnly(Compiler):  # type: ignore[misc]
    """Leaves a subroutine to be optimised and assembled in the kernel that calls it.

    Numba would do both again at each level of the call tree, which more than doubles the wait on
    first use. Should the hooks below be renamed, that wait is all that comes back.
    """

    def define_pipelines(self) -> Any:
        library = self.state.targetctx.codegen().create_library("subroutine")
        library.enable_object_caching()
        if hasattr(library, "_shared_module") and hasattr(library, "_final_module"):
            library._optimize_final_module = partial(_set_aside, library)
        self.state.library = library
        return super().define_pipelines()


def _set_aside(library: Any) -> None:
    """Keep a copy of the code for callers to link, and give the assembler nothing to do."""
    library._shared_module = library._final_module.clone()
    for module, linkage in [
        (library._shared_module, "linkonce_odr"),
        (library._final_module, "available_externally"),
    ]:
        for function in module.functions:
            if not function.is_declaration and function.linkage.name in (
                "external",
                "linkonce_odr",
            ):
                function.linkage = linkage


def _widen(argument: Any) -> Any:
    argument = types.unliteral(argument)
    narrow = isinstance(argument, types.Integer) and argument.bitwidth < 64
    return types.int64 if narrow else argument


def scalars(**values: float) -> Any:
    """Return named numbers that kernels can change in place, as ``record.name``."""
    dtype = [(name, type(value)) for name, value in values.items()]
    return np.rec.array([tuple(values.values())], dtype=np.dtype(dtype, align=True))[0]


def watch_compilation(run: Run) -> AbstractContextManager[Any]:
    """Announce any compilation inside this block, and keep it off the run's clock."""
    return cast(AbstractContextManager[Any], event.install_listener("numba:compile", _Watcher(run)))


class _Watcher(event.Listener):  # type: ignore[misc]
    def __init__(self, run: Run) -> None:
        self._run = run
        self._announced = False
        self._starts: list[float] = []

    def on_start(self, _: Any) -> None:
        self._starts.append(time.monotonic())
        if not self._announced:
            self._announced = True
            self._run.say("nx-interdep: compiling, up to 30 s; later runs reuse the result")

    def on_end(self, _: Any) -> None:
        if len(self._starts) == 1:
            self._run.excuse(time.monotonic() - self._starts[0])
        del self._starts[-1:]
