"""The algorithms on inputs too large for their small cases, and at their limits."""

import threading
import time

import moocore
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hssp import TooLargeError, hv
from hssp.hv.catalog import limits, lookup
from hssp.runtime.stop_flag import NEVER, new_flag
from tests.oracles import exact_volume, front

LIMITED = [row for row in lookup.ROWS if row.max_points or row.name == "ihso"]
LIMITED = [row for row in LIMITED if not row.name.startswith("chan")]  # test_chan.py has those.


def rows_of(*functions):
    rows = [row for row in lookup.ROWS if row.name != "chan-orthants"]
    rows = [row for row in rows if row.function in functions or not functions]
    return pytest.mark.parametrize("row", rows, ids=lambda row: row.name)


def tied_points(row, seed):
    """Return whole numbers near a simplex, whose volumes are exact in floating point."""
    rng = np.random.default_rng(seed)
    d = row.max_d or int(rng.integers(2, 8))
    n = 14 if row.name in ("inclusion-exclusion", "lebmeasure") else 45
    points = rng.multinomial(rng.integers(3, 25), np.ones(d) / d, size=n)
    points += rng.random((n, d)) < rng.choice([0, 0.3])
    return points.astype(float), points.max(axis=0) + 1.0


def losses(points, ref):
    rests = [np.delete(points, i, axis=0) for i in range(len(points))]
    whole = moocore.hypervolume(points, ref=ref)
    return [whole - moocore.hypervolume(rest, ref=ref) for rest in rests]


@rows_of()
@given(seed=st.integers(0, 2**32))
def test_is_exact_on_ties_repeats_and_dominated_points(row, seed):
    points, ref = tied_points(row, seed)
    if row.function == "hypervolume":
        expected = moocore.hypervolume(points, ref=ref)
        assert hv.hypervolume(points, ref, algorithm=row.name) == expected
    elif row.function == "contributions":
        assert hv.contributions(points, ref, algorithm=row.name).tolist() == losses(points, ref)
    elif row.function == "contribution":
        points[0] -= 1
        expected = losses(points, ref)[0]
        assert hv.contribution(points[0], points[1:], ref, algorithm=row.name) == expected
    else:
        points = points[moocore.is_nondominated(points)]
        if len(points) > 1:
            expected = np.argmin(losses(points, ref))
            assert hv.least_contributor(points, ref, algorithm=row.name) == expected


@rows_of("contributions")
def test_tiny_contributions_keep_their_digits_among_many_points(row):
    d = row.max_d or 4
    points = front(30, d)
    points[0] = points[1] + [-1e-12, 1e-3, 0, 0][:d]
    expected = float(exact_volume(points, 1.1) - exact_volume(points[1:], 1.1))
    assert 0 < expected < 1e-12
    found = hv.contributions(points, 1.1, algorithm=row.name)[0]
    assert found == pytest.approx(expected, rel=1e-9, abs=0)


@pytest.mark.parametrize("name", ["hv3d", "fpl", "hoy", "qhv"])
def test_a_constant_objective_among_many_points(name):
    steps = np.arange(5000) / 5000
    for shift in range(3):
        points = np.roll(np.column_stack([steps, np.full(5000, 0.5), 1 - steps]), shift, axis=1)
        expected = moocore.hypervolume(points, ref=1.1)
        assert hv.hypervolume(points, 1.1, algorithm=name) == pytest.approx(expected, rel=1e-12)


@pytest.mark.parametrize(
    "row", [row for row in LIMITED if row.max_d != 3], ids=lambda row: row.name
)
def test_a_raised_flag_ends_a_long_run(row):
    def run(points, stop):
        first = (0.5 * points[0],) if row.function == "contribution" else ()
        row._code(*first, points, np.full(points.shape[1], 1.1), stop)

    run(front(3, row.max_d or 3), NEVER)
    points = front(300_000, 4) if row.max_d else front(60 if row.name == "ihso" else 1000, 12)
    stop = new_flag()
    job = threading.Thread(target=run, args=(points, stop), daemon=True)
    job.start()
    time.sleep(0.15)
    assert job.is_alive()
    stop[0] = 1
    job.join(30)
    assert not job.is_alive()


@pytest.mark.parametrize("d", [7, 40, 2000])
@pytest.mark.parametrize("row", [row for row in LIMITED if not row.max_d], ids=lambda row: row.name)
def test_refuses_what_it_cannot_finish(row, d):
    points = front(2 * int((row.max_points or limits.IHSO)(d)), d)
    first = (np.zeros(d),) if row.function == "contribution" else ()
    with pytest.raises(TooLargeError, match="auto"):
        getattr(hv, row.function)(*first, points, 1.0, algorithm=row.name)


def test_refuses_before_memory_runs_short(monkeypatch):
    for module in ("volume.hbda_i", "exclusive.ihso_star"):
        monkeypatch.setattr(f"hssp.hv.{module}.MAX_COORDINATES", 1000)
    with pytest.raises(TooLargeError, match="local upper bounds"):
        hv.hypervolume(front(60, 5), 1.1, algorithm="hbda-i")
    with pytest.raises(TooLargeError, match="delimiters"):
        hv.least_contributor(front(60, 5), 1.1, algorithm="ihso*")
