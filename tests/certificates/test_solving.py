"""Every kind of solve writes a certificate that passes, and says no more than is true."""

import itertools
import json
import warnings
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import hssp
from hssp.instances import generate
from tests.oracles import awkward_instances, exact_volume


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("certificates") / "proof.json"


def certified(path, *arguments, **options):
    """Return the result, the verdict, and whether a warning called the certificate weaker."""
    with warnings.catch_warnings(record=True, action="always") as said:
        result = hssp.solve(*arguments, certificate=path, **options)
    return result, hssp.verify(path), any("weaker" in str(one.message) for one in said)


def best_holding(points, k, ref, maximize, keep):
    others = itertools.combinations(sorted(set(range(len(points))) - set(keep)), k - len(keep))
    return max(exact_volume(points[[*keep, *rows]], ref, maximize) for rows in others)


@pytest.mark.parametrize("d", [2, 3, 4])
@given(data=st.data())
def test_awkward_inputs_are_certified_in_the_callers_own_rows(path, d, data):
    points, k, ref, maximize = data.draw(awkward_instances(d))
    rows = st.integers(0, len(points) - 1)
    keep = data.draw(st.lists(rows, max_size=min(k, 2), unique=True))
    result, verdict, is_weaker = certified(path, points, k, ref, maximize=maximize, keep=keep)
    assert Fraction(verdict.upper_bound) >= best_holding(points, k, ref, maximize, keep)
    assert verdict.hypervolume == float(exact_volume(points[result.indices], ref, maximize))
    assert verdict.optimal != is_weaker
    assert verdict.optimal or d > 3
    assert json.loads(path.read_text(encoding="utf-8"))["points"] == points.tolist()


@pytest.mark.parametrize(
    ("family", "n", "k"),
    [("hard", 160, 40), ("lattice", 120, 30), ("degenerate", 150, 15), ("concave", 400, 4)],
)
def test_branches_ties_and_dropped_points_are_certified(path, family, n, k):
    result, verdict, is_weaker = certified(path, generate(family, n, 3, seed=1), k, 1.1)
    assert verdict.optimal and result.status == "optimal" and not is_weaker
    proof = json.loads(path.read_text(encoding="utf-8"))["proof"]
    assert family != "hard" or len(proof["triangles"]["nodes"]) > 1
    assert family != "concave" or proof["cells"]


@pytest.mark.parametrize("method", ["branch-and-cut", "greedy", "local-search", "groz-maniu"])
def test_another_method_keeps_its_rows_and_gets_its_bound_certified(path, method):
    points, k = generate("convex", 50, 3, seed=2), 2 if method == "groz-maniu" else 8
    result, verdict, is_weaker = certified(path, points, k, 1.1, method=method)
    assert result.indices.tolist() == hssp.solve(points, k, 1.1, method=method).indices.tolist()
    assert verdict.upper_bound <= result.upper_bound * (1 + 2e-9) and not is_weaker


@pytest.mark.parametrize(("n", "d", "k"), [(3000, 2, 50), (200, 3, 40), (200, 5, 10)])
@pytest.mark.parametrize("seconds", [0, 0.01, 0.05])
def test_a_stopped_solve_is_certified_as_far_as_it_came(path, n, d, k, seconds):
    points = generate("linear", n, d, seed=3)
    result, verdict, is_weaker = certified(path, points, k, 1.1, time_limit=seconds)
    assert verdict.upper_bound >= result.upper_bound
    assert is_weaker or verdict.gap <= result.gap + 2e-9 + result.hypervolume_error


def test_ctrl_c_leaves_a_certificate_of_the_rows_so_far(path):
    def interrupt(event):
        if event.indices is not None:
            raise KeyboardInterrupt

    path.unlink(missing_ok=True)
    with pytest.raises(hssp.Interrupted) as caught:
        hssp.solve(generate("hard", 600, 3), 150, 1.1, certificate=path, progress=interrupt)
    assert hssp.verify(path).hypervolume == pytest.approx(caught.value.result.hypervolume)
    assert list(path.parent.iterdir()) == [path]


@pytest.mark.parametrize("d", [1, 2, 3, 5])
@pytest.mark.parametrize("k", [0, 1, 4, 99])
def test_rows_that_are_missing_or_outside_and_every_k(path, d, k):
    points = np.random.default_rng(d).random((8, d))
    points[1, 0], points[2, 0], points[3] = np.nan, np.inf, 7
    _, verdict, _ = certified(path, points, k, 2, missing="skip")
    assert verdict.optimal or (d == 5 and k == 4)


def test_a_utility_is_certified_in_its_own_units(path):
    result, verdict, _ = certified(path, 1 + generate("concave", 30, 3), 5, 3, utility=["log"] * 3)
    assert verdict.optimal and verdict.hypervolume == pytest.approx(result.hypervolume)


def test_what_cannot_be_certified_is_refused_before_the_solve(tmp_path):
    points, events = generate("concave", 80, 12), []
    with pytest.raises(hssp.TooLargeError, match="at most 30 selected rows"):
        hssp.solve(points, 40, 1.1, certificate=tmp_path / "a.json", progress=events.append)
    with pytest.raises(hssp.InputError, match="cannot write"):
        hssp.solve(points, 9, 1.1, certificate=tmp_path / "no" / "a.json", progress=events.append)
    assert not events and not list(tmp_path.iterdir())


@pytest.mark.parametrize("d", [2, 3])
def test_excluded_rows_are_in_the_certificate_and_outside_its_claim(path, d):
    points = generate("concave", 30, d)
    best = hssp.solve(points, 5, 1.1)
    _, verdict, _ = certified(path, points, 5, 1.1, exclude=best.indices)
    assert verdict.optimal and verdict.upper_bound < best.hypervolume
    content = json.loads(path.read_text(encoding="utf-8"))
    assert (content["points"], content["exclude"]) == (points.tolist(), best.indices.tolist())


@pytest.mark.parametrize(("d", "k"), [(2, 5), (3, 5), (3, 40), (4, 5)])
def test_under_constraints_the_bound_is_that_of_all_subsets(path, d, k):
    points, few = generate("concave", 20, d), hssp.constraints.total(np.ones(20), at_most=3)
    result, verdict, is_weaker = certified(path, points, k, 1.1, constraints=[few])
    assert len(result.indices) == 3 and is_weaker
    assert verdict.upper_bound >= hssp.solve(points, k, 1.1).hypervolume
