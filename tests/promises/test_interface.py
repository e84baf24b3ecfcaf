"""The first promise: a program written against a release keeps working."""

import json

import pytest

from tests.promises import surface


def breaks(old, new):
    """Return the parameters whose change would break a call that fits the `old` signature."""
    lost = [
        parameter[0]
        for place, parameter in enumerate(old)
        if parameter not in (new[place : place + 1] if "POSITIONAL" in parameter[1] else new)
    ]
    required = [p for p in new if p[2] is None and not p[1].startswith("VAR")]
    return lost + [p[0] for p in required if p not in old]


def test_every_released_call_still_fits(release):
    now = surface.signatures()
    for name, parameters in json.loads(
        (release / "signatures.json").read_text(encoding="utf-8")
    ).items():
        assert breaks(parameters, now[name]) == [], name


def test_a_changed_signature_is_noticed():
    a, b = ["a", "POSITIONAL_OR_KEYWORD", None], ["b", "POSITIONAL_OR_KEYWORD", "0"]
    assert breaks([a, b], [a, b, ["c", "KEYWORD_ONLY", "0"]]) == []
    assert breaks([a, b], [b, a]) == ["a", "b"]
    assert breaks([a, b], [a, [*b[:2], "1"]]) == ["b"]
    assert breaks([a], [a, ["c", "KEYWORD_ONLY", None]]) == ["c"]


def test_no_released_name_or_option_is_lost(release):
    now = surface.names()
    for kind, names in json.loads((release / "names.json").read_text(encoding="utf-8")).items():
        assert set(names) - set(now[kind]) == set(), kind


@pytest.mark.parametrize("command", surface.COMMANDS)
def test_no_released_flag_is_lost(release, command):
    released = json.loads((release / "flags.json").read_text(encoding="utf-8")).get(command, [])
    assert set(released) - set(surface.flags(command)) == set()
