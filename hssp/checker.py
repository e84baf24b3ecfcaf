"""Check a certificate of the Hypervolume Subset Selection Problem: `python checker.py FILE`.

This file stands alone. It uses only the standard library, and it computes in whole numbers and
fractions. formulations/certificates.md in the hssp project states the format, and why a certificate
that passes is a proof.

A box is the tuple of a point's distances from the reference point, so larger is better. Every
argument below is about the subsets that would refute the certificate: those that have all kept
boxes and exactly `places` free ones, and cover more than `limit`.
"""

import gzip
import json
import math
import os
import sys
import zlib
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import groupby
from operator import ge
from typing import Any, NamedTuple

FORMAT_VERSION = 1
OPTIMAL_GAP = Fraction(1, 10**9)
MAX_BYTES = 1 << 28
MAX_TRIANGLES = 60_000_000
#: The most rows whose exact volume takes minutes at worst, by the number of objectives.
MAX_MEASURED = dict(enumerate([10**7, 10**7, 200_000, 4000, 1000, 400, 150, 90, 60, 45, 36, 30], 1))
MAX_MEASURED_BEYOND = 22

Box = tuple[int, ...]
#: The vertices a, b and c, and the loss.
Triangle = tuple[int, int, int, int]


class RejectedError(Exception):
    """The file is malformed, or does not prove its upper bound."""


class Verdict(NamedTuple):
    """What a certificate was found to prove. `optimal` means a `gap` of at most 1e-9."""

    hypervolume: float
    upper_bound: float
    gap: float
    optimal: bool

    def __str__(self) -> str:
        return (
            f"verified, {'optimal' if self.optimal else 'not proved optimal'}: hypervolume "
            f"{self.hypervolume:.12g}, upper bound {self.upper_bound:.12g}, gap {self.gap:.3g}"
        )


class Claim(NamedTuple):
    """The boxes in whole numbers, which are the sides times `scales`. Volumes scale likewise."""

    boxes: list[Box | None]
    scales: list[int]
    kept: list[Box]
    places: int
    limit: int

    def amount(self, value: Any) -> int:
        """Scale a volume from the file. Any price or dual gives a true bound, so it is floored."""
        return math.floor(Fraction(number(value)) * math.prod(self.scales))


def require(condition: object, reason: str) -> None:
    if not condition:
        raise RejectedError(reason)


def number(value: Any) -> float:
    require(type(value) in (int, float) and float(value) == value, f"{value!r:.30} is no float")
    require(math.isfinite(value), "a number is not finite")
    return float(value)


def whole(value: Any, low: int, high: int, name: str) -> int:
    require(type(value) is int and low <= value <= high, f"{name} {value!r:.30} is out of range")
    return int(value)


