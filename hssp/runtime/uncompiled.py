"""Running a kernel's own code as plain Python, with the results that machine code would give."""

import functools
import math
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from types import CellType, FunctionType, ModuleType, SimpleNamespace
from typing import Any

import numpy as np

from hssp.runtime.fingerprint import in_library, names_in
from hssp.runtime.stop_flag import Flag, is_flag

# Copying more than this, to be able to undo a call, is itself the mark of a large job.
_MAX_BYTES = 16 << 20


class NeedsCompilingError(Exception):
    """The call cannot be finished uncompiled. Its arguments are as they were."""


class _Limits(threading.local):
    deadline = longest_loop = math.inf


_limits = _Limits()
_python_versions: dict[Any, Any] = {}
_translating = threading.RLock()


def as_python(function: Callable[..., Any]) -> Callable[..., Any]:
    """Make a kernel that is never compiled."""

    @functools.wraps(function)
    def kernel(*arguments: Any, **keywords: Any) -> Any:
        named = {name: _as_argument(value) for name, value in keywords.items()}
        with np.errstate(all="ignore"):
            return _as_result(_python_version(kernel)(*map(_as_argument, arguments), **named))

    kernel.py_func = function  # type: ignore[attr-defined]
    return kernel


def attempt(kernel: Any, arguments: tuple[Any, ...], seconds: float, longest_loop: float) -> Any:
    """Run a kernel uncompiled, or undo what it did and raise `NeedsCompilingError`.

    That happens after `seconds`, at a `range` longer than `longest_loop`, and wherever Python
    objects to what machine code allows. An overflow counts as that, since NumPy adds narrow
    integers as they are and numba widens them.
    """
    if seconds <= 0:
        raise NeedsCompilingError("no time")
    saved = _copies(arguments)
    _limits.deadline, _limits.longest_loop = time.perf_counter() + seconds, longest_loop
    try:
        with np.errstate(all="ignore", over="raise"):
            return _as_result(_python_version(kernel)(*map(_as_argument, arguments)))
    except BaseException as error:
        for array, copy in saved:
            if array.tobytes() != copy.tobytes():
                array[...] = copy
        if isinstance(error, Exception):
            raise NeedsCompilingError(repr(error)) from error
        raise
    finally:
        _limits.deadline = _limits.longest_loop = math.inf


def read_flag(stop: Flag) -> int:
    """Stand in for a kernel's look at its flag. Like the start of a loop, it may end an attempt."""
    if time.perf_counter() > _limits.deadline:
        raise TimeoutError
    return stop[0]


def _copies(arguments: tuple[Any, ...]) -> list[tuple[Any, Any]]:
    arrays = list(_arrays_in(arguments))
    if sum(array.nbytes for array in arrays) > _MAX_BYTES:
        raise NeedsCompilingError("large arrays")
    if any(array.dtype == np.float32 for array in arrays):
        raise NeedsCompilingError("NumPy and numba mix float32 with float64 by different rules")
    # A flag that another thread raises meanwhile must stay raised.
    return [(one, one.copy()) for one in arrays if one.flags.writeable and not is_flag(one)]


def _arrays_in(value: Any) -> Iterator[Any]:
    if isinstance(value, tuple):
        for item in value:
            yield from _arrays_in(item)
    elif isinstance(value, np.ndarray | np.void):
        yield np.asarray(value)
    elif isinstance(value, list | set | dict):
        raise NeedsCompilingError("a container that cannot be restored")


def _as_argument(value: Any) -> Any:
    # NumPy's floats divide by zero as machine code does.
    return np.float64(value) if type(value) is float else _python_version(value)


def _as_result(value: Any) -> Any:
    if isinstance(value, tuple | list):
        return getattr(value, "_make", type(value))(map(_as_result, value))
    return value.item() if isinstance(value, np.number | np.bool_) else value


def _python_version(value: Any, names: frozenset[str] = frozenset()) -> Any:
    """Return what stands for a value in uncompiled code that uses these names."""
    if value is math:
        return _MATH
    if isinstance(value, ModuleType):
        if in_library(value.__name__):
            return value
        return SimpleNamespace(**_scope(vars(value), names))
    if hasattr(value, "stand_in"):
        return value.stand_in
    if not hasattr(value, "py_func"):
        return value
    with _translating:
        if value not in _python_versions:
            function, scope = value.py_func, {"range": _range}
            names = frozenset(names_in(function.__code__))
            cells = tuple(CellType() for _ in function.__closure__ or ())
            # It is entered before its scope is filled, as it may call itself.
            _python_versions[value] = FunctionType(
                function.__code__, scope, None, function.__defaults__, cells
            )
            scope.update(_scope(function.__globals__, names))
            for cell, original in zip(cells, function.__closure__ or (), strict=True):
                cell.cell_contents = _python_version(original.cell_contents, names)
        return _python_versions[value]


def _scope(original: dict[str, Any], names: frozenset[str]) -> dict[str, Any]:
    return {
        name: _python_version(original[name], names - {name}) for name in names if name in original
    }


def _range(*bounds: int) -> range:
    steps = range(*bounds)
    if len(steps) > _limits.longest_loop or time.perf_counter() > _limits.deadline:
        raise TimeoutError
    return steps


def _without_errors(function: Callable[[float], float], ieee: Any) -> Callable[[float], float]:
    """Make a function of `math` return an infinity or NaN outside its range, as C's does."""

    def total(x: float) -> float:
        with suppress(ValueError, OverflowError):
            return np.float64(function(x))
        return ieee(np.float64(x))

    return total


_MATH = SimpleNamespace(
    **vars(math)
    | {
        name: _without_errors(getattr(math, name), getattr(np, name))
        for name in ("exp", "expm1", "log", "log1p", "log2", "sqrt")
    }
    | {"ldexp": lambda x, exponent: np.ldexp(np.float64(x), exponent)}
)
