import pytest

import hssp
from hssp.comparison.journal import open_journal
from tests.comparison.rigging import stored


def append(folder, *keys):
    with open_journal(folder) as journal:
        for key in keys:
            journal.append({"key": key, "status": "optimal"})


def test_a_file_cut_at_any_byte_keeps_its_whole_rows(tmp_path):
    append(tmp_path, "a", "b")
    whole = (tmp_path / "rows.jsonl").read_bytes()
    for length in range(len(whole) + 1):
        (tmp_path / "rows.jsonl").write_bytes(whole[:length])
        append(tmp_path, "c")
        kept = ["a", "b"][: whole[:length].count(b"}")]
        assert [row["key"] for row in stored(tmp_path)] == [*kept, "c"]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("my notes", "line 1 is not a row"),
        ('\n{"format_version": 1, "ke\n', "line 2 is not a row"),
        ('{"format_version": 2}\n', "version 2"),
    ],
)
def test_a_file_that_it_cannot_read_is_left_alone(tmp_path, content, cause):
    (tmp_path / "rows.jsonl").write_text(content)
    with pytest.raises(hssp.InputError, match=cause):
        append(tmp_path, "a")
    assert (tmp_path / "rows.jsonl").read_text(encoding="utf-8") == content


def test_two_comparisons_cannot_share_a_folder(tmp_path):
    with open_journal(tmp_path), pytest.raises(hssp.InputError, match="another comparison"):
        append(tmp_path, "a")
