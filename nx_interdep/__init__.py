"""Cascading failures and critical nodes in interdependent networks."""

from nx_interdep import supply as supply
from nx_interdep._algorithms.mutual.annealing import annealing_attack
from nx_interdep._algorithms.mutual.cascades import cascade
from nx_interdep._algorithms.mutual.critical import critical_nodes, smallest_attack
from nx_interdep._algorithms.mutual.defense import best_defense
from nx_interdep._algorithms.mutual.dismantling import attack_curve, dismantling_order
from nx_interdep._algorithms.mutual.generators import couple, scale_free_pair
from nx_interdep._algorithms.mutual.giant import giant_cascade
from nx_interdep._algorithms.mutual.greedy import greedy_attack, maxcas_attack
from nx_interdep._algorithms.mutual.percolation import percolation_curve
from nx_interdep._algorithms.mutual.ranking import vitality, worst_attacks
from nx_interdep._algorithms.mutual.two_phase import ilp_problem, max_cascade_stages, sat_formula
from nx_interdep._core.common.ranking import Ranking
from nx_interdep._core.common.results import SearchInterrupted
from nx_interdep._core.mutual.results import Attack, Cascade, Defense
from nx_interdep._drawing.mutual.curves import plot_attack_curves
from nx_interdep._drawing.mutual.end_state import draw_attack
from nx_interdep._drawing.mutual.stages import draw_cascade
from nx_interdep._precompile import precompile
from nx_interdep._reading.mutual.layer_files import read_layers
from nx_interdep._reading.mutual.multiplex import read_multiplex

__version__ = "0.1.0"

__all__ = [
    "Attack",
    "Cascade",
    "Defense",
    "Ranking",
    "SearchInterrupted",
    "annealing_attack",
    "attack_curve",
    "best_defense",
    "cascade",
    "couple",
    "critical_nodes",
    "dismantling_order",
    "draw_attack",
    "draw_cascade",
    "giant_cascade",
    "greedy_attack",
    "ilp_problem",
    "max_cascade_stages",
    "maxcas_attack",
    "percolation_curve",
    "plot_attack_curves",
    "precompile",
    "read_layers",
    "read_multiplex",
    "sat_formula",
    "scale_free_pair",
    "smallest_attack",
    "vitality",
    "worst_attacks",
]
