"""The approximate methods."""

from hssp.catalog.entry import Method

ROWS: list[Method] = []
