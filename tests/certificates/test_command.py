"""`hssp solve --certificate`, `hssp verify`, and the script that certifies a library."""

import json
import subprocess
import sys
from pathlib import Path

import pytest

import hssp

SCRIPT = Path(__file__).parents[2] / "scripts" / "certify_instances.py"


def run(*arguments):
    done = subprocess.run([sys.executable, *map(str, arguments)], capture_output=True, text=True)
    return done.returncode, done.stdout + done.stderr


@pytest.fixture
def library(tmp_path):
    fronts = {name: hssp.instances.generate(name, 30, 2) for name in ("concave", "convex")}
    results = {name: hssp.solve(points, 5, 1.1) for name, points in fronts.items()}
    hssp.instances.save(tmp_path / "library", fronts, results)
    return tmp_path / "library"


def test_the_command_writes_a_proof_and_rejects_a_changed_one(library, tmp_path):
    proof = tmp_path / "proof.json"
    run("-m", "hssp", "solve", next(library.glob("concave*")), "-k", 4, "--certificate", proof)
    status, said = run("-m", "hssp", "verify", proof)
    assert status == 0 and said.startswith("verified, optimal") and said.count("\n") == 1
    proof.write_text(json.dumps(json.loads(proof.read_text(encoding="utf-8")) | {"k": 5}))
    status, said = run("-m", "hssp", "verify", proof)
    assert status == 1 and said.startswith("rejected") and said.count("\n") == 1


def test_a_library_is_checked_against_the_certificates_of_its_own_instances(library, tmp_path):
    folder = tmp_path / "proofs"
    status, said = run(SCRIPT, folder, "--library", library, "--only", "concave")
    assert status == 0 and "1 proved optimal, 0 with a gap, 0 rejected, 1 without" in said
    (folder / "convex.json.gz").write_bytes((folder / "concave.json.gz").read_bytes())
    status, said = run("-m", "hssp", "verify", library / "manifest.json", folder)
    assert status == 1 and "is about another instance" in said
