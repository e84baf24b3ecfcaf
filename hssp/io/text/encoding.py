"""From bytes in any usual encoding and with any line ending to UTF-8 with line feeds."""

import codecs
import re

from hssp.arguments.labels import warn
from hssp.errors import InputError

_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
# Western languages hardly ever put four such letters in a row.
_OTHER_CODE_PAGE = re.compile(r"[^\x00-\x7f]{4}")


def as_utf8(content: bytes, name: str) -> bytes:
    if not content.isascii() or wide_encoding(content):
        content = _decoded(content, name).replace("\ufeff", "").encode()
    content = content.rstrip(b"\x1a")
    if b"\0" in content:
        raise InputError(f"{name} is not text; save the points as CSV, as plain numbers or as .npy")
    if b"\r" in content:
        # Python's csv module writes \r\r\n on Windows unless it is told otherwise.
        content = content.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    return content


def wide_encoding(content: bytes) -> str | None:
    """Return the kind of UTF-16 or UTF-32 in which the text starts, if any."""
    start = content[:256]
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if start.startswith(mark):
            return encoding
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 4 > 4 * min(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _decoded(content: bytes, name: str) -> str:
    encoding = wide_encoding(content)
    try:
        return content.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        if encoding:
            raise InputError(f"{name} starts as {encoding.upper()} text but is damaged") from None
    text = content.decode("utf-8", errors="replace")
    stray_bytes = text.count("\ufffd")
    if len(text) - len(text.encode("ascii", errors="ignore")) > 2 * stray_bytes:
        return text
    text = content.decode("windows-1252", errors="replace")
    if _OTHER_CODE_PAGE.search(text) and "\0" not in text:
        warn(f"{name} is read as Windows-1252; if its text looks wrong, save it as UTF-8")
    return text
