"""Every use of numba's private parts, and what is done if a release of numba lacks them.

Kernels are then plain ``numba.njit`` functions in numba's own cache. They give the same results,
but every job waits for the compiler, on one core, and calls between kernels are slower.
"""

import functools
import gc
import itertools
import pickle
import queue
import secrets
import shutil
import sys
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import llvmlite
import numba
import numpy as np
from llvmlite import binding

from hssp.runtime import cache, compile_clock, system
from hssp.runtime.fingerprint import UncertainError, fingerprint, package_digest

Signature = tuple[Any, ...]

# Raise it when a change here alters the machine code or the content of an entry.
_FORMAT = 1
_SETTINGS = ("OPT", "BOUNDSCHECK", "LOOP_VECTORIZE", "SLP_VECTORIZE", "USING_SVML", "DEBUG_NRT")
_PUBLIC_OPTIONS: dict[str, Any] = {"nogil": True, "error_model": "numpy"}
# A solve that has asked for one kernel soon asks for the next, so the compiler waits this long.
_SECONDS_FOR_NEXT_LOAD = 0.6
_to_load: queue.SimpleQueue[tuple[Any, Signature]] = queue.SimpleQueue()

try:
    from numba.core.bytecode import FunctionIdentity
    from numba.core.codegen import JITCodeLibrary
    from numba.core.compiler import Compiler, CompileResult
    from numba.core.compiler_lock import global_compiler_lock
    from numba.core.cpu import CPUTargetOptions
    from numba.core.dispatcher import Dispatcher, OmittedArg
    from numba.core.serialize import dumps

    AVAILABLE = all(
        hasattr(owner, name)
        for owner, names in [
            (CompileResult, ["_reduce", "_rebuild"]),
            (CPUTargetOptions, ["_nrt", "forceinline", "no_cfunc_wrapper", "no_cpython_wrapper"]),
            (JITCodeLibrary, ["_finalize_final_module", "_get_module_for_linking"]),
            (Dispatcher, ["_compile_for_args", "get_call_template"]),
            (global_compiler_lock, ["_lock"]),
        ]
        for name in names
    ) and all(hasattr(numba.njit(lambda: 0), name) for name in ["_cache", "targetctx"])
except ImportError:
    AVAILABLE = False


def dispatcher(function: Callable[..., Any], inline: bool, allocates: bool, inner: bool) -> Any:
    """Return numba's object for a kernel, with the options that `jit.kernel` describes."""
    if not AVAILABLE:
        return _public_dispatcher(function)
    options: dict[str, Any] = {"forceinline": inline, "_nrt": allocates, "no_cfunc_wrapper": True}
    if inner:
        options["pipeline_class"] = _compiler_for_linking()
    kernel: Any = numba.njit(**_PUBLIC_OPTIONS, **options)(function)
    kernel._cache = _Cache(kernel)
    if inner:
        kernel.targetoptions["no_cpython_wrapper"] = True
        # Otherwise numba compiles it again for each constant that it is called with.
        resolve = kernel.get_call_template
        kernel.get_call_template = lambda arguments, keywords: resolve(
            tuple(map(numba.types.unliteral, arguments)), keywords
        )
    return kernel


@functools.cache
def _compiler_for_linking() -> type:
    """Make no machine code of a kernel itself: each caller takes in a copy of its LLVM code.

    That saves a tenth of the time, and changes nothing in the callers.
    """

    class Library(JITCodeLibrary):
        def _finalize_final_module(self) -> None:
            self._finalized = True
            self._get_module_for_linking()
            # All that numba asks of the machine code is a place for the kernel's environment.
            whole = self._final_module
            places = [str(one) for one in whole.global_variables if "NumbaEnv" in one.name]
            self._final_module = binding.parse_assembly("\n".join(places))
            self._final_module.triple = whole.triple
            self._final_module.data_layout = whole.data_layout
            super()._finalize_final_module()

    class ForLinking(Compiler):
        def define_pipelines(self) -> Any:
            state = self.state
            state.library = Library(state.targetctx.codegen(), state.func_id.func_qualname)
            state.library.enable_object_caching()
            return super().define_pipelines()

    return ForLinking


def intercept_misses(kernel: Any, handle: Callable[[Signature, tuple[Any, ...]], Any]) -> None:
    """Hand over the calls from Python for which no machine code is loaded. Others cost no more."""

    def call(*arguments: Any) -> Any:
        signature = tuple(
            numba.types.Omitted(one.value) if isinstance(one, OmittedArg) else numba.typeof(one)
            for one in arguments
        )
        values = tuple(one.value if isinstance(one, OmittedArg) else one for one in arguments)
        return handle(signature, values)

    if AVAILABLE:
        kernel._compile_for_args = lambda *_: call


def machine_code(kernel: Any, signature: Signature) -> Callable[..., Any]:
    """Return the compiled function, from the cache if it is there.

    Even loading needs numba's one lock, which a thread that compiles holds for many seconds. So a
    solve whose clock runs asks that thread to load the kernel between two steps of its work.
    """
    lock: Any = global_compiler_lock._lock
    clock = compile_clock.of_solve.get()
    while not lock.acquire(timeout=0.002):
        if signature in kernel.overloads:
            return kernel.overloads[signature].entry_point
        if not (clock and clock.is_paused) and _to_load.empty() and is_cached(kernel, signature):
            _to_load.put((kernel, signature))
    # The compiler makes millions of objects, and collecting among them is a tenth of its time.
    was_collecting = gc.isenabled()
    try:
        gc.disable()
        return kernel.compile(signature)
    finally:
        if was_collecting:
            gc.enable()
        lock.release()


