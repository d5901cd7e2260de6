"""The scheme of Jia et al. for L wavelengths, whatever the traffic.

Their scheme for 3L/2 is a feedback set.
"""

from wcplace.model.network import Network


def ring_nodes(network: Network) -> frozenset[int]:
    """One node of each component that is a bare ring."""
    degrees = zip(network.component, map(len, network.adjacent), strict=True)
    return frozenset(network.component) - {first for first, degree in degrees if degree != 2}


def path_sites(network: Network) -> frozenset[int]:
    """With these nodes split only paths remain, which need L wavelengths (Theorem 4.2)."""
    return ring_nodes(network).union(network.branch_nodes)
