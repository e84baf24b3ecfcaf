"""Pictures of fronts, runs and comparisons. Each function takes and returns Matplotlib axes."""

from hssp.plot.fronts import front
from hssp.plot.histories import history
from hssp.plot.rankings import performance_profile, quality_against_time
from hssp.plot.runs import convergence, volume_against_k

__all__ = [
    "convergence",
    "front",
    "history",
    "performance_profile",
    "quality_against_time",
    "volume_against_k",
]
