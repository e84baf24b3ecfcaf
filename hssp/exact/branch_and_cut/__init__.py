"""The parts of the region branch-and-cut, which `hssp.portfolio` runs in turn.

See formulations/region-cuts.md and formulations/cell-bound.md.
"""
