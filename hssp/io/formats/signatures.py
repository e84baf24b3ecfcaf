"""Tell a file's format from its first bytes."""

import re

from hssp.errors import InputError
from hssp.io.text.encoding import wide_encoding

_FIRST_LOOK = 2**12
_SECOND_LOOK = 2**20
_BINARY = {
    rb"\x93NUMPY": "npy",
    rb"PK\x03\x04|PK\x05\x06": "zip",
    rb"PAR1[\x00-\x1f]": "parquet",
    rb"\x1f\x8b": "gzip",
    rb"\xfd7zXZ\x00": "xz",
    rb"BZh\d1AY&SY": "bzip2",
}
_FOREIGN = {
    rb"\xd0\xcf\x11\xe0": "an old or encrypted Excel workbook; save the sheet as CSV or .xlsx",
    rb"ARROW1\x00": "an Arrow file; save the table as Parquet or CSV",
    rb"\x89HDF|MATLAB \d\.\d MAT": "an HDF5 or MATLAB file; save the array as CSV or .npy",
    rb"\x80[\x02-\x05]": "a pickle, which could run code; save the points as CSV or .npy",
    rb"\x28\xb5\x2f\xfd": "compressed with zstd; unpack it, or use gzip or xz",
    rb"SQLite format 3\x00": "a database; save its table as CSV, as Optuna's trials_dataframe can",
}
#: White space, comment lines and Markdown fences.
BETWEEN_JSON_VALUES = r"(?:\s+|(?:\#|//|```).*|/\*[\s\S]*?\*/)*+"
# A header such as "[ms],[kg]" and a title such as "[1] Results" are no JSON.
_JSON = re.compile(
    BETWEEN_JSON_VALUES
    + r"""(?: (?:array\()? \[\s*[\[{] | \{\s*["'] | (?:\[\s*\]|\{\s*\})\s*\Z
    | \[\s*[-\d"nNI][^\[\],]*+,[^\[\]]*+ (?:\Z|\]\s*(?:\Z|[\r\n]\s*[\[\#/])) )""",
    re.VERBOSE,
)


def format_of(content: bytes, name: str) -> str:
    """Return "text", "json" or the name of a binary format. Refuse one that is not read."""
    start = content[:_FIRST_LOOK]
    for signature, kind in _BINARY.items():
        if re.match(signature, start):
            return kind
    for signature, refusal in _FOREIGN.items():
        if re.match(signature, start):
            raise InputError(f"{name} is {refusal}")
    for size in (_FIRST_LOOK, _SECOND_LOOK):
        text = content[:size].decode(wide_encoding(start) or "utf-8", "replace").lstrip("\ufeff")
        found = _JSON.match(text)
        # Only what follows a long list shows whether it is JSON, or the first cell of a row.
        if not found or found.end() < len(text) or len(content) <= size:
            break
    return "json" if found else "text"
