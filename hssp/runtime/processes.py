"""Starting another Python that imports the same code as this one, and being that other one."""

import os
import pickle
import queue
import subprocess
import sys
import threading
from collections.abc import Callable
from typing import IO, Any

from hssp.runtime import system


def start_python(*arguments: str, **options: Any) -> subprocess.Popen[bytes]:
    """Run this interpreter with this import path. `options` go to `subprocess.Popen`."""
    if (python := system.python_executable()) is None:
        raise FileNotFoundError("this program has no Python interpreter that it could start")
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))}
    return subprocess.Popen([python, "-P", *arguments], env=environment, **options)


def connect_to_parent(on_close: Callable[[], object]) -> tuple[queue.SimpleQueue[Any], IO[bytes]]:
    """Return a queue of what the parent pickles to standard input, and a stream for the replies.

    Whatever is printed from now on goes to standard error. Once the parent has closed the pipe
    or has died, `on_close` is called on another thread.
    """
    requests, replies = system.take_standard_input(), os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    received: queue.SimpleQueue[Any] = queue.SimpleQueue()

    def receive() -> None:
        try:
            while requests.peek():
                received.put(pickle.load(requests))
        finally:
            on_close()

    threading.Thread(target=receive, name="hssp", daemon=True).start()
    return received, replies
