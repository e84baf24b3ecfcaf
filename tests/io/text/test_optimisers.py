"""The files of optimisers that say more than their points: layouts, entries and counts."""

import numpy as np
import pytest

import hssp
from tests.io.files import lists

pytestmark = pytest.mark.filterwarnings("error")

FIRST, SECOND = [[1.5, 4.0], [2.5, 3.0], [3.5, 1.0]], [[0.5, 2.0], [1.25, 0.0025]]
OLD_HEADER = "# Problem = P\n# Variables = 1\n# Objectives = 2\n"
NEW_HEADER = "# Version=5\n# NumberOfVariables=1\n# NumberOfObjectives=2\n"


def rows(points, before="", after="", separator=" "):
    return "".join(f"{before}{separator.join(map(str, point))}{after}\n" for point in points)


def nsga2_header(constraints, reals, bits):
    return (
        "# This file contains the data of all generations\n"
        f"# of objectives = 2, # of constraints = {constraints}, # of real_var = {reals}, "
        f"# of bits of bin_var = {bits}, constr_violation, rank, crowding_distance\n"
    )


@pytest.mark.parametrize("counts", [(0, 1, 0), (0, 2, 0), (2, 3, 0), (1, 0, 12)])
@pytest.mark.parametrize("separator", ["\t", " "])
def test_nsga2_puts_the_objectives_first(read, counts, separator):
    after = separator.join(["", *["1"] * sum(counts), "0.0", "1", "1.0e+14"])
    first, second = (rows(points, "", after, separator) for points in (FIRST, SECOND))
    sets = read(f"{nsga2_header(*counts)}# gen = 1\n{first}# gen = 2\n{second}")
    assert lists(sets) == [FIRST, SECOND] and sets[0].columns is None
    assert read(nsga2_header(*counts) + first)[0].columns is None


@pytest.mark.parametrize("comment", ["ZDT1, 2 objectives", "nobj=2 nvar=1", "of objectives = 2"])
def test_a_count_of_objectives_that_does_not_fit_is_refused(read, comment):
    assert lists(read(f"# {comment}\n{rows(FIRST)}")) == [FIRST]
    with pytest.raises(hssp.InputError, match="declares 2 objectives, but has 3"):
        read(f"# {comment}\n{rows(FIRST, after=' 7.5')}")


def test_nsga2_marks_an_infeasible_row_by_a_violation_below_zero(read):
    with pytest.warns(UserWarning, match="1 of 2 rows are infeasible.*line 4"):
        read(nsga2_header(1, 1, 0) + "1 4 7 .5 0 1 9\n2 2 -3 .5 -3 2 9\n")


@pytest.mark.parametrize("header", [OLD_HEADER, NEW_HEADER])
def test_an_entry_that_is_cut_anywhere_is_left_out(read, header):
    whole, last = f"{header}//NFE=1\n{rows(FIRST, '7 ')}#\n//NFE=2\n", "7 0.5 2.0\n7 1.25 2.5E-3\n"
    for end in range(1, len(last) + 1):
        with pytest.warns(UserWarning, match="line 10: .*cut off and is left out"):
            assert lists(read(whole + last[:end])) == [FIRST]
    assert lists(read(whole + last + "#")) == [FIRST, SECOND]
    with pytest.raises(hssp.InputError, match="cut off, and there is no other"):
        read(header + last[:-4])


def test_an_empty_entry_keeps_its_number(read):
    entries = ["//\n", rows(FIRST, "7 "), "//NFE=5\n", "//\n", rows(SECOND, "7 "), "//\n"]
    sets = read(OLD_HEADER + "".join(f"{entry}#\n" for entry in entries))
    assert lists(sets) == [[], FIRST, [], [], SECOND, []] and sets[0].points.shape == (0, 2)


@pytest.mark.parametrize(
    "definition, met, violated",
    [
        (None, 0, 0.5),
        ("LessThanOrEqual(3.0)", 3, 3.5),
        ("LessThan(3.0)", 2, 3),
        ('GreaterThanOrEqual("a, 1",-1.0)', -1, -2),
        ("org.moeaframework.core.constraint.GreaterThan(0.0)", 1, 0),
        ("Equal(1.0,0.1)", 1.05, 1.2),
        ("NotEqual(1.0)", 0, 1),
        ("Between(1.0,2.0)", 2, 0),
        ("Outside(1.0,2.0)", 0, 1.5),
    ],
)
def test_infeasible_rows_are_counted(read, definition, met, violated):
    header = NEW_HEADER + "# NumberOfConstraints=1\n"
    header += f"# Constraint.1.Definition={definition}\n" if definition else "#\n"
    assert lists(read(f"{header}7 1 4 {met}\n#\n")) == [[[1, 4]]]
    with pytest.warns(UserWarning, match="1 of 2 rows are infeasible.*line 7"):
        read(f"{header}7 1 4 {met}\n7 2 2 {violated}\n#\n")


