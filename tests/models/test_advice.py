"""Whatever a refusal at the size limit advises must work."""

import re

import pytest

import hssp
from hssp.models.programs import program_of
from tests.oracles import front


def advice_for(points, k, **options):
    with pytest.raises(hssp.TooLargeError) as caught:
        hssp.models.to_pulp(points, k, 1.1, **options)
    return str(caught.value)


def test_triangles_are_advised_where_all_of_them_fit():
    points = front(170, 3)
    assert "--formulation triangles)" in advice_for(points, 10)
    assert program_of(points, 10, 1.1, False, "triangles", False).n == 170


@pytest.mark.parametrize("formulation", ["boxes", "triangles"])
def test_pruning_is_advised_where_only_that_fits(formulation):
    points = front(400, 3)
    assert "--prune" in advice_for(points, 120, formulation=formulation)
    assert program_of(points, 120, 1.1, False, "triangles", True).n == 400


@pytest.mark.parametrize(("n", "d"), [(3000, 2), (2000, 3), (150, 4), (60, 9)])
def test_the_number_of_rows_that_is_advised_fits(n, d):
    points = front(n, d)
    advice = advice_for(points, 3)
    assert "triangles" not in advice and "graph" not in advice
    rows = int(re.search(r"at most (\d+) rows", advice)[1])
    assert len(hssp.models.box_partition(points[:rows], 1.1)) > rows > 3


def test_the_graph_is_advised_in_two_objectives():
    assert "k_link_graph" in advice_for(front(500, 2), 300)
