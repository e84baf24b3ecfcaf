"""Scaling each objective by a power of two, which is exact, so that no product overflows."""

import math

import numpy as np

from hssp.errors import InputError
from hssp.runtime.dtypes import Floats, Ints
from hssp.runtime.jit import kernel

#: No product of sides may pass this power of two. That leaves room to sum 2^63 of them, and keeps
#: what a product loses by underflow on the way far below the rounding of the largest box.
WIDEST_PRODUCT = 960

_ROWS_IN_CACHE = 512


def longest_side(d: int) -> float:
    """Return how long a side may be, and how short its inverse, without need of scaling."""
    return 2.0 ** (WIDEST_PRODUCT / d)


def balancing_exponents(offsets: Floats, spans: Floats) -> Ints:
    """Return the powers of two that give all objectives like spans, and the largest box volume 1.

    `offsets` are the points less the reference point, and `spans` each objective's longest side.
    The largest box has a volume of 1/2 to 1 times ``2 ** exponents.sum()``.
    """
    if not np.isfinite(spans).all():
        raise InputError(f"column {spans.argmax()} lies further from ref than float64 can hold")
    exponents, d = np.frexp(spans)[1].astype(np.int64), len(spans)
    if not len(offsets):
        return exponents
    excess = int(exponents.sum()) - _largest_box_exponent(offsets)
    if excess - excess // d > WIDEST_PRODUCT:
        raise too_wide()
    return exponents - (excess + np.arange(d)) // d


def too_wide() -> InputError:
    return InputError(
        "products of the distances to ref are past the range of float64; rescale the objectives"
    )


def out_of_range(exponent: float) -> InputError:
    """Return the error for a volume of about ``2 ** exponent``."""
    return InputError(
        f"the volume, about 1e{exponent * math.log10(2):+.0f}, is past the range of float64; "
        "rescale the objectives"
    )


@kernel(allocates=False)
def _largest_box_exponent(offsets: Floats) -> int:
    """Return the binary exponent of the largest box's volume, even where that volume overflows."""
    largest = -(2**62)
    for row in range(len(offsets)):
        product, exponent = 1.0, 0
        for j in range(offsets.shape[1]):
            side = -offsets[row, j]
            if not (1e-100 < side < 1e100 and 1e-100 < product < 1e100):
                side, of_side = math.frexp(side)
                product, of_product = math.frexp(product)
                exponent += of_side + of_product
            product *= side
        largest = max(largest, exponent + math.frexp(product)[1])
    return largest


@kernel(allocates=False)
def rescale(points: Floats, exponents: Ints, ceiling: Floats) -> None:
    """Divide by ``2 ** exponents`` in place. No point may round to above `ceiling`."""
    for start in range(0, len(points), _ROWS_IN_CACHE):
        for j in range(points.shape[1]):
            # Two factors, since one power of two can overflow where the product does not.
            half = exponents[j] // 2
            first, second = math.ldexp(1.0, -half), math.ldexp(1.0, half - exponents[j])
            for row in range(start, min(start + _ROWS_IN_CACHE, len(points))):
                points[row, j] = min(points[row, j] * first * second, ceiling[j])
