"""A method's option, written as text."""

from typing import Any


def parse_setting(text: str) -> tuple[str, Any] | None:
    """Turn NAME=VALUE into a keyword and a bool, a number or a text. Other text gives None."""
    name, equals, value = (part.strip() for part in text.partition("="))
    if not (name and equals):
        return None
    keyword = name.replace("-", "_")
    for kind in (int, float):
        try:
            return keyword, kind(value)
        except ValueError:
            pass
    return keyword, {"true": True, "false": False}.get(value.lower(), value)
