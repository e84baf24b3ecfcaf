"""What a column's name says about it, and the columns that a user names."""

import numbers
import re
import shlex
from collections.abc import Iterable
from typing import Any

from hssp.errors import InputError
from hssp.io.table.numerals import is_whole
from hssp.io.table.units import CONVERTIBLE_UNITS
from hssp.io.text.dialect import split, trimmed
from hssp.io.writing import csv_line

_MAX_COLUMNS_SHOWN = 30
_LABELS = frozenset("name names label labels tag design model config variant title".split())
_DATE_FORMS = re.compile(
    r"(?:.*[\W_])?(?:date|datum|datetime|timestamp)(?:[\W_].*)?|(?:creat|updat|start|finish)ed_at",
    re.IGNORECASE,
)


def is_date_name(name: str) -> bool:
    return bool(_DATE_FORMS.fullmatch(name))


def is_label_name(name: str) -> bool:
    return name.lower() in _LABELS or name.lower().endswith(("_name", " name"))


def is_maximised_name(name: str) -> bool:
    """Tell whether a name says that more is better, as "accuracy ↑" does."""
    return bool(re.search(r"[↑▲]|\bmaximi[sz]e\b|(?:higher|larger) is better", name.lower()))


def brief(cell: str) -> str:
    """Quote a cell for a message."""
    return repr(cell if len(cell) <= 40 else cell[:37] + "...")


def listing(names: list[str]) -> str:
    """Quote the first names of a list for a message."""
    return ", ".join(map(brief, names[:20])) + (", ..." if len(names) > 20 else "")


def describe(column: int, names: list[str] | None) -> str:
    """Name a column for a message, counting from 1 as an editor does."""
    title = f" ({brief(names[column])})" if names and names[column] else ""
    return f"column {column + 1}{title}"


class UnknownColumnError(InputError):
    """The message goes on from the name of the file, as in "has no column 'cost'"."""


def chosen_columns(wanted: Any, names: list[str] | None, width: int) -> dict[int, str]:
    """Return the positions of columns given by name or position, as a list or as "A,B".

    Each comes with the unit that it is to be converted to, as "time[s]" asks, or else with "".
    """
    known = names or []
    if isinstance(wanted, str):
        wanted = [wanted] if wanted and wanted in known else _listed(wanted, known)
    items = [_with_unit(i, known) for i in (wanted if isinstance(wanted, Iterable) else [wanted])]
    if not items:
        raise InputError("the list of columns is empty")
    # Digits are names only if all of the list are, so that "1,2,3" is never half of each.
    all_named = all(isinstance(item, str) and item in known for item, _ in items)
    chosen: dict[int, str] = {}
    for item, unit in items:
        if isinstance(item, str) and (all_named or not is_whole(item)):
            position = _named(item, known)
        elif isinstance(item, bool) or not isinstance(item, str | numbers.Integral):
            raise InputError(f"a column is a name or a position from 0, not {item!r}")
        elif not 0 <= (position := int(item)) < width:
            raise UnknownColumnError(
                f"has no column at position {item}; positions run from 0 to {width - 1}"
            )
        if position in chosen:
            raise InputError(f"the column {item!r} is named twice")
        chosen[position] = unit
    return chosen


def shell_word(text: str) -> str:
    """Quote a text for a shell: in double quotes where it can be, since Windows needs those."""
    if re.fullmatch(r"[\w,.-]+", text):
        return text
    return shlex.quote(text) if re.search(r'["$`!\\]', text) else f'"{text}"'


def flag(option: str, words: list[str]) -> str:
    """Return an option whose value is a list, ready to paste."""
    return f"{option} {shell_word(csv_line(words)[:-1])}"


def columns_flag(
    columns: list[int], names: list[str] | None, units: dict[int, str] | None = None
) -> str:
    """Return the `--columns` that selects these columns, in any units that are given for them."""
    words = [str(column) for column in columns]
    if names and all(_is_usable(names[column], names) for column in columns):
        words = [names[column] for column in columns]
    if units:
        words = [f"{w}[{units[j]}]" if units[j] else w for w, j in zip(words, columns, strict=True)]
    return flag("--columns", words if len(words) <= _MAX_COLUMNS_SHOWN else [*words[:3], "..."])


def leaving_out_advice(
    others: list[int], names: list[str] | None, units: dict[int, str] | None = None
) -> str:
    """Return the end of a message, with the flag that reads the other objectives, if any."""
    return f"; {columns_flag(others, names, units)} reads the others alone" if others else ""


def _with_unit(item: Any, names: list[str]) -> tuple[Any, str]:
    found = re.fullmatch(r"(.+?) ?\[(\w+)\]", item) if isinstance(item, str) else None
    if found and found[2] in CONVERTIBLE_UNITS and _folded(item) not in map(_folded, names):
        return found[1], found[2]
    return item, ""


def _is_usable(name: str, names: list[str]) -> bool:
    return 0 < len(name) <= 40 and names.count(name) == 1 and not re.search(r'[,"$`\\\n]', name)


def _listed(text: str, names: list[str]) -> list[str]:
    items = trimmed(split(text, ","))
    words = text.split()
    if len(items) == 1 and words and all(word in names or is_whole(word) for word in words):
        return words
    return items


def _folded(name: str) -> str:
    # MATLAB writes its header as a comment, so the first name may start with "% ".
    return name.strip().removeprefix("% ").casefold()


def _named(name: str, names: list[str]) -> int:
    if not names:
        raise UnknownColumnError(
            f"has no header, so no column {brief(name)}; give positions, counted from 0"
        )
    matches = [j for j, known in enumerate(names) if known == name] or [
        j for j, known in enumerate(names) if _folded(known) == _folded(name)
    ]
    if len(matches) > 1:
        raise UnknownColumnError(
            f"has {len(matches)} columns named {brief(name)}; give the position, "
            + " or ".join(map(str, matches[:5]))
        )
    if not matches:
        raise UnknownColumnError(f"has no column {brief(name)}; its columns are {listing(names)}")
    return matches[0]
