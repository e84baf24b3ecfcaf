"""Tables in plain text."""

from collections.abc import Callable, Iterator, Sequence


def aligned(columns: Sequence[Sequence[str]], shown: Callable[[str], str] = str) -> Iterator[str]:
    """Yield the lines of a table, given its columns. Each cell goes through `shown` first."""
    columns = [list(map(shown, column)) for column in columns]
    widths = [max(map(len, column)) for column in columns]
    for cells in zip(*columns, strict=True):
        yield "  ".join(map(str.ljust, cells, widths)).rstrip()
