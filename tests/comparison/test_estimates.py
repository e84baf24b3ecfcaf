import numpy as np
import pytest

import hssp
from hssp.comparison import tables
from hssp.instances.library import Instance
from tests.oracles import exact_volume, front


def row(method, indices, volume, error, bound):
    known = {"instance": "x", "k": 2, "method": method, "indices": indices, "upper_bound": bound}
    measures = {"hypervolume": volume, "hypervolume_error": error, "status": "time_limit"}
    return dict.fromkeys(tables._COLUMNS, 0) | known | measures


def test_methods_are_ranked_on_common_rays_and_not_by_their_own_estimates():
    points = front(6, 8)
    volumes = {pair: float(exact_volume(points[list(pair)], 1.1)) for pair in [(0, 1), (2, 3)]}
    worse, better = sorted(volumes, key=volumes.get)
    bound = volumes[better]
    rows = [
        row("flattered", list(worse), bound, 0.1, bound),
        row("modest", list(better), 0.9 * bound, 0.1, bound),
        row("same", list(better), 0.95 * bound, 0.1, bound),
    ]
    table = tables.tabulate(rows, [Instance("x", points, np.full(8, 1.1))])
    flattered, modest, same = table["common_volume"]
    assert flattered == pytest.approx(volumes[worse], rel=1e-3) and modest == same > flattered
    assert table["estimated"].all() and set(table["ratio_to"]) == {"bound"}
    summary = hssp.summarize(table)
    assert summary["at_optimum"].sum() == 0 and summary["estimated_ratios"].sum() == 3


def test_tables_and_figures_carry_estimates(tmp_path):
    instances, methods = {"wide": front(60, 20)}, ["auto", "sampled"]
    settings = {"ref": 1.1, "time_limit": 0.2, "progress": False, "workers": 1}
    table = hssp.compare(instances, methods, 45, output=tmp_path, **settings)
    assert (table["hypervolume_error"] > 0).all() and table["estimated"].all()
    assert "hypervolume_error" in (tmp_path / "results.csv").read_text(encoding="utf-8")
    assert "estimated" in hssp.plot.quality_against_time(table).get_ylabel()
    assert (tmp_path / "fronts.png").exists()
