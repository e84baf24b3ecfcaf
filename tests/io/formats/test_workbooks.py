"""What a workbook knows of its cells beyond their values."""

import datetime

import pytest

import hssp
from tests.io.files import edited, lists, workbook, written_workbook

pytestmark = pytest.mark.filterwarnings("error")

TABLE = [["f", "g"], [1.5, 4], [2.5, 3], [3.5, 1]]
WITH_FORMULA = [["f", "g"], [1.5, 4], [2.5, "=1+2"], [3.5, 1]]


def prefixed(book):
    return edited(edited(book, rb"<(/?)(?=[a-zA-Z])", rb"<\1x:"), b" xmlns=", b" xmlns:x=")


SPELLINGS = {
    "as written": lambda book: book,
    "under a prefix": prefixed,
    "without references": lambda book: edited(book, rb' r="\w+"', b""),
    "with the reference last": lambda book: edited(book, rb'<c (r="\w+")', rb'<c s="0" \1'),
    "indented": lambda book: edited(book, b"><(?=[fv])", b">\n  <"),
}


@pytest.mark.parametrize("spelling", SPELLINGS.values(), ids=SPELLINGS)
@pytest.mark.parametrize("write", [written_workbook, lambda rows: workbook(Data=rows)])
def test_a_formula_that_was_never_calculated_is_refused(read, write, spelling):
    book = spelling(write(WITH_FORMULA))
    for options in ({}, {"missing": "skip"}):
        with pytest.raises(hssp.InputError, match="row 3, column 2.*never calculated"):
            read(book, **options)
    assert lists(read(book, "f")) == [[[1.5], [2.5], [3.5]]]


def test_a_result_that_the_writer_supplied_is_used(read):
    def supply(*results):
        def finish(sheet):
            for line, result in enumerate(results, 1):
                sheet.write_formula(line, 1, "=X1", None, result)

        return written_workbook(TABLE, finish)

    assert lists(read(supply(4, 3))) == [TABLE[1:]]
    with pytest.warns(UserWarning, match="row 3, column 2: the formula is stored as 0"):
        read(supply(4, 0))


@pytest.mark.parametrize("spelling", [SPELLINGS["as written"], prefixed])
def test_hidden_rows_and_columns_are_counted(read, spelling):
    def hide(sheet):
        for line in (0, 2, 4, 9):
            sheet.set_row(line, options={"hidden": True})
        sheet.set_column(1, 7, options={"hidden": True})

    book = spelling(written_workbook([["A title"], *TABLE], hide))
    with pytest.warns(UserWarning) as said:
        assert lists(read(book)) == [TABLE[1:]]
    rows, columns = (str(one.message) for one in said)
    assert "2 of 3 rows are hidden" in rows and "the first is row 3" in rows
    assert "1 of 2 objectives are hidden" in columns


def test_a_date_or_a_duration_is_no_objective(read):
    day, span = datetime.date(2024, 5, 1), datetime.timedelta(seconds=90)
    book = workbook(Data=[["f", "on", "took"], [1.5, day, span], [2.5, day, span]])
    with pytest.warns(UserWarning, match="'took'.*holds times"):
        assert lists(read(book)) == [[[1.5], [2.5]]]
    for column in ("on", "took"):
        with pytest.raises(hssp.InputError, match="row 2.*is a (date|time)"):
            read(book, ["f", column], missing="skip")


def test_a_stored_number_ignores_the_decimal_mark_of_a_text_beside_it(read):
    book = workbook(Data=[["f", "g"], [1.234, "3,5 kg"], [2.5, "1,5 kg"]])
    assert lists(read(book, "f,g")) == [[[1.234, 3.5], [2.5, 1.5]]]
