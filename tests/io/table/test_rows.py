"""Rows that are no ordinary points: senses, formats, summaries, and those without values."""

import json

import numpy as np
import pandas as pd
import pytest

import hssp
from tests.io.files import lists, saved, workbook

pytestmark = pytest.mark.filterwarnings("error")

HEADER = ["name", "f", "g"]
ROWS = [["A", 1.5, 4], ["B", 2.5, 3], ["C", 5, 1]]
POINTS = [row[1:] for row in ROWS]


def between(separator):
    return lambda rows: "".join(separator.join(map(str, row)) + "\n" for row in rows)


def markdown(rows):
    return between(" | ")([rows[0], ["---"] * len(rows[0]), *rows[1:]])


FORMS = {
    "csv": between(","),
    "spaces": between(" "),
    "markdown": markdown,
    "xlsx": lambda rows: workbook(Data=rows),
    "json": json.dumps,
}
in_every_form = pytest.mark.parametrize("form", FORMS.values(), ids=FORMS)


@in_every_form
@pytest.mark.parametrize(
    "senses", [["goal", "min", "max"], ["-", "Minimise", "MAXIMIZE"], ["sense", "↓", "↑"]]
)
def test_a_row_of_senses_is_a_declaration(read, form, senses):
    with pytest.warns(UserWarning, match=r"maximize=\[False, True\]"):
        (found,) = read(form([HEADER, senses, *ROWS]))
    assert (found.points.tolist(), found.columns) == (POINTS, ["f", "g"])
    assert lists(read(form([HEADER, senses, *ROWS]), "f")) == [[[1.5], [2.5], [5]]]


@pytest.mark.parametrize(
    "top", ["max,min\nf,g", "f,g\n(kg),(s)\n(max),(min)", "f,g\nmax,min\nkg,s"]
)
def test_senses_may_stand_anywhere_in_the_header(read, top):
    with pytest.warns(UserWarning, match=r"maximize=\[True, False\]"):
        assert read(f"{top}\n1,4\n2,7\n")[0].columns == ["f", "g"]


@pytest.mark.parametrize("top", ["f g\n# max min", "# f g\n# max min", "# senses: max, min\n# f g"])
def test_or_in_a_comment(read, top):
    with pytest.warns(UserWarning, match=r"maximize=\[True, False\]"):
        assert read(f"{top}\n1 4\n2 7\n")[0].columns == ["f", "g"]
    assert read("# max min\n1 4\n2 7\n")[0].columns == ["max", "min"]


def test_min_and_max_may_be_names_or_statistics(read):
    assert read("min,max\n1,4\n")[0].columns == ["min", "max"]
    runs = pd.DataFrame({"algorithm": ["a", "b"], "f": [1.5, 2.5], "g": [4, 3]}).groupby(
        "algorithm"
    )
    for statistics in ({"f": ["min", "max"]}, {"f": ["min"], "g": ["max"]}):
        assert read(runs.agg(statistics).to_csv())[0].points.shape == (2, 2)


@pytest.mark.parametrize("codes", ["10S 18N 18N", "A8 F8.3 I5", "str float64 int"])
@pytest.mark.parametrize("form", [between(" "), between("\t")])
def test_a_row_of_format_codes_is_named(read, codes, form):
    with pytest.warns(UserWarning, match="line 2 has format codes"):
        assert lists(read(form([HEADER, codes.split(), *ROWS]), "f,g")) == [POINTS]


def test_newtons_are_no_format_codes(read):
    assert lists(read("f g\n18N 18N\n5N 20N\n", "f,g")) == [[[18, 18], [5, 20]]]


@in_every_form
@pytest.mark.parametrize(
    "summaries",
    [
        [["Min", 1.5, 1], ["Max", 5, 4]],
        [["Ideal", 1.5, 4]],
        [["mean", 3, 2.67], ["std", 1.803, 1.528], ["count", 3, 3]],
        [["TOTAL:", 9, 8]],
        [["25%", 2, 2], ["Range", 3.5, 3]],
    ],
)
def test_closing_summaries_are_left_out_if_their_numbers_prove_them(read, form, summaries):
    with pytest.warns(UserWarning, match=f"'{summaries[0][0]}'.*left out"):
        (found,) = read(form([HEADER, *ROWS, *summaries]))
    assert (found.points.tolist(), found.labels) == (POINTS, ["A", "B", "C"])


@pytest.mark.parametrize(
    "rows",
    [
        [*ROWS, ["Utopia point", 0, 0]],
        [*ROWS, ["Average", 3.3, 3]],
        [*ROWS, ["Best of all", 1.5, 1]],
        [*ROWS, ["", 9, 8]],
        [["Minimum", 1.5, 1], *ROWS],
        [*ROWS, ["Subtotal", 9, 8], *ROWS, ["Subtotal", 9, 8]],
    ],
)
def test_other_summaries_stay_and_are_named(read, rows):
    with pytest.warns(UserWarning, match="read like any other"):
        assert len(read(between(",")([HEADER, *rows]))[0].points) == len(rows)


