"""What is particular to workbooks, JSON, Parquet and .npz."""

import datetime
import warnings
from decimal import Decimal

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import hssp
from hssp.io import limits
from tests.arguments.test_typed import NUMBERS, OTHER, TIMES
from tests.io.files import edited, lists, saved, workbook

pytestmark = pytest.mark.filterwarnings("error")

POINTS = [[1.5, 4], [2.5, 3]]
TABLE = [["f", "g"], *POINTS]


def test_a_sheet_as_people_keep_it(read):
    day = datetime.date(2024, 5, 1)
    rows = [
        ["Designs of 2024"],
        [],
        ["run", "name", "day", "f", "g"],
        [None, None, None, "(kg)", "(m)"],
        [1, "A", day, 1.234, "4,5"],
        ["# rejected"],
        [None, "B", day, "2", 3],
        [2, "C", day, 3, 1],
    ]
    book = workbook(Notes=[["nothing here"]], Data=rows, merged=["A1:E1", "A5:A7"])
    first, second = read(book, group_by="run")
    assert (first.points.tolist(), first.labels) == ([[1.234, 4.5], [2, 3]], ["A", "B"])
    assert (second.points.tolist(), second.columns) == ([[3, 1]], ["f", "g"])


def test_a_formula_is_its_stored_value(read):
    book = workbook(Data=[["f", "g"], [1.5, "=2+2"], [2.5, 3]])
    for options in ({}, {"missing": "skip"}):
        with pytest.raises(hssp.InputError, match="row 2, column 2.*no stored value"):
            read(book, **options)
    assert lists(read(book, "f")) == [[[1.5], [2.5]]]
    stored = edited(edited(book, b"<v></v>", b"<v>4</v>"), b"<v />", b"<v>4</v>")
    assert lists(read(stored)) == [POINTS]


@pytest.mark.parametrize(
    "content",
    [
        workbook(X=[[7, 8]], F=TABLE),
        saved(np.savez, X=[[7, 8]], F=POINTS, seed=3, model=np.array([{}])),
        '{"X": [[7, 8]], "F": [[1.5, 4], [2.5, 3]], "seed": 3}',
    ],
    ids=["xlsx", "npz", "json"],
)
def test_of_several_tables_one_must_be_chosen(read, content):
    with pytest.raises(hssp.InputError, match="2 .* could be meant, 'X', 'F'.*--sheet"):
        read(content)
    assert all(lists(read(content, sheet=sheet)) == [POINTS] for sheet in ("F", "f", 1, "1"))
    with pytest.raises(hssp.InputError, match="no .* 'G'; --sheet takes 'X', 'F'"):
        read(content, sheet="G")


@pytest.mark.parametrize(
    "content, sets",
    [
        ("[[0, 1], [0.5, 0.5]]", [[[0, 1], [0.5, 0.5]]]),
        ("[1.5, 4]\n\n// more\n[2.5, 3]\n", [POINTS]),
        ("[[[1, 2]], [[3, 4], [5, 6]]]", [[[1, 2]], [[3, 4], [5, 6]]]),
        ('[{"values": [1.5, 4]}, {"values": [2.5, 3]}]', [POINTS]),
        ('{"f": 1.5, "g": 4}\n{"g": 3, "f": "2.5"}', [POINTS]),
        ('{"f": 1.5, "g": Infinity}', [[[1.5, np.inf]]]),
        ("[ms],[kg]\n1.5,4\n2.5,3\n", [POINTS]),
    ],
)
def test_json(read, content, sets):
    assert lists(read(content)) == sets


