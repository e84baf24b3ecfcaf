"""The methods of a comparison: ours with their options, and the user's own functions."""

from collections.abc import Iterable, Mapping
from functools import partial
from importlib.util import find_spec
from os.path import isfile
from typing import Any, NamedTuple

from hssp.comparison import user_function
from hssp.comparison.user_function import Parcel
from hssp.errors import InputError
from hssp.io.settings import parse_setting
from hssp.solver import catalog

DEFAULT_METHODS = ("auto", "greedy", "greedy-decremental", "local-search", "eptas")

# Times would not compare between machines if a run took all their cores.
_THREADS_PER_RUN = 2


class Contender(NamedTuple):
    """One of our methods with its options, or a user's `function`. `label` names it in tables."""

    label: str
    method: str
    options: dict[str, Any]
    function: Parcel | None = None

    @property
    def identity(self) -> str:
        """What decides whether a stored run is this contender's. The label does not."""
        if self.function is not None:
            return self.function.fingerprint
        return _spelled(self.method, self.options)

    @property
    def threads(self) -> int:
        return self.options.get("threads") or _THREADS_PER_RUN


def contenders(methods: Any) -> list[Contender]:
    """Take one method, a list of them, or a mapping from labels to them.

    A method is a function, ``"name"``, ``"module:function"``, either text with ``":option=value"``
    after it, or a pair of one of those and its options. A mapping may also give a name its options.
    """
    if isinstance(methods, Mapping):
        found = [
            _contender((key, given)) if isinstance(given, Mapping) else _contender(given, str(key))
            for key, given in methods.items()
        ]
    elif isinstance(methods, str) or _is_pair(methods) or not isinstance(methods, Iterable):
        found = [_contender(methods)]
    else:
        found = [_contender(given) for given in methods]
    if not found:
        raise InputError("there are no methods to compare")
    chosen: dict[str, Contender] = {}
    for one in found:
        if chosen.setdefault(one.label, one).identity != one.identity:
            raise InputError(
                f"two methods are called {one.label}; name them by a dict, as in "
                '{"first": f, "second": g}'
            )
    return list(chosen.values())


def _is_pair(given: Any) -> bool:
    return isinstance(given, tuple | list) and len(given) == 2 and isinstance(given[1], Mapping)


def _contender(given: Any, label: str | None = None) -> Contender:
    method, options = (given[0], dict(given[1])) if _is_pair(given) else (given, {})
    if callable(method):
        inner = method.func if isinstance(method, partial) else method
        return _own(method, getattr(inner, "__name__", type(inner).__name__), options, label)
    if not isinstance(method, str):
        raise InputError(f"a method is a name, a function or a pair (name, options), not {given!r}")
    name, *settings = (part.strip() for part in method.split(":"))
    function = settings.pop(0) if settings and _names_function(name, settings[0]) else None
    options = dict(_option(setting, method) for setting in settings) | options
    if function is not None:
        return _own(user_function.find(name, function), f"{name}:{function}", options, label)
    row = catalog.find(name)
    # Whether it serves an instance's d is for that instance's row to say.
    row.check(row.only_d or 0, options)
    return Contender(label or _spelled(name, options), name, options)


def _own(function: Any, name: str, options: dict[str, Any], label: str | None) -> Contender:
    label = label or _spelled(name, options)
    if options and callable(function):
        function = partial(function, **options)
    return Contender(label, name, {}, user_function.pack(function, label))


def _names_function(first: str, second: str) -> bool:
    """Tell ``module:function`` from one of our methods with an option that lacks its value."""
    if not all(part.isidentifier() for part in second.split(".")):
        return False
    is_ours = first == "auto" or first in catalog.METHODS
    return not is_ours or isfile(f"{first}.py") or find_spec(first) is not None


def _option(setting: str, whole: str) -> tuple[str, Any]:
    if (option := parse_setting(setting)) is None:
        raise InputError(f"a method's options are written METHOD:NAME=VALUE, not {whole!r}")
    return option


def _spelled(name: str, options: dict[str, Any]) -> str:
    return ":".join([name, *(f"{option}={value}" for option, value in sorted(options.items()))])
