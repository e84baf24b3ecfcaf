import numpy as np

from hssp.comparison.contenders import contenders
from hssp.comparison.sources import gather
from hssp.comparison.tasks import plan
from tests.comparison.rigging import POINTS


def key(points=POINTS, ref=5, maximize=False, method="eptas", k=2, seed=0, time_limit=10):
    (task,) = plan(gather(points, ref, maximize), method, k, seed, time_limit)
    return task.key


def test_every_input_changes_the_key(monkeypatch):
    changes = {"points": POINTS[::-1], "ref": 6, "maximize": True, "method": "eptas:eps=0.5"}
    changes |= {"k": 3, "seed": 1, "time_limit": 11}
    keys = [key(), *(key(**{name: value}) for name, value in changes.items())]
    assert key(np.asfortranarray(POINTS), [5, 5.0], [False, False], time_limit=10.0) == key()
    monkeypatch.setattr("hssp.comparison.tasks.__version__", "99")
    assert len({*keys, key()}) == len(changes) + 2


def test_options_can_be_text_or_a_mapping():
    spellings = ["eptas:eps=0.5", ("eptas", {"eps": 0.5}), {"eptas": {"eps": 0.5}}]
    expected = ("eptas:eps=0.5", "eptas", {"eps": 0.5}, None)
    assert all(contenders(given) == [expected] for given in spellings)
    assert len(contenders(spellings[:2])) == 1