@pytest.mark.parametrize(
    "content, message",
    [
        ("[[1, 2], [3]]", "row 2 has 1 values"),
        ("[[1, 2], [3, null]]", "row 2, column 2: the cell is empty"),
        ("[[1, 2], [3, 1e999]]", "row 2, column 2.*range of float64"),
        ("[[1.5, 2.5], [3.5, true]]", "row 2, column 2.*'True'"),
        ('[{"f": 1, "g": 2}, {"f": 3}]', r"record 2, column 2 \('g'\)"),
        ('[{"f": 1, "f": 2}]', "'f' twice"),
        ('{"f": [1, 2], "g": [3]}', "'g' has 1 values"),
        ('{"A": {"f": 1, "g": 2}, "B": {"f": 2, "g": 1}}', "a column or a row"),
        ('{"f": 1, "g": 2}\n{"f": 1, "g"', "line 2, column 13: this is not JSON"),
        ("[[1. 2.]\n [3. 4.]]", "printed array"),
        ("[1, 2, 3]", "flat list"),
        ("[]", "is empty"),
        pytest.param("[" * 10**5, "nested too deeply", id="deep"),
        pytest.param(
            workbook(Data=[*TABLE, [1, "#DIV/0!"]]), "'Data', row 4, column 2", id="error"
        ),
        pytest.param(workbook(Data=[*TABLE, [1, 2, 3]]), "column 3", id="beside"),
        pytest.param(workbook(Data=[]), "no rows of numbers", id="empty"),
        pytest.param(workbook(Data=TABLE)[:-50], "cannot unpack", id="cut"),
        pytest.param(saved(np.savez, np.array([[{}]])), "pickled objects", id="pickle"),
        pytest.param(saved(pd.DataFrame(POINTS).to_parquet)[:-9], "damaged Parquet", id="parquet"),
    ],
)
def test_faults_are_named_with_their_place(read, content, message):
    with pytest.raises(hssp.InputError, match=f"points.txt.*{message}|{message}.*points.txt"):
        read(content)


@pytest.mark.parametrize("limit", ["BYTES", "LINES", "VALUES"])
def test_the_limits_hold_for_what_is_packed(read, monkeypatch, limit):
    frame = pd.DataFrame({"f": np.zeros(3000), "g": 1.0})
    packed = [
        saved(frame.to_excel, index=False),
        saved(frame.to_parquet, use_dictionary=False, compression="gzip"),
        saved(np.savez_compressed, frame.to_numpy()),
    ]
    monkeypatch.setattr(limits, limit, 45_000 if limit == "BYTES" else 2000)
    for content in packed:
        assert len(content) < 45_000
        with pytest.raises(hssp.TooLargeError):
            read(content)


def test_parquet_without_pyarrow_names_the_command(read, monkeypatch):
    content = saved(pd.DataFrame(POINTS).to_parquet)
    monkeypatch.setattr("hssp.runtime.extras.find_spec", lambda module: None)
    with pytest.raises(ModuleNotFoundError, match=r"pip install 'hssp-toolkit\[parquet\]'"):
        read(content)


def test_options_that_do_not_fit(read):
    for options, message in [
        ({"sheet": "F"}, "no sheets"),
        ({"missing": "drop"}, '"error" or "skip"'),
        ({"group_by": "run"}, r"line 3, column 1 \('run'\).*no group"),
        ({"group_by": "f", "columns": "f,g"}, "both group the rows and be an objective"),
    ]:
        with pytest.raises(hssp.InputError, match=message):
            read("run,f,g\n1,2,3\n,4,5\n", **options)


def parquet(**columns):
    return saved(lambda stream: pq.write_table(pa.table(columns), stream))


@pytest.mark.parametrize("kind", [kind for kind in NUMBERS if "holds the null" not in kind])
def test_each_type_of_number_in_parquet(read, kind):
    content = parquet(f=NUMBERS[kind]([3, None, 1]), g=["1,5", "2", "3"])
    with pytest.raises(hssp.InputError, match="row 2, column 1.*--skip-missing"):
        read(content)
    with pytest.warns(UserWarning, match="1 of 3 rows"):
        (found,) = read(content, missing="skip")
    np.testing.assert_array_equal(found.points, [[3, 1.5], [np.nan, 2], [1, 3]])


