import os
import signal
import sys

import pytest
from hypothesis import HealthCheck, settings

# Most inputs here would run uncompiled, and it is the machine code that needs testing.
os.environ.setdefault("HSSP_COMPILE", "always")
# No test needs a window, and Tk cannot make one everywhere.
os.environ.setdefault("MPLBACKEND", "Agg")

# The first example of a test may compile kernels, so none has a deadline.
settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=40,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


def pytest_configure(config):
    config.addinivalue_line("markers", "posix: needs what Windows lacks, such as fork or signals")


def pytest_runtest_setup(item):
    if sys.platform == "win32" and item.get_closest_marker("posix"):
        pytest.skip("Windows lacks what this test needs")


@pytest.fixture(autouse=True)
def ctrl_c_raises():
    """CP-SAT, as examples call it, leaves Ctrl-C set to kill the process and so a later test."""
    signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.hookimpl(wrapper=True)
def pytest_runtest_call(item):
    """Skip what needs OR-Tools on the Pythons for which it has no wheel."""
    try:
        return (yield)
    except Exception as error:
        if sys.version_info >= (3, 15) and getattr(error, "name", None) == "ortools":
            pytest.skip("OR-Tools is not installed")
        raise
