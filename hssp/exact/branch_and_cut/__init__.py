"""Region branch-and-cut, the exact engine for any d. See formulations/region-cuts.md."""

from hssp.exact.branch_and_cut.engine import branch_and_cut

__all__ = ["branch_and_cut"]