@pytest.mark.parametrize(
    "content",
    [
        *(parquet(t=column, g=OTHER) for column in TIMES.values()),
        *(
            saved(np.save, np.rec.fromarrays([np.array(OTHER, kind), OTHER], names="t,g"))
            for kind in ("M8[ns]", "m8[ns]", "m8[s]", "M8[Y]")
        ),
        saved(np.savez, t=np.array(OTHER, "m8[ns]"), g=OTHER),
        saved(pd.DataFrame({"t": pd.period_range("2024", periods=3), "g": OTHER}).to_parquet),
    ],
    ids=lambda _: "",
)
def test_a_stored_date_or_duration_is_never_an_objective(read, content):
    with warnings.catch_warnings(action="ignore"):  # A column of durations is named in one.
        assert read(content)[0].columns == ["g"]
    with pytest.raises(hssp.InputError, match="row 1, column 1.*is a (date|time)"):
        read(content, "t,g", missing="skip")


def test_nested_values_in_parquet_are_spread_over_columns(read):
    pairs = [[("f", Decimal("1.500")), ("g", 4)], [("g", 3), ("f", Decimal("2.500"))]]
    for values in (
        pa.array(pairs, pa.map_(pa.string(), pa.decimal128(6, 3))),
        pa.array(map(dict, pairs)),
    ):
        (found,) = read(parquet(v=values))
        assert (found.points.tolist(), found.columns) == (POINTS, ["v_f", "v_g"])


@pytest.mark.parametrize("index", [pd.RangeIndex(11, 13), pd.RangeIndex(8, 0, -4, name="f")])
def test_a_range_index_labels_the_rows(read, index):
    (found,) = read(saved(pd.DataFrame(POINTS, index, ["f", "g"]).to_parquet))
    assert (found.points.tolist(), found.labels) == (POINTS, list(map(str, index)))


def test_fields_may_have_any_names_and_any_number(read):
    names = ["Δt", "成本\u200b", *(f"objective {j}" for j in range(600))]
    with warnings.catch_warnings(action="ignore"):  # NumPy tells that it needs version 3.
        content = saved(np.save, np.ones(2, [(name, float) for name in names]))
    (found,) = read(content)
    assert (found.points.shape, found.columns) == ((2, 602), names)


@pytest.mark.parametrize("orient", ["columns", "records", "split", "index"])
@pytest.mark.parametrize("unit", ["s", "ms", "ns"])
def test_the_dates_that_pandas_writes_as_numbers(read, orient, unit):
    def written(name, start):
        frame = pd.DataFrame(POINTS, columns=["f", "g"])
        frame[name] = pd.date_range(start, periods=2)
        with warnings.catch_warnings(action="ignore"):  # pandas deprecates its own default.
            return frame.to_json(orient=orient, date_format="epoch", date_unit=unit)

    assert lists(read(written("created_at", "2024-05-01 10:11:12"))) == [POINTS]
    for name, start in [("started", "1999-05-01 10:11:12"), ("x", "2024-05-01")]:
        with pytest.warns(UserWarning, match=f"'{name}'.*is read as dates"):
            assert lists(read(written(name, start))) == [POINTS]


def test_large_counts_are_no_dates(read):
    columns = {"flops": [10**12, 2 * 10**12], "params": [1_300_000_123, 1_500_000_456]}
    assert read(pd.DataFrame(columns).to_json())[0].columns == list(columns)


@pytest.mark.parametrize("orient", ["columns", "index"])
@pytest.mark.parametrize("columns", [None, [2030, 2040], ["cost", "mass"], ["p", "q"]])
@pytest.mark.parametrize("index", [None, list("ABC"), ["run 1", "run 2", "run 3"], [7, 3, 9]])
def test_pandas_json_is_never_turned_over_in_silence(read, orient, columns, index):
    frame = pd.DataFrame([*POINTS, [3.5, 1]], index, columns)
    content = frame.to_json(orient=orient)
    try:
        sets = read(content)
    except (hssp.InputError, UserWarning) as doubt:
        assert "may have a column or a row under each key" in str(doubt)
        assert index or not columns
        if not index:
            return
        sets = read(content, list(map(str, frame.columns)))
    assert lists(sets) == [frame.to_numpy().tolist()]
