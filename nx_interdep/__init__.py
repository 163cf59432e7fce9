"""Cascading failures and critical nodes in interdependent networks."""

from nx_interdep import supply as supply
from nx_interdep._algorithms.annealing import annealing_attack
from nx_interdep._algorithms.cascades import cascade
from nx_interdep._algorithms.critical import critical_nodes, smallest_attack
from nx_interdep._algorithms.defense import best_defense
from nx_interdep._algorithms.dismantling import attack_curve, dismantling_order
from nx_interdep._algorithms.giant import giant_cascade
from nx_interdep._algorithms.greedy import greedy_attack, maxcas_attack
from nx_interdep._algorithms.percolation import percolation_curve
from nx_interdep._algorithms.ranking import vitality, worst_attacks
from nx_interdep._algorithms.two_phase import ilp_problem, max_cascade_stages, sat_formula
from nx_interdep._core.ranking import Ranking
from nx_interdep._core.results import Attack, Cascade, Defense, SearchInterrupted
from nx_interdep._drawing.curves import plot_attack_curves
from nx_interdep._drawing.end_state import draw_attack
from nx_interdep._drawing.stages import draw_cascade
from nx_interdep._generators import couple, scale_free_pair
from nx_interdep._reading import read_layers, read_multiplex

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
    "read_layers",
    "read_multiplex",
    "sat_formula",
    "scale_free_pair",
    "smallest_attack",
    "vitality",
    "worst_attacks",
]