@pytest.mark.parametrize("size", [3, 1500, 20_000])
@pytest.mark.parametrize("form", ["{} ", "[{}] "])
def test_a_permutation_of_any_length_is_one_variable(read, size, form):
    permutation = form.format(",".join(map(str, range(size))))
    assert lists(read(f"{NEW_HEADER}{rows(FIRST, permutation)}#\n")) == [FIRST]


@pytest.mark.parametrize("counts", ["{n}", "{n} 2", "2 {n}", "{i} 2 {n}", "{n} {i} 0"])
@pytest.mark.parametrize("gap", ["", "\n"])
@pytest.mark.parametrize("separator", [" ", ","])
def test_a_line_of_counts_starts_each_set(read, counts, gap, separator):
    sets = [FIRST, SECOND, FIRST[:1]]
    text = gap.join(counts.format(i=i, n=len(one)) + "\n" + rows(one) for i, one in enumerate(sets))
    for columns in (None, "0,1"):
        with pytest.warns(UserWarning, match="line 1, line .* count the rows"):
            assert lists(read(text.replace(" ", separator), columns)) == sets


@pytest.mark.parametrize(
    "text",
    [
        "3 2\n" + rows(FIRST),
        "2 3\n" + rows(FIRST),
        "3 2\n10 40\n20 20\n40 10\n",
        "2 2\n10 40\n20 20\n2 2\n5 7\n7 5\n",
        "1 2 9\n" + rows(FIRST),
    ],
)
def test_counts_that_may_be_a_point_are_named(read, text):
    with pytest.warns(UserWarning, match="line 1 .*read as a point"):
        assert len(read(text, "0,1")[0].points) == text.count("\n")


@pytest.mark.parametrize("text", ["2 2\n1 4\n4 1\n", "1 9\n2 8\n1 7\n5 5\n", "0 2\n1.5 1\n3 0\n"])
def test_whole_numbers_that_add_up_by_chance_stay_points(read, text):
    assert len(read(text)[0].points) == text.count("\n")


@pytest.mark.parametrize("above", ["12.5\n", "3\n", "2\n3\n", "A long title\n0.1\n\n5\n6\n7\n"])
def test_lone_numbers_above_the_rows_are_left_out_and_named(read, above):
    with pytest.warns(UserWarning, match="line [12] ?.*left out"):
        assert lists(read(above + rows(FIRST))) == [FIRST]


def test_a_lone_number_among_the_rows_is_a_fault(read):
    for text in (rows(FIRST) + "7\n", "1.5\n2.5\n3.5 4.5\n5.5\n"):
        with pytest.raises(hssp.InputError, match="the row has"):
            read(text)


def test_fortran_leaves_out_the_letter_of_a_long_exponent(read):
    text = " 0.1000E+01 -0.2500-100\n 0.5000+120  1.0d-3\n 2.5D3 0.5-101\n"
    assert lists(read(text)) == [[[1, -0.25e-100], [0.5e120, 0.001], [2500, 0.5e-101]]]


def test_rows_may_end_in_any_number_of_words(read):
    text = "( 1.5 4.0 ) x1\n( 2.5 3.0 )\n( 3.5 1.0 ) x2 x3 x4\n"
    (found,) = read(text, "1,2")
    assert (found.points.tolist(), found.labels) == (FIRST, None)
    with pytest.warns(UserWarning, match="line 2 has 5 cells.*taken to be in their columns"):
        assert lists(read("a 1.5 4 0\nb 2.5 3 0 1\nc 3.5 1 1\n", "1,2")) == [FIRST]
    with pytest.raises(hssp.InputError, match="line 2"):
        read("a 1.5 4\nmy b 2.5 3\nc 3.5 1\n", "1,2")


@pytest.mark.parametrize("separator", [" ", ",", "\t"])
def test_quoted_numbers_in_front_name_the_rows(read, separator):
    named = [[f'"{name}"', *point] for name, point in zip([8, 3, 3.1], FIRST, strict=True)]
    (found,) = read(rows(named, separator=separator))
    assert (found.points.tolist(), found.labels) == (FIRST, ["8", "3", "3.1"])
    quoted = rows(np.char.mod('"%d"', [[8, 1], [3, 2]]), separator=separator)
    assert lists(read(quoted)) == [[[8, 1], [3, 2]]]
