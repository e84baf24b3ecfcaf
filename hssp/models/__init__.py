"""The problem as models for other solvers: to inspect, to extend with constraints, to export."""

from hssp.models.k_link import k_link_graph

__all__ = ["k_link_graph"]
