"""The command in many objectives."""

import time

import moocore
import numpy as np
import pytest
from click.testing import CliRunner

import hssp
from hssp.cli import group, hv
from tests.oracles import front


def run(points, *arguments):
    text = "\n".join(" ".join(map(repr, row)) for row in points.tolist())
    command, *options = arguments
    return CliRunner().invoke(group, [command, "-", "-r", "1.1", *options], text)


def test_an_estimate_is_printed_with_its_error():
    points = front(20, 6)
    value, error = map(
        float, run(points, "hv", "--estimate", "--tolerance", "0.01").stdout.split("+/-")
    )
    assert abs(value - moocore.hypervolume(points, ref=1.1)) <= error <= 0.01 * value


@pytest.mark.parametrize(
    "options",
    [
        ["--tolerance", "0.1"],
        ["--estimate", "--contributions"],
        ["--estimate", "--algorithm", "wfg"],
    ],
)
def test_options_that_do_not_go_together_are_refused(options):
    error = run(front(5, 4), "hv", *options).exception
    assert isinstance(error, hssp.InputError) and "--estimate" in str(error)


def test_a_long_exact_volume_tells_of_the_estimate(monkeypatch):
    said = []

    def slow(*_, **__):
        last_moment = time.monotonic() + 30
        while not said and time.monotonic() < last_moment:
            time.sleep(0.05)
        return 1.0

    monkeypatch.setattr(hv, "_PATIENCE_SECONDS", 0)
    monkeypatch.setattr(hv, "say", said.append)
    monkeypatch.setattr(hssp.hv, "hypervolume", slow)
    assert run(front(5, 12), "hv").stdout == "1.0\n" and "--estimate" in said[0]


def test_the_summary_and_the_picture_mark_an_estimate(tmp_path):
    picture = tmp_path / "front.svg"
    with pytest.warns(UserWarning, match="is an estimate"):
        outcome = run(
            front(80, 20), "solve", "-k", "50", "--time-limit", "0.1", "--plot", str(picture)
        )
    assert "(estimated)" in outcome.stdout and "(estimated)" in picture.read_text(encoding="utf-8")


def test_a_curve_shows_error_bars_and_the_likely_bound():
    results = [
        hssp.Result(
            np.arange(k),
            np.ones((k, 9)),
            k,
            2 * k,
            0.5,
            "time_limit",
            "sampled",
            np.ones(9),
            1,
            {},
            0.1,
            0.2,
        )
        for k in (1, 2)
    ]
    ax = hssp.plot.volume_against_k(results)
    assert {"sampled: estimated", "likely bound of sampled"} <= set(
        ax.get_legend_handles_labels()[1]
    )
    assert ax.lines[-1].get_ydata().tolist() == [1.25, 2.5]
