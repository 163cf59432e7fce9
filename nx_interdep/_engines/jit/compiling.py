"""The decorators that compile kernels: with the shortcuts where they work, and else without."""

from __future__ import annotations

import hashlib
import os
import warnings
from collections.abc import Callable
from functools import cache
from importlib import import_module
from pathlib import Path
from types import FunctionType
from typing import Any, Protocol, TypeVar, cast

import numba
import numpy as np
from numba.extending import register_jitable

from nx_interdep._engines.jit.loading import Kernel

_Function = TypeVar("_Function", bound=Callable[..., Any])
_Tuple = TypeVar("_Tuple")

_OPTIONS = {"error_model": "numpy"}
_ENGINES = Path(__file__).parents[1]

if numba.config.DISABLE_JIT:
    raise RuntimeError(
        "This function runs compiled code, but NUMBA_DISABLE_JIT is set: unset it. The cascades "
        'and method="sat-ilp" work without compiling.'
    )


def kernel(function: _Function) -> _Function:
    """Compile a function that Python calls, and cache it on disk if there is a place."""
    return cast(_Function, _kernel(function, _shortcuts))


def subroutine(function: _Function, inline: bool = False) -> _Function:
    """Compile a function that only kernels call."""
    if _shortcuts is None:
        return cast(_Function, register_jitable(**_OPTIONS)(function))
    return cast(_Function, _shortcuts.subroutine(function, inline, **_OPTIONS))


def inlined(function: _Function) -> _Function:
    """Compile a subroutine so small that a call would cost more than its body."""
    return subroutine(function, inline=True)


def scalars(**values: float) -> Any:
    """Return named numbers that kernels can change in place, as ``record.name``."""
    dtype = _record_type(tuple(values), tuple(map(type, values.values())))
    return np.array([tuple(values.values())], dtype)[0]


class _Record(np.record):  # type: ignore[misc]
    """Looks for a field last. NumPy's looks first, in Python, which slows every kernel call."""

    __getattribute__ = np.void.__getattribute__

    def __getattr__(self, name: str) -> Any:
        if name not in (self.dtype.names or ()):
            raise AttributeError(name)
        return self[name]


@cache
def _record_type(names: tuple[str, ...], kinds: tuple[type, ...]) -> np.dtype[Any]:
    fields = np.dtype(list(zip(names, kinds, strict=True)), align=True)
    return np.dtype((_Record, fields))


def writable_copy(state: _Tuple, *unchanged: str, **shared: Any) -> _Tuple:
    """Copy a named tuple for a kernel to change, taking some fields from `shared` instead.

    Back from another process, arrays may be read-only and a record ignores writes. Arrays that
    stay `unchanged` are copied only then, since to Numba a read-only array is another type.
    """
    fields = cast(Any, state)._asdict() | shared
    for name, field in fields.items():
        if isinstance(field, np.void):
            fields[name] = scalars(**dict(zip(field.dtype.names or (), field.item(), strict=True)))
        elif isinstance(field, np.ndarray):
            is_kept = name in unchanged or name in shared
            fields[name] = np.require(field, requirements="W") if is_kept else np.array(field)
    return type(state)(**fields)


def _kernel(function: Any, shortcuts: Any) -> Kernel:
    # The name is the cache's key. Numba watches only a kernel's own file, and would run stale
    # code from the files that it calls.
    named = FunctionType(function.__code__, function.__globals__)
    named.__qualname__ += f"_{_fingerprint(Path(function.__code__.co_filename))}"
    if shortcuts is None:
        named.__qualname__ += "_plain"
    return Kernel(named, _OPTIONS | {"nogil": True} | (shortcuts.OPTIONS if shortcuts else {}))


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


def _working_shortcuts() -> Any:
    if os.environ.get("NX_INTERDEP_PLAIN_NUMBA", "0") not in ("", "0"):
        return None
    try:
        shortcuts = import_module("nx_interdep._engines.jit.shortcuts")
        shortcuts.check(lambda function: _kernel(function, shortcuts))
    except Exception as error:
        cause = f"{type(error).__name__}: {error}".splitlines()[0]
        warnings.warn(
            f"nx-interdep's shortcuts do not work with Numba {numba.__version__} ({cause}). "
            "Results are the same without them, but come more slowly. Upgrade nx-interdep, install "
            "an earlier Numba, or set NX_INTERDEP_PLAIN_NUMBA=1 to accept this.",
            RuntimeWarning,
            stacklevel=1,
        )
        return None
    return shortcuts


class _Identity(Protocol):
    def __call__(self, value: _Tuple, /) -> _Tuple: ...


_shortcuts = _working_shortcuts()

# Returns what reads like the named tuple given, but is cheaper to pass to subroutines. It lasts
# until the kernel that took it returns.
by_address: _Identity = (
    _shortcuts.by_address if _shortcuts else numba.njit(inline="always")(lambda value: value)
)
