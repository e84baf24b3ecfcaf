"""What the command says on standard error, and text made safe for a terminal."""

import functools
import re
import sys

# Control characters, and the marks that reverse the direction of writing.
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069]")


def printable(text: str) -> str:
    """Spell out the characters that would move the cursor or change the terminal."""
    return _UNPRINTABLE.sub(lambda found: ascii(found[0])[1:-1], text)


def say(message: str) -> None:
    """Write one line on standard error."""
    line = re.sub(r"\s*\n\s*", " ", message.strip())
    print(f"hssp: {printable(line)}", file=sys.stderr, flush=True)


def say_warning(message: Warning | str, *_where: object, **_more: object) -> None:
    say(f"warning: {message}")


@functools.cache
def say_compiling() -> None:
    say("compiling once for this machine; later runs start at once")
