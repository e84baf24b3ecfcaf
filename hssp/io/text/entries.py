"""The entries of the result files of MOEAFramework and Borg.

An entry has properties after //, then rows, and ends with a line that starts with #. It may have no
rows. One without its last line was cut off while it was written, perhaps in the middle of a number.
"""

import re

import numpy as np

from hssp.arguments.labels import warn
from hssp.errors import InputError
from hssp.io.table.ledger import Ledger, Reason
from hssp.io.text.comments import comment_mark
from hssp.io.text.lines import Lines

_RESULT_FILE = re.compile(
    r"^(?:# ?Variables = \d+\n# ?Objectives = \d+|# ?NumberOfObjectives ?=|//NFE=)"
    r"|^# ?Problem = .*\n# ?Objectives = \d+",
    re.MULTILINE,
)
_WRITTEN_BY_THE_FRAMEWORK = re.compile(r"^# ?(?:Problem|Version) ?=", re.MULTILINE)


def empty_entries(
    name: str, lines: Lines, marked: list[int], preamble: list[str], ledger: Ledger
) -> list[int]:
    """Return a line in each entry that has no rows. Enter one that was cut off in the ledger.

    `preamble` has the comments at the top, which show whether the file has entries at all.
    """
    header = "\n".join(preamble)
    if not _RESULT_FILE.search(header):
        return []
    ends = np.append(-1, np.intersect1d(lines.perhaps_starting_with("#"), marked)).astype(int)
    rows = lines.apart_from([*marked, *lines.equal_to("")])
    has_rows = np.diff(np.searchsorted(rows, ends)) > 0
    spans = (range(ends[i] + 1, ends[i + 1]) for i in np.flatnonzero(~has_rows))
    empty = [span.start for span in spans if any(lines[line] for line in span)]
    last = range(ends[-1] + 1, len(lines))
    if (row := _first_row(lines, last)) is not None:
        fault = f"{name}, line {row + 1}: the last entry does not end with a line of #"
        cure = "if it is complete, add that line"
        is_genuine = bool(_WRITTEN_BY_THE_FRAMEWORK.search(header))
        if has_rows.any():
            ledger.add(Reason.CUT_ENTRY, last)
            warn(f"{fault}, so it was cut off and is left out; {cure}")
        elif is_genuine and lines.lacks_last_line_feed:
            raise InputError(f"{fault}, so it was cut off, and there is no other; {cure}")
        elif is_genuine or (lines.lacks_last_line_feed and len(ends) > 1):
            warn(f"{fault}, so it may have been cut off; it is read all the same; {cure}")
    return empty


def _first_row(lines: Lines, entry: range) -> int | None:
    return next((i for i in entry if lines[i].strip() and not comment_mark(lines[i])), None)
