"""Names in place of positions, several sizes, and the flags that explain an answer."""

import json

import pandas as pd
import pytest

import hssp
from tests.cli import test_command

run = test_command.run

TABLE = 'name,f,g,maker\nA,1,4,x\nB,2,2,x\nC,3,1,y\n"D, 2",4,0.5,y\n0,4.5,4.5,z\n70,2.5,2.5,z\n'


def answers(run, *words, table=TABLE):
    status, out, err = run(table, "solve", "in", "--format", "json", *words)
    assert status == 0, err
    return [json.loads(line) for line in out.splitlines()]


@pytest.mark.parametrize(
    ("keep", "rows"),
    [
        ("A", [0]), ("A, 3", [0, 3]), ("D, 2", [3]), ('"D, 2",A', [0, 3]), ("label:0", [4]),
        ("70", [5]), ("[3, 5]", [3, 5]), ("3 5", [3, 5]),
    ],
)  # fmt: skip
def test_rows_go_by_label_or_position(run, keep, rows):
    assert answers(run, "-k", "2", "--keep", keep)[0]["stats"]["kept"] == rows


def test_a_number_stays_a_position_and_the_doubt_is_told(run):
    _, out, err = run(TABLE, "solve", "in", "-k", "1", "--keep", "0", "--format", "indices")
    assert out == "0\n" and "write label:0" in err


@pytest.mark.parametrize("text", ["g=0,f=9", "f = 9; g=-0.0", "f=9 G=0", "2=0,1=9"])
def test_the_reference_point_goes_by_name(run, text):
    assert answers(run, "-k", "1", "--maximize-columns", "g", "-r", text)[0]["ref"] == [9, 0]


@pytest.mark.parametrize("more", [[], ["--maximize", "--log-columns", "g"]])
def test_an_objective_that_is_not_named_gets_the_default(run, more):
    default, named = (answers(run, "-k", "1", *more, *r)[0]["ref"] for r in ([], ["-r", "f=3.5"]))
    assert named == [3.5, default[1]]


def test_a_dict_may_leave_out_objectives_and_a_list_may_hold_labels():
    table = pd.DataFrame({"mass": [1, 2, 3], "load": [10, 20, 30]}, index=["a", "b", "c"])
    result = hssp.solve(table, 1, {"mass": 8}, maximize=["load"], keep=["b"])
    assert (result.ref.tolist(), result.indices.tolist()) == ([8, 8], [1])
    with pytest.raises(hssp.InputError, match="'mas', but the columns are"):
        hssp.solve(table, 1, {"mas": 8})


def test_a_range_gives_what_each_size_does(run, tmp_path):
    alone = [answers(run, "-k", str(k), "-r", "5")[0]["hypervolume"] for k in (1, 2, 3, 6)]
    assert [one["hypervolume"] for one in answers(run, "-k", "1-3,9-99999999", "-r", "5")] == alone
    words = ["solve", "in", "-k", "1-2", "-r", "5"]
    assert run(TABLE, *words, "--format", "csv").out.splitlines() == [
        "k,name,f,g,maker", "1,B,2,2,x", "2,B,2,2,x", "2,C,3,1,y",
    ]  # fmt: skip
    assert run(TABLE, *words, "--format", "indices").out == "1\n\n1\n2\n"
    assert (
        "2  11           optimal  at most 1e-9  B, C" in run(TABLE, *words, "--plot", "a.svg").out
    )
    assert "hypervolume" in (tmp_path / "a.svg").read_text(encoding="utf-8")


@pytest.mark.parametrize("more", [[], ["-k", "3"], ["--method", "greedy"], ["--share", "0.5"]])
def test_a_pick_is_set_against_the_best_of_its_own_size(run, more):
    pick = answers(run, "-r", "5", "--against", "A,3", *more)[0]["against"]
    assert (pick["labels"], pick["hypervolume"]) == (["A", "D, 2"], 7.5)
    assert pick["upper_bound"] == pytest.approx(11)


