import itertools

import moocore
import numpy as np
import pytest
from hypothesis import given

import hssp
from tests.oracles import awkward_instances, exact_volume, front


@pytest.mark.parametrize("d", [1, 2, 3, 5])
def test_the_cells_measure_every_subset_and_have_distinct_dominators(d):
    @given(awkward_instances(d, most=6))
    def run(instance):
        points, k, ref, maximize = instance
        cells = hssp.models.box_partition(points, ref, maximize=maximize)
        assert len({tuple(rows) for rows in cells.dominators}) == len(cells)
        for rows in map(list, itertools.combinations(range(len(points)), k)):
            volume = float(exact_volume(points[rows], ref, maximize))
            assert cells.volumes[cells.covered_by(rows)].sum() == pytest.approx(volume, rel=1e-13)

    run()


def test_a_front_in_the_plane_has_a_cell_for_each_run_of_neighbours():
    assert len(hssp.models.box_partition(front(30, 2), 1.1)) == 30 * 31 // 2


def test_cells_with_one_dominator_are_the_exclusive_contributions():
    points = front(60, 3)
    cells = hssp.models.box_partition(points, 1.1)
    pairs = zip(cells.dominators, cells.volumes, strict=True)
    own = [volume for _, volume in sorted((rows[0], v) for rows, v in pairs if len(rows) == 1)]
    assert own == pytest.approx(moocore.hv_contributions(points, ref=1.1))
    assert cells.volumes.sum() == pytest.approx(moocore.hypervolume(points, ref=1.1), rel=1e-12)


@pytest.mark.parametrize("points", [[], [[3, 3]]])
def test_nothing_to_partition(points):
    assert hssp.models.box_partition(points, [2, 2]).dominators == []


@pytest.mark.parametrize(
    ("n", "d", "method"),
    [(1000, 3, "branch-and-cut"), (40, 12, "branch-and-cut"), (100_000, 2, "lagrangian")],
)
def test_too_large_a_partition_names_a_method(n, d, method):
    with pytest.raises(hssp.TooLargeError, match=method):
        hssp.models.box_partition(front(n, d), 1.1)


def test_a_volume_past_float64_is_refused():
    with pytest.raises(hssp.InputError, match="range of float64"):
        hssp.models.box_partition(np.full((1, 2), -1e200), 0)
