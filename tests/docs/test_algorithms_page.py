"""docs/algorithms.md lists everything. `scripts/benchmarks algorithms --write` updates it."""

import re
from pathlib import Path

import hssp

PAGE = Path(__file__).parents[2] / "docs" / "algorithms.md"


def listed(problem):
    text = PAGE.read_text(encoding="utf-8")
    table = re.search(f"<!-- {problem} -->(.*?)<!-- end -->", text, re.DOTALL)[1]
    return set(re.findall(r"^\| `(.+?)` ", table, re.MULTILINE))


def test_the_page_lists_every_algorithm_and_method():
    for function, rows in hssp.hv.algorithms().items():
        assert listed(function) == set(rows)
    assert listed("exact") | listed("approximate") == set(hssp.methods())
