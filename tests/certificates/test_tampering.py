"""No change to a certificate passes for a claim that is false."""

import ast
import copy
import gzip
import json
import shutil
import subprocess
import sys
import warnings
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import hssp
from hssp import checker
from hssp.instances import generate
from tests.oracles import awkward_instances, exact_optimum, exact_volume, front

CASES = {
    "plane": ("concave", 60, 2, 8),
    "tree": ("hard", 100, 3, 25),
    "cells": ("linear", 25, 4, 4),
}


def certificate_of(folder, *arguments, **options):
    with warnings.catch_warnings(action="ignore"):
        hssp.solve(*arguments, certificate=folder / "proof.json", **options)
    return json.loads((folder / "proof.json").read_text(encoding="utf-8"))


@pytest.fixture(scope="module")
def originals(tmp_path_factory):
    folder = tmp_path_factory.mktemp("originals")
    return {
        name: certificate_of(folder, generate(family, n, d, seed=1), k, 1.1)
        for name, (family, n, d, k) in CASES.items()
    }


@pytest.fixture
def verify(tmp_path):
    def verified(certificate):
        (tmp_path / "changed.json").write_text(json.dumps(certificate), encoding="utf-8")
        return hssp.verify(tmp_path / "changed.json")

    return verified


def unselected(certificate):
    return min(set(range(len(certificate["points"]))) - set(certificate["indices"]))


def worse_subset_and_its_volume_as_bound(certificate):
    certificate["indices"][0] = unselected(certificate)
    rows = np.array(certificate["points"])[certificate["indices"]]
    certificate["upper_bound"] = hssp.hv.hypervolume(rows, 1.1) * (1 + 1e-10)


def lower_bound(certificate):
    rows = np.array(certificate["points"])[certificate["indices"]]
    certificate["indices"].pop()
    certificate["upper_bound"] = hssp.hv.hypervolume(rows, 1.1) * (1 - 1e-11)


def moved_point(certificate):
    row = unselected(certificate)
    certificate["points"][row] = [value - 0.3 for value in certificate["points"][row]]


def added_point(certificate):
    certificate["points"].append([0.6 * value - 0.2 for value in certificate["points"][0]])


def larger_k(certificate):
    certificate["k"] += 3


def smaller_k(certificate):
    certificate["k"] -= 1


def other_sense(certificate):
    certificate["maximize"][0], certificate["ref"][0] = True, -5.0


def unmet_keep(certificate):
    certificate["keep"] = [unselected(certificate)]


@pytest.mark.parametrize("name", CASES)
@pytest.mark.parametrize(
    "change",
    [worse_subset_and_its_volume_as_bound, lower_bound, moved_point, added_point, larger_k,
     smaller_k, other_sense, unmet_keep],
)  # fmt: skip
def test_a_false_claim_is_rejected(originals, verify, name, change):
    certificate = copy.deepcopy(originals[name])
    change(certificate)
    with pytest.raises(hssp.InputError, match="is no proof"):
        verify(certificate)


def test_a_worse_subset_passes_only_with_its_gap(originals, verify):
    certificate = copy.deepcopy(originals["tree"])
    assert verify(certificate).optimal
    certificate["indices"][0] = unselected(certificate)
    assert not verify(certificate).optimal


def changed_dual(proof):
    values = proof["nodes"][0]["duals"][0]["values"]
    values[len(values) // 2] += 10**6 * proof["nodes"][0]["duals"][0]["half_price"]


def smaller_limit_on_holes(proof):
    proof["max_hole"] /= 2


def huge_limit_on_holes(proof):
    proof["max_hole"] = 1e300


def lost_node(proof):
    proof["nodes"].pop()


def lost_branch(proof):
    del proof["nodes"][0]["branch"]


def lost_row(proof):
    proof["rows"].pop()


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        (changed_dual, "not ruled out"),
        (smaller_limit_on_holes, "larger hole"),
        (huge_limit_on_holes, "more triangles than it states"),
        (lost_node, "branch is missing"),
        (lost_branch, "left open"),
        (lost_row, "lack a candidate"),
    ],
)
def test_a_damaged_proof_is_rejected(originals, verify, change, reason):
    certificate = copy.deepcopy(originals["tree"])
    change(certificate["proof"]["triangles"])
    with pytest.raises(hssp.InputError, match=reason):
        verify(certificate)


