import shutil
import subprocess

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import hssp
from hssp.comparison.latex import as_latex, escaped


def runs(ratios, seeds=1, family="front"):
    """Return a table in which each method has these ratios on instances 0, 1, ..."""
    return pd.DataFrame(
        {"instance": f"{family}-{i}", "method": method, "seed": seed, "ratio": ratio, "runtime": i}
        for method, values in ratios.items()
        for i, ratio in enumerate(values)
        for seed in range(seeds)
    )


def column(summary, name):
    return dict(zip(summary["method"], summary[name], strict=True))


def test_means_ranks_and_tests_agree_with_scipy():
    rng = np.random.default_rng(0)
    ratios = {
        name: rng.normal(mean, 0.01, 15) for name, mean in {"b": 0.9, "a": 0.95, "c": 0.902}.items()
    }
    summary = hssp.summarize(runs(ratios, seeds=3))
    values = np.array(list(ratios.values()))
    assert summary["method"].tolist() == ["b", "a", "c"]
    assert summary["mean_ratio"].tolist() == pytest.approx(values.mean(axis=1))
    assert summary["std_ratio"].tolist() == pytest.approx(values.std(axis=1, ddof=1))
    assert summary["std_seconds"].tolist() == pytest.approx([np.arange(15).std(ddof=1)] * 3)
    assert summary["mean_rank"].tolist() == pytest.approx(stats.rankdata(-values, axis=0).mean(1))
    assert summary[["wins", "ties", "losses", "mark"]].values.tolist() == [
        [0, 1, 1, ""],
        [2, 0, 0, "+"],
        [0, 1, 1, "="],
    ]
    smallest, largest = (stats.wilcoxon(values[0], other).pvalue for other in values[1:])
    assert summary["p_value"].tolist()[1:] == pytest.approx([3 * smallest, largest])


def test_more_seeds_and_sizes_are_no_more_evidence():
    table = runs({"a": [1] * 5, "b": np.linspace(0.5, 0.9, 5)}, seeds=30)
    summary = hssp.summarize(pd.concat([table.assign(k=k) for k in range(10)]))
    assert summary["ties"].tolist() == [1, 1] and summary["p_value"][1] == 2 / 2**5


def test_holms_correction_asks_for_more_instances_with_more_methods():
    losses = np.linspace(0.01, 0.1, 6)
    two = {"a": 1 - 0 * losses, "b": 1 - losses}
    assert column(hssp.summarize(runs(two)), "wins") == {"a": 1, "b": 0}
    assert hssp.summarize(runs(two | {"c": 1 - 2 * losses}))["wins"].sum() == 0


def test_rounding_is_a_tie_and_a_run_without_an_answer_comes_last():
    ratios = {"a": [0.9] * 12, "b": [0.9 + 1e-13] * 12, "frail": [1.0] + [None] * 11}
    summary = hssp.summarize(runs(ratios))
    assert column(summary, "mark") == {"a": "", "b": "=", "frail": "-"}
    assert summary["mean_rank"].tolist() == pytest.approx([19 / 12, 19 / 12, 34 / 12])
    assert column(summary, "answered")["frail"] == 1


def test_each_group_is_tested_by_itself():
    low, high = np.linspace(0.5, 0.6, 7), [1] * 7
    table = pd.concat([runs({"a": high, "b": low}, 1, "x"), runs({"a": low, "b": high}, 1, "y")])
    summary = hssp.summarize(table.assign(n=5), by="family,n")
    assert summary.iloc[:, :3].join(summary["mark"]).values.tolist() == [
        ["x", 5, "a", ""],
        ["x", 5, "b", "-"],
        ["y", 5, "a", ""],
        ["y", 5, "b", "+"],
    ]
    with pytest.raises(hssp.InputError, match="cannot group by 'colour'"):
        hssp.summarize(table, by=["colour"])


NAMES = ["[a]_b & 50% #1", r"*\input{x} $y^2$ ~", '<a>|"b"--!`', "ε-Müller 中\r\n", "frail"]


def test_names_are_escaped():
    assert escaped(NAMES[0]) == r"{[}a{]}\_b \& 50\% \#1"
    assert escaped(NAMES[3]) == r"$\varepsilon$-M\"{u}ller {[U+4E2D]}  "


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="LaTeX is not installed")
@pytest.mark.parametrize("main", ["summary", "paper"])
def test_the_table_compiles_alone_and_in_a_paper(tmp_path, main):
    ratios = dict(zip(NAMES, [[1, 0.9]] * 4 + [[None, None]], strict=True))
    table = pd.concat([runs(ratios, family=name) for name in NAMES[:2]]).assign(estimated=True)
    (tmp_path / "summary.tex").write_text(as_latex(hssp.summarize(table, "family"), ["family"]))
    (tmp_path / "paper.tex").write_text(
        r"\documentclass{article}\usepackage{booktabs}\begin{document}\begin{table}"
        r"\input{summary}\end{table}\typeout{the paper goes on}\end{document}"
    )
    command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", main]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0 and (tmp_path / f"{main}.pdf").exists(), done.stdout
    assert ("the paper goes on" in done.stdout) == (main == "paper")
