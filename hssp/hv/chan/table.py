"""The rows that this package adds to the table of algorithms."""

from hssp.hv.entry import Algorithm

ROWS: tuple[Algorithm, ...] = ()
