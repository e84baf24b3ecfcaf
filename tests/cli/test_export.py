import gzip
import itertools
import lzma
import re
import subprocess
import warnings

import highspy
import networkx as nx
import numpy as np
import pulp
import pytest
from click.testing import CliRunner
from ortools.linear_solver.python import model_builder

import hssp
from hssp.cli.export import command
from tests.oracles import exact_volume, float_optimum, front


@pytest.fixture
def export(tmp_path):
    def run(sets, name, *words):
        source = tmp_path / "points.dat"
        blocks = ("\n".join(" ".join(map(repr, row)) for row in s.tolist()) for s in sets)
        source.write_text("\n\n".join(blocks))
        arguments = [str(source), "-o", str(tmp_path / name), *words]
        done = CliRunner().invoke(command, arguments, catch_exceptions=False)
        assert (done.exit_code, done.stdout) == (0, "")
        return tmp_path / name

    return run


TRIANGLES = ["--formulation", "triangles"]


def solved_by_highs(path):
    highs = highspy.Highs()
    highs.silent()
    highs.setOptionValue("mip_rel_gap", 0)
    assert highs.readModel(str(path)) == highspy.HighsStatus.kOk
    highs.run()
    return highs


@pytest.mark.parametrize("name", ["model.lp", "model.mps"])
@pytest.mark.parametrize("words", [[], TRIANGLES, [*TRIANGLES, "--prune"]])
def test_highs_alone_reads_the_optimum_from_what_pulp_wrote(export, name, words):
    points = np.vstack([np.full(3, 1.05), front(11, 3, power=1)]) * [-1000, -0.5, -30]
    ref = np.array([-1100, -0.55, -33])
    path = export([points], name, "-k", "4", "-r", "-1100 -0.55 -33", "--maximize", *words)
    highs, optimum = solved_by_highs(path), float_optimum(-points, 4, -ref)
    assert highs.getObjectiveValue() == pytest.approx(optimum, rel=1e-10)
    values = dict(zip(highs.getLp().col_names_, highs.getSolution().col_value, strict=True))
    rows = [row for row in range(len(points)) if values[f"x_{row}"] > 0.5]
    assert float(exact_volume(points[rows], ref, True)) == pytest.approx(optimum, rel=1e-10)
    assert ("hssp_triangles_format_1" if words else "hssp_format_1") in path.read_text(
        encoding="utf-8"
    )


@pytest.mark.parametrize(("words", "scale"), [([], 1), ([*TRIANGLES, "--scale", "1e3"], 1e3)])
def test_cbc_and_or_tools_read_the_mps_file(export, words, scale):
    points = front(8, 3)
    path = export([points], "model.mps", "-k", "3", "-r", "1.1", *words)
    optimum = scale * float_optimum(points, 3, 1.1)
    cbc = pulp.COIN_CMD(path=getattr(getattr(pulp, "PULP_CBC_CMD", None), "pulp_cbc_path", None))
    said = subprocess.run([cbc.path, path, "-max", "-solve"], capture_output=True, text=True).stdout
    assert float(re.search(r"Objective value: +(\S+)", said)[1]) == pytest.approx(optimum)
    model, solver = model_builder.Model(), model_builder.Solver("scip")
    assert model.import_from_mps_file(str(path))
    solver.solve(model)
    assert solver.objective_value == pytest.approx(optimum)


@pytest.mark.filterwarnings("ignore::hssp.HsspWarning")
@pytest.mark.parametrize(("name", "words"), [("model.lp", []), ("model.mps", TRIANGLES)])
def test_the_file_carries_the_constraints(tmp_path, name, words):
    points, costs = front(10, 3), np.array([3, 1, 4, 1, 5, 9, 2, 6, 5, 3])
    lines = [
        f"d{row},{a!r},{b!r},{c!r},{costs[row] / 10},{'oak' if row % 3 else 'ash'}"
        for row, (a, b, c) in enumerate(points.tolist())
    ]
    source, path = tmp_path / "designs.csv", tmp_path / name
    source.write_text("\n".join(["name,a,b,c,cost,wood", *lines, "failed,,,,,oak"]))
    flags = "-k 4 -r 1.1 --skip-missing --keep d0 --exclude d1 --where name!=d7 --budget cost:1.1"
    arguments = [str(source), "-o", str(path), *flags.split(), "--at-most", "wood:2", *words]
    CliRunner().invoke(command, arguments, catch_exceptions=False)
    others = [2, 3, 4, 5, 6, 8, 9]
    subsets = ([0, *more] for size in range(4) for more in itertools.combinations(others, size))
    optimum = max(
        exact_volume(points[rows], 1.1)
        for rows in subsets
        if costs[rows].sum() <= 11 and np.bincount(np.array(rows) % 3 == 0).max() <= 2
    )
    assert solved_by_highs(path).getObjectiveValue() == pytest.approx(float(optimum), rel=1e-6)
    assert "skipped_10" in path.read_text(encoding="utf-8")


