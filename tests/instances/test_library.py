"""The reading of folders, and a recheck of all that instances/manifest.json claims."""

import json
import math
import shutil
import subprocess
import sys
from pathlib import Path

import moocore
import numpy as np
import pytest

import hssp
from hssp.instances import load

ROOT = Path(__file__).parents[2]
LIBRARY = ROOT / "instances"
ENTRIES = json.loads((LIBRARY / "manifest.json").read_text(encoding="utf-8"))["instances"]
QUICK = [entry["name"] for entry in ENTRIES if entry["proved"] and entry["seconds"] <= 0.3]


@pytest.fixture(scope="module")
def library():
    return {instance.name: instance for instance in load(LIBRARY)}


def test_the_library_is_small_and_ranges_from_trivial_to_open(library):
    assert {path.stem for path in LIBRARY.glob("*.dat")} == set(library)
    assert sum(path.stat().st_size for path in LIBRARY.iterdir()) < 3e6
    assert {one.points.shape[1] for one in library.values()} == {*range(2, 9), 10, 12, 15}
    assert {one.proved for one in library.values()} == {True, False}
    assert len(QUICK) >= 50


def test_every_value_is_that_of_its_subset(library):
    for one in library.values():
        assert len(set(one.indices)) == one.k
        assert moocore.is_nondominated(one.points).all()
        volume = moocore.hypervolume(one.points[one.indices], ref=one.ref)
        assert one.hypervolume == pytest.approx(volume, rel=1e-10), one.name
        assert one.hypervolume <= one.upper_bound
        assert one.proved == (one.hypervolume >= one.upper_bound * (1 - 1e-9))


@pytest.mark.parametrize("name", QUICK)
def test_quick_instances_are_proved_again(library, name):
    one = library[name]
    methods = ["auto"] + ["enumerate"] * (math.comb(len(one.points), one.k) < 20_000)
    for method in methods:
        result = hssp.solve(one.points, one.k, one.ref, method=method)
        assert result.status == "optimal"
        assert result.hypervolume == pytest.approx(one.hypervolume, rel=2e-9)


def test_the_script_rebuilds_the_library(library, tmp_path):
    script = ROOT / "scripts" / "build_instances.py"
    subprocess.run([sys.executable, script, tmp_path, "--only", "*-3d-20"], check=True)
    rebuilt = load(tmp_path)
    assert len(rebuilt) == len(hssp.instances.families())
    for one in rebuilt:
        assert np.allclose(one.points, library[one.name].points, rtol=1e-8)
        assert one.hypervolume == pytest.approx(library[one.name].hypervolume, rel=1e-7)


def copy_of_first(folder, version=1, **changes):
    manifest = {"format_version": version, "instances": [ENTRIES[0] | changes]}
    (folder / "manifest.json").write_text(json.dumps(manifest))
    return Path(shutil.copy(LIBRARY / ENTRIES[0]["file"], folder))


def test_a_changed_file_is_refused_but_windows_line_ends_are_not(tmp_path):
    file = copy_of_first(tmp_path)
    file.write_bytes(file.read_bytes().replace(b"\n", b"\r\n"))
    assert load(tmp_path)[0].k == ENTRIES[0]["k"]
    file.write_bytes(file.read_bytes().replace(b"1", b"2", 1))
    with pytest.raises(hssp.InputError, match="checksum"):
        load(tmp_path)


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"version": 2}, "version 2"),
        ({"k": "5"}, "valid 'k'"),
        ({"file": "gone"}, "cannot read"),
        ({"hypervolume": 0.4, "upper_bound": 0.4}, "entry concave-2d-200: it claims the volume"),
        ({"upper_bound": 0.4}, "claims the bound 0.4,"),
        ({"upper_bound": 0.5}, "claims to be proved"),
        ({"indices": [0, 0]}, "distinct rows"),
        ({"indices": [0, 200]}, "from 0 to 199"),
        ({"k": 3}, "20 indices, but k is 3"),
    ],
)
def test_a_bad_manifest_is_refused(tmp_path, changes, cause):
    copy_of_first(tmp_path, **changes)
    with pytest.raises(hssp.InputError, match=cause):
        load(tmp_path)


def test_claims_may_be_rounded(tmp_path):
    rounded = round(ENTRIES[0]["hypervolume"], 6)
    copy_of_first(tmp_path, hypervolume=rounded, upper_bound=rounded)
    assert load(tmp_path)[0].hypervolume == rounded


def test_a_folder_without_a_manifest_gives_its_point_sets(tmp_path):
    with pytest.raises(hssp.InputError, match="no point files"):
        load(tmp_path)
    (tmp_path / "README").write_text("Two runs.")
    (tmp_path / "runs.dat").write_text("0 5\n5 0\n\n0 10\n10 0\n")
    found = [(one.name, one.ref.tolist(), one.k) for one in load(tmp_path)]
    assert found == [("runs#0", [11, 11], None), ("runs#1", [11, 11], None)]
