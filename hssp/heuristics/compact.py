"""Two ways to shorten the compiling of kernels that the first solve waits for."""

from collections.abc import Callable
from typing import Any

from numba.core import types
from numba.extending import intrinsic

from hssp.jit import Function, kernel


def inner(*, inline: bool = False) -> Callable[[Function], Function]:
    """Make a kernel that allocates nothing and that only kernels may call, never Python.

    Unpacking tuples of arrays for a call from Python takes longer to compile than most helpers.
    """

    def decorate(function: Function) -> Function:
        compiled: Any = kernel(inline=inline, allocates=False)(function)
        compiled.targetoptions["no_cpython_wrapper"] = True
        return compiled

    return decorate


@intrinsic
def _keep_compact(typing: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        builder.function.attributes.add("optsize")
        return context.get_dummy_value()

    return types.none(), emit


#: Called in a kernel, it keeps LLVM from unrolling that kernel's loops. Unrolling gains nothing on
#: short loops, and is compiled again for every kernel further up the chain of calls.
keep_compact: Any = _keep_compact
