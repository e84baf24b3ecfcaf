"""Benchmark instances: seeded families of fronts."""

from hssp.instances.generation import families, generate

__all__ = ["families", "generate"]
