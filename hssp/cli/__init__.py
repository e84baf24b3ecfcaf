"""The `hssp` command. Each subcommand is the `command` of the module that has its name.

These modules import NumPy and the rest inside their functions, so that `--help` is quick.
"""

import atexit
import gc
import os
import re
import signal
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NoReturn

import click

from hssp import __version__
from hssp.cli import compare, compile, export, generate, hv, inspect, methods, solve, verify
from hssp.cli.messages import CompileProgress, say, say_warning
from hssp.errors import InputError, SolverError
from hssp.runtime import compile_clock, system

_BAD_INPUT = 2
_READER_LEFT = 0
_OBJECTS_BETWEEN_COLLECTIONS = 100_000

#: The signal that has interrupted the command. As in a shell, the exit status is 128 more.
_interrupted_by = signal.SIGINT


class _Group(click.Group):
    def invoke(self, ctx: click.Context) -> Any:
        # Click would turn both into a status of 1.
        try:
            return super().invoke(ctx)
        except KeyboardInterrupt:
            _leave_now(128 + _interrupted_by)
        except BrokenPipeError:
            _leave_now(_READER_LEFT)


@click.group(cls=_Group, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="hssp")
def group() -> None:
    """Pick the k of n points that together dominate the most volume."""


for _module in (solve, verify, hv, inspect, methods, generate, export, compare, compile):
    group.add_command(_module.command)


def main() -> NoReturn:
    """Run the command. Bad input ends it with one line on standard error and status 2."""
    # Collecting among numba's many objects, as they load and at exit, outlasts a small solve.
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    atexit.register(gc.freeze)
    compile_clock.observers.append(CompileProgress())
    warnings.showwarning = say_warning
    system.prepare_output()
    try:
        with _sigterm_as_ctrl_c():
            status = group.main(prog_name="hssp", standalone_mode=False)
            sys.stdout.flush()
    except click.exceptions.NoArgsIsHelpError as error:
        error.show()
        status = _BAD_INPUT
    except click.ClickException as error:
        status = _refuse(_with_advice(error.format_message()))
    except (InputError, ModuleNotFoundError, SolverError) as error:
        status = _refuse(str(error))
    except MemoryError:
        status = _refuse("there is not enough memory for this input")
    except (KeyboardInterrupt, click.Abort):
        _leave_now(128 + _interrupted_by)
    except OSError as error:
        if system.is_closed_pipe(error):
            _leave_now(_READER_LEFT)
        say(f"error: {error}")
        _leave_now(_BAD_INPUT)
    sys.exit(status)


@contextmanager
def _sigterm_as_ctrl_c() -> Iterator[None]:
    """Let SIGTERM, which `timeout` and job schedulers send, end the command as Ctrl-C does."""

    def interrupt(*_: object) -> None:
        global _interrupted_by
        # `timeout` sends it twice, and a second interruption would cut the answer short.
        if _interrupted_by != signal.SIGTERM:
            _interrupted_by = signal.SIGTERM
            raise KeyboardInterrupt

    before = signal.getsignal(signal.SIGTERM)
    if before == signal.SIG_DFL:
        signal.signal(signal.SIGTERM, interrupt)
    try:
        yield
    finally:
        if before == signal.SIG_DFL and _interrupted_by != signal.SIGTERM:
            signal.signal(signal.SIGTERM, before)


def _with_advice(usage_error: str) -> str:
    if re.search(r"extra arguments? \([\d.]|No such option:? '?-[\d.]", usage_error):
        return f'{usage_error}; put a list of numbers in quotes, as in -r "1 1 1"'
    return usage_error


def _refuse(message: str) -> int:
    say(f"error: {message}")
    return _BAD_INPUT


def _leave_now(status: int) -> NoReturn:
    """Exit without waiting for a thread that still computes, or for output that nobody reads."""
    try:
        sys.stdout.flush()
    finally:
        os._exit(status)
