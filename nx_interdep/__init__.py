"""Cascading failures and critical nodes in interdependent networks."""

from nx_interdep._algorithms.annealing import annealing_attack
from nx_interdep._algorithms.cascades import cascade
from nx_interdep._algorithms.critical import critical_nodes, smallest_attack
from nx_interdep._algorithms.dismantling import attack_curve, dismantling_order
from nx_interdep._algorithms.greedy import greedy_attack, maxcas_attack
from nx_interdep._algorithms.two_phase import ilp_problem, max_cascade_stages, sat_formula
from nx_interdep._core.results import Attack, Cascade, SearchInterrupted
from nx_interdep._generators import couple, scale_free_pair
from nx_interdep._reading import read_multiplex

__version__ = "0.1.0"

__all__ = [
    "Attack",
    "Cascade",
    "SearchInterrupted",
    "annealing_attack",
    "attack_curve",
    "cascade",
    "couple",
    "critical_nodes",
    "dismantling_order",
    "greedy_attack",
    "ilp_problem",
    "max_cascade_stages",
    "maxcas_attack",
    "read_multiplex",
    "sat_formula",
    "scale_free_pair",
    "smallest_attack",
]
