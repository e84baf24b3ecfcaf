"""One row of the table of methods."""

from __future__ import annotations

import numbers
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import partial
from importlib import import_module
from typing import Any

from hssp.errors import InputError


@dataclass(frozen=True)
class Option:
    """A method's option: what it does and its default, and which values it takes."""

    help: str
    takes: str
    accepts: Callable[[Any], bool]


def one_of(help: str, *choices: str) -> Option:
    takes = "one of " + ", ".join(choices)
    return Option(help, takes, lambda value: isinstance(value, str) and value in choices)


def switch(help: str) -> Option:
    return Option(help, "true or false", lambda value: isinstance(value, bool))


def whole_number(help: str, minimum: int = 0) -> Option:
    return Option(
        help,
        f"a whole number of at least {minimum}",
        lambda value: _is(value, numbers.Integral) and minimum <= value < 2**63,
    )


def fraction(help: str) -> Option:
    return Option(
        help, "a number above 0 and below 1", lambda v: _is(v, numbers.Real) and 0 < v < 1
    )


def _is(value: Any, kind: type) -> bool:
    return isinstance(value, kind) and not isinstance(value, bool)


#: Every method takes this. It is listed for those that gain most from it.
THREADS = whole_number(
    "the most threads that compute at once; default the cores, up to 8", minimum=1
)


@dataclass(frozen=True)
class Method:
    """A selection method.

    `function` is ``"module:name"`` of a ``(problem, budget, **options) -> Selection``, imported
    at its first use. `only_d` is the one number of objectives that it serves, if there is one.
    `also_d` is a second number, at which it reaches less far and for which it is not listed.
    `listed_d` is the one that it is listed for, where it serves the others only for some k.
    `keeps` says that it honours `Problem.kept`. `constrained` names the function that takes the
    place of `function` under `Problem.limits`, if the method can take those.

    `for_each` names a ``(problem, ks, budget, **options) -> list[Selection]``, which serves the
    first of many ascending sizes from one run. `resumes` says that the method gains from a subset
    of a nearby size as its start, and from a second turn. `warms_up` says that it has several
    kernels that are slow to compile. `max_brief_points` has, by the number of objectives, the most
    points on which none of them takes 0.2 s. `params` is a record of parameters to replace its own.
    """

    name: str
    function: str
    summary: str
    exact: bool
    complexity: str
    source: str
    guarantee: str = "optimal"
    only_d: int | None = None
    also_d: int | None = None
    listed_d: int | None = None
    keeps: bool = False
    constrained: str | None = None
    options: Mapping[str, Option] = field(default_factory=dict)
    for_each: str | None = None
    resumes: bool = False
    warms_up: bool = False
    max_brief_points: Mapping[int, int] = field(default_factory=dict)
    params: object = None

    def load(self, function: str | None = None) -> Callable[..., Any]:
        module, name = (function or self.function).split(":")
        loaded = getattr(import_module(module), name)
        return loaded if self.params is None else partial(loaded, params=self.params)

    def serves(self, d: int) -> bool:
        return self.only_d in (None, d) or d == self.also_d

    def check(self, d: int, options: Mapping[str, Any]) -> None:
        """Refuse a number of objectives or an option that the method does not take."""
        if not self.serves(d):
            served = f"{self.only_d} or {self.also_d}" if self.also_d else self.only_d
            raise InputError(
                f"method {self.name!r} needs {served} objectives but the points have {d}; "
                "'auto' takes any number"
            )
        for name, value in options.items():
            option = THREADS if name == "threads" else self.options.get(name)
            if option is None:
                known = f"its options are {', '.join(self.options)}"
                raise InputError(
                    f"method {self.name!r} has no option {name!r}; "
                    + (known if self.options else "it takes no options")
                )
            if not option.accepts(value):
                raise InputError(f"option {name} must be {option.takes}, not {value!r}")

    def check_keeping(self, options: Mapping[str, Any]) -> None:
        """Refuse kept rows, unless the method honours them."""
        if not self.keeps:
            others = "'auto' and 'branch-and-cut'" if self.exact else "'local-search' and 'auto'"
            raise InputError(f"method {self.name!r} cannot keep rows; {others} can")
        if (algorithm := options.get("algorithm", "auto")) != "auto":
            raise InputError(
                f"the algorithm {algorithm!r} of {self.name!r} cannot keep rows; 'auto' can"
            )

    def check_start(self) -> None:
        """Refuse rows to start from, unless the method is exact or a search from a start."""
        if not self.exact and "start" not in self.options:
            raise InputError(
                f"method {self.name!r} cannot start from given rows; 'auto', 'local-search' and "
                "the exact methods can"
            )

    def describe(self) -> dict[str, Any]:
        return {
            "summary": self.summary,
            "exact": self.exact,
            "dimensions": str(self.only_d or self.listed_d or "any"),
            "guarantee": self.guarantee,
            "complexity": self.complexity,
            "source": self.source,
            "options": {name: f"{o.help} ({o.takes})" for name, o in self.options.items()},
        }
