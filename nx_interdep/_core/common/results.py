"""What the results of both models share."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice
from typing import Any, TypeVar

_Class = TypeVar("_Class", bound=type)


def public(cls: _Class) -> _Class:
    """Name the class by its public path, so that pickles outlive the private layout."""
    cls.__module__ = "nx_interdep.supply" if ".supply." in cls.__module__ else "nx_interdep"
    return cls


class Pair:
    """A result that unpacks and indexes as its first two fields."""

    __match_args__: tuple[str, ...]

    def __iter__(self) -> Iterator[Any]:
        return (getattr(self, name) for name in self.__match_args__[:2])

    def __len__(self) -> int:
        return 2

    def __getitem__(self, position: int | slice) -> Any:
        return tuple(self)[position]


@public
class SearchInterrupted(KeyboardInterrupt):
    """Ctrl-C stopped a search.

    Attributes
    ----------
    best : object
        What the function would have returned had its time limit ended at that moment.
    """

    def __init__(self, best: Any) -> None:
        super().__init__(best)
        self.best = best


def abridge(nodes: set[Any], shown: int = 8) -> str:
    if not nodes:
        return "set()"
    # Labels may not be comparable, but their texts are; shorter first puts numbers in order.
    texts = sorted(map(repr, nodes), key=lambda text: (len(text), text))
    more = f", ... {len(nodes) - shown} more" if len(nodes) > shown else ""
    return "{" + ", ".join(islice(texts, shown)) + more + "}"
