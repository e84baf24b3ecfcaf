"""What a solve gives back, while it runs and when it ends."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, fields
from enum import StrEnum
from typing import TYPE_CHECKING, Any, Self

import numpy as np

from hssp.runtime.dtypes import Floats, Ints

#: The version of the layout of `Result.to_dict`.
FORMAT_VERSION = 1

#: Past this certified gap, a likely one is worth its time.
WIDE_GAP = 0.01

_MAX_USES_SHOWN = 40


class Status(StrEnum):
    OPTIMAL = "optimal"
    FEASIBLE = "feasible"
    TIME_LIMIT = "time_limit"
    INTERRUPTED = "interrupted"


def relative_gap(value: float, bound: float) -> float:
    if bound == math.inf:
        return 1.0
    return (bound - value) / bound if bound > 0 else 0.0


@dataclass(frozen=True)
class Progress:
    """A progress event: the best volume and bound after `runtime` seconds and `nodes` nodes.

    The volume is an estimate where `hypervolume_error` is not 0. `indices` are the ascending rows
    of the best subset, which may not be written to, or None if there is no subset yet.
    """

    hypervolume: float
    upper_bound: float
    gap: float
    nodes: int
    runtime: float
    hypervolume_error: float = 0.0
    indices: Ints | None = field(default=None, compare=False)


@dataclass(frozen=True, eq=False)
class Result:
    """A subset, its volume, and a certificate of how far from the best it can be.

    Attributes
    ----------
    indices
        min(k, n) distinct row positions of the input, ascending. Under constraints there may be
        fewer.
    points
        Those rows, in the caller's units.
    hypervolume
        Their volume. It is exact unless `hypervolume_error` says otherwise.
    upper_bound
        No subset of this size has more volume. This is certain: nothing sampled enters it.
    gap
        ``(upper_bound - hypervolume) / upper_bound``, or 0 where both are 0.
    status
        ``"optimal"`` (proved to a gap of 1e-9), ``"feasible"``, ``"time_limit"`` or
        ``"interrupted"``.
    method
        The method that chose the rows, or that proved them optimal. It is never ``"auto"``. It is
        ``"sampled"`` if a stopped method left rows to be completed, ``"evenly-spread"`` if there
        was no time to choose most of the rows, and ``"start"`` if the rows of ``start`` were
        neither improved nor proved.
    ref
        The reference point used.
    runtime
        Seconds, without those spent compiling.
    stats
        The method's counters. ``"completed"`` counts the rows that were chosen on rays after the
        method was stopped, and ``"padded"`` those that only fill the subset up to k.
        ``"kept"`` lists the rows of ``keep``, and ``"outside"`` any selected rows that are not
        strictly better than the reference point. ``"excluded"`` lists the excluded rows, and
        ``"constraints"`` lists the ``name``, the ``use`` and the limits of each total and group.
    hypervolume_error
        0 where `hypervolume` is exact. Otherwise that is an estimate, and the true volume is
        within this much of it with 99.9% confidence. Such a result is never ``"optimal"``.
    likely_gap
        The subset is within this share of the optimum with 99% confidence. It is at most `gap`,
        and equals it where nothing was sampled.

    Notes
    -----
    It is frozen, and takes O(kd) memory. It pickles, and `to_dict` gives it as JSON data.

    References
    ----------
    The likely gap follows Mak, Morton and Wood (1999).

    Examples
    --------
    >>> import hssp
    >>> result = hssp.solve([[1, 4], [2, 2], [3, 1]], k=2, ref=5)
    >>> result.indices.tolist(), result.hypervolume, result.hypervolume_error
    ([1, 2], 11.0, 0.0)
    """

    indices: Ints
    points: Floats
    hypervolume: float
    upper_bound: float
    gap: float
    status: Status
    method: str
    ref: Floats
    runtime: float
    stats: dict[str, Any]
    hypervolume_error: float = 0.0
    likely_gap: float = math.inf

    def __post_init__(self) -> None:
        object.__setattr__(self, "likely_gap", min(self.likely_gap, self.gap))

    @classmethod
    def _deferred(cls, rest: Callable[[], dict[str, Any]], **known: Any) -> Self:
        """Make a result whose other fields are built at first use, for a curve of many sizes."""
        result = cls.__new__(cls)
        result.__dict__.update(known, _rest=rest)
        return result

    if not TYPE_CHECKING:  # It would hide misspelt names from a type checker.

        def __getattr__(self, name: str) -> Any:
            if name in self.__dataclass_fields__ and (rest := self.__dict__.get("_rest")):
                self.__dict__.update(rest(), _rest=None)
            return object.__getattribute__(self, name)

    def __getstate__(self) -> dict[str, Any]:
        return {one.name: getattr(self, one.name) for one in fields(self)}

    def __setstate__(self, state: dict[str, Any]) -> None:
        # The first pickles lack the last two fields.
        self.__dict__.update(state)
        self.__post_init__()

    def to_dict(self) -> dict[str, Any]:
        """Return the fields and ``format_version`` as strict JSON data. Infinity becomes text."""
        return _as_dict(self)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Result) and self.to_dict() == other.to_dict()

    def __str__(self) -> str:
        lines = {
            "status": self.status,
            "hypervolume": volume_text(self.hypervolume, self.hypervolume_error),
            "upper bound": f"{self.upper_bound:.12g}",
            "gap": "at most 1e-9" if self.status == Status.OPTIMAL else gap_text(self),
        }
        if "least_k" in self.stats:
            least = self.stats["least_k"]
            count = "the fewest" if least == len(self.indices) else f"at least {least} are needed"
            lines["share"] = f"{100 * self.stats['share']:.6g}% of the whole volume; {count}"
        if excluded := len(self.stats.get("excluded", ())):
            lines["excluded"] = f"{excluded} row{'s' * (excluded > 1)}"
        if uses := self.stats.get("constraints"):
            shown = [use_text(use) for use in uses[:_MAX_USES_SHOWN]]
            shown += [f"... and {len(uses) - len(shown)} more"] * (len(uses) > len(shown))
            lines["constraints"] = f"\n{'':<13}".join(shown)
        if outside := self.stats.get("outside"):
            lines["outside ref"] = f"{rows_text(outside)}, selected without adding volume"
        return _summary(self, lines)


@dataclass(frozen=True, eq=False)
class Discarded:
    """Rows to drop, the volume that this loses, and a certificate of how much less it could be.

    Attributes
    ----------
    indices, points
        The positions of the rows, ascending, and the rows in the caller's units.
    loss
        The volume that they cover and the remaining rows do not.
    lower_bound
        No choice of so many rows loses less. This is certain.
    gap
        ``(loss - lower_bound) / loss``, or 0 where nothing is lost.
    status, method, ref, runtime, stats
        As in `Result`.
    loss_error
        0 where `loss` is exact. Otherwise the true loss is within this much of it.
    """

    indices: Ints
    points: Floats
    loss: float
    lower_bound: float
    gap: float
    status: Status
    method: str
    ref: Floats
    runtime: float
    stats: dict[str, Any]
    loss_error: float = 0.0

    def to_dict(self) -> dict[str, Any]:
        """Return the fields and ``format_version`` as strict JSON data."""
        return _as_dict(self)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Discarded) and self.to_dict() == other.to_dict()

    def __str__(self) -> str:
        lines = {
            "status": self.status,
            "loss": volume_text(self.loss, self.loss_error),
            "lower bound": f"{self.lower_bound:.12g}",
            "gap": "at most 1e-9" if self.status == Status.OPTIMAL else f"{100 * self.gap:.3g}%",
        }
        return _summary(self, lines, "drop ")


def _as_dict(result: Result | Discarded) -> dict[str, Any]:
    values = {one.name: _plain(getattr(result, one.name)) for one in fields(result)}
    return {"format_version": FORMAT_VERSION, **values}


def _summary(result: Result | Discarded, lines: dict[str, str], verb: str = "") -> str:
    count = len(result.indices)
    shown = " ".join(map(str, result.indices[:100]))
    more = f" ... ({count - 100} more)" if count > 100 else ""
    lines = lines | {
        "method": f"{result.method}, {result.runtime:.3g} s",
        "ref": " ".join(f"{value:.12g}" for value in result.ref),
        f"{verb}{count} row{'' if count == 1 else 's'}": shown + more,
    }
    return "\n".join(f"{name:<12} {value}" for name, value in lines.items())


def rows_text(rows: Sequence[int]) -> str:
    """Name the first few of some rows."""
    more = f" and {len(rows) - 10} more" * (len(rows) > 10)
    return f"row{'s' * (len(rows) > 1)} {', '.join(map(str, rows[:10]))}{more}"


def use_text(use: dict[str, Any]) -> str:
    """Write an entry of ``stats["constraints"]``: what the subset uses, against the limits."""
    sides = [side for side in ("at_least", "at_most") if side in use]
    limits = " and ".join(f"{side.replace('_', ' ')} {use[side]:.12g}" for side in sides)
    name = "".join(letter if letter.isprintable() else " " for letter in use["name"])
    return f"{name}: {use['use']:.12g} ({limits})"


def volume_text(value: float, error: float, digits: int = 12) -> str:
    """Write a volume so that an estimate cannot pass for an exact one."""
    return f"{value:.6g} +/- {error:.2g} (estimated)" if error else f"{value:.{digits}g}"


def gap_text(result: Result, digits: int = 3) -> str:
    """Write the certified gap, and the likely one if it is much smaller."""
    certified = f"{100 * result.gap:.{digits}g}%"
    if result.likely_gap >= 0.7 * result.gap:
        return certified
    return f"{certified} (likely at most {100 * result.likely_gap:.2g}%)"


def _plain(value: Any) -> Any:
    if isinstance(value, np.ndarray) and np.isfinite(value).all():
        return value.tolist()
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, dict):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if isinstance(value, Status) or (isinstance(value, float) and not math.isfinite(value)):
        return str(value)
    return value
