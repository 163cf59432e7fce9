"""The kernel that is quickest to compile, for tests that need a cold cache."""

import networkx as nx
import numpy as np
from systems import as_layers


def call():
    from nx_interdep._engines.mutual.heuristic.articulation import articulation_nodes

    marked = articulation_nodes(as_layers([nx.path_graph(3)]), np.zeros(3, bool))
    assert marked.tolist() == [False, True, False]


def compilations():
    """Call the kernel, and return how many functions Numba compiled for it."""
    from numba.core import event

    with event.install_recorder("numba:compile") as recorder:
        call()
    return len(recorder.buffer) // 2
