"""The published exact formulations, and the exact methods for two objectives."""

from hssp.catalog.entry import Method

ROWS: list[Method] = []
