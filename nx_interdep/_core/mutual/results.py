"""What the mutual model's functions return."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import dataclass

from nx_interdep._core.common.results import Pair, abridge, public


@public
@dataclass(frozen=True, repr=False)
class Cascade(Pair):
    """The course and end of a cascade. Unpacks as ``components, size``.

    Attributes
    ----------
    components : list of set
        The mutually connected components, largest first. Every node is in one, and an attacked
        node is alone in its own.
    size : int
        The node count of the largest component.
    stages : int
        The last stage that removed a link, and at least 1.
    failed_edges : tuple of tuple
        Item ``s - 1`` holds the links lost in stage s, each as ``(u, v, layer)``. Layer 0 is
        `G_A`, layer 1 is `G_B`, and `more_layers` follow.
    """

    components: list[set[Hashable]]
    size: int
    stages: int
    failed_edges: tuple[tuple[tuple[Hashable, Hashable, int], ...], ...]

    def __repr__(self) -> str:
        count = len(self.components)
        return f"Cascade(components=<{count} sets>, size={self.size}, stages={self.stages})"


@public
@dataclass(frozen=True, repr=False)
class Attack(Pair):
    """A set of nodes to attack, and what is proved of it. Unpacks as ``nodes, size``.

    Attributes
    ----------
    nodes : set
        The attacked nodes.
    size : int
        The node count of the largest component after the cascade.
    lower_bound : int or float
        No allowed attack does better than this on the quantity that was minimised.
    optimal : bool
        True only if it is proved that no allowed attack does better.
    order : tuple or None
        The nodes in the order chosen, for the heuristics that choose one by one.
    """

    nodes: set[Hashable]
    size: int
    lower_bound: float
    optimal: bool
    order: tuple[Hashable, ...] | None = None

    def __repr__(self) -> str:
        return (
            f"Attack(nodes={abridge(self.nodes)}, size={self.size}, "
            f"lower_bound={self.lower_bound}, optimal={self.optimal})"
        )


@public
@dataclass(frozen=True, repr=False)
class Defense(Pair):
    """A set of nodes to protect, and what is proved of it. Unpacks as ``nodes, size``.

    Attributes
    ----------
    nodes : set
        The nodes to protect.
    size : int
        The size that `attack` leaves.
    attack : Attack
        The worst attack found that avoids `nodes`. Its `optimal` and `lower_bound` say how much
        the defence is proved to guarantee.
    optimal : bool
        True only if it is proved that no defence guarantees more.
    """

    nodes: set[Hashable]
    size: int
    attack: Attack
    optimal: bool

    def __repr__(self) -> str:
        return f"Defense(nodes={abridge(self.nodes)}, size={self.size}, optimal={self.optimal})"
