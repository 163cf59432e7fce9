"""Reading large files beside NetworkX, and files that are made to be slow."""

import gzip
import tempfile
import warnings
from contextlib import suppress
from pathlib import Path

import networkx as nx
import numpy as np
from harness import in_fresh_process, row, table, timed

import nx_interdep as nxi

# Each gives a file of about n characters.
AWKWARD = {
    "commas": lambda n: "," * n,
    "commas after a link": lambda n: "1,2\n2,3" + "," * n,
    "blanks in a field": lambda n: 'a,"b",c\nd,e' + " " * n + '#,"f"x',
    "digits and blanks": lambda n: "1 " * (n // 2) + "x",
    "open quotes": lambda n: "a,b\n" + "“x,'y," * (n // 6),
    "an open quote": lambda n: '"' + ("a" * (n // 90) + '"" \n') * 90,
    "braces": lambda n: "1 2" + " {'" * (n // 3),
    "comment marks": lambda n: "a,b" + " # " * (n // 3) + ",c",
    "brackets": lambda n: "from,to," + "(" * n + "\n1,2,3",
    "columns": lambda n: "layer," + ",".join(f"name{i}a" for i in range(n // 12)) + "\n1,2,3",
    "status columns": lambda n: "from,to" + ",status" * (n // 14) + "\n1,2" * (n // 8),
    "blank lines": lambda n: "\n" * n + "1 2",
    "comments": lambda n: "# from to\n" * (n // 10) + "1 2 3 4 5 6",
    "headers": lambda n: "u v\n" * (n // 4) + "u w",
    "accents": lambda n: "a" + "\u0301\u0316" * (n // 2) + " b",
    "layers": lambda n: "".join(f"{i} {i} {i + 1}\n" for i in range(n // 18)),
    "Pajek quotes": lambda n: "*Vertices 2\n1 " + '"a \\' * (n // 4),
    "Pajek networks": lambda n: "*Network a\n*Vertices 99999\n" * (n // 27),
    "GML strings": lambda n: 'graph [ name "\n' + "a\n" * (n // 2) + '"\n node [ id 1 ] ]',
    "GraphML defaults": lambda n: (
        "<graphml>"
        + "".join(
            f'<key id="{i}" attr.name="{i}"><default>1</default></key>' for i in range(n // 110)
        )
        + "<graph>"
        + "".join(f'<node id="{i}"/>' for i in range(n // 34))
        + "</graph></graphml>"
    ),
}


def write_links(path, links):
    """Two random layers, each of mean degree 10."""
    rows = np.random.default_rng(0).integers([1, 0, 0], [3, links // 10, links // 10], (links, 3))
    path.write_text("".join(f"{layer} {u} {v}\n" for layer, u, v in rows.tolist()))
    path.with_suffix(".txt").write_text("".join(f"{u} {v}\n" for _, u, v in rows.tolist()))


def ours(path):
    return timed(nxi.read_multiplex, path)[1]


def networkx(path):
    return timed(nx.read_edgelist, path.with_suffix(".txt"), nodetype=int)[1]


def attempt(path):
    for read in nxi.read_multiplex, nxi.read_layers:
        with warnings.catch_warnings(action="ignore"), suppress(ValueError):
            read(path)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "net.edges")
        table("Awkward file", "90 kB, s", "900 kB, s")
        for name, make in AWKWARD.items():
            seconds = []
            for size in 90_000, 900_000:
                path.write_text(make(size), encoding="utf-8")
                seconds.append(f"{timed(attempt, path)[1] / 2:.3f}")
            row(name, *seconds)
        path.write_bytes(gzip.compress(b"1 2\n" * 9_000_000) * 100)
        print(f"\nA gzip file of 3.6 GB is refused in {timed(attempt, path)[1] / 2:.2f} s.")
        table("Links", "read_multiplex, s", "peak MB", "networkx.read_edgelist, s", "peak MB")
        # The small file goes before and after, as the machine's speed drifts.
        for links in 10**6, 10**7, 10**6:
            in_fresh_process(write_links, path, links)
            (taken, memory), (rival, its_memory) = (
                in_fresh_process(f, path) for f in (ours, networkx)
            )
            row(links, f"{taken:.1f}", f"{memory:.0f}", f"{rival:.1f}", f"{its_memory:.0f}")
        path.write_text("layer from to\n" + path.read_text())
        print(f"\nUnder a header, the last file takes {in_fresh_process(ours, path)[0]:.1f} s.")
