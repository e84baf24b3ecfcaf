"""`hssp inspect`"""

import re

from tests.cli import test_command

run = test_command.run

DESIGNS = """\
exported 2024
Designs
name,cost,range,mass,valid
,min,max,,
A,1,4,7.5,True
# rejected
B,2,PENDING,8,True

C,4,8,9,False
"""


def cells(out):
    return [re.split(r"\s{2,}", line.strip()) for line in out.splitlines()]


def test_rows_columns_and_lines_are_accounted_for(run):
    flags = ["--columns", "cost,range", "--missing-values", "PENDING", "--skip-rows", "1"]
    status, out, err = run(DESIGNS, "inspect", "in", *flags)
    assert status == 0 and "'PENDING'" in err
    assert [line for line in cells(out) if line != [""]] == [
        ["file", "in"],
        ["format", "text, with commas between the cells"],
        ["rows", "3, from line 5 to line 9"],
        ["skipped", "1 row without a value in some objective"],
        ["sets", "1"],
        ["column", "name", "role", "range"],
        ["0", "name", "labels", "A, B, C"],
        ["1", "cost", "objective, minimised", "1 to 4"],
        ["2", "range", "objective, maximised", "4 to 8, 1 missing"],
        ["3", "mass", "numbers, not used", "7.5 to 9"],
        ["4", "valid", "flags, not used", "True, False"],
        ["line", "passed over as", "text"],
        ["1", "skipped by --skip-rows", "exported 2024"],
        ["2", "title", "Designs"],
        ["3", "header", "name,cost,range,mass,valid"],
        ["4", "senses", ",min,max,,"],
        ["6", "comment", "# rejected"],
        ["8", "blank, or a rule"],
    ]


def test_a_refused_file_is_shown_as_far_as_it_is_understood(run):
    status, out, err = run("id,f,g\n7,1,4\n8,2,2\n", "inspect", "in")
    assert status == 2 and "--columns f,g" in err
    assert ["0", "id", "identifiers", "7, 8"] in cells(out) and ["1", "header", "id,f,g"] in cells(
        out
    )


def test_sets_groups_and_what_else_a_file_holds(run):
    assert ["set 1", "1 row, from line 4"] in cells(run("1 4\n2 2\n\n3 3\n", "inspect", "in").out)
    content = '{"seed": 1, "trials": [{"run": "a", "f": 1}, {"run": "b\\u001b", "f": 2}]}'
    out = run(content, "inspect", "in", "--group-by", "run").out
    assert ["set 0", "1 row, from record 1, the group 'a'"] in cells(out)
    assert ["not read", "the key 'seed'"] in cells(out) and "\x1b" not in out
