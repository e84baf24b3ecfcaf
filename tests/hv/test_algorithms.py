"""Every row of the table of algorithms, and "auto", against independent answers."""

import moocore
import numpy as np
import pytest

from hssp import InputError, TooLargeError, hv
from hssp.hv.catalog.lookup import code
from hssp.runtime.stop_flag import NEVER
from tests.oracles import exact_volume, front


def cases(function):
    names = ["auto", *hv.algorithms()[function]]
    return pytest.mark.parametrize("name", names)


def dimensions(function, name, among=(1, 2, 3, 4, 5, 6)):
    row = hv.algorithms()[function].get(name)
    return [d for d in among if row is None or row.serves(d)]


def lattices(function, name, rounds=25):
    """Yield small sets full of ties: fronts, near-fronts with repeats, and clouds."""
    for d in dimensions(function, name):
        rng = np.random.default_rng(d)
        for turn in range(rounds):
            n = int(rng.integers(1, 10))
            points = rng.multinomial(5, np.ones(d) / d, size=n) - 2.0
            if turn % 3 == 0:
                points = np.unique(points, axis=0)
            elif turn % 3 == 1:
                points[:, 0] += rng.integers(0, 2, n)
            else:
                points = rng.integers(-2, 3, (n, d)).astype(float)
            yield rng.permutation(points), rng.integers(3, 6, d).astype(float)


def fronts(function, name):
    """Yield larger sets: a sphere, and a rounded simplex, which has ties and dominated rows."""
    row = hv.algorithms()[function].get(name)
    for d in dimensions(function, name, (2, 3, 4, 5, 7)):
        n = {2: 300, 3: 200, 4: 80, 5: 40, 7: 18}[d]
        if row is not None and row.max_points is not None:
            n = int(min(n, max(row.max_points(d) / 3, 2)))
        yield front(n, d, seed=d), np.full(d, 1.1)
        yield (front(n, d, seed=d, power=1) * n**0.7).round(), np.full(d, n**0.7 + 1)


def exact_contributions(points, ref):
    whole = exact_volume(points, ref)
    return [whole - exact_volume(np.delete(points, i, axis=0), ref) for i in range(len(points))]


def moocore_contributions(points, ref):
    whole = moocore.hypervolume(points, ref=ref)
    rest = [np.delete(points, row, axis=0) for row in range(len(points))]
    return whole, np.array([whole - moocore.hypervolume(others, ref=ref) for others in rest])


@cases("hypervolume")
def test_hypervolume(name):
    for points, ref in lattices("hypervolume", name):
        expected = float(exact_volume(points, ref))
        assert hv.hypervolume(points, ref, algorithm=name) == pytest.approx(expected, rel=1e-13)
    for points, ref in fronts("hypervolume", name):
        expected = moocore.hypervolume(points, ref=ref)
        assert hv.hypervolume(points, ref, algorithm=name) == pytest.approx(expected, rel=1e-10)


@cases("contributions")
def test_contributions(name):
    for points, ref in lattices("contributions", name):
        found = hv.contributions(points, ref, algorithm=name)
        assert found.tolist() == exact_contributions(points, ref)
    for points, ref in fronts("contributions", name):
        whole, expected = moocore_contributions(points, ref)
        found = hv.contributions(points, ref, algorithm=name)
        assert found == pytest.approx(expected, abs=1e-12 * whole)
        expected = moocore.hv_contributions(points, ref=ref, ignore_dominated=True)
        found = hv.contributions(points, ref, ignore_dominated=True, algorithm=name)
        assert found == pytest.approx(expected, abs=1e-12 * whole)


@cases("contribution")
def test_contribution(name):
    for points, ref in lattices("contribution", name):
        expected = exact_volume(points, ref) - exact_volume(points[1:], ref)
        assert hv.contribution(points[0], points[1:], ref, algorithm=name) == expected
    for points, ref in fronts("contribution", name):
        point = 0.8 * points[0]
        whole = moocore.hypervolume(np.vstack([point, points]), ref=ref)
        expected = whole - moocore.hypervolume(points, ref=ref)
        found = hv.contribution(point, points, ref, algorithm=name)
        assert found == pytest.approx(expected, abs=1e-12 * whole)


@cases("least_contributor")
def test_least_contributor(name):
    for points, ref in lattices("least_contributor", name):
        expected = exact_contributions(points, ref)
        assert expected[hv.least_contributor(points, ref, algorithm=name)] == min(expected)
    for points, ref in fronts("least_contributor", name):
        whole, expected = moocore_contributions(points, ref)
        row = hv.least_contributor(points, ref, algorithm=name)
        assert expected[row] <= expected.min() + 1e-12 * whole


def with_a_sliver(d):
    """Return a front whose first row contributes about 1e-13 of the volume, and that volume."""
    points = front(7, d, seed=d)
    points[0, :2] = points[1, :2] + [-1e-12, 1e-3]
    points[0, 2:] = points[1, 2:]
    return points, float(exact_volume(points, 1.1) - exact_volume(points[1:], 1.1))


@cases("contributions")
def test_tiny_contributions_keep_their_digits(name):
    for d in dimensions("contributions", name, (2, 3, 4)):
        points, expected = with_a_sliver(d)
        assert 0 < expected < 1e-12
        found = hv.contributions(points, 1.1, algorithm=name)[0]
        assert found == pytest.approx(expected, rel=1e-6, abs=0)


@cases("contribution")
def test_one_tiny_contribution_keeps_its_digits(name):
    for d in dimensions("contribution", name, (2, 3, 4)):
        points, expected = with_a_sliver(d)
        found = hv.contribution(points[0], points[1:], 1.1, algorithm=name)
        assert found == pytest.approx(expected, rel=1e-6, abs=0)


def call(row, points):
    first = (0.9 * points[0],) if row.function == "contribution" else ()
    return getattr(hv, row.function)(*first, points, 1.1, algorithm=row.name)


ROWS = [row for rows in hv.algorithms().values() for row in rows.values()]


@pytest.mark.parametrize("row", ROWS, ids=lambda row: f"{row.function}-{row.name}")
def test_a_dimension_that_it_does_not_serve_is_refused(row):
    for d in {row.min_d - 1, (row.max_d or -1) + 1} - {0}:
        with pytest.raises(InputError, match=f"have {d} objectives; use auto"):
            call(row, front(3, d))


def test_a_size_that_it_cannot_finish_is_refused():
    with pytest.raises(TooLargeError, match="qhv-ii"):
        code("hypervolume", "hbda-ni")(front(40, 6), np.full(6, 1.1), NEVER, max_bytes=2**12)
    for row in ROWS:
        d = row.max_d or 6
        if row.function != "contribution" and row.max_points and row.max_points(d) < 5000:
            with pytest.raises(TooLargeError, match="auto"):
                call(row, front(int(row.max_points(d)) + 1, d))


def test_an_unknown_name_lists_the_known():
    with pytest.raises(InputError, match="no algorithm 'hvc3d'; use auto, .*wfg"):
        hv.hypervolume([[0, 0, 0]], 1, algorithm="hvc3d")
