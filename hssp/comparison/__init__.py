"""Running instances x k x methods x seeds, and what is made of the rows."""

from hssp.comparison.comparing import compare
from hssp.comparison.summary import summarize

__all__ = ["compare", "summarize"]
