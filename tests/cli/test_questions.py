"""The flags that ask for more than the best k."""

import json
import math

import pytest

from tests.cli import test_command

run = test_command.run

TABLE = "name,f,g\nA,1,4\nB,2,2\nC,3,1\nD,4,0.5\nE,4.5,4.5\nF,2.5,2.5\n"


@pytest.mark.parametrize(
    "words, rows",
    [
        ("-k 2 --keep 0", [0, 1]),
        ("-k 3 --keep extremes", [0, 1, 3]),
        ("-k 5", [0, 1, 2, 3, 4]),
        ("-k 5 --fill rank", [0, 1, 2, 3, 5]),
        ("--share 0.85", [1, 2]),
        ("--share 0.85 --keep 4", [1, 2, 4]),
        ("--discard 3", [3, 4, 5]),
        ("--discard 3 --keep 3,4", [0, 2, 5]),
    ],
)
def test_the_rows(run, words, rows):
    status, out, err = run(TABLE, "solve", "in", "-r", "5", *words.split(), "--format", "indices")
    assert (status, list(map(int, out.split())), err) == (0, rows, "")


def test_summaries_and_pictures(run, tmp_path):
    out = run(
        TABLE, "solve", "in", "-r", "5", "--share", "0.9", "--keep", "0", "--plot", "a.svg"
    ).out
    assert "96% of the whole volume; the fewest" in out
    picture = (tmp_path / "a.svg").read_text(encoding="utf-8")
    assert "96% of the whole volume at k = 3" in picture and "kept" in picture
    out = run(TABLE, "solve", "in", "-r", "5", "--discard", "3", "--plot", "b.svg").out
    assert "loss         0.5\n" in out and "drop 3 rows  3 4 5" in out
    assert "3 of 6 points dropped" in (tmp_path / "b.svg").read_text(encoding="utf-8")
    found = json.loads(run(TABLE, "solve", "in", "--discard", "1", "--format", "json").out)
    assert (found["loss"], found["labels"], found["format_version"]) == (0, ["F"], 1)


def test_logarithms_and_named_reference_points(run, tmp_path):
    words = ["in", "-r", "5", "--log-columns", "f,g"]
    found = json.loads(run(TABLE, "solve", *words, "-k", "1", "--format", "json").out)
    assert (found["points"], found["ref"]) == ([[2, 2]], [5, 5])
    assert found["hypervolume"] == pytest.approx(math.log(2.5) ** 2)
    whole = json.loads(run(TABLE, "solve", *words, "-k", "6", "--format", "json").out)
    assert float(run(TABLE, "hv", *words).out) == pytest.approx(whole["hypervolume"])
    assert "ref          4.3 4.35\n" in run(TABLE, "solve", "in", "-k", "3", "-r", "front").out
    for words in (["-k", "3"], ["--discard", "3"]):
        assert "ref          5.5 5.75\n" in run(TABLE, "solve", "in", *words, "-r", "spread").out
    assert run(TABLE, "export", "in", "-k", "2", "--keep", "4", "-o", "m.lp").status == 0
    assert "keep_4: x_4 >= 1" in (tmp_path / "m.lp").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    "words, message",
    [
        ("solve in", "'-k'; or give --share or --discard"),
        ("solve in -k 2 --share 0.5", "give one of them"),
        ("solve in --share 99", "share must be above 0 and at most 1"),
        ("solve in --share 0.5 --fill rank", "needs -k"),
        ("solve in -k 2 --keep Z", "--keep has the label 'Z', which no row has"),
        ("solve in -k 2 --keep 7", "row 7"),
        ("solve in -k 2 --log-columns g", "line 8, column 3 ('g'): 0.0 has no logarithm"),
        ("hv in -r spread", '"spread" depends on k'),
        ("export in -k 2 --keep 1 -o m.graphml", "cannot take --keep"),
    ],
)
def test_refusals(run, words, message):
    status, out, err = run(TABLE + "G,9,0\n", *words.split())
    assert (status, out, err.count("\n")) == (2, "", 1) and message in err
