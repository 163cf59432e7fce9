"""The cascade as a Boolean circuit, which both phases read. Names follow the paper's section 5.

Variables are numbered from 1 and a negative number is a negation, as in DIMACS. The paper's
x(s, k) for odd s and y(s, k) for even s are both ``r(s, k)`` here; as there, s = 0 stands for
network B in stage 1. Gates are made on demand, so those that nothing reads never exist.
"""

from __future__ import annotations

from typing import NamedTuple

from nx_interdep._core.mutual.layers import Layers

FALSE = 0

Pair = tuple[int, int]


class Gate(NamedTuple):
    """``out <-> either or (left and right)``, where `either` may be FALSE."""

    out: int
    either: int
    left: int
    right: int


class Circuit:
    def __init__(self, layers: Layers) -> None:
        self.n = layers.n
        self.top = layers.n
        self.gates: list[Gate] = []
        # links[s] has r(s, 0): whether each link is still there at the end of stage s.
        self.links: list[dict[Pair, int]] = []
        # Pivoting on low degrees first keeps most early entries constant.
        self._pivots = [degrees.argsort(kind="stable").tolist() for degrees in layers.degrees[::-1]]
        self._r: dict[int, dict[tuple[int, int, int], int]] = {}
        self.S(layers)

    def z(self, node: int) -> int:
        """Return the variable that says `node` is attacked."""
        return node + 1

    def fresh(self) -> int:
        self.top += 1
        return self.top

    def S(self, layers: Layers) -> None:
        """Stage 1: a link stays if neither end is attacked. Each phase counts the z's itself."""
        E_A, E_B = ([(min(e), max(e)) for e in links.T.tolist()] for links in layers.links)
        spared = {(i, j): self._gate(FALSE, -self.z(i), -self.z(j)) for i, j in {*E_A, *E_B}}
        self.links += [{link: spared[link] for link in E} for E in (E_B, E_A)]

    def extend_to(self, stage: int) -> None:
        """Add AB_s for even s and BA_s for odd s, which differ only in the networks' roles."""
        for s in range(len(self.links), stage + 1):
            self.links.append(
                {
                    link: self._gate(FALSE, self.connected(s - 1, *link), before)
                    for link, before in self.links[s - 2].items()
                }
            )
            self._r.pop(s - 1, None)

    def P(self, stage: int) -> list[int]:
        """Return literals of which one is true exactly when a link fails in `stage`."""
        self.extend_to(stage)
        before, after = self.links[stage - 2], self.links[stage]
        lost = (
            self._gate(FALSE, before[link], -after[link]) if after[link] else before[link]
            for link in before
        )
        return [literal for literal in lost if literal]

    def connected(self, s: int, i: int, j: int) -> int:
        """Return r(s, n): whether i and j are connected in the network that stage s changed."""
        return self._warshall(s, self.n, i, j)

    def _warshall(self, s: int, k: int, i: int, j: int) -> int:
        """Return r(s, k): whether a path joins i and j through the first k pivots alone."""
        i, j = min(i, j), max(i, j)
        if k == 0:
            return self.links[s].get((i, j), FALSE)
        known = self._r.setdefault(s, {})
        if (k, i, j) not in known:
            pivot = self._pivots[s % 2][k - 1]
            path = self._warshall(s, k - 1, i, j)
            if pivot not in (i, j) and (left := self._warshall(s, k - 1, i, pivot)):
                path = self._gate(path, left, self._warshall(s, k - 1, pivot, j))
            known[k, i, j] = path
        return known[k, i, j]

    def _gate(self, either: int, left: int, right: int) -> int:
        if FALSE in (left, right):
            return either
        self.gates.append(Gate(self.fresh(), either, left, right))
        return self.top
