"""What one cell holds: a number as some country writes it, a measurement, a gap or a word."""

import re
from collections.abc import Sequence

from hssp.io.table.units import CONVERTIBLE_UNITS

_MINUS_SIGNS = dict.fromkeys("\u2212\u2010\u2011\u2012\u2013\ufe63\uff0d", "-")
_SPACES = dict.fromkeys("\xa0\u2007\u2009\u202f", " ")
_INVISIBLE = dict.fromkeys("\u200b\u200e\u200f\u2060", "")
_TO_ASCII = str.maketrans(
    _MINUS_SIGNS | _SPACES | _INVISIBLE | {"\u2019": "'", "\u221e": "inf", "\uff0e": "."}
)


def _numeral(decimal: str, grouping: str) -> re.Pattern[str]:
    # Groups of two before the last are India's.
    grouped = rf"[1-9]\d{{0,2}}(?P<mark>[{grouping} '])(?:\d{{2,3}}(?P=mark))*\d{{3}}"
    digits = rf"(?:(?:\d++|{grouped})(?:[{decimal}]\d*+)?|[{decimal}]\d++)"
    # Fortran writes the exponent as D+00, and leaves out the letter before three digits.
    fortran = r"(?:\d?\.\d{2,}+|0\.\d)(?P<exponent>[-+][1-3]\d\d)|\d++\.\d++d\d{1,3}"
    usual = rf"{digits}(?:e[-+]?\d++|d[-+]\d++)?|inf(?:inity)?"
    return re.compile(rf"[-+]?(?:{usual}|{fortran if decimal == '.' else '(?!)'})", re.IGNORECASE)


_NUMERALS = {".": _numeral(".", ","), ",": _numeral(",", ".")}
_PLAIN_NUMBERS = re.compile(r"(?:-?[0-9]++(?:\.[0-9]++)?+(?:[eE][-+]?[0-9]++)?+\x00)++")
_CURRENCY = r"(?:[A-Z]{0,2}[$€£¥₹₩₽]|USD|EUR|GBP|CHF|JPY|kr|zł|Kč|Rs)"
_DIGITS = r"[-+]?[.,]?\d(?:[\d.,']|\ (?=\d{3}))*+(?:[eE][-+]?\d++)?"
_GLUED_UNITS = r"[%‰°xkKMG]|°[CF]|[nµμumck]?[smgWVJN]|[kKMGT]i?B|[kMG]?(?:Hz|Wh?)|h|min|dB"
_MEASUREMENT = re.compile(
    rf"""(?P<sign>[-+]?) (?P<before>{_CURRENCY})? \ ? (?P<digits>{_DIGITS})
    (?: \ ?(?P<after>{_CURRENCY}|{_GLUED_UNITS}) | \ (?P<word>[^\W\d][\w/^]{{0,11}}) )?""",
    re.VERBOSE,
)
_WRAPPED = re.compile(
    rf"""[^\w\#@]{{0,4}} {_DIGITS} [^\w]{{0,4}}     # (1.5)  '1.5'  <0.01  1.5*
    | [\w.]{{1,20}} \( \[? {_DIGITS} \]? [,)] .*      # np.float64(1.5)
    | {_DIGITS} \ ? (?:±|\+/?-|\() \ ? {_DIGITS} \)?  # 1.5 ± 0.1
    | {_DIGITS} (?: [\s;|]++ {_DIGITS} )++            # several numbers
    | {_DIGITS} \ ?[x×*]\ ? 10 \^? \S{{1,5}}          # 1.5 x 10^3
    """,
    re.VERBOSE,
)
_SCALED = re.compile(rf"(?P<digits>{_DIGITS}) ?(?P<unit>[^\W\d]{{1,4}})")
# A spread after a value: 3.1 ± 0.2, 3.1 ms +/- 200 us, 3.1 (±0.2) ms or 3.1 (0.2).
_PLUS_MINUS = r"(?:±|\+/?-)"
_WITH_SPREAD = re.compile(
    rf"""(?P<value>[^±(]*?\d[^±(]*?) \s* (?: {_PLUS_MINUS} \s* {_CURRENCY}? {_DIGITS}
    | \( \s* {_PLUS_MINUS}? \s* {_DIGITS} \ ?%? \s* \) ) (?P<unit>\ ?(?:[^\W\d]{{1,12}}|%))?""",
    re.VERBOSE,
)
_DATE = re.compile(r"\d{1,4}([-./]) ?(?:\d\d?|[^\W\d]{3})\1 ?\d{1,4}(?:[ T,]+\d\d?:.*)?")
_TIME = re.compile(r"(?:\d+ days?,? )?\d+:\d\d(?::\d\d)?(?:[.,]\d+)?")
_NULL = re.compile(r"[-+]?nan|<?na>?|n/a|null|none|[-—?.]{0,3}", re.IGNORECASE)
_GAP = re.compile(rf"{_NULL.pattern}|missing|fail(?:ed)?|error|timeout", re.IGNORECASE)
_FAILURE = re.compile(
    r"pending|running|queued|waiting|pruned|skipped|tbd|todo|oo[mt]|dnf|infeasible|diverged"
    r"|crash(?:ed)?|killed|aborted|cancell?ed|timed[ _-]?out|out[ _-]of[ _-]memory",
    re.IGNORECASE,
)
#: What a spreadsheet leaves in a cell that it could not compute.
SPREADSHEET_ERROR = re.compile(r"#(?:N/A|NV|[A-Z/0]{3,8}[!?])")
#: Stands for a formula without a stored value.
UNCALCULATED = "=?"
UNCALCULATED_FAULT = (
    "the formula has no stored value, as it was never calculated; open the workbook, let it "
    "recalculate, and save it again"
)


