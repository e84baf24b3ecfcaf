"""Every container against every type of column, as arguments and as files.

Each column stands for 3, a null or 2, and 1. It stands beside the whole numbers 1, 2 and 3, since
a library may change a column to suit its neighbour.
"""

import datetime
from decimal import Decimal

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import xarray as xr

import hssp
from hssp import hv
from hssp.arguments.arrays import as_matrix

pytestmark = pytest.mark.filterwarnings("error")

OTHER = [1, 2, 3]
DAYS = [datetime.datetime(2024, 5, day) for day in (3, 2, 1)]
SPANS = [datetime.timedelta(seconds=seconds) for seconds in (3, 2, 1)]


NUMBERS = {
    "int8": lambda v: pa.array(v, pa.int8()),
    "uint64": lambda v: pa.array(v, pa.uint64()),
    "float32": lambda v: pa.array(v, pa.float32()),
    "float64": lambda v: pa.array(v, pa.float64()),
    "decimal": lambda v: pa.array([x and Decimal(x) for x in v], pa.decimal128(7, 3)),
    "dictionary of ints": lambda v: pa.array(v).dictionary_encode(),
    "dictionary of floats": lambda v: pa.array(v, pa.float64()).dictionary_encode(),
    "dictionary that holds the null": lambda v: pa.array(v).dictionary_encode("encode"),
}
TIMES = {
    "date": pa.array([day.date() for day in DAYS]),
    "timestamp": pa.array(DAYS, pa.timestamp("ns")),
    "timestamp with a zone": pa.array(DAYS, pa.timestamp("us", "UTC")),
    "duration in ns": pa.array(SPANS, pa.duration("ns")),
    "duration in ms": pa.array(SPANS, pa.duration("ms")),
    "time of day": pa.array([datetime.time(hour) for hour in (3, 2, 1)]),
    "dictionary of dates": pa.array(DAYS).dictionary_encode(),
}


def decoded(table):
    return pa.table(
        {name: pa.array(table[name].to_pylist(), plain(table[name].type)) for name in "fg"}
    )


def plain(kind):
    return kind.value_type if pa.types.is_dictionary(kind) else kind


def in_pandas(table):
    """A dictionary becomes a Categorical, which cannot hold a null among its values."""
    frame = decoded(table).to_pandas(integer_object_nulls=True)
    return frame.astype({"f": "category"}) if pa.types.is_dictionary(table["f"].type) else frame


def masked_records(table):
    """The mask hides a value that would be the best of all."""
    column = decoded(table)["f"]
    values = np.asarray(column.fill_null(column[2]))
    mask = [(is_null, False) for is_null in column.is_null().to_pylist()]
    return np.ma.array(np.asarray(np.rec.fromarrays([values, OTHER], names="f,g")), mask=mask)


CONTAINERS = {
    "Arrow": lambda table: table,
    "Arrow in chunks": lambda table: pa.concat_tables([table[:1], table[1:]]),
    "Arrow batch": lambda table: table.to_batches()[0],
    "polars": lambda table: pl.from_arrow(decoded(table)),
    "pandas": in_pandas,
    "pandas on Arrow": lambda table: table.to_pandas(types_mapper=pd.ArrowDtype),
    "pandas, nullable": lambda table: in_pandas(table).convert_dtypes(),
    "xarray Dataset": lambda table: xr.Dataset.from_dataframe(decoded(table).to_pandas()),
    "xarray DataArray": lambda table: xr.DataArray(in_pandas(table).astype(object)),
    "masked records": masked_records,
    "records": lambda table: table.to_pylist(),
    "rows of Arrow scalars": lambda table: list(zip(*decoded(table).columns, strict=True)),
}


@pytest.mark.parametrize("container", CONTAINERS)
@pytest.mark.parametrize("kind", NUMBERS)
def test_numbers_keep_their_values_and_a_null_is_missing(container, kind):
    whole, holed = (pa.table({"f": NUMBERS[kind]([3, x, 1]), "g": OTHER}) for x in (2, None))
    assert as_matrix(CONTAINERS[container](whole)).tolist() == [[3, 1], [2, 2], [1, 3]]
    points = CONTAINERS[container](holed)
    np.testing.assert_array_equal(as_matrix(points), [[3, 1], [np.nan, 2], [1, 3]])
    with pytest.raises(hssp.InputError, match="NaN at row 1, column 0"):
        hv.hypervolume(points, 4)


