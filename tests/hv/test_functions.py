"""What holds for all public functions: awkward arrays, senses, scales, threads and Ctrl-C."""

import _thread
import threading
from concurrent.futures import ThreadPoolExecutor

import moocore
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hssp import InputError, hv
from tests.oracles import awkward_instances, exact_volume, front


def archived(points, ref, **sense):
    archive = hv.Archive(ref, points, candidates=points, **sense)
    return [archive.hypervolume, *archive.contributions.values(), *archive.candidate_contributions]


def as_others(function, *first):
    """Call with `points` as the others, against fixed points that lie on the good side of 0."""

    def call(points, ref, maximize=False):
        side = np.where(maximize, 1.0, -1.0) * np.ones(3)
        arguments = [np.multiply(given, side) for given in first]
        return function(*arguments, points, ref, maximize=maximize)

    return call


VOLUMES = {
    "hypervolume": hv.hypervolume,
    "contributions": hv.contributions,
    "least_contributor": hv.least_contributor,
    "contribution": as_others(hv.contribution, [1, 1, 1]),
    "contributions_to": as_others(hv.contributions_to, [[1, 1, 1], [2, 0, 1]]),
    "set_contribution": as_others(hv.set_contribution, [[1, 1, 1], [2, 0, 1]]),
    "joint_contribution": as_others(hv.joint_contribution, [1, 1, 1], [2, 0, 1]),
    "Archive": archived,
}
ALL = VOLUMES | {
    "nondominated": lambda points, ref, **sense: hv.nondominated(points, **sense),
    "delimiters": as_others(
        lambda *given, maximize: hv.delimiters(*given[:2], maximize=maximize), [-2, -2, -2]
    ),
}
every_function = pytest.mark.parametrize("function", ALL.values(), ids=ALL)
every_volume = pytest.mark.parametrize("function", VOLUMES.values(), ids=VOLUMES)
TABLE = np.array([[1, 2, 3], [3, 1, 2], [2, 3, 0], [3, 3, 3]], float)


@every_function
def test_any_layout_or_type_is_read_as_float64_and_left_alone(function):
    expected = function(TABLE, 4.0)
    frozen = TABLE.copy()
    frozen.flags.writeable = False
    for points in (
        TABLE.astype(np.uint8), TABLE.astype(np.float32), TABLE.astype(">f8"), frozen,
        np.asfortranarray(TABLE), TABLE.repeat(2, axis=1)[:, ::2], TABLE.tolist(),
        pd.DataFrame(TABLE, index=list("dcba")),
    ):  # fmt: skip
        np.testing.assert_array_equal(function(points, [4, 4, 4]), expected)
    assert TABLE.tolist() == frozen.tolist()


@every_function
def test_ref_is_in_the_callers_sense(function):
    signs = np.array([-1, 1, -1])
    found = function(TABLE * signs, 4 * signs, maximize=[True, False, True])
    np.testing.assert_array_equal(found, function(TABLE, 4))


@every_function
@pytest.mark.parametrize(
    ("points", "sense", "message"),
    [
        ([[1, 2, 3], [1, np.nan, 3]], False, "NaN at row 1, column 1"),
        ([[1, 2, 3], [1, 2, -np.inf]], False, "-inf at row 1, column 2"),
        ([[np.inf, 2, 3]], True, "inf at row 0, column 0"),
        ([[1, 2, 3], [1, 2]], False, "2 values in row 1"),
        ([1, 2, 3], False, "flat list"),
        ([[1, 2, "3"]], False, "row 0, column 2"),
    ],
)
def test_bad_points_are_refused_with_their_place(function, points, sense, message):
    with pytest.raises(InputError, match=message):
        function(points, 4, maximize=sense)


@every_volume
@pytest.mark.parametrize(
    ("ref", "message"),
    [([4, 4], "2 values .* 3 objectives"), (None, "None"), (np.inf, "finite"), (1e150, "float64")],
)
def test_a_bad_ref_is_refused(function, ref, message):
    with pytest.raises(InputError, match=message):
        function(TABLE, ref)


def test_lengths_that_differ_are_named():
    with pytest.raises(InputError, match="point has 2 and others has 3"):
        hv.contribution([1, 1], TABLE, 4)
    with pytest.raises(InputError, match="maximize has 2 values .* 3 objectives"):
        hv.hypervolume(TABLE, 4, maximize=[True, False])


@pytest.mark.parametrize("idle", [[4, 0, 0], [0, 9, 0], [-5, -5, np.inf]])
def test_rows_that_are_not_better_than_ref_add_nothing(idle):
    points = np.vstack([idle, TABLE])
    for name in set(VOLUMES) - {"contributions", "least_contributor", "Archive"}:
        np.testing.assert_array_equal(VOLUMES[name](points, 4), VOLUMES[name](TABLE, 4))
    assert hv.contributions(points, 4).tolist() == [0, *hv.contributions(TABLE, 4)]
    assert hv.contributions_to(points, [], 4).tolist() == [0, 6, 6, 8, 1]
    assert hv.least_contributor(points, 4) == hv.contribution(idle, TABLE, 4) == 0
    assert hv.least_contributor(points, 4, algorithm="iwfg") == 0
    assert hv.nondominated(points)[0]


