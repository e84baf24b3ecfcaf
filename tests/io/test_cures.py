"""Every flag that a message suggests is pasted into the command, and must give the right points."""

import re
import shlex
import warnings

import click
import numpy as np
import pandas as pd
import pytest

import hssp
from hssp.cli.inputs import input_options
from tests.io.files import saved, workbook, written_workbook

NAN = np.nan
FRONT = [[1, 4], [2, 2], [4, 1]]
F, G = [[1], [2], [4]], [[4], [2], [1]]
ROWS = "1 4\n2 2\n4 1\n"
CSV = ROWS.replace(" ", ",")
NAMED = pd.DataFrame(FRONT, index=list("ABC"))
# A flag with the value that stands after it, where the flag takes one.
CURE = re.compile(
    r"--(?:no-header|header|skip-missing|decimal \w+"
    r"""|(?:columns|maximize-columns|group-by|sheet|skip-rows|missing-values) """
    r"""(?:"[^"]+"|'[^']+'|[\w.,-]*\w))"""
)


@click.command()
@click.argument("file")
@input_options
def points_of(file, inputs):
    document = inputs.document(file)
    signs = np.where(inputs.senses(document), -1, 1)
    click.get_current_context().obj.extend(found.points * signs for found in document.sets())


def run(path, flags):
    """Return the minimised points, or None if the file is refused, and all that was said."""
    sets = []
    with warnings.catch_warnings(record=True, action="always") as caught:
        try:
            points_of.main([str(path), *shlex.split(flags)], standalone_mode=False, obj=sets)
        except hssp.InputError as error:
            return None, str(error)
    assert all(issubclass(one.category, hssp.errors.HsspWarning) for one in caught)
    return np.vstack(sets), "\n".join(str(one.message) for one in caught)


def hide_third_column(sheet):
    sheet.set_column(2, 2, options={"hidden": True})


