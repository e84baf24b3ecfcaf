"""The units that convert into each other, for a column that mixes them."""

from fractions import Fraction

_PREFIXES = {"n": -9, "µ": -6, "μ": -6, "u": -6, "m": -3, "c": -2, "": 0, "k": 3, "M": 6, "G": 9}


def _with_prefixes(base: str) -> dict[str, Fraction]:
    return {prefix + base: Fraction(10) ** power for prefix, power in _PREFIXES.items()}


def _powers(base: int, *units: str) -> dict[str, Fraction]:
    """Each of `units` is `base` times the one before it, and may have several spellings."""
    return {unit: Fraction(base) ** i for i, names in enumerate(units) for unit in names.split("|")}


# B is a billion beside M, and a byte beside MB.
_FAMILIES = [
    _powers(1000, "", "k|K", "M", "B|G|bn", "T"),
    _powers(1000, "B", "kB|KB", "MB", "GB", "TB") | _powers(1024, "B", "KiB", "MiB", "GiB", "TiB"),
    _with_prefixes("s") | _powers(60, "s|sec", "min|mins", "h|hr|hrs") | {"d": Fraction(86_400)},
    _with_prefixes("g") | {"t": Fraction(10**6)},
    *map(_with_prefixes, ("m", "W", "Wh", "Hz", "J", "V", "N", "Pa")),
]
CONVERTIBLE_UNITS = frozenset(unit for family in _FAMILIES for unit in family if unit)


def ratio(unit: str, target: str) -> Fraction | None:
    """Return how many of `target` one `unit` is, or None if they measure different things."""
    for family in _FAMILIES:
        if unit in family and target in family:
            return family[unit] / family[target]
    return None
