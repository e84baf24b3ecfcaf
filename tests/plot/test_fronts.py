import io
import itertools

import moocore
import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from matplotlib.text import Text

import hssp
from hssp.plot import front, staircase
from hssp.plot.figures import Solved, check_target, save_fronts


def area(polygon):
    x, y = polygon.T
    return abs(x @ np.roll(y, 1) - y @ np.roll(x, 1)) / 2


def drawn(points, result, projection=None, **settings):
    ax = Figure(layout="constrained").add_subplot(projection=projection)
    assert front(points, result, ax=ax, **settings) is ax
    ax.figure.savefig(io.BytesIO(), dpi=30)
    return ax


@pytest.mark.parametrize("maximize", [False, True, [False, True]])
def test_the_staircase_has_the_volume_in_the_users_units(maximize):
    points = pd.DataFrame(np.random.default_rng(0).random((30, 2)) * [1, 500], columns=["a", "b"])
    result = hssp.solve(points, 12, maximize=maximize)
    ax = drawn(points, result)
    assert area(ax.patches[0].get_xy()) == pytest.approx(result.hypervolume)
    assert ax.get_ylabel() == ("b (max)" if maximize else "b (min)")
    assert any(np.array_equal(line.get_xydata(), result.points) for line in ax.lines)


@pytest.mark.parametrize("axis", range(3))
@pytest.mark.parametrize("seed", range(5))
def test_the_faces_enclose_the_volume(seed, axis):
    points, ref = np.random.default_rng(seed).integers(6, size=(25, 3)) * 1.0, np.array([6, 7, 8.0])
    prisms = (
        area(np.delete(face, axis, axis=1)) * (ref[axis] - face[0, axis])
        for face in staircase.faces(points, ref, axis)
    )
    assert sum(prisms) == pytest.approx(moocore.hypervolume(points, ref=ref))


def test_boxes_are_seen_from_the_best_corner():
    points = hssp.instances.generate("linear", 10, 3) * [1, -1, 1]
    ax = drawn(points, hssp.solve(points, 3, maximize=[False, True, False]), "3d")
    assert [np.diff(limits) > 0 for limits in (ax.get_xlim(), ax.get_ylim())] == [False, True]
    assert len(ax.collections) == 3


def test_only_objectives_over_many_orders_get_logarithms():
    points = np.array([[-1e20, -1], [-1e10, -2], [-1, -3]])
    ax = drawn(points, hssp.solve(points, 3, ref=0))
    assert (ax.get_xlabel()[:5], ax.get_ylabel()) == ("log10", "objective 2 (min)")
    assert [[20, -1], [10, -2], [0, -3]] in [line.get_xydata().tolist() for line in ax.lines]


def test_parallel_coordinates_put_better_values_higher():
    points = np.array([[1, 20, 3, 4], [2, 10, 1, 9.0]])
    ax = drawn(points, hssp.solve(points, 2, maximize=[False, True, False, False]))
    first, second = (line[:, 1] for line in ax.collections[1].get_segments())
    assert (first > second).tolist() == [True, True, False, True]


@pytest.mark.filterwarnings("ignore:.*rows are not strictly better")
@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("d", [1, 2, 3, 7])
@pytest.mark.parametrize("k", [0, 3])
def test_draws_awkward_input_and_text(d, k):
    points = np.vstack([np.ones((2, d)), np.full(d, np.inf)])
    with pytest.warns(UserWarning):
        result = hssp.solve(points, k)
    text = r"$\broken{$ _x"
    ax = drawn(points, result, "3d" if d == 3 else None, columns=[text] * d, labels=[text] * 3)
    assert ax.get_title().startswith(f"{k} of 3 points")


@pytest.mark.parametrize("d", [2, 3, 15])
def test_the_names_of_the_chosen_rows_do_not_overlap(d):
    points = pd.DataFrame(hssp.instances.generate("linear", 200, d))
    points.index = [f"design-{row}" for row in points.index]
    result = hssp.solve(points, 12, method="greedy")
    ax = drawn(points, result, "3d" if d == 3 else None)
    ax.figure.draw_without_rendering()
    tags = [text for text in ax.texts if text.get_text().startswith("design-")]
    assert sorted(tag.get_text() for tag in tags) == sorted(points.index[result.indices])
    boxes = [Text.get_window_extent(tag).padded(-1) for tag in tags]
    assert not any(a.overlaps(b) for a, b in itertools.combinations(boxes, 2))


def test_rows_without_labels_are_named_by_position_and_arrows_point_to_better():
    points = np.array([[1, 1], [2, 3.0]])
    ax = drawn(points, hssp.solve(points, 1, [3, 0], maximize=[False, True]))
    assert [text.get_text() for text in ax.texts] == ["row 1", "← better", "better →"]


def test_refuses_what_does_not_fit():
    points = np.array([[1, 2], [2, 1.0]])
    result = hssp.solve(points, 1)
    with pytest.raises(hssp.InputError, match="not solved on these points"):
        front(points + 1, result)
    with pytest.raises(hssp.InputError, match="1 names"):
        front(points, result, columns=["a"])
    with pytest.raises(hssp.InputError, match="flat"):
        drawn(points, result, "3d")


def test_saves_a_panel_for_each_set(tmp_path):
    sets = [hssp.instances.generate("convex", 8, d) for d in (2, 3, 4)]
    solved = [Solved(one, hssp.solve(one, 2), name=f"set-{one.shape[1]}") for one in sets]
    save_fronts(tmp_path / "fronts.svg", solved)
    assert all(one.name in (tmp_path / "fronts.svg").read_text(encoding="utf-8") for one in solved)


def test_a_bad_target_is_refused_early(tmp_path, monkeypatch):
    with pytest.raises(hssp.InputError, match="must end in"):
        check_target(tmp_path / "front.txt")
    with pytest.raises(hssp.InputError, match="folder is missing"):
        check_target(tmp_path / "nowhere" / "front.png")
    monkeypatch.setattr("hssp.runtime.extras.find_spec", lambda module: None)
    with pytest.raises(ModuleNotFoundError, match=r"pip install 'hssp-toolkit\[plot\]'"):
        check_target(tmp_path / "front.png")
