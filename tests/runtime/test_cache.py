import os
import re

import pytest

from hssp.runtime import cache

NUMBER = "@kernel\ndef number(): return {}\n"

# Each has the modules, with a gap, and two ways to fill it for which `number()` is 1 and 2.
CHANGES = {
    "code": ({"entry": NUMBER}, 1, 2),
    "imported constant": (
        {"other": "VALUE = {}", "entry": "from other import VALUE\n" + NUMBER.format("VALUE")},
        1,
        2,
    ),
    "attribute of a module": (
        {"other": "VALUE = {}", "entry": "import other\n" + NUMBER.format("other.VALUE")},
        1,
        2,
    ),
    "array in a callee": (
        {
            "other": "TABLE = np.array([{}])\n@inner()\ndef first(): return TABLE[0]",
            "entry": "import other\n" + NUMBER.format("other.first()"),
        },
        1,
        2,
    ),
    "default of a callee": (
        {"entry": "@kernel\ndef echo(x={}): return x\n" + NUMBER.format("echo()")},
        1,
        2,
    ),
    "closure": ({"entry": "number = (lambda x: kernel(lambda: x))({})"}, 1, 2),
    "order of fields": (
        {
            "other": "Pair = NamedTuple('Pair', [(name, int) for name in '{}'])",
            "entry": "from other import Pair\n" + NUMBER.format("Pair(1, 2).a"),
        },
        "ab",
        "ba",
    ),
    "function behind an intrinsic": (
        {
            "other": "def value(): return {}",
            "entry": "from other import value\n@intrinsic(value)\ndef constant(typing):\n"
            "    return types.int64(), lambda c, *_: c.get_constant(types.int64, value())\n"
            + NUMBER.format("constant()"),
        },
        1,
        2,
    ),
}


def came_from_disk(kernel):
    return sum(kernel.stats.cache_hits.values()) == 1 and not kernel.stats.cache_misses


@pytest.mark.parametrize("change", CHANGES)
def test_a_change_gives_new_code_and_both_stay_cached(load, change):
    sources, *fillings = CHANGES[change]
    for is_warm in (False, True):
        for expected, filling in enumerate(fillings, 1):
            number = load(**{name: text.format(filling) for name, text in sources.items()}).number
            assert (number(), came_from_disk(number)) == (expected, is_warm)


def test_other_kernels_comments_and_lines_play_no_part(load):
    load(entry=NUMBER.format(1)).number()
    number = load(entry="# New.\nSPARE = 3\n@kernel\ndef other(): pass\n" + NUMBER.format(1)).number
    assert number() == 1 and came_from_disk(number)


def test_a_value_changed_at_run_time_does_not_reach_the_cache(load):
    source = "VALUE = 1\n@kernel\ndef plus(x): return VALUE + x\n"
    entry = load(entry=source)
    entry.plus(0)
    entry.VALUE = 2
    assert entry.plus(0.0) == 2
    assert load(entry=source).plus(0.0) == 1


@pytest.mark.parametrize(
    "damage",
    [
        lambda own, other: b"",
        lambda own, other: own[: len(own) // 2],
        lambda own, other: own[:900] + bytes([own[900] ^ 1]) + own[901:],
        lambda own, other: other,
    ],
    ids=["empty", "cut short", "one bit", "another entry"],
)
def test_a_damaged_entry_is_a_miss_and_is_replaced(load, places, damage):
    load(entry=NUMBER.format(1)).number()
    (own,) = places[0].iterdir()
    load(entry=NUMBER.format(2)).number()
    (other,) = set(places[0].iterdir()) - {own}
    own.write_bytes(damage(own.read_bytes(), other.read_bytes()))
    for is_warm in (False, True):
        number = load(entry=NUMBER.format(1)).number
        assert (number(), came_from_disk(number)) == (1, is_warm)


def test_a_failed_write_is_told_and_leaves_nothing(load, places):
    resource = pytest.importorskip("resource")
    load(entry=NUMBER.format(1)).number()
    before, number = list(places[0].iterdir()), load(entry=NUMBER.format(2)).number
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    with pytest.warns(cache.CacheWarning, match="File too large.*NUMBA_CACHE_DIR"):
        resource.setrlimit(resource.RLIMIT_FSIZE, (1000, limits[1]))
        try:
            assert number() == 2
        finally:
            resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert list(places[0].iterdir()) == before
    assert load(entry=NUMBER.format(2)).number() == 2


def test_without_a_writable_folder_it_names_the_cause_and_the_cure(load, places, tmp_path):
    (tmp_path / "cache").write_text("A file is in the way.")
    with pytest.warns(cache.CacheWarning, match=re.escape(f"writable: {places[0]}; set NUMBA_")):
        assert load(entry=NUMBER.format(1)).number() == 1


def test_a_read_only_folder_is_still_read(places, tmp_path, monkeypatch):
    cache.write("old", b"from the image")
    places.append(tmp_path / "own")
    cache.folders.cache_clear()
    monkeypatch.setattr(cache, "writable_folder", lambda: places[1])
    cache.write("new", b"from this run")
    assert [cache.read("old"), cache.read("new")] == [b"from the image", b"from this run"]
    assert [path.name for path in places[1].iterdir()] == ["new.nbc"]
    monkeypatch.undo()


def test_the_entries_unused_for_longest_make_room(places, monkeypatch):
    for age, key in enumerate("abc"):
        cache.write(key, bytes(1000))
        os.utime(places[0] / f"{key}.nbc", (0, 1000 - age))
    cache.read("c")
    monkeypatch.setattr(cache, "MAX_BYTES", 2500)
    cache._prune.cache_clear()
    cache.write("d", b"")
    assert sorted(path.stem for path in places[0].iterdir()) == ["a", "c", "d"]
