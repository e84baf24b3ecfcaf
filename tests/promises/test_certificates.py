"""Certificates of version 1, with each kind of proof, as they were first written."""

from pathlib import Path

import pytest

import hssp

FOLDER = Path(__file__).parent / "certificates-1"


@pytest.mark.parametrize(
    ("name", "is_optimal"), [("price", True), ("triangles", True), ("cells", False)]
)
def test_a_stored_certificate_still_passes(name, is_optimal):
    verdict = hssp.verify(FOLDER / f"{name}.json.gz")
    assert verdict.optimal == is_optimal and verdict.gap < 0.05
