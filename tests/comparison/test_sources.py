from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import hssp
from hssp.comparison import rows
from hssp.comparison.sources import gather
from hssp.comparison.tables import tabulate
from hssp.comparison.tasks import plan
from hssp.instances.library import Instance, family_of
from tests.comparison.rigging import POINTS

FILE = Path(__file__).parents[2] / "instances" / "greedy-trap-3d-20.dat"


def test_files_of_one_name_stay_apart(tmp_path):
    for folder in "ab":
        (tmp_path / folder).mkdir()
        (tmp_path / folder / "front.dat").write_text("1 2\n2 1\n")
    found = gather([tmp_path / "a", tmp_path / "b" / "front.dat"], None, False)
    assert len({instance.name for instance in found}) == 2


def test_points_in_memory_are_named_by_position():
    found = gather([POINTS, pd.DataFrame(POINTS, columns=["a", "b"])], None, False)
    assert [(one.name, one.columns) for one in found] == [("0", None), ("1", ["a", "b"])]


def ratio_of_greedy(k=None, ref=None):
    found = gather(FILE, ref, False)
    (task,) = plan(found, "greedy", k, 0, 10)
    result = hssp.solve(task.points, task.k, task.ref, method="greedy")
    return tabulate([rows.answered(task, result, [])], found).iloc[0]


def test_the_manifests_optimum_counts_only_for_its_own_k_and_ref():
    (instance,) = gather(FILE, None, False)
    row = ratio_of_greedy()
    assert (row["ratio"], row["ratio_to"]) == (row["hypervolume"] / instance.hypervolume, "optimum")
    for row in (ratio_of_greedy(k=instance.k + 1), ratio_of_greedy(ref=1.2)):
        assert (row["ratio"], row["ratio_to"]) == (row["hypervolume"] / row["upper_bound"], "bound")


def test_a_run_that_beats_the_manifests_bound_is_refused():
    claim = {"k": 2, "indices": np.array([0, 3]), "hypervolume": 7.0, "upper_bound": 7.0}
    found = [Instance("boastful", np.array(POINTS), np.full(2, 5.0), proved=True, **claim)]
    (task,) = plan(found, "greedy", 2, 0, 10)
    with pytest.raises(hssp.InputError, match="entry boastful .* volume 7, but greedy found"):
        tabulate([rows.answered(task, hssp.solve(POINTS, 2, 5), [])], found)


def test_a_family_is_the_name_up_to_its_first_number():
    names = ["greedy-trap-3d-20", "dtlz2_seed7", "runs#0", "wfg4-n100", "linear", "7"]
    assert list(map(family_of, names)) == ["greedy-trap", "dtlz2", "runs", "wfg4", "linear", "7"]
