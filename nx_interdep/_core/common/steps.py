"""Long work is a generator that yields between slices, so its caller can report or stop it."""

from __future__ import annotations

from collections.abc import Callable, Generator
from typing import Any, TypeVar

from nx_interdep._core.common.arrays import Array

_Item = TypeVar("_Item")
_Report = TypeVar("_Report")
_Result = TypeVar("_Result")

Steps = Generator[None, None, None]
Nodes = Generator[None, None, Array]


def translated(
    steps: Generator[_Item, None, _Result], translate: Callable[[_Item], _Report]
) -> Generator[_Report, None, _Result]:
    """Run `steps`, passing what it yields through `translate`."""
    while True:
        try:
            item = next(steps)
        except StopIteration as end:
            result: _Result = end.value
            return result
        yield translate(item)


def reporting(
    steps: Generator[Any, None, _Result], report: _Report
) -> Generator[_Report, None, _Result]:
    """Run `steps`, yielding `report` in place of whatever it yields."""
    return translated(steps, lambda _: report)


def complete(steps: Generator[Any, None, _Result]) -> _Result:
    """Run `steps` to the end, and return its result."""
    while True:
        try:
            next(steps)
        except StopIteration as end:
            result: _Result = end.value
            return result
