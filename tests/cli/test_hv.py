"""`hssp hv` on runs, and on several files."""

import csv
import io
import json
from pathlib import Path

import moocore
import numpy as np
import pytest

from tests.cli import test_command
from tests.cli.test_command import PLAIN
from tests.cli.test_inputs import TRIALS
from tests.oracles import front

run = test_command.run

GROUPED = ["--skip-missing", "--group-by", "run", "-r", "5"]


def test_the_default_reference_point_is_named(run):
    _, out, err = run("0 10\n10 0\n", "hv", "in")
    assert out == "21.0\n" and '"11.0 11.0"' in err and "compare only under one" in err


@pytest.mark.parametrize("ref", [[], ["-r", "11"]])
def test_several_files_share_one_reference_point(run, ref):
    Path("better").write_text("0 1\n1 0\n")
    _, out, err = run("0 10\n10 0\n", "hv", "in", "better", *ref)
    assert out == "21.0  in\n120.0  better\n" and '"11.0 11.0"' in err


def test_only_the_nondominated_rows_of_all_files_set_the_reference_point_front(run):
    Path("better").write_text("0 10\n10 0\n")
    assert '"11.0 11.0"' in run("50 60\n60 50\n", "hv", "in", "better", "-r", "front").err


def test_the_columns_of_further_files_are_matched_by_name(run):
    Path("turned").write_text("gain,cost\n3,1\n")
    flags = ["--maximize-columns", "gain", "-r", "5 0"]
    assert run("cost,gain\n1,3\n", "hv", "in", "turned", *flags).out == "12.0  in\n12.0  turned\n"
    Path("other").write_text("a,b\n1,3\n")
    _, out, err = run("cost,gain\n1,3\n", "hv", "in", "other", *flags)
    assert out.endswith("12.0  other\n") and "matched by position" in err


def test_a_failed_trial_repeats_the_volume_of_its_group(run):
    assert run(TRIALS, "hv", "in", "--cumulative", *GROUPED).out == "0.0\n9.0\n11.0\n\n4.0\n4.0\n"


def test_a_known_front_needs_only_the_objectives(run):
    Path("front").write_text("1 1\n")
    flags = [*GROUPED, "--columns", "f,g", "--relative-to", "front"]
    assert run(TRIALS, "hv", "in", *flags).out == "0.6875\n0.25\n"
    assert run(TRIALS, "hv", "in", *flags, "--cumulative").out.split()[1] == "0.5625"


def test_the_error_of_a_relative_estimate_covers_the_true_quotient(run):
    points = front(20, 6)
    np.savetxt("front", points)
    np.savetxt("part", points[:5])
    flags = ["-r", "1.1", "--estimate", "--tolerance", "0.01", "--relative-to", "front"]
    value, error = map(float, run("", "hv", "part", *flags).out.split("+/-"))
    true = moocore.hypervolume(points[:5], ref=1.1) / moocore.hypervolume(points, ref=1.1)
    assert abs(value - true) <= error < 0.03


def test_csv_and_json_name_each_value(run):
    lines = run(TRIALS, "hv", "in", *GROUPED, "--format", "json").out.splitlines()
    named = {"file": "in", "set": 1, "group": "a", "ref": [5, 5], "hypervolume": 4}
    assert json.loads(lines[1]) == named
    out = run(TRIALS, "hv", "in", *GROUPED, "--format", "csv").out
    assert out == "file,set,group,hypervolume\nin,0,b,11.0\nin,1,a,4.0\n"
    out = run(PLAIN, "hv", "in", "-r", "5", "--contributions", "--format", "csv").out
    rows = [(row["row"], row["contribution"]) for row in csv.DictReader(io.StringIO(out))]
    assert rows == [("0", "1.0"), ("1", "2.0"), ("2", "0.5"), ("3", "0.5")]


def test_a_warning_names_the_group_without_volume(run):
    _, out, err = run("run,f,g\nnear,1,1\nfar,9,9\n", "hv", "in", "--group-by", "run", "-r", "5")
    assert out == "16.0\n0.0\n" and "group far: no row" in err and "near" not in err


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("in wide", "wide has 3 objectives but in has 2"),
        ("in -r 5 --relative-to far", "far has no volume"),
        ("in --relative-to gone", "gone"),
        ("in --cumulative --contributions", "--cumulative takes none"),
        ("- -", "only once"),
        ("in -r 5 5", "in quotes"),
    ],
)
def test_what_cannot_be_measured_together_is_refused(run, arguments, cause):
    Path("wide").write_text("1 2 3\n")
    Path("far").write_text("9 9\n")
    status, out, err = run(PLAIN, "hv", *arguments.split())
    assert (status, out) == (2, "") and cause in err.splitlines()[-1]
