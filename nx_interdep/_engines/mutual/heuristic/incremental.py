"""Attack or restore one node, at a cost that follows what changes.

Nodes that leave a component gather in the `LOOSE` list; functions take its length as `loose`
and return the new one. Those that leave together are cut off from all that leave later, so each
such stretch of the list is stacked as a *part*, for `_settle` to split further.
"""

from __future__ import annotations

from nx_interdep._engines.jit.compiling import inlined, subroutine
from nx_interdep._engines.jit.random_numbers import below
from nx_interdep._engines.jit.trail import commit
from nx_interdep._engines.mutual.heuristic.forest import (
    ATTACKED,
    DUST,
    HOME,
    LOOSE,
    ORPHAN,
    ORPHANS,
    PARENT,
    PARTS,
    QUEUE,
    RANK,
    SIZE,
    Forest,
    resize,
    save,
)


@subroutine
def regrow(forest: Forest, floor: int) -> None:
    """Rebuild every component from the attacked nodes alone, with fresh shallow trees."""
    commit(forest)
    forest.now.floor = floor
    loose = 0
    for node in range(len(forest.seen)):
        if forest.table[HOME, node] != ATTACKED:
            loose = _loosen(forest, node, loose)
        else:  # It may have been a root until the caller marked it.
            resize(forest, node, 0)
    _push_part(forest, 0, loose, 0)
    _settle(forest)


@subroutine
def remove(forest: Forest, node: int) -> None:
    """Attack `node` and run the cascade."""
    root = forest.table[HOME, node]
    size = forest.table[SIZE, root] if root >= 0 else 0
    loose = _loosen(forest, node, 0)
    forest.table[HOME, node] = ATTACKED
    if root < 0:
        return
    for layer in range(len(forest.repaired)):
        forest.repaired[layer] = 0
    loose = _cascade(forest, root, loose)
    save(forest, root)
    resize(forest, root, size - loose)
    _settle(forest)


@subroutine
def restore(forest: Forest, node: int) -> None:
    """Take `node` out of the attack, and merge what it reconnects."""
    table, lists = forest.table, forest.lists
    save(forest, node)
    table[HOME, node] = DUST
    if not _is_linked(forest, node):
        return
    count, root, broke_one = _gather(forest, node)
    if root < 0:
        _push_part(forest, 0, count, 0)
        _settle(forest)
        return
    for i in range(count):
        lists[ORPHANS, i] = lists[LOOSE, i]
    loose = _cascade(forest, root, _enrol(forest, root, count, 0))
    save(forest, root)
    resize(forest, root, table[SIZE, root] + count - loose)
    # If the node joined the root, the components that stayed outside are as small as before.
    if broke_one or table[HOME, node] != root:
        _settle(forest)
    forest.now.parts = 0


@inlined
def _loosen(forest: Forest, node: int, loose: int) -> int:
    save(forest, node)
    resize(forest, node, 0)
    forest.table[HOME, node] = DUST
    forest.lists[LOOSE, loose] = node
    return loose + 1


@inlined
def _is_linked(forest: Forest, node: int) -> bool:
    """Tell whether `node` has an unattacked neighbour in every layer."""
    for layer in range(len(forest.start)):
        at, end = forest.start[layer, node] + 0, forest.start[layer, node + 1]
        while at < end and forest.table[HOME, forest.neighbors[at]] == ATTACKED:
            at += 1
            forest.now.work += 1
        if at == end:
            return False
    return True


