import os
import stat

import numpy as np
import pytest

import hssp
from hssp.io.writing import csv_line, spreadsheet_text, write_points
from hssp.runtime.whole_file import whole_file


@pytest.mark.parametrize("failure", [KeyboardInterrupt(), OSError(28, "No space left on device")])
def test_a_failed_write_leaves_the_old_file_and_nothing_else(tmp_path, failure):
    path = tmp_path / "out.txt"
    path.write_text("old")
    with pytest.raises((KeyboardInterrupt, hssp.InputError)), whole_file(path) as scratch:
        scratch.write_text("half")
        raise failure
    assert path.read_text(encoding="utf-8") == "old" and os.listdir(tmp_path) == ["out.txt"]


@pytest.mark.posix
def test_a_link_and_the_permissions_survive(tmp_path):
    (tmp_path / "real").write_text("old")
    (tmp_path / "real").chmod(0o640)
    (tmp_path / "link").symlink_to("real")
    write_points(tmp_path / "link", [np.array([[0.1, 2]])])
    assert (tmp_path / "link").is_symlink() and (tmp_path / "real").read_text(
        encoding="utf-8"
    ) == "0.1 2.0\n"
    assert stat.S_IMODE((tmp_path / "real").stat().st_mode) == 0o640


@pytest.mark.parametrize("name, sets", [("gone/out", 1), ("", 1), ("out.csv", 2)])
def test_what_cannot_be_written_is_bad_input(tmp_path, name, sets):
    with pytest.raises(hssp.InputError, match="cannot write"):
        write_points(tmp_path / name, [np.ones((1, 1))] * sets)
    assert not os.listdir(tmp_path)


def test_only_what_would_run_as_a_formula_is_guarded():
    guarded = [spreadsheet_text(text) for text in ("=A1", "+x", "-x", "@x", "a=b", "$x")]
    assert guarded == ["'=A1", "'+x", "'-x", "'@x", "a=b", "$x"]


def test_no_label_can_start_a_new_row_of_csv():
    assert csv_line(["x\r=1+1", "y\n@z", 1.5]) == '"x\r=1+1","y\n@z",1.5\n'