def test_the_graph_holds_the_optimum(export):
    points = front(7, 2)
    graph = nx.read_graphml(export([points], "model.graphml", "-k", "3", "-r", "1.1"))
    rows = itertools.combinations(list(nx.topological_sort(graph))[1:-1], graph.graph["links"] - 1)
    lost = min(nx.path_weight(graph, ["source", *path, "target"], "weight") for path in rows)
    assert graph.graph["hypervolume"] - lost == pytest.approx(float_optimum(points, 3, 1.1))


def test_warns_of_units_that_solvers_cannot_take(export):
    with pytest.warns(UserWarning, match="rescale"):
        export([front(4, 3) * 1e-6], "model.lp", "-k", "2")


@pytest.mark.parametrize("name", ["model.lp", "model.mps"])
def test_the_scale_that_the_warning_names_saves_the_small_cells(export, name):
    points, words = front(22, 3, power=1) * 0.2, ["-k", "6", "-r", "0.22"]
    with pytest.warns(hssp.HsspWarning, match="take coefficients below 1e-07 for 0") as caught:
        export([points], name, *words)
    scale = re.search(r"--scale (\S+)", str(caught[0].message))[1]
    with warnings.catch_warnings(action="error"):
        path = export([points], name, *words, "--scale", scale)
    found = solved_by_highs(path).getObjectiveValue() / float(scale)
    assert found == pytest.approx(hssp.solve(points, 6, 0.22).hypervolume, rel=1e-10)
    assert f"times {float(scale)}" in path.read_text(encoding="utf-8").splitlines()[0]


@pytest.mark.parametrize("name", ["model.lp", "MODEL.MPS", "model.graphml"])
@pytest.mark.parametrize(("suffix", "unpack"), [(".gz", gzip.decompress), (".XZ", lzma.decompress)])
def test_a_packed_file_holds_the_plain_one(export, tmp_path, name, suffix, unpack):
    packed = export([front(5, 2)], name + suffix, "-k", "2")
    assert {path.name for path in tmp_path.iterdir()} == {"points.dat", name + suffix}
    assert unpack(packed.read_bytes()) == export([front(5, 2)], name, "-k", "2").read_bytes()


@pytest.mark.parametrize(
    ("sets", "name", "words", "message"),
    [
        ([front(4, 3)], "model.txt", [], r"\.lp, \.mps, \.graphml"),
        ([front(4, 3)], "model.graphml", [], "needs 2 objectives"),
        ([front(4, 3)], "missing/model.lp", [], "cannot write"),
        ([front(4, 3)], "model.lp", ["-r", "-1"], "no row is strictly better"),
        ([front(4, 3), front(5, 3)], "model.lp", [], "--union"),
        ([front(1000, 3)], "model.mps.gz", [], "at most 87 rows"),
        ([front(4, 3)], "model.gz", [], "cannot tell the format"),
        ([front(4, 2)], "model.graphml", ["--prune"], "a graph cannot take --prune"),
        ([front(4, 3)], "model.graphml", ["--budget", "2:1"], "cannot take constraints"),
        ([front(4, 4)], "model.lp", [*TRIANGLES, "--prune", "--budget", "3:1"], "leave prune out"),
        ([front(4, 2)], "model.lp", TRIANGLES, "needs 3 objectives"),
        ([front(4, 3)], "model.lp", ["--scale", "0"], "above 0"),
        ([front(4, 3) * 1e9], "model.lp", ["--scale", "1e300"], "range of float64"),
    ],
)
def test_a_refusal_leaves_no_file(export, tmp_path, sets, name, words, message):
    with pytest.raises(hssp.InputError, match=message):
        export(sets, name, "-k", "2", *words)
    assert [path.name for path in tmp_path.iterdir()] == ["points.dat"]