@subroutine
def _gather(forest: Forest, node: int) -> tuple[int, int, bool]:
    """Loosen all that `node` reaches over any layer, up to the first large component met.

    Only these nodes can change component. Returns their number, the root of the component left
    standing (or DUST), and whether another tracked component was loosened.
    """
    table, seen, now = forest.table, forest.seen, forest.now
    now.stamp += 1
    seen[node] = now.stamp
    root, broke_one, most = DUST, False, 0
    for layer in range(len(forest.start)):
        for at in range(forest.start[layer, node], forest.start[layer, node + 1]):
            home = table[HOME, forest.neighbors[at]]
            if home >= 0 and table[SIZE, home] > most:
                root, most = home, table[SIZE, home]
    done, loose = 0, _loosen(forest, node, 0)
    while done < loose:
        node = forest.lists[LOOSE, done]
        done += 1
        for layer in range(len(forest.start)):
            now.work += 8 + forest.start[layer, node + 1] - forest.start[layer, node]
            for at in range(forest.start[layer, node], forest.start[layer, node + 1]):
                other = forest.neighbors[at]
                home = table[HOME, other]
                if root < 0 <= home:
                    root = home
                if home == ATTACKED or 0 <= home == root or seen[other] == now.stamp:
                    continue
                seen[other] = now.stamp
                if home >= 0 or _is_linked(forest, other):
                    broke_one |= home >= 0
                    loose = _loosen(forest, other, loose)
    return loose, root, broke_one


@subroutine
def _enrol(forest: Forest, root: int, count: int, loose: int) -> int:
    """Add the first `count` of `ORPHANS` to the root's trees, and loosen those left out."""
    for i in range(count):
        node = forest.lists[ORPHANS, i]
        forest.table[HOME, node] = root
        for layer in range(len(forest.start)):
            forest.table[RANK + 2 * layer, node] = 0 if node == root else ORPHAN
            forest.table[PARENT + 2 * layer, node] = node
    for layer in range(len(forest.start)):
        loose = _graft(forest, layer, root, count, loose)
        forest.repaired[layer] = loose
    return loose


@subroutine
def _cascade(forest: Forest, root: int, loose: int) -> int:
    """Mend the layers' trees in turn, until none loses another node."""
    layer = settled = 0
    while settled < len(forest.start):
        if forest.repaired[layer] < loose:
            orphans = _find_orphans(forest, layer, root, loose)
            loose = _graft(forest, layer, root, orphans, loose)
            forest.repaired[layer] = loose
            settled = 0
        settled += 1
        layer = layer + 1 if layer + 1 < len(forest.start) else 0
    return loose


@subroutine
def _find_orphans(forest: Forest, layer: int, root: int, loose: int) -> int:
    """Give the children of newly loose nodes other parents; list those that find none."""
    table, lists, start, neighbors = forest.table, forest.lists, forest.start, forest.neighbors
    parent, rank = PARENT + 2 * layer, RANK + 2 * layer
    next_loose = forest.repaired[layer]
    orphans = next_orphan = 0
    while next_loose < loose or next_orphan < orphans:
        if next_loose < loose:
            lost = lists[LOOSE, next_loose]
            next_loose += 1
        else:
            lost = lists[ORPHANS, next_orphan]
            next_orphan += 1
        forest.now.work += 8 + start[layer, lost + 1] - start[layer, lost]
        for at in range(start[layer, lost], start[layer, lost + 1]):
            child = neighbors[at]
            if table[parent, child] != lost or table[HOME, child] != root:
                continue
            save(forest, child)
            if not _adopt(forest, layer, root, child):
                table[rank, child] = ORPHAN
                lists[ORPHANS, orphans] = child
                orphans += 1
    return orphans


@inlined
def _adopt(forest: Forest, layer: int, root: int, child: int) -> bool:
    """Make a lower-ranking neighbour in the component the parent of `child`, if there is one."""
    table, rank = forest.table, RANK + 2 * layer
    forest.now.work += 8
    for at in range(forest.start[layer, child], forest.start[layer, child + 1]):
        other = forest.neighbors[at]
        if table[HOME, other] == root and table[rank, other] < table[rank, child]:
            table[PARENT + 2 * layer, child] = other
            forest.now.work += at - forest.start[layer, child]
            return True
    forest.now.work += forest.start[layer, child + 1] - forest.start[layer, child]
    return False


