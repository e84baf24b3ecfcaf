import hssp
from hssp.comparison import rows
from hssp.comparison.sources import gather
from hssp.comparison.tasks import plan
from hssp.result import Progress
from tests.comparison.rigging import POINTS


def test_a_long_trace_is_thinned_but_keeps_every_gain():
    (task,) = plan(gather(POINTS, None, False), "greedy", 2, 0, 1)
    volumes = [0.0] + [0.1] * 500 + [0.2] * 499
    events = [Progress(volume, 1.0, 1 - volume, 0, place) for place, volume in enumerate(volumes)]
    trace = rows.answered(task, hssp.solve(POINTS, 2, method="greedy"), events)["trace"]
    assert len(trace) < 70 and [1, 0.1, 0.9] in trace and [501, 0.2, 0.8] in trace
