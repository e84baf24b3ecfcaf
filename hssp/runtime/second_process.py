"""A second Python that makes calls for this one, since numba compiles on one core."""

import gc
import os
import pickle
from collections.abc import Callable
from contextlib import suppress
from subprocess import DEVNULL, PIPE
from typing import Any, NoReturn

from hssp.runtime import cache, system
from hssp.runtime.processes import connect_to_parent, start_python

_is_serving = False


class SecondProcessError(Exception):
    """The process has ended, or the call failed there."""


class SecondProcess:
    """It ends with `close`, or else as soon as this process does."""

    @staticmethod
    def can_compile() -> bool:
        """Tell whether there is a core for it, and a cache through which to hand over the code."""
        can_start = not _is_serving and system.usable_cores() > 1 and system.python_executable()
        return bool(can_start and cache.writable_folder())

    def __init__(self) -> None:
        program = f"from {__name__} import serve; serve()"
        try:
            self._child: Any = start_python("-c", program, stdin=PIPE, stdout=PIPE, stderr=DEVNULL)
        except OSError as error:
            raise SecondProcessError from error

    def call(self, function: Callable[..., Any], *arguments: Any) -> Any:
        try:
            pickle.dump(pickle.dumps((function, arguments)), self._child.stdin)
            self._child.stdin.flush()
            return pickle.load(self._child.stdout)
        except Exception as error:
            raise SecondProcessError from error

    def close(self) -> None:
        self._child.kill()
        self._child.wait()
        for pipe in (self._child.stdin, self._child.stdout):
            with suppress(OSError):
                pipe.close()


def serve() -> NoReturn:
    global _is_serving
    _is_serving = True
    gc.disable()
    calls, replies = connect_to_parent(on_close=lambda: os._exit(0))
    try:
        while True:
            function, arguments = pickle.loads(calls.get())
            pickle.dump(function(*arguments), replies)
            replies.flush()
    finally:
        os._exit(1)
