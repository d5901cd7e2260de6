"""Sites that are enough whatever the traffic: the two schemes of Jia et al.

For L wavelengths they split the network into paths. For 3L/2 a feedback set is enough.
"""

from collections.abc import Iterator, Sequence

from wcplace.model.budget import shannon_bound
from wcplace.model.network import Network
from wcplace.placement import two_step
from wcplace.placement.feedback.solver import reused_feedback_set
from wcplace.placement.task import Solution, Step, Task, TheoremSites


def solve(task: Task) -> Solution:
    if task.problem.budget.covers_any_forest(task.traffic.max_load):
        sites = two_step.choose_sites(task)  # No star is over such a budget.
    else:
        sites = path_sites(task.problem.network)
    return two_step.solve_on_forest(task, sites)


def curve(task: Task, _budgets: Sequence[int] | None = None) -> Iterator[Step]:
    """The scheme for L, then the scheme for 3L/2 if it has fewer sites."""
    network, load = task.problem.network, task.traffic.max_load
    tight = path_sites(network).all
    loose = reused_feedback_set(network, task.settings.feedback_mode, task.clock).nodes
    yield Step(load, tight)
    if len(loose) < len(tight):
        yield Step(shannon_bound(load), loose, alpha=1.5)


def path_sites(network: Network) -> TheoremSites:
    """With these nodes split only paths remain, which need L wavelengths (Theorem 4.2)."""
    return TheoremSites(ring_nodes(network), frozenset(network.branch_nodes))


def ring_nodes(network: Network) -> frozenset[int]:
    """One node of each component that is a bare ring."""
    degrees = zip(network.component, map(len, network.adjacent), strict=True)
    return frozenset(network.component) - {first for first, degree in degrees if degree != 2}
