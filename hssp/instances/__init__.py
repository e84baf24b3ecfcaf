"""Benchmark instances: seeded families of fronts, and folders of them with known optima."""

from hssp.instances.generation import families, generate
from hssp.instances.library import load
from hssp.instances.saving import save

__all__ = ["families", "generate", "load", "save"]