def _load_for_other_threads() -> None:
    seconds = 0.0
    with suppress(queue.Empty):
        while True:
            kernel, signature = _to_load.get(timeout=seconds)
            if signature not in kernel.overloads:
                kernel.compile(signature)
                seconds = _SECONDS_FOR_NEXT_LOAD


def is_cached(kernel: Any, signature: Signature) -> bool:
    """Tell whether the machine code is loaded or has a file on disk."""
    with suppress(UncertainError):
        return signature in kernel.overloads or cache.holds(_key(kernel, signature))
    return False


class _Cache:
    """Stands in for numba's cache, which can run stale code and fail on a damaged file."""

    cache_path = None
    #: False once a value that kernels name has changed in this process.
    trusted = True

    def __init__(self, kernel: Any) -> None:
        self._kernel = kernel

    def load_overload(self, signature: Signature, context: Any) -> Any:
        context.refresh()
        with suppress(Exception):  # Whatever cannot be loaded can still be compiled.
            if content := cache.read(_key(self._kernel, tuple(signature))):
                return CompileResult._rebuild(context, *pickle.loads(content))
        return None

    def save_overload(self, signature: Signature, result: Any) -> None:
        try:
            key = _key(self._kernel, tuple(signature))
            _Cache.trusted &= key == _key_of(self._kernel, tuple(signature), afresh=True)
            if not _Cache.trusted or result.library.has_dynamic_globals:
                return
            content = dumps(result._reduce())
        except Exception:  # The code still serves this process.
            return
        cache.write(key, content)


def _key_of(kernel: Any, signature: Signature, afresh: bool = False) -> str:
    digest = fingerprint(kernel, signature, _toolchain(kernel.targetctx), afresh=afresh)
    # Windows allows no brackets in a file name, and a lambda is called "<lambda>".
    return f"{kernel.__name__.strip('<>')}-{digest[:32]}"


_key = functools.cache(_key_of)


@functools.cache
def _toolchain(context: Any) -> str:
    """Name the versions, numba's settings and the processor."""
    versions = sys.version, numba.__version__, llvmlite.__version__, np.__version__
    settings = [getattr(numba.config, name, None) for name in _SETTINGS]
    return repr((_FORMAT, versions, settings, context.codegen().magic_tuple()))


def _public_dispatcher(function: Callable[..., Any]) -> Any:
    """Use numba's cache, which overlooks callees and constants, in a folder for these sources."""
    kernel: Any = numba.njit(**_PUBLIC_OPTIONS)(function)
    config: Any = numba.config
    with suppress(Exception):  # Without a cache it is slow to start, but right.
        if (parent := cache.writable_folder()) is not None:
            folder, before = str(parent / package_digest()[:32]), config.CACHE_DIR
            config.CACHE_DIR = folder
            try:
                cached: Any = numba.njit(**_PUBLIC_OPTIONS, cache=True)(function)
            finally:
                config.CACHE_DIR = before
            if cached.stats.cache_path.startswith(folder):
                kernel = cached
                kernel.compile = functools.partial(_past_damage, kernel.compile, folder)
    return kernel


def _past_damage(compile: Callable[[Signature], Any], folder: str, signature: Signature) -> Any:
    try:
        return compile(signature)
    except (EOFError, pickle.UnpicklingError):
        shutil.rmtree(folder, ignore_errors=True)
        return compile(signature)


def _number_symbols_apart() -> None:
    """Keep two closures of one name, compiled by two processes, from sharing a symbol."""
    FunctionIdentity._unique_ids = itertools.count(secrets.randbits(48))


def _follow_the_compiler() -> None:
    """Tell the clock when one of our kernels compiles, and count what numba compiles or loads."""
    from numba.core import event

    def listen(kind: str, on_start: Callable[[Any], None], on_end: Any = lambda _: None) -> None:
        methods = {"on_start": staticmethod(on_start), "on_end": staticmethod(on_end)}
        event.register(f"numba:{kind}", type("Listener", (event.Listener,), methods)())

    def begin(event: Any) -> None:
        if hasattr(kernel := event.data["dispatcher"], "is_hssp_kernel"):
            compile_clock.pause()
            compile_clock.announce(kernel.__name__)

    def end(event: Any) -> None:
        if hasattr(event.data["dispatcher"], "is_hssp_kernel"):
            compile_clock.resume()

    def count(_: Any) -> None:
        compile_clock.loads += 1

    listen("compile", begin, end)
    listen("compiler_lock", count)
    listen("run_pass", lambda _: _load_for_other_threads())


with suppress(ImportError, AttributeError):
    _follow_the_compiler()
if AVAILABLE:
    _number_symbols_apart()
    system.at_fork(after_in_child=_number_symbols_apart)
    # A fork waits for the kernel that another thread is compiling, which goes on after Ctrl-C.
    # The child would otherwise inherit a lock that nobody releases, and a compiler in mid-step.
    system.at_fork(
        before=global_compiler_lock.acquire,
        after_in_parent=global_compiler_lock.release,
        after_in_child=global_compiler_lock.release,
    )