@subroutine
def _graft(forest: Forest, layer: int, root: int, orphans: int, loose: int) -> int:
    """Hang back on the tree the orphans that can still reach it, and loosen the rest."""
    table, lists, start, now = forest.table, forest.lists, forest.start, forest.now
    rank = RANK + 2 * layer
    for i in range(orphans):
        node = lists[ORPHANS, i]
        if table[HOME, node] != root or table[rank, node] != ORPHAN:
            continue
        if not _adopt(forest, layer, root, node):
            continue
        now.rank += 1
        table[rank, node] = now.rank
        lists[QUEUE, 0] = node
        done, queued = 0, 1
        while done < queued:
            node = lists[QUEUE, done]
            done += 1
            now.work += 8 + start[layer, node + 1] - start[layer, node]
            for at in range(start[layer, node], start[layer, node + 1]):
                child = forest.neighbors[at]
                if table[rank, child] == ORPHAN and table[HOME, child] == root:
                    now.rank += 1
                    table[rank, child] = now.rank
                    table[PARENT + 2 * layer, child] = node
                    lists[QUEUE, queued] = child
                    queued += 1
    first = loose
    for i in range(orphans):
        node = lists[ORPHANS, i]
        if table[HOME, node] == root and table[rank, node] == ORPHAN:
            loose = _loosen(forest, node, loose)
    _push_part(forest, first, loose, layer)
    return loose


@subroutine
def _settle(forest: Forest) -> None:
    """Split the stacked parts layer by layer, and track the components above the floor."""
    lists, layers, now = forest.lists, len(forest.start), forest.now
    while now.parts > 0:
        now.parts -= 1
        top = now.parts
        first, end, turn = lists[PARTS, top] + 0, lists[PARTS + 1, top], lists[PARTS + 2, top]
        # Once every layer has left a part nearly whole, mending trees is cheaper than splitting.
        if turn // layers < layers:
            _split(forest, first, end, turn)
            continue
        for i in range(first, end):
            lists[ORPHANS, i - first] = lists[LOOSE, i]
        # A random root: no order of attack can keep hitting it, which would cost a rebuild.
        root = lists[ORPHANS, below(forest.dice, end - first)] + 0
        resize(forest, root, end - _cascade(forest, root, _enrol(forest, root, end - first, first)))


@inlined
def _push_part(forest: Forest, first: int, end: int, turn: int) -> None:
    """Stack a part; `turn` is its next layer plus the layer count times its nearly whole splits."""
    now = forest.now
    if end - first > now.floor:
        forest.lists[PARTS, now.parts] = first
        forest.lists[PARTS + 1, now.parts] = end
        forest.lists[PARTS + 2, now.parts] = turn
        now.parts += 1


@subroutine
def _split(forest: Forest, first: int, end: int, turn: int) -> None:
    """Reorder a part into its connected pieces in one layer, and stack them."""
    lists, seen, start, now = forest.lists, forest.seen, forest.start, forest.now
    layers = len(start)
    layer = turn % layers
    now.stamp += 1
    for i in range(first, end):
        lists[QUEUE, i] = lists[LOOSE, i]
        seen[lists[LOOSE, i]] = now.stamp
    done = placed = first + 0
    for i in range(first, end):
        if seen[lists[QUEUE, i]] != now.stamp:
            continue
        piece = placed
        lists[LOOSE, placed] = lists[QUEUE, i]
        seen[lists[QUEUE, i]] = 0
        placed += 1
        while done < placed < end:
            node = lists[LOOSE, done]
            done += 1
            now.work += 8 + start[layer, node + 1] - start[layer, node]
            for at in range(start[layer, node], start[layer, node + 1]):
                other = forest.neighbors[at]
                if seen[other] == now.stamp:
                    seen[other] = 0
                    lists[LOOSE, placed] = other
                    placed += 1
        whole = turn // layers + 1 if 16 * (placed - piece) > 15 * (end - first) else 1
        _push_part(forest, piece, placed, whole * layers + (layer + 1) % layers)
