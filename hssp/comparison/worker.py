"""The program of a worker process: tasks come in on standard input, and rows go out.

Before a row it sends None whenever a timed call starts, and all the while that it compiles. Its
parent takes a long silence for an overrun.
"""

import _thread
import os
import pickle
import signal
import threading
import time
from typing import NoReturn

from hssp.comparison.rows import Row
from hssp.comparison.runner import Runner
from hssp.runtime import compile_clock, processes, tiering

_BEAT_SECONDS = 0.2
_LAST_SECONDS = 1.0


class _Server:
    def __init__(self) -> None:
        self._sending = threading.Lock()
        self._orphaned = False
        # A terminal or a job scheduler sends these to us too, but they are for the parent.
        for ending in (signal.SIGINT, signal.SIGTERM):
            signal.signal(ending, self._on_signal)
        self._tasks, self._out = processes.connect_to_parent(on_close=self._leave)
        # Times are those of machine code, however small the instance.
        tiering.always_compile = True

    def serve(self) -> NoReturn:
        threading.Thread(target=self._beat_while_compiling, daemon=True).start()
        runner = Runner(on_start=lambda: self._send(None))
        try:
            while True:
                self._send(runner.run(self._tasks.get()))
        except (KeyboardInterrupt, BrokenPipeError):
            os._exit(0)

    def _on_signal(self, *_: object) -> None:
        if self._orphaned:
            raise KeyboardInterrupt

    def _leave(self) -> None:
        """End the process, since the parent has closed the pipe or died."""
        # An interrupted solve ends the solver processes that it has started.
        self._orphaned = True
        if hasattr(signal, "pthread_kill"):
            # Only a real signal wakes the main thread from a wait.
            os.kill(os.getpid(), signal.SIGINT)
        else:
            _thread.interrupt_main()
        time.sleep(_LAST_SECONDS)
        os._exit(0)

    def _beat_while_compiling(self) -> None:
        while True:
            before = compile_clock.clock()
            time.sleep(_BEAT_SECONDS)
            if compile_clock.clock() - before < _BEAT_SECONDS / 2:
                self._send(None)

    def _send(self, message: Row | None) -> None:
        with self._sending:
            pickle.dump(message, self._out)
            self._out.flush()


def serve() -> NoReturn:
    _Server().serve()