def load(path: str | os.PathLike[str]) -> Any:
    with open(path, "rb") as file:
        is_packed = file.peek(2)[:2] == b"\x1f\x8b"
        content = (gzip.GzipFile(fileobj=file) if is_packed else file).read(MAX_BYTES + 1)
    require(len(content) <= MAX_BYTES, f"it is larger than {MAX_BYTES >> 20} MB")

    def fields(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        require(len(dict(pairs)) == len(pairs), "a field is given twice")
        return dict(pairs)

    return json.loads(content, object_pairs_hook=fields)


def check_file(path: str | os.PathLike[str]) -> tuple[Any, Verdict]:
    """Return the file's content and what it proves, or raise `RejectedError`."""
    try:
        certificate = load(path)
        return certificate, check(certificate)
    except KeyError as error:
        raise RejectedError(f"it lacks the field {error}") from None
    except (EOFError, zlib.error, gzip.BadGzipFile, json.JSONDecodeError, UnicodeError) as error:
        raise RejectedError(f"it is cut off, or is not JSON ({error})") from None
    except (ArithmeticError, LookupError, RecursionError, TypeError, ValueError) as error:
        raise RejectedError(f"it is malformed ({error})") from None


def check(certificate: Any) -> Verdict:
    version, points = certificate["format_version"], certificate["points"]
    require(version == FORMAT_VERSION, f"this checker does not know the format {version!r:.30}")
    ref, senses = [number(one) for one in certificate["ref"]], certificate["maximize"]
    require(all(type(one) is bool for one in senses), "maximize must be true or false throughout")
    require(0 < len(ref) == len(senses), "ref and maximize must have one entry for each objective")
    k, n, d = whole(certificate["k"], 0, 10**18, "k"), len(points), len(ref)
    indices, keep, exclude = (
        {whole(row, 0, n - 1, "the row") for row in rows}
        for rows in (certificate["indices"], certificate["keep"], certificate["exclude"])
    )
    require(len(indices) == len(certificate["indices"]) <= k, "indices repeat, or are more than k")
    require(keep <= indices, "indices lack a kept row")
    require(not indices & exclude, "indices have an excluded row")

    def sides(row: int, kind: type) -> list[Any] | None:
        if points[row] is None or row in exclude:
            return None
        columns = zip(map(number, points[row]), ref, senses, strict=True)
        found = [kind(p) - kind(r) if up else kind(r) - kind(p) for p, r, up in columns]
        return found if min(found) > 0 else None

    chosen, scales = in_whole_numbers([sides(row, Fraction) for row in indices], d)
    value = Fraction(measured(filter(None, chosen), d), math.prod(scales))
    bound = Fraction(number(certificate["upper_bound"]))
    require(value <= bound, "the indices cover more than the upper bound")
    # The proof is about the sides as floats, each of which is at most 2^-53 of itself too short.
    boxes, scales = in_whole_numbers([sides(row, float) for row in range(n)], d)
    limit = math.floor(bound * math.prod(scales) / (1 + Fraction(1, 2**53)) ** d)
    kept = sorted({box for row in keep if (box := boxes[row])})
    check_proof(Claim(boxes, scales, kept, k - len(keep), limit), certificate["proof"])
    gap = (bound - value) / bound if bound else Fraction(0)
    return Verdict(float(value), float(bound), float(gap), gap <= OPTIMAL_GAP)


def in_whole_numbers(rows: list[list[Any] | None], d: int) -> tuple[list[Box | None], list[int]]:
    """Scale each objective by a power of two that makes its sides whole and at least 2^63."""
    ratios, scales = [row and [side.as_integer_ratio() for side in row] for row in rows], []
    for axis in range(d):
        column = [row[axis] for row in ratios if row] or [(1, 1)]
        scale = max(bottom for _, bottom in column)
        least = min(top * (scale // bottom) for top, bottom in column)
        scales.append(scale << max(64 - least.bit_length(), 0))
    return [
        tuple(top * (scale // bottom) for (top, bottom), scale in zip(row, scales, strict=True))
        if row else None
        for row in ratios
    ], scales  # fmt: skip


def check_proof(claim: Claim, proof: Any) -> None:
    """Rule out free boxes until too few are left, or until a bound reaches the limit."""
    d, kept = len(claim.scales), claim.kept
    free = set(filter(None, claim.boxes)).difference(kept) if claim.places else set()
    if d == 2 and "price" in proof:
        price = claim.amount(proof["price"])
        bound = best_path(free, kept, price) + price * claim.places
        return require(0 <= price and bound <= claim.limit, "the price does not prove the bound")
    free &= nondominated([*free, *kept])
    if len(free) <= claim.places:
        return require(measured([*free, *kept], d) <= claim.limit, "all rows cover more")
    extent = tuple(map(max, zip(*free, *kept, strict=True)))
    for cells in proof["cells"]:
        free = left_by_cells(claim, free, extent, iter(cells))
        if len(free) < claim.places:
            return None
    if len(free) > claim.places and d == 3 and "triangles" in proof:
        return TriangleProof(claim, free, proof["triangles"]).check(proof["triangles"])
    is_measurable = len(free) == claim.places or d == 3
    is_proved = is_measurable and measured([*free, *kept], d) <= claim.limit
    return require(is_proved, "the proof does not reach the upper bound")


def nondominated(boxes: list[Box]) -> set[Box]:
    """Return those of the distinct boxes that no other holds. Bits stand for possible holders."""
    boxes, holders, batch = sorted(boxes, reverse=True), list[Box](), 4096
    for first in range(0, len(boxes), batch):
        both = holders + boxes[first : first + batch]
        covering = [-1] * len(both)
        for axis in range(len(both[0])):
            seen, sides = 0, [box[axis] for box in both]
            order = sorted(range(len(both)), key=sides.__getitem__, reverse=True)
            for _, group in groupby(order, sides.__getitem__):
                tied = list(group)
                seen |= sum(1 << i for i in tied)
                for i in tied:
                    covering[i] &= seen if i >= len(holders) else 0
        holders += [both[i] for i in range(len(holders), len(both)) if covering[i] == 1 << i]
    return set(holders)


def measured(boxes: Iterable[Box], d: int) -> int:
    distinct = set(boxes)
    most = MAX_MEASURED.get(d, MAX_MEASURED_BEYOND)
    require(len(distinct) <= most, f"the volume of more than {most} rows is out of reach")
    return volume(distinct) if d > 1 else max(distinct, default=(0,))[0]


def volume(boxes: Iterable[Box]) -> int:
    """Sum, from the tallest box down, its height times what its base adds to those before it."""
    total, stairs, bases = 0, Staircase(0, 0), list[Box]()
    for *sides, height in sorted(boxes, key=lambda box: box[::-1], reverse=True):
        base = tuple(sides)
        if len(base) <= 2:
            total += height * stairs.add(base[0], base[1] if len(base) == 2 else 1)
        elif not any(all(map(ge, other, base)) for other in bases):
            overlaps = {tuple(map(min, other, base)) for other in bases}
            total += height * (math.prod(base) - volume(overlaps))
            bases = [other for other in bases if not all(map(ge, base, other))] + [base]
    return total


class Staircase:
    """A union of rectangles with a common lowest corner. Its steps rise in x and fall in y."""

    def __init__(self, x: int, y: int) -> None:
        self.xs: list[Any] = [x, math.inf]
        self.ys: list[Any] = [math.inf, y]

    def add(self, x: int, y: int) -> int:
        """Add the rectangle that reaches up to (x, y), and return the area that is new."""
        xs, ys = self.xs, self.ys
        right = bisect_left(xs, x, 1)
        if ys[right] >= y:
            return 0
        left, area = right - 1, (x - xs[right - 1]) * (y - ys[right])
        while ys[left] <= y:
            area += (xs[left] - xs[left - 1]) * (y - ys[left])
            left -= 1
        xs[left + 1 : right], ys[left + 1 : right] = [x], [y]
        return area


def best_path(free: set[Box], kept: list[Box], price: int) -> int:
    """Return the most area that any subset covers, less the price for each of its free boxes."""
    hull = [(0, 0)]  # The width and the value of the paths that may be worth going on with.
    for x, y in sorted([*free, *kept]):
        low, high = 0, len(hull) - 1
        while low < high:
            middle = (low + high) // 2
            (x1, value1), (x2, value2) = hull[middle : middle + 2]
            low, high = (middle + 1, high) if value2 - value1 > (x2 - x1) * y else (low, middle)
        value = hull[low][1] + (x - hull[low][0]) * y - (price if (x, y) in free else 0)
        if value > hull[-1][1]:
            while len(hull) > 1:
                (x1, value1), (x2, value2) = hull[-2:]
                if (x2 - x1) * (value - value1) < (x - x1) * (value2 - value1):
                    break
                hull.pop()
            hull.append((x, value))
    return hull[-1][1]


def left_by_cells(claim: Claim, free: set[Box], extent: Box, cells: Iterator[Any]) -> set[Box]:
    """Return the free boxes that a refuting subset can have, by the bound of these cells.

    In a cell with the dual u, a subset covers at most 1 - u of the cell, and u of each overlap.
    """
    one, boxes, constant = 1 << 60, [*free, *claim.kept], 0
    worths = [0] * len(boxes)
    waiting = [((0,) * len(extent), extent, list(range(len(boxes))))]
    while waiting:
        (low, high, reaching), entry = waiting.pop(), next(cells, None)
        require(entry is not None, "the cells do not fill the space")
        if type(entry) is list:
            axis = whole(entry[0], 0, len(extent) - 1, "the objective")
            cut = math.floor(Fraction(number(entry[1])) * claim.scales[axis])
            cut = min(max(cut, low[axis]), high[axis])
            beyond = [i for i in reaching if boxes[i][axis] > cut]
            waiting.append(((*low[:axis], cut, *low[axis + 1 :]), high, beyond))
            waiting.append((low, (*high[:axis], cut, *high[axis + 1 :]), reaching))
            continue
        dual = whole(math.floor(number(entry) * one), 0, one, "a cell's dual, times 2^60,")
        constant += (one - dual) * math.prod(map(int.__sub__, high, low))
        for i in reaching if dual else ():
            worths[i] += dual * math.prod(map(int.__sub__, map(min, boxes[i], high), low))
    best = sorted(worths[: len(free)], reverse=True)[: claim.places]
    rest = constant + sum(worths[len(free) :]) + sum(best[:-1])
    return {
        box for box, worth in zip(boxes[: len(free)], worths, strict=False)
        if rest + min(worth, best[-1]) > claim.limit * one
    }  # fmt: skip


class TriangleProof:
    """Vertices 0, 1 and 2 are the sentinels of x, y and z. The file calls them -1, -2 and -3."""

    def __init__(self, claim: Claim, left: set[Box], proof: Any) -> None:
        rows = [whole(row, 0, len(claim.boxes) - 1, "the row") for row in proof["rows"]]
        free = {box for row in rows if (box := claim.boxes[row])}.difference(claim.kept)
        front = nondominated([*free, *claim.kept])
        require(left <= free <= front, "the triangles' rows lack a candidate, or one is dominated")
        far = [max(column) for column in zip(*front, strict=True)]
        sentinels = [(*far[:axis], 0, *far[axis + 1 :]) for axis in range(3)]
        self.claim, self.boxes = claim, [*sentinels, *sorted(free), *claim.kept]
        self.free, n = range(3, 3 + len(free)), len(self.boxes)
        numbers = {box: vertex for vertex, box in enumerate(self.boxes)}
        self.vertex = {row: numbers.get(claim.boxes[row] or ()) for row in rows}
        self.vertex |= {-1: 0, -2: 1, -3: 2}
        self.ranks = []
        for axis in range(3):
            points = sorted(range(3, n), key=lambda v: (self.boxes[v][axis], self.boxes[v]))
            order = [axis, *points, (axis + 2) % 3, (axis + 1) % 3]
            self.ranks.append(sorted(range(n), key=order.__getitem__))
        # A kept box that another holds fills a place even where it is no vertex.
        self.hidden = {numbers[box] for box in claim.kept if box not in front}
        self.count = 2 * (claim.places + len(claim.kept) - len(self.hidden)) + 1
        self.whole = volume(front)
        self.needed = self.whole - claim.limit

    def check(self, proof: Any) -> None:
        """Walk the tree, whose nodes come parent first, and the side without its vertex next."""
        max_hole, nodes = self.claim.amount(proof["max_hole"]), iter(proof["nodes"])
        require(max_hole >= 0, "the limit on holes is negative")
        triangles = self.listed(max_hole, whole(proof["count"], 0, MAX_TRIANGLES, "the count"))
        price, bound, _ = self.priced(triangles, proof["nodes"][0]["duals"][0])
        is_ruled_out = price <= max_hole and bound + max_hole - price >= self.needed
        require(is_ruled_out or max_hole >= self.whole, "a larger hole is not ruled out")
        waiting = [triangles]
        while waiting:
            triangles, node = matched(waiting.pop()), next(nodes, None)
            if node is None:
                raise RejectedError("a branch is missing")
            for duals in node["duals"]:
                _, bound, costs = self.priced(triangles, duals)
                pairs = zip(triangles, costs, strict=True)
                triangles = matched([t for t, cost in pairs if bound + max(cost, 0) < self.needed])
            if "branch" not in node:
                require(not triangles or self.is_harmless(triangles), "a branch is left open")
                continue
            vertex = self.vertex[node["branch"]]
            if vertex is None or vertex < 3:
                raise RejectedError("a branch is not on a point")
            waiting.append([t for t in triangles if not self.is_under(t, vertex)])
            waiting.append([t for t in triangles if vertex not in t[:3]])

    def listed(self, max_hole: int, most: int) -> list[Triangle]:
        """Return the triangles with no larger hole and no kept box above their corner."""
        boxes, (rank_x, rank_y, rank_z), triangles = self.boxes, self.ranks, []
        downward = sorted(range(len(boxes)), key=rank_z.__getitem__, reverse=True)
        for a, (ax, ay, az) in enumerate(boxes):
            # A corner below either floor has too large a hole, wherever else it lies.
            beyond, floor_y, floor_z = [s for s in downward if rank_x[s] > rank_x[a]], 0, 0
            for x, y, z in map(boxes.__getitem__, beyond):
                if x > ax and z > az and y > floor_y:
                    floor_y = max(floor_y, y - max_hole // ((x - ax) * (z - az)))
                if x > ax and y > ay and z > floor_z:
                    floor_z = max(floor_z, z - max_hole // ((x - ax) * (y - ay)))
            near = [s for s in beyond if boxes[s][1] >= floor_y and boxes[s][2] >= floor_z]
            for b in (s for s in near if rank_y[s] < rank_y[a]):
                by, top = boxes[b][1], min(rank_z[a], rank_z[b])
                stairs, level, area, loss, floor = Staircase(ax, by), min(az, boxes[b][2]), 0, 0, 0
                for c in (s for s in near if rank_y[s] > rank_y[b]):
                    x, y, z = boxes[c]
                    if min(z, level) < floor:
                        break
                    if rank_z[c] < top:
                        loss, level = loss + area * (level - z), z
                        triangles.append((a, b, c, loss))
                    if c >= self.free.stop:
                        break
                    if x > ax and y > by:
                        floor = max(floor, z - max_hole // ((x - ax) * (y - by)))
                        area += stairs.add(x, min(y, ay))
                require(len(triangles) <= most, "there are more triangles than it states")
        return matched(triangles)

    def priced(self, triangles: list[Triangle], duals: Any) -> tuple[int, int, list[int]]:
        """Return the price of a point, the bound on the loss, and the reduced costs."""
        unit = Fraction(2) ** whole(duals["exponent"], -2200, 1100, "the exponent")
        top, bottom = (unit * math.prod(self.claim.scales)).as_integer_ratio()
        n, rank_z, y = len(self.boxes), self.ranks[2], defaultdict[int, int](int)
        for tail, head, value in zip(duals["tails"], duals["heads"], duals["values"], strict=True):
            p, q = self.vertex[tail], self.vertex[head]
            if p is not None and q is not None:
                y[p * n + q] = whole(value, -(2**200), 2**200, "the dual") * top // bottom
                y[q * n + p] = -y[p * n + q]
        half = whole(duals["half_price"], -(2**200), 2**200, "the price") * top // bottom
        costs = [
            loss + y[a * n + b] + y[b * n + c] + y[c * n + a]
            + (-half if a in self.hidden and rank_z[a] < rank_z[b] else half)
            for a, b, c, loss in triangles
        ]  # fmt: skip
        constant = y[1 * n + 0] + y[2 * n + 1] + y[0 * n + 2] - half * self.count
        return 2 * half, constant + sum(cost for cost in costs if cost < 0), costs

    def is_under(self, triangle: Triangle, vertex: int) -> bool:
        x, y, z = self.ranks
        return (
            x[triangle[0]] < x[vertex] and y[triangle[1]] < y[vertex] and z[triangle[2]] < z[vertex]
        )

    def is_harmless(self, triangles: list[Triangle]) -> bool:
        """Tell whether only one subset is left, and that one does not refute the claim.

        A subset that lacks a free vertex has a triangle under it.
        """
        members = {v for triangle in triangles for v in triangle[:3] if v in self.free}
        if any(self.is_under(triangle, v) for v in members for triangle in triangles):
            return False
        boxes = [*map(self.boxes.__getitem__, members), *self.claim.kept]
        return len(members) != self.claim.places or volume(boxes) <= self.claim.limit


def matched(triangles: Sequence[Triangle]) -> list[Triangle]:
    """Drop, again and again, each triangle that has an edge with nothing on its other side."""
    users: dict[tuple[int, int], set[int]] = defaultdict(set)
    for t, (a, b, c, _) in enumerate(triangles):
        users[a, b].add(t)
        users[b, c].add(t)
        users[c, a].add(t)
    users.update({edge: {-1} for edge in ((1, 0), (2, 1), (0, 2))})
    bare, dropped = [(p, q) for p, q in users if (q, p) not in users], set[int]()
    while bare:
        for t in users[bare.pop()] - dropped - {-1}:
            dropped.add(t)
            a, b, c, _ = triangles[t]
            for p, q in ((a, b), (b, c), (c, a)):
                users[p, q].discard(t)
                if not users[p, q]:
                    bare.append((q, p))
    return [triangle for t, triangle in enumerate(triangles) if t not in dropped]


def main(arguments: list[str]) -> int:
    if len(arguments) != 1:
        print("usage: python checker.py CERTIFICATE")
        return 2
    try:
        print(check_file(arguments[0])[1])
    except (RejectedError, OSError) as error:
        print(f"rejected: {error}")
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
