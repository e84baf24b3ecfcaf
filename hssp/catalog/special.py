"""The exact methods for special cases."""

from hssp.catalog.entry import Method

ROWS: list[Method] = []
