"""The command as a user meets it. Most tests run `main` in this process, which is quicker."""

import csv
import gzip
import io
import json
import os
import re
import select
import signal
import subprocess
import sys
import warnings
from dataclasses import fields
from typing import NamedTuple

import numpy as np
import pytest

import hssp
from hssp.cli import main
from hssp.runtime import compile_clock

COMMAND = [sys.executable, "-m", "hssp"]
PLAIN = "1 4\n2 2\n3 1.5\n4 1\n"
DESIGNS = "id;name;cost;yield;drift\n7;=A1;1,0;6;-1,5\n8;[b]$x$;2;8;0\n9;-5;3;8,5;2\n10;d;4;9;\n"
PICK = ["--columns", "cost,yield", "--maximize-columns", "yield", "-r", "6 5", "-k", "2"]


class Outcome(NamedTuple):
    status: int
    out: str
    err: str


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    """Return a function that runs the command with `content` in the file `in`."""
    monkeypatch.chdir(tmp_path)

    def run(content, *arguments):
        (tmp_path / "in").write_text(content)
        monkeypatch.setattr(sys, "argv", ["hssp", *arguments])
        monkeypatch.setattr(compile_clock, "observers", [])
        with warnings.catch_warnings(action="default"), pytest.raises(SystemExit) as exit:
            main()
        out, err = capsys.readouterr()
        said = [line for line in err.splitlines(keepends=True) if "hssp: compiling" not in line]
        return Outcome(exit.value.code or 0, out, "".join(said))

    return run


def test_the_summary(run):
    status, out, err = run(DESIGNS, "solve", "in", *PICK)
    assert (status, err) == (0, "")
    assert out.startswith("status       optimal\nhypervolume  14\n")
    assert out.splitlines()[-3:] == [
        "row  label   cost (min)  yield (max)",
        "1    [b]$x$  2           8",
        "3    d       4           9",
    ]


def test_json_has_a_line_for_each_set_and_one_reference_point(run):
    out = run(PLAIN + "\n0 11\n10 1\n", "solve", "in", "-k", "1", "--format", "json").out
    first, second = map(json.loads, out.splitlines())
    assert {field.name for field in fields(hssp.Result)} <= set(first)
    assert first["ref"] == second["ref"] == [11, 12]
    assert (first["indices"], first["hypervolume"], second["indices"]) == ([1], 90, [0])


def test_csv_gives_whole_rows_in_which_text_stays_text(run):
    out = run(DESIGNS, "solve", "in", *PICK[:-1], "4", "--format", "csv").out
    assert list(csv.reader(io.StringIO(out))) == [
        ["id", "name", "cost", "yield", "drift"],
        ["7", "'=A1", "1.0", "6", "-1.5"],
        ["8", "[b]$x$", "2", "8", "0"],
        ["9", "'-5", "3", "8.5", "2"],
        ["10", "d", "4", "9", ""],
    ]


@pytest.mark.parametrize(
    "options, expected",
    [
        (["--format", "indices"], "1\n\n0\n"),
        (["--format", "points"], "2.0 2.0\n\n0.1 0.3\n"),
        (["--format", "csv"], "set,f0,f1\n0,2,2\n1,0.1,0.3\n"),
        (["--format", "indices", "--union"], "4\n"),
        (["--format", "csv", "--union"], "0.1,0.3\n"),
    ],
)
def test_formats_for_several_sets(run, options, expected):
    outcome = run(PLAIN + "#\n0.1 0.3\n", "solve", "in", "-k", "1", "-r", "5", *options)
    assert outcome == (0, expected, "")


def test_a_label_cannot_drive_the_terminal(run):
    out = run('name,a,b\n"\x1b[2Jx\ny",1,2\n', "solve", "in", "-k", "1").out
    assert "\x1b" not in out and r"\x1b[2Jx\ny" in out


@pytest.mark.parametrize(
    "options, volume",
    [
        (["-r", "5"], 11.5),
        (["-r", "5,6"], 15.5),
        (["-r", " [5, 6] "], 15.5),
        (["-r", "-1 -1", "--maximise"], 17.5),
        (["-r", "\u22121,-1e0", "--maximize"], 17.5),
        (["-r", "5 0", "--maximize-columns", "1"], 16),
        (["-r", "0 5", "--columns", "1,0", "--maximize-columns", "1"], 16),
        (["-r", "5", "--algorithm", "wfg"], 11.5),
    ],
)
def test_hv(run, options, volume):
    assert run(PLAIN, "hv", "in", *options) == (0, f"{float(volume)}\n", "")


def test_contributions(run):
    out = run(PLAIN + "\n3 3\n", "hv", "in", "-r", "5", "--contributions").out
    assert out == "1.0\n2.0\n0.5\n0.5\n\n4.0\n"


def test_methods_lists_the_table(run):
    names = [line.split()[0] for line in run("", "methods").out.splitlines() if line[:1].isalpha()]
    assert names == ["auto", *hssp.methods()]


