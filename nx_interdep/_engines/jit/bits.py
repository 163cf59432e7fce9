"""Sets of nodes as arrays of 64-bit words."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from nx_interdep._core.common.arrays import Array
from nx_interdep._engines.jit.compiling import inlined

ONE = np.uint64(1)


def _count_ones(typing_context: Any, word: Any) -> tuple[Any, Callable[..., Any]]:
    return types.int64(types.uint64), lambda context, builder, _, args: builder.ctpop(args[0])


def _lowest_one(typing_context: Any, word: Any) -> tuple[Any, Callable[..., Any]]:
    def generate(context: Any, builder: Any, _: Any, args: Any) -> Any:
        return builder.cttz(args[0], ir.Constant(ir.IntType(1), 0))

    return types.int64(types.uint64), generate


count_ones: Callable[[Any], int] = intrinsic(_count_ones)
lowest_one: Callable[[Any], int] = intrinsic(_lowest_one)


def words_for(n: int) -> int:
    return (n + 63) // 64


@inlined
def bit(node: int) -> Any:
    return ONE << np.uint64(node & 63)


@inlined
def has(nodes: Array, node: int) -> bool:
    return bool(nodes[np.uint64(node >> 6)] & bit(node))


@inlined
def add(nodes: Array, node: int) -> None:
    nodes[np.uint64(node >> 6)] |= bit(node)


@inlined
def discard(nodes: Array, node: int) -> None:
    nodes[np.uint64(node >> 6)] &= ~bit(node)


@inlined
def clear(nodes: Array) -> None:
    for word in range(len(nodes)):
        nodes[word] = 0


@inlined
def assign(nodes: Array, source: Array) -> None:
    for word in range(len(nodes)):
        nodes[word] = source[word]


@inlined
def subtract(nodes: Array, other: Array) -> None:
    for word in range(len(nodes)):
        nodes[word] &= ~other[word]


@inlined
def unite(nodes: Array, other: Array) -> None:
    for word in range(len(nodes)):
        nodes[word] |= other[word]


@inlined
def count(nodes: Array) -> int:
    total = 0
    for word in range(len(nodes)):
        total += count_ones(nodes[word])
    return total


@inlined
def first(nodes: Array) -> int:
    """Return the lowest node of a set that is not empty."""
    word = 0
    while not nodes[word]:
        word += 1
    return 64 * word + lowest_one(nodes[word])


@inlined
def list_members(nodes: Array, without: Array, out: Array) -> int:
    """Write the nodes that are not in `without` to `out`, lowest first; return their number."""
    total = 0
    for word in range(len(nodes)):
        total = _list_word(word, nodes[word] & ~without[word], out, total)
    return total


@inlined
def list_all(nodes: Array, out: Array) -> int:
    total = 0
    for word in range(len(nodes)):
        total = _list_word(word, nodes[word], out, total)
    return total


@inlined
def _list_word(word: int, ones: Any, out: Array, total: int) -> int:
    while ones:
        out[total] = 64 * word + lowest_one(ones)
        total += 1
        ones &= ones - ONE
    return total
