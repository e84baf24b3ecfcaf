from dataclasses import replace

import numpy as np
import pytest

import hssp
from hssp.instances import load, save

FRONT = hssp.instances.generate("concave", 12, 3)


def solved(points=FRONT, k=4, ref=1.1, **options):
    return hssp.solve(points, k, ref, **({"method": "enumerate"} | options))


def test_a_saved_library_loads_whole(tmp_path):
    senses = [True, False, True]
    fronts = {"../a b": FRONT, "../A b": -FRONT * [1, -1, 1], "rough": FRONT}
    results = {
        "../a b": solved(method="greedy"),
        "../A b": solved(fronts["../A b"], ref=[-1.1, 1.1, -1.1], maximize=senses),
        "rough": replace(solved(method="greedy"), hypervolume_error=0.01),
    }
    save(tmp_path / "new", fronts, results)
    library = load(tmp_path / "new")
    assert [one.name for one in library] == list(fronts) and len(list(tmp_path.iterdir())) == 1
    for one in library:
        result = results[one.name]
        assert np.array_equal(one.points, fronts[one.name]) and np.array_equal(one.ref, result.ref)
        assert (one.k, one.indices.tolist()) == (4, result.indices.tolist())
        for field in ("hypervolume", "hypervolume_error", "upper_bound"):
            assert getattr(one, field) == getattr(result, field)
        assert one.proved == (result.status == "optimal")
    assert [one.maximize for one in library] == [False, senses, False]


def test_saving_again_replaces_its_own_names_and_spares_all_else(tmp_path):
    (tmp_path / "b.dat").write_text("mine")
    save(tmp_path, {"a": FRONT, "b": FRONT}, {"a": solved(), "b": solved()})
    save(tmp_path, {"a": FRONT[:5]}, {"a": solved(FRONT[:5], 2)})
    assert [(one.name, one.k) for one in load(tmp_path)] == [("a", 2), ("b", 4)]
    assert (tmp_path / "b.dat").read_text(encoding="utf-8") == "mine" and len(
        list(tmp_path.iterdir())
    ) == 4


@pytest.mark.parametrize(
    ("results", "cause"),
    [
        (lambda: {"b": solved()}, "'a' must be in both"),
        (lambda: [solved()], "must be dicts"),
        (lambda: {"a": [0, 1]}, "instance a: .* is a list"),
        (lambda: {"a": solved(FRONT[::-1])}, "not solved on these points"),
        (lambda: {"a": solved(method="auto", keep=[0])}, "rows to keep"),
        (lambda: {"a": solved(utility="log")}, "utility"),
    ],
)
def test_a_result_that_does_not_fit_is_refused_before_anything_is_written(tmp_path, results, cause):
    with pytest.raises(hssp.InputError, match=cause):
        save(tmp_path, {"a": FRONT}, results())
    assert not list(tmp_path.iterdir())
