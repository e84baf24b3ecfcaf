import subprocess
import sys

import pandas as pd
import pytest

from hssp.comparison.contenders import DEFAULT_METHODS

FIGURES = {"quality-time", "performance-profile", "volume-k", "convergence", "fronts"}


@pytest.fixture
def compare(tmp_path):
    (tmp_path / "designs.csv").write_text("cost,range\n1,1\n2,3\n3,3.5\n4,4\n")

    def run(arguments):
        command = [sys.executable, "-P", "-m", "hssp", "compare", *arguments.split()]
        return subprocess.run(command, capture_output=True, text=True, cwd=tmp_path)

    return run


def test_the_defaults_give_a_summary_tables_and_figures(compare, tmp_path):
    done = compare("designs.csv -k 1,2 --maximize-columns range -r 5,0 -o out")
    assert done.returncode == 0, done.stderr
    assert tuple(line.split()[0] for line in done.stdout.splitlines()[1:6]) == DEFAULT_METHODS
    table = pd.read_csv(tmp_path / "out" / "results.csv")
    assert table.query("method == 'auto'")["hypervolume"].tolist() == [9, 10]
    assert pd.read_csv(tmp_path / "out" / "summary.csv")["answered"].tolist() == [2] * 5
    assert {path.stem for path in (tmp_path / "out").glob("*.png")} == FIGURES


def test_lists_take_commas_spaces_and_ranges(compare, tmp_path):
    done = compare("-k 1 2-3 --seeds 0,4 --methods enumerate greedy designs.csv -o out --no-plot")
    assert done.returncode == 0, done.stderr
    table = pd.read_csv(tmp_path / "out" / "results.csv")
    values = [table[name].unique().tolist() for name in ("k", "seed", "method")]
    assert values == [[1, 2, 3], [0, 4], ["enumerate", "greedy"]]
    assert not list((tmp_path / "out").glob("*.png"))


def test_a_function_from_the_current_folder_gets_a_papers_table_and_figures(compare, tmp_path):
    source = "def select(points, k, ref, *, time_limit, seed, first=0):\n"
    (tmp_path / "mine.py").write_text(source + "    return range(first, first + k)\n")
    (tmp_path / "designs-2.csv").write_text("cost,range\n1,2\n2,1\n3,3\n")
    methods = "mine:select,mine.py:select:first=1,enumerate"
    flags = f"-k 1 -r 5 --methods {methods} --by family,n --figure-format pdf -o out"
    done = compare(f"designs.csv designs-2.csv {flags}")
    assert done.returncode == 0, done.stderr
    summary = pd.read_csv(tmp_path / "out" / "summary.csv")
    assert summary.query("n == 4")["mean_ratio"].tolist() == [1, 6 / 16, 1]
    assert summary["family"].tolist() == ["designs"] * 6 and "mean rank" in done.stdout
    assert "mine.py:select:first=1" in (tmp_path / "out" / "summary.tex").read_text(
        encoding="utf-8"
    )
    assert {path.stem for path in (tmp_path / "out").glob("*.pdf")} == FIGURES


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("designs.csv -o out", "has no k"),
        ("designs.csv -k 5-2 -o out", "whole numbers and ranges"),
        (". -k 2 -o .", "another folder"),
        ("designs.csv -k 2 -o out --by colour", "cannot group by 'colour'"),
        ("designs.csv -k 2 -o out --figure-format doc", "png, pdf, svg"),
        ("designs.csv -k 2 -o out --methods gone:select", "No module named 'gone'"),
    ],
)
def test_bad_input_gets_one_line(compare, arguments, cause):
    done = compare(arguments)
    assert (done.returncode, len(done.stderr.splitlines())) == (2, 1)
    assert cause in done.stderr