@pytest.mark.parametrize("d", [1, 2, 3, 4, 5])
@pytest.mark.parametrize("empty", ["list", "array"])
def test_no_points(d, empty):
    none, point = [] if empty == "list" else np.empty((0, d)), np.zeros(d)
    assert hv.hypervolume(none, 2) == hv.set_contribution(none, [point], 2) == 0
    assert hv.contributions(none, 2).shape == hv.contributions(none, 2, True).shape == (0,)
    assert hv.nondominated(none).shape == hv.delimiters(point, none).shape == (0,)
    assert hv.contributions_to(none, [point], 2).shape == (0,)
    assert hv.contribution(point, none, 2) == hv.set_contribution([point], none, 2) == 2**d
    assert hv.contributions_to([point], none, 2).tolist() == [2**d]
    with pytest.raises(InputError, match="empty"):
        hv.least_contributor(none, 2)


@given(st.integers(2, 5).flatmap(awkward_instances))
def test_wild_scales_offsets_and_near_ties_keep_their_digits(instance):
    points, k, ref, maximize = instance
    sense = {"ref": ref, "maximize": maximize}

    def exact(rows):
        return exact_volume(rows, ref, maximize)

    def close(expected):
        return pytest.approx(np.array(expected, float), rel=1e-7, abs=0)

    whole = exact(points)
    assert hv.hypervolume(points, **sense) == pytest.approx(float(whole), rel=1e-13)
    own = [whole - exact(np.delete(points, row, axis=0)) for row in range(len(points))]
    assert hv.contributions(points, **sense) == close(own)
    assert hv.contribution(points[0], points[1:], **sense) == close(own[0])
    rest = exact(points[k:])
    assert hv.set_contribution(points[:k], points[k:], **sense) == close(whole - rest)
    added = [exact(np.vstack([point, points[k:]])) - rest for point in points[:k]]
    assert hv.contributions_to(points[:k], points[k:], **sense) == close(added)
    joint = exact(points[1:]) - exact(points[2:]) - own[1]
    assert hv.joint_contribution(points[0], points[1], points[2:], **sense) == close(joint)


def test_products_that_overflow_on_the_way_do_no_harm():
    scales = np.array([2.0**600, 2.0**600, 2.0**-1000])
    assert hv.hypervolume(TABLE * scales, 4 * scales) == hv.hypervolume(TABLE, 4) * 2.0**200
    found = hv.contributions(TABLE * scales, 4 * scales)
    assert found.tolist() == (hv.contributions(TABLE, 4) * 2.0**200).tolist()
    wide = [[1e-200, 3e200], [1, 2], [1e200, 1e-200]]
    assert hv.hypervolume(wide, 0, maximize=True) == pytest.approx(6)
    assert hv.hypervolume([[0, 0]], 2**40) == 2.0**80
    with pytest.raises(InputError, match="1e-400"):
        hv.hypervolume([[0, 0]], 1e-200)


@pytest.mark.parametrize("d", [1, 2, 3, 4, 6])
def test_dominance_and_delimiters_follow_their_definitions(d):
    rng = np.random.default_rng(d)
    for n in (2, 9, 60, 700):
        points = rng.multinomial(n, np.ones(d) / d, size=n) + rng.integers(0, 2, (n, d))
        covers = (points[:, None] <= points).all(axis=2)
        beats = covers & (~covers.T | np.tri(n, k=-1, dtype=bool).T)
        assert hv.nondominated(points).tolist() == (~beats.any(axis=0)).tolist()
        joins = np.maximum(points[1:], points[0])
        covers = (joins[:, None] <= joins).all(axis=2)
        expected = np.flatnonzero(~(covers & ~covers.T).any(axis=0))
        assert hv.delimiters(points[0], points[1:]).tolist() == expected.tolist()


@pytest.mark.parametrize(("n", "d"), [(20_000, 3), (3000, 4), (400, 5), (150, 6), (60, 8)])
def test_large_fronts_with_and_without_ties(n, d):
    steps = np.arange(n) / n
    curve = np.column_stack([steps, *[np.full(n, 0.5)] * (d - 2), 1 - steps])
    for points in (front(n, d), front(n, d, power=1).round(2), curve):
        expected = moocore.hypervolume(points, ref=1.1)
        assert hv.hypervolume(points, 1.1) == pytest.approx(expected, rel=1e-11)
    volumes = hv.contributions(curve, 1.1)[1:-1]
    assert volumes == pytest.approx(np.full(n - 2, 0.6 ** (d - 2) / n**2), rel=1e-6, abs=0)


def test_a_great_many_copies_count_once():
    points = np.tile(np.eye(4), (100_000, 1))
    assert np.flatnonzero(hv.nondominated(points)).tolist() == [0, 1, 2, 3]
    assert hv.hypervolume(points, 2) == 15
    assert not hv.contributions(points, 2).any()


def test_threads_do_not_disturb_each_other():
    sets = [front(60, d, seed) for seed in range(8) for d in (2, 3, 4, 5)]
    with ThreadPoolExecutor(4) as pool:
        found = list(pool.map(lambda points: hv.contributions(points, 1.1).tolist(), sets))
    assert found == [hv.contributions(points, 1.1).tolist() for points in sets]


@pytest.mark.parametrize(
    "call",
    [
        lambda points: hv.hypervolume(points, 1.1),
        lambda points: hv.hypervolume(points, 1.1, algorithm="wfg"),
        lambda points: hv.contributions(points, 1.1),
        lambda points: hv.contribution(0.5 * points[0], points, 1.1),
        lambda points: hv.Archive(1.1, points).hypervolume,
    ],
)
def test_ctrl_c_ends_the_call_and_its_thread(call):
    call(front(40, 7))
    before = set(threading.enumerate())
    threading.Timer(0.1, _thread.interrupt_main).start()
    with pytest.raises(KeyboardInterrupt):
        call(front(2000, 14))
    for thread in set(threading.enumerate()) - before:
        thread.join(60)
        assert not thread.is_alive()
