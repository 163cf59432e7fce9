"""The paper's model: networks on one node set, and their mutually connected components."""
