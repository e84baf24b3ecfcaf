"""The methods that run several engines as the workers of one schedule. Begin with schedule.py."""

from hssp.portfolio.methods import auto, auto_for_each, branch_and_cut, triangles

__all__ = ["auto", "auto_for_each", "branch_and_cut", "triangles"]