def value_of(cell: str, decimal: str) -> float | None:
    """Return the number in a cell, given the decimal mark, or None."""
    found = _NUMERALS[decimal].fullmatch(_plain(cell))
    if not found:
        return None
    text = found[0].replace(found["mark"], "") if found["mark"] else found[0]
    if found.lastgroup == "exponent":
        text = f"{text[:-4]}e{text[-4:]}"
    try:
        return float(text.lower().replace(",", ".").replace("d", "e"))
    except ValueError:  # Case folding lets a dotless i pass for the i of "inf".
        return None


def decimal_marks(cell: str) -> str:
    """Return the decimal marks with which the cell is a number: none, one or both."""
    return "".join(mark for mark, numeral in _NUMERALS.items() if numeral.fullmatch(_plain(cell)))


def without_unit(cell: str) -> tuple[str, str]:
    """Split "$5" or "5 kg" into the number and the unit. Any other cell has the unit ""."""
    found = _MEASUREMENT.fullmatch(_plain(cell))
    unit = found and (found["before"] or "") + (found["after"] or found["word"] or "")
    return (found["sign"] + found["digits"], unit) if found and unit else (cell, "")


def without_spread(cell: str) -> str:
    """Return the value of a cell such as "3.1 ± 0.2 ms", with its unit. Any other cell stays."""
    may_have_one = "±" in cell or "(" in cell or "+-" in cell or "+/-" in cell
    found = may_have_one and len(cell) < 100 and _WITH_SPREAD.fullmatch(_plain(cell))
    if not found:
        return cell
    value = found["value"]
    return value + (found["unit"] or "") if value[-1].isdigit() else value


def number_and_unit(cell: str) -> tuple[str, str]:
    """Split a cell of a column that is known to hold numbers, so that "7B" is no label there."""
    digits, unit = without_unit(without_spread(cell))
    if not unit and digits[-1:].isalpha() and (found := _SCALED.fullmatch(_plain(digits))):
        if found["unit"] in CONVERTIBLE_UNITS:
            return found["digits"], found["unit"]
    return digits, unit


def is_currency(unit: str) -> bool:
    return bool(re.fullmatch(_CURRENCY, unit))


def are_plain_numbers(cells: Sequence[str]) -> bool:
    """Tell at one look whether all cells are numbers as programs write them."""
    text = "\0".join(cells)
    return text.count("\0") == len(cells) - 1 and bool(_PLAIN_NUMBERS.fullmatch(text + "\0"))


def is_number(cell: str) -> bool:
    """Tell whether the cell is a number, with or without a unit."""
    return bool(_NUMERALS["."].fullmatch(cell) or decimal_marks(without_unit(cell)[0]))


def looks_numeric(cell: str) -> bool:
    """Tell whether the cell is meant as a number, even if it cannot be read as one."""
    if is_number(cell) or cell == UNCALCULATED:
        return True
    return bool(_WRAPPED.fullmatch(_plain(cell)) and not is_date(cell)) or has_spread(cell)


def has_spread(cell: str) -> bool:
    return (value := without_spread(cell)) != cell and is_number(value)


def is_whole(cell: str) -> bool:
    """Tell whether the cell is digits alone."""
    return cell.isascii() and cell.isdigit() and len(cell) < 100


def counts_up(cells: list[str], starts: range = range(2)) -> bool:
    """Tell whether the cells are 0, 1, 2 and so on, from one of these starts."""
    if not cells or not all(map(is_whole, cells)) or int(cells[0]) not in starts:
        return False
    return all(int(cell) == int(cells[0]) + step for step, cell in enumerate(cells))


def is_gap(cell: str) -> bool:
    """Tell whether the cell is empty or stands for a missing number."""
    return bool(_GAP.fullmatch(_plain(cell)) or SPREADSHEET_ERROR.fullmatch(cell))


def is_null(cell: str) -> bool:
    """Tell whether the cell is one of the usual spellings of "no value", which gives no cause."""
    return bool(_NULL.fullmatch(_plain(cell)))


def is_failure(cell: str) -> bool:
    """Tell whether the cell is a word for a run that has failed, or has not ended yet."""
    return bool(_FAILURE.fullmatch(cell))


def is_word(cell: str) -> bool:
    """Tell whether the cell has no digit, so that it cannot be a damaged number."""
    is_infinity = "inf" in _plain(cell).lower() and bool(decimal_marks(cell))
    return not any(map(str.isdigit, cell)) and cell != UNCALCULATED and not is_infinity


def is_date(cell: str) -> bool:
    return bool(_DATE.fullmatch(cell))


def is_time(cell: str) -> bool:
    return bool(_TIME.fullmatch(cell))


def _plain(cell: str) -> str:
    return cell if cell.isascii() else cell.translate(_TO_ASCII).strip()
