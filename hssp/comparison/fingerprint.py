"""A digest of a user's function that changes with whatever can change its answers.

It covers the function's code, defaults and closure, and all that it names among its globals: data
by its value, the user's other functions, classes and modules in the same way, and a library by its
name and version. File names, line numbers and addresses stay out, so the digest is the same in the
next process. A file that the function reads when it is called is not seen.
"""

import dis
import hashlib
import importlib
import site
import sys
from collections.abc import Iterator
from contextlib import suppress
from functools import cache, partial
from importlib.util import find_spec
from pathlib import Path
from types import BuiltinFunctionType, CodeType, FunctionType, MethodType, ModuleType
from typing import Any

import numpy as np

_PLAIN = (type(None), bool, int, float, complex, str, bytes, type(...))


class Fingerprint:
    """`digest` stands for the function, and `modules` are the user's own that it draws on."""

    def __init__(self, function: Any) -> None:
        self.modules: set[ModuleType] = set()
        inner = function.func if isinstance(function, partial) else function
        self._home = _package(getattr(inner, "__module__", None) or "")
        # Each value is held, so that no later one gets its id.
        self._seen: dict[int, tuple[Any, bytes]] = {}
        self.digest = self._of(function).hex()

    def _of(self, value: Any) -> bytes:
        if type(value) in _PLAIN:
            return hashlib.sha256(ascii(value).encode()).digest()
        if id(value) not in self._seen:
            self._seen[id(value)] = value, b"cycle"
            digest = hashlib.sha256(type(value).__name__.encode())
            for part in self._parts(value):
                digest.update(self._of(part))
            self._seen[id(value)] = value, digest.digest()
        return self._seen[id(value)][1]

    def _parts(self, value: Any) -> Iterator[Any]:
        if type(value) in (list, tuple):
            yield from value
        elif type(value) is dict:
            yield from value.items()
        elif isinstance(value, set | frozenset):
            yield from sorted(map(self._of, value))
        elif type(value) is np.ndarray and not value.dtype.hasobject:
            yield from (str(value.dtype), value.shape, hashlib.sha256(value.tobytes()).digest())
        elif isinstance(value, CodeType):
            yield from (value.co_code, value.co_exceptiontable, value.co_consts, value.co_names)
            yield from (value.co_varnames, value.co_argcount, value.co_kwonlyargcount)
        elif isinstance(value, FunctionType):
            yield from self._function(value)
        elif isinstance(value, MethodType):
            yield from (value.__func__, value.__self__)
        elif isinstance(value, property):
            yield from (value.fget, value.fset)
        elif isinstance(value, type):
            yield from self._class(value)
        elif isinstance(value, ModuleType):
            yield _release(value.__name__)
        else:
            yield from _state(value)

    def _function(self, function: FunctionType) -> Iterator[Any]:
        for cell in function.__closure__ or ():
            with suppress(ValueError):  # The cell is empty.
                yield from self._named(cell.cell_contents, _names(function.__code__))
        module = function.__globals__.get("__name__", "")
        if not self._is_own(module):
            yield from (_release(module), function.__qualname__)
            return
        yield from (function.__code__, function.__defaults__, function.__kwdefaults__)
        names = _names(function.__code__)
        for name in _operands(function.__code__, "LOAD_GLOBAL", "LOAD_NAME"):
            if name in function.__globals__ and not name.startswith("__"):
                yield from self._named(function.__globals__[name], names)
        for name in _operands(function.__code__, "IMPORT_NAME"):
            package = function.__globals__.get("__package__")
            for imported in filter(None, (name, package and f"{package}.{name}".rstrip("."))):
                with suppress(Exception):  # A faulty import is for the run to report.
                    if self._is_own(imported):
                        yield from self._named(importlib.import_module(imported), names)

    def _named(self, value: Any, names: list[str], parents: tuple[Any, ...] = ()) -> Iterator[Any]:
        """Yield a value, or of one of the user's modules the attributes with these names."""
        if not isinstance(value, ModuleType) or not self._is_own(value.__name__):
            yield value
        elif value not in parents:
            for name in names:
                if name in vars(value) and not name.startswith("__"):
                    yield from self._named(vars(value)[name], names, (*parents, value))

    def _class(self, kind: type) -> Iterator[Any]:
        yield kind.__qualname__
        if not self._is_own(kind.__module__):
            yield _release(kind.__module__)
            return
        yield kind.__bases__
        for name, member in sorted(vars(kind).items()):
            if not name.startswith("__") or isinstance(member, FunctionType):
                yield name, member

    def _is_own(self, name: str) -> bool:
        """Tell whether a module is the function's own package, or else is not installed."""
        package = _package(name)
        if package == "hssp" or (package != self._home and _is_installed(package)):
            return False
        if name in sys.modules:
            self.modules.add(sys.modules[name])
        return True


def _state(value: Any) -> Iterator[Any]:
    """Yield what pickling would keep of an object, or the function that it only wraps."""
    wrapped = getattr(value, "__dict__", {}).get("__wrapped__", getattr(value, "__func__", None))
    if wrapped is not None:
        yield wrapped
    elif isinstance(value, BuiltinFunctionType) and isinstance(value.__self__, ModuleType):
        yield from (value.__self__, value.__name__)
    else:
        with suppress(Exception):  # Of a lock or an open file, only the type counts.
            reduced = value.__reduce_ex__(4)
            for part in [reduced] if isinstance(reduced, str) else reduced:
                yield list(part) if isinstance(part, Iterator) else part


def _codes(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _codes(constant)


def _names(code: CodeType) -> list[str]:
    return sorted({name for inner in _codes(code) for name in inner.co_names})


def _operands(code: CodeType, *operations: str) -> list[str]:
    steps = (step for inner in _codes(code) for step in dis.get_instructions(inner))
    return sorted({step.argval for step in steps if step.opname in operations})


def _package(module: str) -> str:
    return module.partition(".")[0]


def _release(module: str) -> tuple[str, str]:
    return module, str(getattr(sys.modules.get(_package(module)), "__version__", ""))


@cache
def _is_installed(package: str) -> bool:
    if package in sys.stdlib_module_names:
        return True
    spec = None
    with suppress(ImportError, ValueError):
        spec = None if package == "__main__" else find_spec(package)
    if spec is None:
        return False
    place = spec.origin or next(iter(spec.submodule_search_locations or ()), "")
    folders = [*site.getsitepackages(), site.getusersitepackages()]
    return any(Path(place).is_relative_to(folder) for folder in folders)
