"""`--start`, `--verbose` and `--threads`, and what the summary and CSV make of odd rows."""

import csv
import io
import json

import pytest

import hssp
from tests.cli.test_command import PLAIN, run  # noqa: F401

FRONT = "".join(f"{x} {y} {z}\n" for x, y, z in hssp.instances.generate("linear", 60, 3).tolist())


@pytest.mark.parametrize("form", ["json", "indices"])
@pytest.mark.parametrize("question", [["-k", "9"], ["--share", "0.9"], ["--discard", "20"]])
def test_each_set_goes_on_from_an_earlier_answer(run, tmp_path, form, question):  # noqa: F811
    sets, words = f"{FRONT}\n{FRONT[FRONT.index(chr(10)) + 1 :]}", ["solve", "in", *question]
    (tmp_path / "start").write_text(run(sets, *words, "--format", form).out, "utf-16")
    best = run(sets, *words, "--format", "indices", "--threads", "1")
    later = run(sets, *words, "--format", "indices", "--start", "start", "--time-limit", "0")
    assert (later.status, later.out) == (0, best.out)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "start is empty"),
        ("0\n1.5\n", "line 2 of start is not the position of a row"),
        ("0\n\n1\n", "2 answers, but there are 1 point sets"),
        ("7\n", "start has the row 7"),
        ('{"indices": [0', "not whole JSON"),
        ('{"indices": [true]}', 'no list of "indices"'),
        ('{"indices": [0], "loss": 1}', "lists dropped rows"),
        ('{"indices": [0], "points": [[1, 5]]}', "row 0 is [1, 5] in start but [1.0, 4.0] here"),
    ],
)
def test_a_start_that_does_not_fit_is_refused(run, tmp_path, text, message):  # noqa: F811
    (tmp_path / "start").write_text(text)
    status, out, err = run(PLAIN, "solve", "in", "-k", "2", "--start", "start")
    assert (status, out) == (2, "") and message in err


def test_verbose_writes_only_to_standard_error(run):  # noqa: F811
    words = "solve", "in", "-k", "9", "--format", "indices"
    verbose, quiet = run(FRONT, *words, "--verbose"), run(FRONT, *words)
    assert (verbose.out, quiet.err) == (quiet.out, "") and "running greedy" in verbose.err


def test_a_row_outside_the_reference_point_is_marked(run):  # noqa: F811
    _, out, err = run("99 0.5\n1 1\n", "solve", "in", "-k", "2", "-r", "5")
    assert [line.endswith("outside ref") for line in out.splitlines()[-2:]] == [True, False]
    assert "the selection holds row 0" in err


def test_a_carriage_return_in_a_label_starts_no_row(run):  # noqa: F811
    rows = [{"name": "x\r=1+1", "a": 1, "b": 2}, {"name": "y", "a": 2, "b": 1}]
    out = run(json.dumps(rows), "solve", "in", "-k", "2", "--format", "csv").out
    assert [row[0] for row in csv.reader(io.StringIO(out, newline=""))] == ["name", "x\r=1+1", "y"]