def test_a_method_gets_its_options(run):
    options = ["--method", "eptas", "--option", "eps=0.5", "--format", "json"]
    assert json.loads(run(PLAIN, "solve", "in", "-k", "2", *options).out)["method"] == "eptas"


def test_plot(run, tmp_path):
    assert run(DESIGNS, "solve", "in", *PICK, "--plot", "front.png").status == 0
    assert (tmp_path / "front.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize("arguments", [["solve", "in", "-k", "1"], ["hv", "in"]])
def test_a_warning_is_one_plain_line(run, arguments):
    status, _, err = run(PLAIN, *arguments, "-r", "0")
    assert status == 0 and err.startswith("hssp: warning: ") and err.count("\n") == 1


@pytest.mark.parametrize(
    "content, arguments, message",
    [
        (PLAIN, "solve in", "'-k'"),
        (PLAIN, "solve in -k 1.5", "'1.5'"),
        (PLAIN, "solve in -k -1", "at least 0"),
        (PLAIN, "solve gone -k 1", "cannot read gone"),
        (PLAIN, "solve in -k 1 --format xml", "'xml'"),
        (PLAIN, "solve in -k 1 --method best", "the methods are"),
        (PLAIN, "solve in -k 1 --option seed=1", "no option 'seed'"),
        (PLAIN, "solve in -k 1 --option eps", "NAME=VALUE"),
        (PLAIN, "solve in -k 1 --time-limit nan", "time_limit"),
        (PLAIN, "solve in -k 1 --plot gone/a.png", "gone"),
        (PLAIN, "solve in -k 1 -r 5 5", "in quotes"),
        (PLAIN, "hv in -r 1,2,3", "3 values but in has 2"),
        (PLAIN, "hv in -r 1,5;2,5", "decimal points"),
        (PLAIN, "hv in -r x", "'x'"),
        (PLAIN, "hv in -r inf", "finite"),
        (PLAIN, "hv in --algorithm best", "wfg"),
        (PLAIN, "hv in --decimal x", "point or a comma"),
        (PLAIN, "hv in --maximize --maximize-columns 0", "drop it"),
        (PLAIN, "sovle", "sovle"),
        (DESIGNS, "hv in", "--columns cost,yield,drift"),
        (DESIGNS, "hv in --columns cost,drift", "line 5, column 5"),
        (DESIGNS, "hv in --columns cost --maximize-columns yield", "not among the objectives"),
        ("a,b\n\n1,2\n3,inf\n", "hv in --maximize", "line 4, column 2 ('b'): inf"),
    ],
)
def test_bad_input_is_one_line_and_status_2(run, content, arguments, message):
    status, out, err = run(content, *arguments.split())
    assert (status, out) == (2, "")
    assert err.startswith("hssp: error: ") and err.count("\n") == 1 and message in err


def test_help_loads_no_numerical_library():
    done = subprocess.run(
        [sys.executable, "-X", "importtime", *COMMAND[1:], "--help"], capture_output=True, text=True
    )
    assert "solve" in done.stdout and "click" in done.stderr and "numpy" not in done.stderr


def test_standard_input_may_be_compressed_and_compiling_is_announced_once(tmp_path):
    def measure():
        return subprocess.run(
            [*COMMAND, "hv", "-", "-r", "5"],
            input=gzip.compress(PLAIN.encode("utf-16")),
            capture_output=True,
            env=os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)},
        )

    first, second = measure(), measure()
    assert first.stdout == second.stdout == b"11.5\n"
    assert first.stderr.count(b"compiling once") == 1 and second.stderr == b""


def test_output_piped_into_head_ends_quietly():
    command = [*COMMAND, "generate", "linear", "-n", "50000", "-d", "3"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        assert len(process.stdout.readline().split()) == 3
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 0)


@pytest.mark.posix
def test_a_terminal_shows_progress_and_ctrl_c_prints_the_best_so_far(tmp_path):
    import pty

    np.savetxt(tmp_path / "in", hssp.instances.generate("linear", 1000, 3))
    terminal, its_end = pty.openpty()
    with subprocess.Popen(
        [*COMMAND, "solve", tmp_path / "in", "-k", "30", "--time-limit", "inf", "--format", "json"],
        stdout=subprocess.PIPE,
        stderr=its_end,
        env=os.environ | {"TERM": "xterm"},
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        os.close(its_end)
        shown = b""
        while (
            not re.search(rb"best [\d.]*[1-9].*gap", shown)
            and select.select([terminal], [], [], 200)[0]
        ):
            shown += os.read(terminal, 4096)
        process.send_signal(signal.SIGINT)
        result = json.loads(process.stdout.read())
    os.close(terminal)
    assert process.returncode == 130 and b"nodes" in shown
    assert result["status"] == "interrupted" and len(result["indices"]) == 30
    assert 0 < result["hypervolume"] <= result["upper_bound"]
