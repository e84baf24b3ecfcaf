"""Helpers for kernels that keep an order in arrays, which scan faster than linked lists."""

from typing import Any

from llvmlite import ir
from numba import types

from hssp.runtime.dtypes import Floats, Ints
from hssp.runtime.jit import inner, intrinsic


def _move_slice(array: Any, to: int, start: int, count: int) -> None:
    array[to : to + count] = array[start : start + count]


@intrinsic(_move_slice)
def move_within(context: Any, array: Any, to: Any, start: Any, count: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        data = context.make_array(array)(context, builder, arguments[0]).data
        target, source = builder.gep(data, [arguments[1]]), builder.gep(data, [arguments[2]])
        size = builder.mul(arguments[3], arguments[3].type(array.dtype.bitwidth // 8))
        memmove = builder.module.declare_intrinsic("llvm.memmove", [data.type] * 2 + [size.type])
        builder.call(memmove, [target, source, size, ir.IntType(1)(0)])

    return types.void(array, types.int64, types.int64, types.int64), generate


@inner(inline=True)
def insert_at(array: Any, size: int, place: int, value: Any) -> None:
    """Insert a value among the first `size` of a contiguous array that has room for it."""
    move_within(array, place + 1, place, size - place)
    array[place] = value


@inner(inline=True)
def delete_at(array: Any, size: int, place: int) -> None:
    move_within(array, place, place + 1, size - place - 1)


@inner(inline=True)
def count_below(keys: Floats, rows: Ints, size: int, value: float) -> int:
    """Count how many of the first `size` rows, whose keys ascend, have a key below the value."""
    low, high = 0, size
    while low < high:
        middle = (low + high) >> 1
        if keys[rows[middle]] < value:
            low = middle + 1
        else:
            high = middle
    return low
