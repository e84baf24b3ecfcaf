"""The options that say what to read."""

import json

from tests.cli import test_command
from tests.cli.test_command import PLAIN

run = test_command.run

TRIALS = "run,name,f,g\nb,x,,\na,p,1,4\nb,q,2,2\na,r,nan,1\nb,s,3,1\n"


def test_failed_trials_in_groups(run):
    flags = ["--skip-missing", "--group-by", "run", "-r", "5"]
    status, out, err = run(TRIALS, "solve", "in", "-k", "3", *flags, "--format", "json")
    found = [json.loads(line) for line in out.splitlines()]
    assert [(one["group"], one["indices"]) for one in found] == [("b", [1, 2]), ("a", [0])]
    assert status == 0 and "1 of 3 rows lack an objective" in err
    out = run(TRIALS, "solve", "in", "-k", "1", *flags, "--format", "csv").out
    assert out == "run,name,f,g\nb,q,2,2\na,p,1,4\n"
    assert run(TRIALS, "hv", "in", *flags).out == "11.0\n4.0\n"
    out, err = run(TRIALS, "hv", "in", *flags, "--union", "--contributions")[1:]
    assert out.split() == ["0.0", "1.0", "2.0", "0.0", "2.0"]
    assert err.count("\n") == 1 and "2 of 5 rows" in err
    assert "--skip-missing" in run(TRIALS, "hv", "in").err


def test_whole_rows_come_back_from_json(run):
    content = '[{"name": "=A", "f": 1, "g": 4, "x": -0.5}, {"name": "B", "f": 2, "g": 2.5}]'
    out = run(content, "solve", "in", "-k", "2", "--columns", "f,g", "--format", "csv").out
    assert out == "name,f,g,x\n'=A,1,4,-0.5\nB,2,2.5,\n"


def test_the_senses_that_a_file_declares_are_used(run):
    head = "# NumberOfVariables=1\n# NumberOfObjectives=2\n# Objective.2.Definition=Maximize\n"
    assert run(head + "9 1 2\n#\n", "hv", "in", "-r", "5 0") == (0, "8.0\n", "")


def test_a_penalty_that_sets_the_reference_point_is_named(run):
    for words in (["hv", "in"], ["solve", "in", "-k", "2"]):
        assert "row 4, which is dominated, sets" in run(PLAIN + "1e20 1e20\n", *words).err


def test_a_row_of_senses_is_followed_and_words_are_listed(run):
    content = "cost,range\nmin,max\n1,4\nOOM,OOM\n2,7\n4,8\n"
    flags = ["-k", "1", "--skip-missing", "--format", "points"]
    status, out, err = run(content, "solve", "in", *flags)
    assert (status, out) == (0, "2.0 7.0\n") and "'OOM'" in err


def test_an_empty_entry_is_a_set_without_volume(run):
    content = "# Variables = 1\n# Objectives = 2\n//\n#\n9 1 2\n#\n"
    assert run(content, "hv", "in", "-r", "5")[:2] == (0, "0.0\n12.0\n")
    status, out, _ = run(content, "solve", "in", "-k", "1", "--format", "csv")
    assert (status, out.splitlines()[1:]) == (0, ["1,9,1,2"])
