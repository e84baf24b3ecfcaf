"""Whether an object of objects has a column or a row under each key. pandas writes both."""

import re
from collections.abc import Iterable
from typing import Any

from hssp.arguments.labels import warn
from hssp.errors import InputError
from hssp.io.options import ReadOptions
from hssp.io.table.column_names import columns_flag
from hssp.io.table.multi_row_header import YEARS
from hssp.io.table.numerals import counts_up, is_whole
from hssp.io.text.dialect import split

_MAX_UNNAMED_OBJECTIVES = 20
_ROW_NAME = re.compile(
    r"(?:[dp]|design|point|model|run|trial|row|sol(?:ution)?|config)[ _-]?(?:\d+|(?<=[ _-])[a-z])",
    re.IGNORECASE,
)
_OBJECTIVE_NAME = re.compile(
    r"(?:[fy]|obj(?:ective)?|values?)[ _]?\d+|(?:.*[\W_])?(?:cost|price|mass|weight|time|latency"
    r"|loss|error|acc|accuracy|score|size|memory|energy|params|flops|yield|risk)(?:[\W_].*)?",
    re.IGNORECASE,
)


def has_row_under_each_key(
    name: str, found: dict[str, dict[str, Any]], inner: list[str], options: ReadOptions
) -> bool:
    """`inner` has the keys of the inner objects. Refuse a file that may be read both ways."""
    outer = list(found)
    if _are_row_names(inner, outer):
        return False
    # The cells of a column are of one kind, and those of a row need not be.
    kinds = [set(map(_kind, cells.values())) - {None} for cells in found.values()]
    if any(len(some) > 1 for some in kinds):
        return True
    if len(set().union(*kinds)) > 1:
        return False
    # With a column under each key, as is pandas' default, the outer keys are the fewer.
    if _are_row_names(outer, inner) and (len(outer) > len(inner) or _name_objectives(inner)):
        return True
    wanted = _names_asked_for(options)
    if wanted and (wanted <= set(outer)) != (wanted <= set(inner)):
        return wanted <= set(inner)
    doubt = f"{name} may have a column or a row under each key"
    if all(map(is_whole, outer + inner)):
        cure = "save a list of records, as orient='records' does"
        warn(f"{doubt}, and is read as columns; {cure}")
        return False
    as_columns, as_rows = (columns_flag(list(range(len(keys))), keys) for keys in (outer, inner))
    raise InputError(
        f"{doubt}; {as_columns} reads {len(inner)} points of {len(outer)} values, and {as_rows} "
        f"reads {len(outer)} points of {len(inner)}"
    )


def _are_row_names(keys: list[str], others: list[str]) -> bool:
    """Tell whether these keys surely name the rows, and the `others` the columns."""
    if not all(map(is_whole, keys)):
        return False
    if all(map(is_whole, others)):
        return counts_up(keys, range(1)) and all(int(other) in YEARS for other in others)
    if _name_objectives(others):
        return True
    # A few numbers may as well be years, or head the columns of an array with named rows.
    if len(keys) > _MAX_UNNAMED_OBJECTIVES:
        return True
    return not all(int(key) in YEARS for key in keys) and not _name_rows(others, len(keys))


def _name_objectives(keys: list[str]) -> bool:
    return keys[:1] == ["f"] or any(map(_OBJECTIVE_NAME.fullmatch, keys[:_MAX_UNNAMED_OBJECTIVES]))


def _name_rows(keys: list[str], width: int) -> bool:
    """Tell whether these keys look like the labels of rows that have `width` values each."""
    if len(keys) > _MAX_UNNAMED_OBJECTIVES:
        return True
    is_lettered = len(keys) > width > 1 and all(len(key) == 1 and key.isupper() for key in keys)
    return is_lettered or all(map(_ROW_NAME.fullmatch, keys))


def _names_asked_for(options: ReadOptions) -> set[str]:
    wanted = options.columns
    if isinstance(wanted, str):
        return set(split(wanted, ","))
    return (
        {name for name in wanted if isinstance(name, str)}
        if isinstance(wanted, Iterable)
        else set()
    )


def _kind(cell: Any) -> type | None:
    return None if cell is None else float if type(cell) is int else type(cell)