def places_in(value):
    """Yield every container with a key in it."""
    for key in value if isinstance(value, dict) else range(len(value)):
        yield value, key
        if isinstance(value[key], dict | list):
            yield from places_in(value[key])


@pytest.mark.parametrize("d", [2, 3, 4])
def test_no_proof_at_all_gets_a_bound_just_below_the_optimum_accepted(tmp_path, verify, d):
    points, random = front(9, d, seed=d), np.random.default_rng(d)
    original = certificate_of(tmp_path, points, 4, 1.1)
    original["upper_bound"] = float(exact_optimum(points, 4, 1.1)) * (1 - 1e-14)
    original["indices"].pop()
    junk = [0, -1, 1, 0.5, -1e9, 10**30, None, [], {}, "0", True]
    for _ in range(150):
        certificate = copy.deepcopy(original)
        places = list(places_in(certificate["proof"]))
        for position in random.choice(len(places), min(3, len(places))):
            container, key = places[position]
            container[key] = junk[random.integers(len(junk))]
        with pytest.raises(hssp.InputError, match="is no proof"):
            verify(certificate)


@pytest.mark.parametrize(
    "content",
    [b"", b"[]", b"7", b"{}", b"\xff\xfe\x00", b"[" * 10**5, b'{"k": 1, "k": 2}', b"\x1f\x8bjunk",
     b'{"format_version": 2, "points": []}', b"__import__('os').abort()"],
    ids=range(10),
)  # fmt: skip
def test_a_malformed_file_is_rejected(tmp_path, content):
    (tmp_path / "bad").write_bytes(content)
    with pytest.raises(hssp.InputError, match="is no proof"):
        hssp.verify(tmp_path / "bad")


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_a_file_that_is_cut_off_or_huge_is_rejected(originals, tmp_path, monkeypatch, pack):
    content = pack(json.dumps(originals["tree"]).encode())
    (tmp_path / "cut").write_bytes(content[:-9])
    with pytest.raises(hssp.InputError, match="cut off"):
        hssp.verify(tmp_path / "cut")
    (tmp_path / "huge").write_bytes(pack(b" " * (3 << 20)))
    monkeypatch.setattr(checker, "MAX_BYTES", 2 << 20)
    with pytest.raises(hssp.InputError, match="larger than 2 MB"):
        hssp.verify(tmp_path / "huge")


@given(st.integers(2, 6).flatmap(awkward_instances))
def test_the_checkers_volume_is_exact(instance):
    points, _, ref, maximize = instance
    rows, volume = list(range(len(points))), exact_volume(points, ref, maximize)
    certificate = {
        "format_version": 1, "points": points.tolist(), "ref": ref.tolist(), "maximize": maximize,
        "k": len(rows), "keep": [], "exclude": [], "indices": rows, "proof": {},
        "upper_bound": 1.01 * float(volume),
    }  # fmt: skip
    assert checker.check(certificate).hypervolume == float(volume)


def test_a_copy_of_the_checker_runs_on_the_standard_library_alone(originals, tmp_path):
    source = Path(checker.__file__).read_text(encoding="utf-8")
    imports = [
        one for one in ast.walk(ast.parse(source)) if isinstance(one, ast.Import | ast.ImportFrom)
    ]
    modules = {getattr(one, "module", None) or one.names[0].name for one in imports}
    assert {name.split(".")[0] for name in modules} <= sys.stdlib_module_names
    shutil.copy(checker.__file__, tmp_path)
    for k, status, verdict in [(25, 0, "verified, optimal"), (26, 1, "rejected")]:
        (tmp_path / "a.json").write_text(json.dumps(originals["tree"] | {"k": k}), encoding="utf-8")
        command = [sys.executable, "-I", "-S", "checker.py", "a.json"]
        run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
        assert (run.returncode, run.stdout.count("\n")) == (status, 1)
        assert run.stdout.startswith(verdict)
