"""The worked examples in formulations/ run, and each checks its own answer."""

import runpy
from pathlib import Path

import pytest

EXAMPLES = sorted((Path(__file__).parents[2] / "formulations").glob("*.py"))


@pytest.mark.parametrize("example", EXAMPLES, ids=lambda path: path.stem)
def test_the_example_runs_and_a_page_links_to_it(example, capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    runpy.run_path(str(example), run_name="__main__")
    assert capsys.readouterr().out
    assert any(
        f"({example.name})" in page.read_text(encoding="utf-8")
        for page in example.parent.glob("*.md")
    )
