"""The second promise: what a release stored opens whole."""

import copy
import json
import pickle
import shutil
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

import hssp
from tests.oracles import exact_volume


def test_a_pickled_result_has_all_its_fields_and_those_added_since(release):
    result = pickle.loads((release / "result.pickle").read_bytes())
    written = json.loads((release / "result.json").read_text())
    fields = result.to_dict()
    for name in (written.keys() & fields.keys()) - {"runtime", "format_version"}:
        assert fields[name] == written[name], name
    fresh = hssp.solve(np.loadtxt(release / "library" / "front.dat"), 3, 1.1, method="enumerate")
    assert fields.keys() == fresh.to_dict().keys()
    assert result.hypervolume == pytest.approx(float(exact_volume(result.points, result.ref)))
    assert "optimal" in str(result) and pickle.loads(pickle.dumps(result)) == result


def test_the_json_of_a_result_keeps_its_fields(release):
    words = ["solve", "library/front.dat", "-k", "3", "-r", "1.1", "--method", "enumerate"]
    command = [sys.executable, "-m", "hssp", *words, "--format", "json"]
    now = json.loads(subprocess.check_output(command, cwd=release))
    written = json.loads((release / "result.json").read_text())
    assert written.keys() <= now.keys() and written["stats"].keys() <= now["stats"].keys()
    for name in written.keys() - {"runtime", "format_version", "stats"}:
        is_measured = isinstance(written[name], float)
        assert now[name] == (pytest.approx(written[name]) if is_measured else written[name]), name


@pytest.mark.parametrize("d", [2, 3, 4])
def test_a_pickled_archive_holds_its_points_and_goes_on(release, d):
    stored = json.loads((release / "archives.json").read_text())[str(d)]
    points = {int(key): point for key, point in stored["points"].items()}

    def volume(rows):
        return float(exact_volume(list(rows), stored["ref"], stored["maximize"]))

    def check(archive):
        whole = volume(points.values())
        losses = {key: whole - volume(p for k, p in points.items() if k != key) for key in points}
        gains = [volume([*points.values(), point]) - whole for point in stored["candidates"]]
        assert archive.hypervolume == pytest.approx(whole) and archive.ref.tolist() == stored["ref"]
        assert dict(archive.contributions) == pytest.approx(losses)
        assert archive.candidate_contributions.tolist() == pytest.approx(gains)

    archive = pickle.loads((release / f"archive-{d}d.pickle").read_bytes())
    check(copy.deepcopy(archive))
    assert archive.add(stored["candidates"][0]) == 6
    points[6] = stored["candidates"][0]
    archive.remove(0)
    del points[0]
    check(archive)


def test_a_manifest_gives_its_instance(release):
    (instance,) = hssp.instances.load(release / "library")
    assert (instance.name, instance.k, instance.proved) == ("front", 3, True)
    assert instance.points.tolist() == np.loadtxt(release / "library" / "front.dat").tolist()
    best = exact_volume(instance.points[instance.indices], instance.ref)
    assert instance.hypervolume == pytest.approx(float(best)) == instance.upper_bound


def test_a_comparison_resumes_with_its_rows_and_runs_nothing(release, tmp_path):
    output = shutil.copytree(release / "comparison", tmp_path / "comparison")
    methods = ["enumerate", "greedy"]
    table = hssp.compare(release / "library", methods, output=output, plot=False, progress=False)
    old = pd.read_csv(release / "comparison" / "results.csv")
    for name in ("method", "status"):
        assert table[name].tolist() == old[name].tolist(), name
    for name in ("hypervolume", "upper_bound", "ratio", "runtime"):
        assert table[name].tolist() == pytest.approx(old[name].tolist(), rel=1e-9), name
    for name in ("results.csv", "summary.csv"):
        columns = [set(pd.read_csv(folder / name)) for folder in (release / "comparison", output)]
        assert columns[0] <= columns[1]


def stored(release, name):
    if not (release / name).exists():
        pytest.skip("this release did not have it yet")
    return pickle.loads((release / name).read_bytes())


def test_the_answers_of_the_other_functions_keep_their_fields(release):
    answers = stored(release, "answers.pickle")
    for name, written in json.loads((release / "answers.json").read_text()).items():
        fields = answers[name].to_dict()
        del written["format_version"]
        assert {key: fields[key] for key in written} == written, name
        assert answers[name].status in str(answers[name])


def test_a_bounded_archive_keeps_its_capacity(release):
    archive = stored(release, "archive-bounded.pickle")
    points = np.loadtxt(release / "library" / "front.dat")
    archive.add(points[4])
    best = max(exact_volume(np.delete(points[:5], row, axis=0), 1.1) for row in range(5))
    assert len(archive) == 4 and archive.hypervolume == pytest.approx(float(best))
