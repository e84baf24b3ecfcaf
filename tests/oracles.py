"""Slow, plain answers that share no code with the package, and inputs to ask them about."""

import itertools
import math
from fractions import Fraction

import moocore
import numpy as np
from hypothesis import strategies as st


def _sides(points, ref, maximize):
    """Return the exact sides of each row's box, or None for a row that has no box."""
    points = np.asarray(points, float)
    d = points.shape[1]
    signs = np.where(np.broadcast_to(maximize, d), -1, 1).tolist()
    corner = [Fraction(value) for value in np.broadcast_to(ref, d).tolist()]
    boxes = []
    for row in points.tolist():
        box = None
        if all(map(math.isfinite, row)):
            box = tuple(s * (r - Fraction(v)) for s, r, v in zip(signs, corner, row, strict=True))
        boxes.append(box if box and min(box) > 0 else None)
    return boxes


def _union(boxes):
    """Measure boxes anchored at the origin, as the sum of what each adds to those before it."""
    kept = []
    for box in sorted(set(boxes), reverse=True):
        if not any(all(a >= b for a, b in zip(other, box, strict=True)) for other in kept):
            kept.append(box)
    return sum(
        math.prod(box) - _union([tuple(map(min, box, other)) for other in kept[:i]])
        for i, box in enumerate(kept)
    )


def exact_volume(points, ref, maximize=False):
    """Return the hypervolume as a Fraction."""
    if not len(points):
        return Fraction(0)
    return Fraction(_union([box for box in _sides(points, ref, maximize) if box]))


def exact_optimum(points, k, ref, maximize=False):
    """Return the best volume of k rows as a Fraction, by enumeration. For up to about 10 rows."""
    boxes = sorted({box for box in _sides(points, ref, maximize) if box})
    return Fraction(max(map(_union, itertools.combinations(boxes, min(k, len(boxes))))))


def float_optimum(points, k, ref):
    """Return the best volume of k rows, by enumeration with moocore. For up to about 18 rows."""
    subsets = itertools.combinations(range(len(points)), k)
    return max(moocore.hypervolume(points[list(rows)], ref=ref) for rows in subsets)


def front(n, d, seed=0, power=2.0):
    """Return n points of the unit sphere of the given norm: 1 is linear, 2 concave."""
    points = np.random.default_rng(seed).gamma(1 / power, size=(n, d)) ** (1 / power)
    return points / np.linalg.norm(points, ord=power, axis=1, keepdims=True)


@st.composite
def awkward_instances(draw, d, most=9):
    """Draw (points, k, ref, maximize): ties, repeats, dominated rows, senses and wild scales."""
    rng = np.random.default_rng(draw(st.integers(0, 2**32)))
    n = int(rng.integers(max(most - 3, 4), most + 1))
    kind = draw(st.sampled_from(["front", "lattice", "cloud", "wide", "near-ties"]))
    sides = 1.1 - front(n, d, rng, power=rng.choice([0.5, 1, 2]))
    if kind in ("lattice", "near-ties"):
        sides = 1.0 + rng.multinomial(6, np.ones(d) / d, size=n)
    if kind == "near-ties":
        sides *= 1 + 10.0 ** rng.integers(-15, -5) * rng.random((n, d))
    if kind == "cloud":
        sides = rng.integers(0, 6, (n, d)).astype(float)
    if kind == "wide":
        powers = rng.uniform(-15, 15, (n, d)) * rng.choice([0.1, 1])
        sides = 10 ** (powers - powers.mean(axis=1, keepdims=True) + rng.random((n, 1)) / d)
    if draw(st.booleans()):
        sides[0], sides[1] = sides[2], sides[3] * 0.75
    offset = 0.0 if kind == "wide" else draw(st.sampled_from([0.0, -3.0, 1e6]))
    scales = 10.0 ** rng.integers(-12, 13, d) if draw(st.booleans()) else np.ones(d)
    maximize = rng.random(d) < 0.5
    scales = np.where(maximize, -scales, scales)
    points = (offset - rng.permutation(sides)) * scales
    return points, int(rng.integers(1, n - 1)), offset * scales, maximize.tolist()