@pytest.mark.parametrize("container", CONTAINERS)
@pytest.mark.parametrize("kind", TIMES)
def test_a_date_or_a_duration_is_never_an_objective(container, kind):
    points = CONTAINERS[container](pa.table({"f": TIMES[kind], "g": OTHER}))
    with pytest.raises(hssp.InputError, match="row 0, column 0.*is a (date|time)"):
        hv.hypervolume(points, 1e30)


@pytest.mark.parametrize(
    "points",
    [
        np.array([[1, 2]], "datetime64[ns]"),
        np.array([[1, 2]], "timedelta64[ns]"),
        np.ma.array([[1, 2]], dtype="timedelta64[ns]"),
        [[np.timedelta64(1, "ns"), 2]],
        [np.array([1, 2], "timedelta64[ns]")],
        pl.DataFrame({"f": SPANS, "g": SPANS}),
        pd.DataFrame({"f": pd.period_range("2024", periods=3, freq="Y"), "g": OTHER}),
    ],
)
def test_nor_is_one_that_numpy_stores_as_an_integer(points):
    with pytest.raises(hssp.InputError, match="row 0, column 0.*is a (date|time)"):
        as_matrix(points)


def test_a_categorical_null_is_skipped():
    frame = pd.DataFrame({"f": pd.Categorical([3, None, 1]), "g": OTHER})
    with pytest.warns(hssp.errors.HsspWarning, match="1 of 3 rows"):
        result = hssp.solve(frame, 2, 4, missing="skip")
    assert (result.indices.tolist(), result.hypervolume) == ([0, 2], 5)


@pytest.mark.parametrize("kind", [int, float, object])
def test_a_mask_survives_every_way_of_taking_the_array_apart(kind):
    array = np.ma.masked_equal(np.array([[3, 1], [0, 2]], kind), 0)
    for points in (array, list(array), tuple(array), list(map(list, array)), array.tolist()):
        np.testing.assert_array_equal(as_matrix(points), [[3, 1], [np.nan, 2]])
    for ref in (array[1], list(array[1]), np.ma.masked):
        with pytest.raises(hssp.InputError, match="ref must be finite, but is nan in column 0"):
            hv.hypervolume([[1, 1]], ref)
    with pytest.raises(hssp.InputError, match="NaN"):
        hv.contribution(array[1], [[1, 1]], 5)


def test_xarray_goes_by_label():
    points = xr.DataArray([[1, 10], [2, 30]], dims=["row", "of"], coords={"of": ["price", "speed"]})
    ref = xr.DataArray([5, 6], coords={"objective": ["speed", "price"]})
    senses = xr.DataArray([True, False], coords={"objective": ["speed", "price"]})
    for table in (points, points.to_pandas(), points.to_dataset("of"), list(points)):
        for corner in (ref, ref.to_dataset("objective")):
            assert hv.hypervolume(table, corner, maximize=["speed"]) == 5 + 4 * 25
            assert hv.hypervolume(table, corner, maximize=senses) == 5 + 4 * 25
    assert hv.contribution(points[1, ::-1], points[:1], ref, maximize=senses) == 4 * 20


class Tensor:
    """As much of a torch tensor in bfloat16, with a gradient, as stands in the way of NumPy."""

    def __init__(self, values, requires_grad=True, dtype="bfloat16"):
        self.values, self.requires_grad, self.dtype = np.array(values), requires_grad, dtype
        self.ndim, self.shape = self.values.ndim, self.values.shape

    def __iter__(self):
        return map(Tensor, self.values)

    def detach(self):
        return Tensor(self.values, False, self.dtype)

    def cpu(self):
        return self

    def is_floating_point(self):
        return True

    def double(self):
        return Tensor(self.values, self.requires_grad, "float64")

    def numpy(self):
        if self.requires_grad:
            raise RuntimeError("the tensor requires a gradient")
        if self.dtype == "bfloat16":
            raise TypeError("NumPy has no bfloat16")
        return self.values

    def __array__(self, *_, **__):
        return self.numpy()


def real_tensor(values):
    torch = pytest.importorskip("torch")
    return torch.tensor(values, dtype=torch.bfloat16, requires_grad=True)


@pytest.mark.parametrize("tensor", [Tensor, real_tensor])
def test_a_tensor_gives_its_values(tensor):
    points, ref = tensor([[1, 2.5], [2, 1]]), tensor([4.0, 3.0])
    for table in (points, list(points), list(map(list, points))):
        assert hv.hypervolume(table, ref) == hv.hypervolume(table, list(ref)) == 4.5
    assert hv.contribution(tensor([2.0, 1.0]), tensor([[1, 2.5]]), tensor(4.0)) == 3
    assert hssp.solve(points, 1, ref).indices.tolist() == [1]