CASES = {
    "an empty cell": (
        "f,g\n1,4\n2,\n",
        "",
        {"--skip-missing": [[1, 4], [2, NAN]], "--columns f": [[1], [2]]},
    ),
    "a word": (
        "f,g\n1,4\n2,not run\n",
        "",
        {'--missing-values "not run"': [[1, 4], [2, NAN]], "--columns f": [[1], [2]]},
    ),
    "a second code for no value": (
        'f,g\n1,4\n2,E1\n4,"E2, $x"\n',
        "--missing-values E1 --columns f,g",
        {
            """--missing-values 'E1,"E2, $x"'""": [[1, 4], [2, NAN], [4, NAN]],
            "--columns f": F,
        },
    ),
    "a column of words": (
        "f,g\n1,a\n2,b\n4,c\n",
        "--columns f,g --skip-missing",
        {"--columns f": F},
    ),
    "a number too large": ("f,g\n1,4\n2,1e999\n4,1\n", "", {"--columns f": F}),
    "damaged numbers": ("f,g,h\n1,4,<1\n2,2,<2\n4,1,<3\n", "", {"--columns f,g": FRONT}),
    "a spread": ("f,g\n1,4 ± 0.3\n2,2 (0.1)\n4,1+/-2\n", "", {"--columns f,g": FRONT}),
    "a spread torn off": ("1 4 ± .3\n2 2 ± .1\n4 1 ± .2\n", "", {"--columns 0,1": FRONT}),
    "one unit": ("f,g\n1 kg,4\n2 kg,2\n4 kg,1\n", "", {"--columns f,g": FRONT}),
    "units of time": (
        "f,g\n1000ms,4\n2.0s,2\n4e6 us,1\n",
        "--columns f,g",
        {'--columns "f[s],g"': FRONT},
    ),
    "millions and billions": (
        "1000M,4\n2B,2\n4.0B,1\n",
        "--columns 0,1",
        {'--columns "0[B],1"': FRONT},
    ),
    "bytes": ("f,g\n1GB,4\n2000MB,2\n4GB,1\n", "--columns f,g", {'--columns "f[GB],g"': FRONT}),
    "thousands": ("f,g\n1000,4\n2k,2\n4000,1\n", "", {'--columns "f[k],g"': FRONT}),
    "units that do not convert": ("f,g\n1kg,4\n2s,2\n4s,1\n", "--columns f,g", {"--columns g": G}),
    "an identifier": (
        "run,f,g\n7,1,4\n7,2,2\n9,4,1\n",
        "",
        {"--group-by run": FRONT, "--columns f,g": FRONT},
    ),
    "a count of rows": ("i,f,g\n0,1.0,4.0\n1,2.0,2.0\n2,4.0,1.0\n", "", {"--columns f,g": FRONT}),
    "times": ("f,g,t\n1,4,0:01\n2,2,0:02\n4,1,0:03\n", "", {"--columns f,g": FRONT}),
    "sizes read as text": (
        "g,f\n4,1B\n2,2B\n1,4B\n",
        "",
        {"--columns g": G, "--columns g,f": [point[::-1] for point in FRONT]},
    ),
    "a date by its number": (
        '[{"f": 1, "when": 1704067200000}, {"f": 2, "when": 1704153600000}]',
        "",
        {"--columns f": [[1], [2]], "--columns f,when": [[1, 1704067200000], [2, 1704153600000]]},
    ),
    "a stored date": (
        saved(pd.DataFrame({"f": [1, 2, 4], "t": pd.date_range("2024", periods=3)}).to_parquet),
        "--columns f,t",
        {"--columns f": F},
    ),
    "a decimal mark": (
        "1,000\t4\n2,000\t2\n",
        "",
        {"--decimal point": [[1000, 4], [2000, 2]], "--decimal comma": [[1, 4], [2, 2]]},
    ),
    "a header of numbers": (
        "0,1\n1.0,4.0\n2.0,2.0\n4.0,1.0\n",
        "",
        {"--header": FRONT, "--no-header": [[0, 1], *FRONT]},
    ),
    "a title with too many cells": ("a,b,c\n" + CSV, "", {"--no-header": FRONT}),
    "a time above the rows": (
        "seconds 0.5\n" + ROWS,
        "",
        {"--header": FRONT, "--skip-rows 1": FRONT},
    ),
    "lone numbers": ("# log\n0.5\n\n77\n" + ROWS, "", {"--skip-rows 4": FRONT}),
    "short rows above": ("9 9 9\n\n8 8 8\n" + ROWS + ROWS, "", {"--skip-rows 3": FRONT + FRONT}),
    "numbers above the header": ("2024,5\nf,g\n" + CSV, "", {"--skip-rows 1": FRONT}),
    "a name that is not found": ("7,7,7\nf,g\n" + CSV, "--columns f,g", {"--skip-rows 1": FRONT}),
    "settings above the header": ("alpha,beta\n1,2\n\nf,g\n" + CSV, "", {"--skip-rows 3": FRONT}),
    "settings above a sheet's header": (
        workbook(S=[[2024, 5], ["f", "g"], *FRONT]),
        "",
        {"--skip-rows 1": FRONT},
    ),
    "a point as a title": (
        "1,2,\nf,g,h\n1,4,0\n2,2,0\n",
        "--columns f,g",
        {"--skip-rows 1": FRONT[:2]},
    ),
    "the size of the table": ("3 2\n1.0 4.0\n2.0 2.0\n4.0 1.0\n", "", {"--skip-rows 1": FRONT}),
    "uneven rows": ("1 4 a\n2 2\n4 1 b\n", "", {"--columns 0,1": FRONT}),
    "a count without a place": (
        "# objectives = 2, variables = 1\n1 4 7\n2 2 8\n",
        "",
        {"--columns 0,1": FRONT[:2], "--columns 1,2": [[4, 7], [2, 8]]},
    ),
    "pruned trials": (
        "f,g,state\n1,4,COMPLETE\n0,0,PRUNED\n",
        "",
        {"--missing-values PRUNED": [[1, 4], [NAN, NAN]]},
    ),
    "an arrow in a name": ("f,g ↑\n1,4\n", "", {'--maximize-columns "g ↑"': [[1, -4]]}),
    "columns or rows": (
        NAMED.to_json(),
        "",
        {"--columns 0,1": FRONT, "--columns A,B,C": np.transpose(FRONT)},
    ),
    "two sheets": (workbook(**{"My front": FRONT, "X": [[7]]}), "", {'--sheet "My front"': FRONT}),
    "two tables": ("# A\nf|g\n--|--\n1|4\n# B\nf|g\n--|--\n2|2\n", "", {"--sheet A": FRONT[:1]}),
    "a hidden column": (
        written_workbook([["f", "g", "h"], [1, 4, 9]], hide_third_column),
        "",
        {"--columns f,g": FRONT[:1]},
    ),
    "formulas": (written_workbook([["f", "g"], [1, "=1"], [2, "=2"]]), "", {"--columns f": F[:2]}),
}


@pytest.mark.parametrize("case", CASES)
def test_each_cure_works(tmp_path, case):
    content, flags, cures = CASES[case]
    path = tmp_path / "input"
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    _, message = run(path, flags)
    assert CURE.findall(message) == list(cures), message
    for cure, expected in cures.items():
        points, said = run(path, f"{flags} {cure}")
        assert said == ""
        np.testing.assert_array_equal(points, expected)
