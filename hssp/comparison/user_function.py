"""A user's own method: finding it by name, sending it to a worker, and checking its answer."""

import importlib
import inspect
import os
import pickle
import reprlib
import sys
from collections.abc import Callable
from contextlib import ExitStack, suppress
from functools import cache
from operator import attrgetter
from types import ModuleType
from typing import Any, NamedTuple

import numpy as np

from hssp.comparison.fingerprint import Fingerprint
from hssp.errors import InputError
from hssp.hv.interruptible import front_of
from hssp.runtime.dtypes import Floats, Ints

Function = Callable[..., Any]


class Parcel(NamedTuple):
    """A function on its way to a worker, in two forms.

    `by_name` refers to the user's modules, and serves a worker that imports the same code.
    `by_value` holds that code, for a worker that lacks it or finds another version of it.
    """

    fingerprint: str
    by_name: bytes
    by_value: bytes


def find(module: str, name: str) -> Function:
    """Import a function from a module or a .py file. The current folder is searched last."""
    folder = os.getcwd()
    if module.endswith(".py"):
        folder, module = os.path.split(os.path.abspath(module.removesuffix(".py")))
    if folder not in sys.path:
        sys.path.append(folder)
    importlib.invalidate_caches()
    try:
        return attrgetter(name)(importlib.import_module(module))
    except (Exception, SystemExit) as error:
        raise InputError(f"cannot load the method {module}:{name}: {describe(error)}") from error


def pack(function: Any, label: str) -> Parcel:
    _check_signature(function, label)
    try:
        fingerprint = Fingerprint(function)
        by_name = by_value = _pickled(function, set())
    except Exception as error:
        raise InputError(
            f"the method {label} cannot be sent to a worker process ({describe(error)}); create "
            "such an object inside the function, or put the function in a module"
        ) from error
    # A module that holds a lock, say, can still be imported by the worker.
    with suppress(Exception):
        by_value = _pickled(function, fingerprint.modules)
    return Parcel(fingerprint.digest, by_name, by_value)


@cache
def unpack(parcel: Parcel) -> Function:
    with suppress(Exception):
        function = pickle.loads(parcel.by_name)
        if Fingerprint(function).digest == parcel.fingerprint:
            return function
    return pickle.loads(parcel.by_value)


def describe(error: BaseException) -> str:
    return f"{type(error).__name__}: {error}"


def as_rows(answer: Any, points: Floats, ref: Floats, k: int) -> Ints:
    """Return the rows of a function's answer in ascending order, or say what is wrong with it."""
    n = len(points)
    rows = _as_positions(answer, n)
    if len(outside := rows[(rows < 0) | (rows >= n)]):
        raise InputError(f"it returned the row {outside[0]}, but the rows are 0 to {n - 1}")
    distinct, counts = np.unique(rows.astype(np.int64), return_counts=True)
    if len(distinct) < len(rows):
        raise InputError(f"it returned the row {distinct[counts.argmax()]} more than once")
    # Fewer than k will do only where the front has no more.
    is_short = len(rows) < k and len(rows) < len(front_of(points[(points < ref).all(axis=1)]))
    if len(rows) > k or is_short:
        raise InputError(f"it returned {len(rows)} rows, but k is {k}")
    return distinct


def _as_positions(answer: Any, n: int) -> Ints:
    with suppress(TypeError, ValueError, RuntimeError):
        rows = np.asarray(answer)
        if rows.shape == (n,) and rows.dtype.kind == "b":
            return np.flatnonzero(rows)
        if rows.ndim == 1 and (rows.dtype.kind in "iu" or not len(rows)):
            return rows
    raise InputError(f"it returned {reprlib.repr(answer)}, which is not a list of row numbers")


def _check_signature(function: Any, label: str) -> None:
    try:
        inspect.signature(function).bind("points", "k", "ref", time_limit=1.0, seed=0)
    except ValueError:
        pass  # A compiled function may not tell its signature.
    except TypeError as error:
        raise InputError(
            f"the method {label} must be a function(points, k, ref, *, time_limit, seed): {error}"
        ) from None


def _pickled(function: Function, modules: set[ModuleType]) -> bytes:
    """Pickle a function, with the code of these modules in place of their names."""
    import cloudpickle

    with ExitStack() as undo:
        for module in modules:
            if module.__name__ not in cloudpickle.list_registry_pickle_by_value():
                cloudpickle.register_pickle_by_value(module)
                undo.callback(cloudpickle.unregister_pickle_by_value, module)
        return cloudpickle.dumps(function)
