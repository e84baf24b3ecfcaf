"""Each line of a file is a row or has a reason, and each column can be reached."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import hssp
from hssp.io.options import ReadOptions
from hssp.io.reader import read_document
from hssp.io.table.ledger import Reason

LINES = [
    *("1.5,4", "2.5,3", "3,1", "4,0.5", "f,g", "min,max", "kg,s", "Total,9", "2", "0.5", "2,2"),
    *("", ",", "# note", "#", "// x", "/* a", "b */", "A title", '"a', 'b",3', "|f|g|", "|-|-|"),
    *("|1|2|", "PENDING,OOM", "# NumberOfObjectives=2", "7,7 # best"),
]


@pytest.mark.filterwarnings("ignore")
@settings(max_examples=250)
@given(st.lists(st.sampled_from(LINES), max_size=9), st.sampled_from(", "), st.integers(0, 1))
def test_every_line_is_a_row_or_is_in_the_ledger(tmp_path, lines, separator, skipped):
    text = "".join(f"{line}\n" for line in [*lines, *LINES[:2]]).replace(",", separator)
    (tmp_path / "file").write_bytes(text.encode())
    try:
        document = read_document(
            tmp_path / "file", ReadOptions(skip_missing=True, skip_rows=skipped)
        )
    except hssp.InputError:
        return
    table = document.table
    assert sorted([*table.positions, *table.ledger.reasons]) == list(range(text.count("\n")))
    assert sum(map(len, document.parts)) == len(document.points) == len(table)
    for line, reason in table.ledger.reasons.items():
        assert table.ledger.text_at(line) == text.split("\n")[line]
        assert reason is not Reason.BLANK or not any(map(str.isalnum, table.ledger.text_at(line)))


def test_every_column_can_be_reached_by_name(tmp_path):
    text = "name;f;stress;material;mass\nA;1;2,5;steel;3 kg\nB;2;n/a;wood;4 kg\nSum;3;2,5;;7 kg\n"
    (tmp_path / "file").write_text(text)
    with pytest.warns(UserWarning, match="'Sum' is left out"):
        document = read_document(tmp_path / "file", ReadOptions("f"))
    numbers = [document.numbers_in(document.position_of(name)) for name in ("f", "stress", "mass")]
    np.testing.assert_array_equal(numbers, [[1, 2], [2.5, np.nan], [3, 4]])
    assert document.texts_in(document.position_of("Material")) == ["steel", "wood"]


def test_units_come_from_the_request_the_cells_or_the_header(tmp_path):
    (tmp_path / "file").write_text("t,share,mass,n\n,,(kg),-\n5ms,12%,3,1\n2s,9%,4,2\n")
    document = read_document(tmp_path / "file", ReadOptions("t[s],share,mass,n"))
    assert document.units == ["s", "%", "kg", ""]