def test_the_remarks_follow_the_answer_and_leave_bare_rows_bare(run):
    words = ["solve", "in", "-r", "5", "--against", "A,C", "--explain"]
    out = run(TABLE, *words).out
    assert "These 2 rows cover 88.0%" in out and "9.1% less than the best" in out
    assert "has B in place of A" in out
    _, rows, err = run(TABLE, *words, "--format", "indices")
    assert rows == "1\n2\n" and out.endswith(err)
    why = answers(run, "-k", "2", "-r", "5", "--explain")[0]["explanation"]
    assert why["share"] == 0.88 and [line["row"] for line in why["table"]] == [1, 2]


def test_excluded_rows_and_constraints_reach_the_explanation(run, tmp_path):
    words = ["-k", "2", "-r", "5", "--exclude", "B", "--where", "f<4", "--at-most", "maker:1"]
    words += ["--columns", "f,g", "--explain"]
    (found,) = answers(run, *words, "--against", "C,70", "--report", "r.html")
    assert found["labels"] == ["A", "C"] and found["explanation"]["representative"][1] == -1
    assert found["against"]["upper_bound"] == pytest.approx(10)
    page = (tmp_path / "r.html").read_text(encoding="utf-8")
    assert "maker = x: 1 (at most 1)" in page and "3 rows not excluded" in page


def test_alternatives_come_in_order(run, tmp_path):
    words = ["-k", "1", "-r", "5", "--alternatives", "3"]
    assert [one["hypervolume"] for one in answers(run, *words, "--report", "r.html")] == [
        9,
        8,
        6.25,
    ]
    assert "11.1% short of the best" in (tmp_path / "r.html").read_text(encoding="utf-8")
    lines = run(TABLE, "solve", "in", *words, "--format", "csv", "--plot", "a.svg").out.splitlines()
    assert lines[:3] == ["alternative,name,f,g,maker", "1,B,2,2,x", "2,C,3,1,y"]


def test_ctrl_c_in_the_explanation_leaves_the_answer(monkeypatch, tmp_path, capsys):
    from hssp.cli.solve import command

    def interrupted(*_, **__):
        raise hssp.Interrupted

    monkeypatch.setattr(hssp, "explain", interrupted)
    (tmp_path / "in").write_text(TABLE)
    words = [str(tmp_path / "in"), "-k", "1-2", "--explain", "--format", "json"]
    with pytest.raises(hssp.Interrupted), command.make_context("solve", words) as context:
        command.invoke(context)
    assert len(capsys.readouterr().out.splitlines()) == 2


def test_the_report_and_the_picture_have_units_and_all_columns(run, tmp_path):
    table = "name,mass,load,maker\nA,1 kg,4 N,<b>x</b>\nB,2 kg,2 N,y\n"
    words = ["-k", "1-2", "--columns", "mass,load", "--report", "r.html", "--plot", "p.svg"]
    assert "explanation" not in answers(run, *words, table=table)[0]
    page = (tmp_path / "r.html").read_text(encoding="utf-8")
    assert all(text in page for text in ("mass [kg]", "&lt;b&gt;x&lt;/b&gt;", "k = 2"))
    assert "load [N]" in (tmp_path / "p.svg").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("-k 2 --keep B", "which rows 1, 6 share; give the position"),
        ("-k 2 --keep a", "did you mean 'A'?"),
        ("-k 2 --keep A --exclude A", "which is excluded"),
        ("-k 1-2 --alternatives 2", "a single -k"),
        ("-k 2 --differ 2", "needs --alternatives"),
        ("-k 8-3", "write 3-8"),
        ("-k few", "such as 3-8"),
        ("-k 2 -r h=1", "no column 'h'"),
        ("-k 2 -r maker=1", "not among the objectives"),
        ("-k 2 -r f=1,f=2", "twice"),
        ("-k 2 -r f=1,5,g=2", "decimal points"),
        ("--against A,A", "twice"),
        ("--against A --keep C", "keep has the row 2"),
        ("--discard 1 --explain", "do not go with --discard"),
        ("-k 2 --report in", "must end in .html"),
        ("-k 2 --report gone/r.html", "folder is missing"),
        ("-k 1-2 --certificate c.json", "one selection"),
    ],
)
def test_refusals(run, words, message):
    status, out, err = run(TABLE + "B,3,3,x\n", "solve", "in", *words.split())
    assert (status, out, err.count("\n")) == (2, "", 1) and message in err
