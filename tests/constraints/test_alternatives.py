import itertools

import pytest

import hssp
from tests.constraints.cases import random_case
from tests.oracles import front

pytestmark = pytest.mark.filterwarnings("ignore::hssp.HsspWarning")


@pytest.mark.parametrize("seed", range(300, 360))
def test_each_is_the_best_that_differs_from_those_before_it(seed):
    case, differ = random_case(seed, max_n=8, max_k=4), 1 + seed % 3 // 2
    if seed % 2:
        case = case._replace(rules=[], keywords=case.keywords | {"constraints": None})
        size = min(case.k, len(case.points) - len(case.keywords["exclude"]))
        left = {rows: volume for rows, volume in case.subsets().items() if len(rows) == size}
    elif not (left := case.subsets()):
        with pytest.raises(hssp.InfeasibleError):
            hssp.alternatives(*case[:3], **case.keywords)
        return
    results = hssp.alternatives(*case[:3], count=6, differ=differ, **case.keywords)
    for position, result in enumerate(results):
        assert tuple(result.indices) in left and result.status == "optimal"
        assert result.hypervolume == pytest.approx(max(left.values()), rel=1e-9)
        assert result.stats.get("alternative", 0) == position
        assert ("constraints" in result.stats) == bool(case.rules)
        left = {r: v for r, v in left.items() if len(set(result.indices) - set(r)) >= differ}
    assert len(results) == 6 or not any(left)


def test_the_list_ends_with_the_last_subset():
    results = hssp.alternatives(front(4, 3), 2, 1.1, count=10)
    assert sorted(tuple(one.indices) for one in results) == list(
        itertools.combinations(range(4), 2)
    )
    assert len(hssp.alternatives(front(4, 3), 2, 1.1, differ=3)) == 1


def test_ctrl_c_leaves_the_finished_ones():
    points = front(150, 4, power=1)
    first = hssp.solve(points, 4, 1.1)

    def press(event):
        if event.indices is not None and event.upper_bound < first.hypervolume:
            raise KeyboardInterrupt

    with pytest.raises(hssp.Interrupted) as caught:
        hssp.alternatives(points, 4, 1.1, count=200, differ=2, progress=press)
    assert caught.value.results[0].indices.tolist() == first.indices.tolist()
    assert caught.value.result.hypervolume > 0


@pytest.mark.parametrize(
    ("how", "message"),
    [
        ({"count": 0}, "count must be at least 1"),
        ({"differ": 0}, "differ must be at least 1"),
        ({"method": "gsemo"}, "cannot take constraints"),
    ],
)
def test_refusals(how, message):
    with pytest.raises(hssp.InputError, match=message):
        hssp.alternatives(front(9, 3), 3, 1.1, **how)
