import json

import pytest

from hssp import InputError
from hssp.cli import group

pytestmark = pytest.mark.filterwarnings("ignore::hssp.HsspWarning")

TABLE = """name,mass,drag,cost,stress,material
A,1,4,0.1,200,oak
B,2,2,5,260,steel
C,3,1,0.2,250,steel
D,4,0.5,0.1,100,steel
E,2.5,2.5,,300,oak
"""


@pytest.fixture
def solve(tmp_path, monkeypatch, capsys):
    """Run the command on the table, and return the results that it prints."""

    (tmp_path / "designs.csv").write_text(TABLE)
    monkeypatch.chdir(tmp_path)

    def run(*flags):
        arguments = ["solve", "designs.csv", "-k", "2", "-r", "5", "--format", "json", *flags]
        group.main(arguments, standalone_mode=False)
        return [json.loads(line) for line in capsys.readouterr().out.splitlines()]

    return run


@pytest.mark.parametrize(
    ("flags", "labels"),
    [
        ("--where stress<=250 --budget cost:0.3", "AC"),
        ("--where stress<250 --where cost<9 --budget cost:9", "AD"),
        ("--where stress!=300 --budget cost:9 --at-most material:1 --at-least material:1", "AB"),
        ("--where material=steel --where stress>0 --exclude B --budget cost:9", "CD"),
        ("--where stress=250.0 --budget cost:9", "C"),
    ],
)
def test_columns_that_only_constraints_name_are_no_objectives(solve, flags, labels):
    (result,) = solve(*flags.split())
    assert (result["columns"], result["labels"]) == (["mass", "drag"], list(labels))


def test_columns_makes_one_an_objective_again(solve):
    (result,) = solve("--columns", "mass,cost", "--where", "cost<1", "--skip-missing")
    assert result["columns"] == ["mass", "cost"] and result["stats"]["excluded"] == [1, 4]


def test_alternatives_are_printed_in_order(solve):
    results = solve("--columns", "mass,drag", "--alternatives", "2")
    assert [result["labels"] for result in results] == [["B", "C"], ["B", "D"]]


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--budget cost:9", "line 6, column 4 .'cost'.: the cell has no finite number"),
        ("--budget price:9", "price"),
        ("--budget cost", "--budget takes a column and a number"),
        ("--at-most material:1.5", "--at-most takes a column and a whole number"),
        ("--where stress=<250", "--where takes a column"),
        ("--where stress<exit()", "needs a number"),
        ("--exclude E --budget cost:0.1 --at-least material:1", "no subset of at most 2 rows"),
    ],
)
def test_refusals(solve, flags, message):
    with pytest.raises(InputError, match=message):
        solve("--columns", "mass,drag", *flags.split())
