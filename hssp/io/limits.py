"""The most that a file may hold. Each limit is checked before the memory for it is taken."""

from hssp.errors import TooLargeError

BYTES = 512 * 2**20
LINES = 10_000_000
LINE_LENGTH = 1_000_000
COLUMNS = 16_384
OBJECTIVES = 1_000
VALUES = 100_000_000


def check(name: str, count: int, limit: int, what: str, advice: str = "") -> None:
    if count > limit:
        advice = advice or "split it, or pass the points to hssp.solve as an array"
        raise TooLargeError(f"{name} is past the limit of {limit:,} {what}; {advice}")


def check_objectives(name: str, rows: int, objectives: int) -> None:
    advice = "each row must be one point, and --columns picks its objectives"
    check(name, objectives, OBJECTIVES, "objectives", advice)
    check(name, rows * objectives, VALUES, "numbers")