def test_a_summary_is_found_under_a_column_of_numbers(read):
    with pytest.warns(UserWarning, match="'Min' is left out"):
        assert lists(read("x,f,g\n.1,1.5,4\n.2,2.5,3\n.4,5,1\nMin,1.5,1\n", "f,g")) == [POINTS]


@pytest.mark.parametrize("labels", [["mini", "pro", "max"], ["max", "mean", "mean"]])
def test_a_design_may_be_called_like_a_statistic(read, labels):
    rows = [[label, *point] for label, point in zip(labels, POINTS, strict=True)]
    assert lists(read(between(",")([HEADER, *rows]))) == [POINTS]


@in_every_form
@pytest.mark.parametrize("words", [["PENDING"] * 2, ["OOM", "timeout"], ["later", "later"]])
@pytest.mark.parametrize("place", [0, 2])
def test_words_are_missing_values_on_request(read, form, words, place):
    content = form([HEADER, *ROWS[:place], ["X", *words], *ROWS[place:]])
    with pytest.raises(hssp.InputError, match=f"'{words[0]}' is not a number"):
        read(content)
    for options in ({"missing": "skip"}, {"missing_values": words}):
        with pytest.warns(UserWarning, match=f"1 of 4 rows.*'{words[0]}'") as said:
            (found,) = read(content, **options)
        assert len(said) == 1 and f"'{words[1]}'" in str(said[0].message)
        np.testing.assert_array_equal(found.points, np.insert(POINTS, place, np.nan, axis=0))


def test_the_first_value_may_come_long_after_the_header(read):
    for pending in ("TBD,TBD", "7,TBD"):
        rows = [f"d{i},{'1,2' if i == 333 else pending}\n" for i in range(1000)]
        with pytest.warns(UserWarning, match="999 of 1000 rows"):
            (found,) = read("name,f,g\n" + "".join(rows), missing="skip")
        assert found.points[333].tolist() == [1, 2]


def test_a_damaged_number_is_never_skipped_unasked(read):
    with pytest.raises(hssp.InputError, match="'1O' is not a number"):
        read("f,g\n1,4\n1O,2\n3,1\n", missing="skip")


@in_every_form
def test_a_number_may_mean_no_value(read, form):
    content = form([HEADER, ["X", -999.0, 1], *ROWS])
    for declared in ("-999", [-999], "n/a,-9.99e2"):
        with pytest.warns(UserWarning, match="1 of 4 rows"):
            (found,) = read(content, missing_values=declared)
        np.testing.assert_array_equal(found.points, [[np.nan, 1], *POINTS])


@pytest.mark.parametrize("form", ["csv", "spaces", "xlsx", "json"])
def test_skipped_rows_may_hold_anything_and_the_others_keep_their_numbers(read, form):
    content = FORMS[form]([[7, 8, 9, 10], ['"', 2], HEADER, *ROWS, ["D", 1, "x1"]])
    with pytest.raises(hssp.InputError, match="(line|row) 7, column 3"):
        read(content, skip_rows=2)
    assert lists(read(content, "f", skip_rows=2)) == [[[1.5], [2.5], [5], [1]]]
    with pytest.raises(hssp.InputError, match="no rows after the 7"):
        read(content, skip_rows=7)


def test_rows_are_skipped_in_every_format(read):
    frame = pd.DataFrame([[9, 9], *POINTS], columns=["f", "g"])
    lines = frame[1:].to_json(orient="records", lines=True)
    for content in (
        saved(frame.to_parquet),
        saved(np.save, frame.to_numpy()),
        saved(np.savez, **frame),
        frame.to_json(),
        frame.to_json(orient="records"),
        '{"seed": 1, "tags": [1]}\n' + lines,
        "started\n" + lines,
        '{"seed": 1}\n' + frame[1:].to_csv(index=False),
    ):
        assert lists(read(content, skip_rows=1)) == [POINTS]


@pytest.mark.parametrize(
    "options", [{"skip_rows": -1}, {"skip_rows": "1"}, {"missing_values": [None]}]
)
def test_wrong_options(read, options):
    with pytest.raises(hssp.InputError, match=f"{next(iter(options))} must be"):
        read("1 2\n", **options)


@pytest.mark.parametrize("state", ["PRUNED", "TrialState.PRUNED", "Running"])
def test_an_unfinished_trial_with_a_value_is_named(read, state):
    content = f"number,value,state\n0,1.5,COMPLETE\n1,0.5,{state}\n2,,FAIL\n0,2.5,COMPLETE\n"
    with pytest.warns(UserWarning) as said:
        (found,) = read(content, "value", missing="skip")
    assert f"1 of 4 rows are not complete ('{state}')" in str(said[0].message)
    assert found.labels == ["0", "1", "2", "0"]


@pytest.mark.parametrize("flags", ["True False", "yes yes", "COMPLETE COMPLETE", "feasible OK"])
def test_a_flag_gives_no_labels(read, flags):
    assert read("f,g,valid\n1,4,{}\n2,2,{}\n".format(*flags.split()))[0].labels is None
