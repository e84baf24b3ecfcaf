"""Checking what a manifest's entry claims against the entry's own points."""

from decimal import Decimal

from hssp import hv
from hssp.arguments.arrays import Checked
from hssp.errors import InputError
from hssp.instances.manifest import Entry
from hssp.tolerances import OPTIMAL_GAP

# A claim with few digits may be off by its rounding, but by no more than this share.
_MAX_ROUNDING = 1e-5
# A subset that takes more steps than this to measure is checked by an estimate.
_MAX_STEPS = 1e9
# Twice the error bar of 99.9% is passed by chance about once in 10^10 times.
_ERROR_BARS = 2


def verify(entry: Entry, checked: Checked) -> None:
    """Refuse an entry whose subset does not have its volume, or passes its bound."""
    rows, n = entry["indices"], len(checked.points)
    if not rows:
        return
    if not all(type(row) is int and 0 <= row < n for row in rows) or len(set(rows)) < len(rows):
        raise InputError(f"its indices must be distinct rows from 0 to {n - 1}")
    if len(rows) > entry["k"]:
        raise InputError(f"it has {len(rows)} indices, but k is {entry['k']}")
    volume, error = _measured(checked, rows)
    claimed, bound = entry["hypervolume"], entry["upper_bound"]
    errors = error + entry.get("hypervolume_error", 0.0)
    if not abs(volume - claimed) <= _ERROR_BARS * errors + _rounding(claimed):
        raise InputError(f"it claims the volume {claimed:.12g}, but its indices have {volume:.12g}")
    if is_above(volume, error, bound):
        raise InputError(f"it claims the bound {bound:.12g}, but its indices have {volume:.12g}")
    if entry["proved"] and is_above(bound - _rounding(bound), 0.0, claimed):
        raise InputError(
            f"it claims to be proved, but its bound {bound:.12g} is above its volume {claimed:.12g}"
        )


def is_above(volume: float, error: float, claim: float) -> bool:
    """Tell whether a volume exceeds a claim by more than its error and the claim's rounding."""
    return volume - _ERROR_BARS * error > claim + _rounding(claim)


def _rounding(claim: float) -> float:
    last_digit = Decimal(repr(claim)).as_tuple().exponent
    if not isinstance(last_digit, int):  # It is infinite, or not a number.
        return 0.0
    written = min(0.5 * 10.0**last_digit, _MAX_ROUNDING * abs(claim))
    return max(written, OPTIMAL_GAP * abs(claim))


def _measured(checked: Checked, rows: list[int]) -> tuple[float, float]:
    from hssp.hv.interruptible import steps

    subset = checked.points[rows]
    if steps(*subset.shape) <= _MAX_STEPS:
        return hv.hypervolume(subset, checked.ref), 0.0
    return hv.estimate(subset, checked.ref, tolerance=0.01)
