"""Dates that are stored as whole numbers since 1970, as `DataFrame.to_json` writes them."""

import re

from hssp.io.table.column_names import is_date_name
from hssp.io.table.numerals import is_gap, is_whole

# The seconds from 1970 to 1980, 2000, 2040 and 2100.
_ANY_YEAR = range(315_532_800, 4_102_444_800)
_RECENT = range(946_684_800, 2_208_988_800)
_SECONDS_PER_DAY = 86_400
_TICKS_PER_SECOND = (10**3, 10**6, 10**9)
_TIME_NAME = re.compile(
    r"(?:.*[\W_])?(?:at|on|day|when|ts|start(?:ed)?|end(?:ed)?|finished|created|modified|updated)",
    re.IGNORECASE,
)


def are_epoch_dates(name: str, cells: list[str]) -> bool:
    """Tell whether a column's name and values together make it one of dates."""
    if not any(len(cell) > 8 and cell.isdigit() for cell in cells[:5] + cells[-5:]):
        return False
    filled = [cell for cell in cells if not is_gap(cell)]
    if not all(map(is_whole, filled)):
        return False
    values = list(map(int, filled))

    def lie_in(years: range, ticks: int) -> bool:
        return min(values) // ticks in years and max(values) // ticks in years

    if is_date_name(name) or _TIME_NAME.fullmatch(name):
        return any(lie_in(_ANY_YEAR, ticks) for ticks in (1, *_TICKS_PER_SECOND))
    for ticks in (1, *_TICKS_PER_SECOND):
        if lie_in(_ANY_YEAR, ticks) and not any(v % (ticks * _SECONDS_PER_DAY) for v in values):
            return True
    # A round number of this size is more likely a count, as of operations or bytes.
    is_round = not any(value % 10**7 for value in values)
    return not is_round and any(lie_in(_RECENT, ticks) for ticks in _TICKS_PER_SECOND)
