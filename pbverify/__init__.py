"""Property checker and proof companion for "The Price of Uncertainty in Present-Biased Planning"."""

from pbverify.algorithms.approx import Design, approximate, lower_bound
from pbverify.algorithms.critical import critical_fees, critical_node_set, critical_reward
from pbverify.algorithms.optimum import optimum
from pbverify.errors import InputError
from pbverify.model.agent import simulate
from pbverify.model.bias import BiasSet
from pbverify.model.envelope import critical_biases, preference_intervals
from pbverify.model.graph import TaskGraph
from pbverify.model.instance import Instance
from pbverify.model.paths import cheapest_costs, cheapest_successors, minmax_cost, minmax_path
from pbverify.model.verifiers import Analysis, analyze, required_reward

__version__ = "0.1.0"

__all__ = [
    "Analysis",
    "BiasSet",
    "Design",
    "InputError",
    "Instance",
    "TaskGraph",
    "analyze",
    "approximate",
    "cheapest_costs",
    "cheapest_successors",
    "critical_biases",
    "critical_fees",
    "critical_node_set",
    "critical_reward",
    "lower_bound",
    "minmax_cost",
    "minmax_path",
    "preference_intervals",
    "required_reward",
    "simulate",
]
