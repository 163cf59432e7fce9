"""Every use of Numba's undocumented names. They make kernels quicker to compile and to run.

Any release of Numba may break this file. `compiling.py` then does without it.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numba import njit, types
from numba.core import cgutils
from numba.core.compiler import Compiler
from numba.core.typing.templates import AttributeTemplate, infer_getattr
from numba.extending import intrinsic, lower_getattr_generic, models, register_model

from nx_interdep._core.common.arrays import Array

# Kernels never allocate. Without Numba's runtime they also skip an atomic reference count for
# every array of every named tuple at every call.
OPTIONS = {"_nrt": False, "no_cfunc_wrapper": True}


def subroutine(function: Callable[..., Any], inline: bool, **options: Any) -> Any:
    options |= OPTIONS | {"no_cpython_wrapper": True, "forceinline": inline}
    compiled = njit(pipeline_class=_LinkOnly, **options)(function)
    resolve = compiled.get_call_template
    # Left alone, Numba compiles a copy for each integer width and each literal argument.
    compiled.get_call_template = lambda args, named: resolve(tuple(map(_widen, args)), named)
    return compiled


def _widen(argument: Any) -> Any:
    argument = types.unliteral(argument)
    narrow = isinstance(argument, types.Integer) and argument.bitwidth < 64
    return types.int64 if narrow else argument


class _LinkOnly(Compiler):  # type: ignore[misc]
    """Leaves a subroutine to be optimised and assembled in the kernel that calls it.

    Numba would do both again at each level of the call tree, which more than doubles the wait on
    first use.
    """

    def define_pipelines(self) -> Any:
        library = self.state.targetctx.codegen().create_library("subroutine")
        library.enable_object_caching()
        for name in "_shared_module", "_final_module", "_optimize_final_module":
            getattr(library, name)  # Setting one that was renamed would go unnoticed.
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


class _Reference(types.Type):  # type: ignore[misc]
    """The address of a named tuple. Numba would pass ten arrays as some eighty machine words."""

    def __init__(self, target: Any) -> None:
        self.target = target
        super().__init__(f"reference({target})")

    @property
    def mangling_args(self) -> tuple[str, tuple[()]]:
        return self.target.instance_class.__name__, ()


class _Model(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, reference: _Reference) -> None:
        pointer = manager.lookup(reference.target).get_value_type().as_pointer()
        super().__init__(manager, reference, pointer)


class _Fields(AttributeTemplate):  # type: ignore[misc]
    key = _Reference

    def generic_resolve(self, reference: _Reference, name: str) -> Any:
        field = reference.target[reference.target.fields.index(name)]
        return _Reference(field) if isinstance(field, types.BaseNamedTuple) else field


def _load_field(context: Any, builder: Any, reference: _Reference, pointer: Any, name: str) -> Any:
    index = reference.target.fields.index(name)
    field = cgutils.gep_inbounds(builder, pointer, 0, index)
    return (
        field if isinstance(reference.target[index], types.BaseNamedTuple) else builder.load(field)
    )


def _take_address(typing_context: Any, target: Any) -> tuple[Any, Callable[..., Any]]:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return cgutils.alloca_once_value(builder, arguments[0])

    return _Reference(target)(target), generate


register_model(_Reference)(_Model)
infer_getattr(_Fields)
lower_getattr_generic(_Reference)(_load_field)
by_address = intrinsic(_take_address)


class _Input(NamedTuple):
    numbers: Array


class _Sample(NamedTuple):
    table: Array
    given: _Input


@partial(subroutine, inline=True)
def _gap(low: int, high: int) -> int:
    return low - high


@partial(subroutine, inline=False)
def _note_gap(sample: _Sample, row: int) -> None:
    sample.table[row, 1] = _gap(sample.given.numbers[row], sample.given.numbers[row + 1])


def _note_gaps(sample: _Sample) -> None:
    sample = by_address(sample)
    for row in range(len(sample.table)):
        _note_gap(sample, row)


def check(compile_kernel: Callable[[Callable[..., None]], Callable[..., None]]) -> None:
    """Run a tiny kernel that takes every shortcut, and raise unless its answer is right."""
    sample = _Sample(np.zeros((2, 2)), _Input(np.array([2, 7, 4], np.uint32)))
    compile_kernel(_note_gaps)(sample)
    if sample.table.tolist() != [[0, -5], [0, 3]]:
        raise RuntimeError("a test kernel gave a wrong answer")
