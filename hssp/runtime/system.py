"""All that differs between Linux, macOS and Windows, and between ways of packaging Python."""

import errno
import functools
import io
import os
import shutil
import signal
import subprocess
import sys
import uuid
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, Any

#: Options of `subprocess.Popen` that keep the terminal's Ctrl-C away from the new process.
OWN_PROCESS_GROUP: dict[str, Any] = {"start_new_session": True}
if sys.platform == "win32":
    OWN_PROCESS_GROUP = {"creationflags": subprocess.CREATE_NEW_PROCESS_GROUP}

# Windows keeps readers from a locked byte, so the lock is on one that no file here reaches.
_LOCKED_BYTE = 1 << 40


def usable_cores() -> int:
    """Count the cores on which this process may run, or its container's quota if that is less."""
    if hasattr(os, "sched_getaffinity"):
        cores = len(os.sched_getaffinity(0))
        return min(cores, _container_cores() or cores)
    count: int | None = getattr(os, "process_cpu_count", os.cpu_count)()
    return count or 1


@functools.cache
def _container_cores() -> int | None:
    """Return the cores' worth of time that Linux grants a container, in either form of cgroups."""
    for names in (["cpu.max"], ["cpu/cpu.cfs_quota_us", "cpu/cpu.cfs_period_us"]):
        try:
            text = " ".join(Path("/sys/fs/cgroup", name).read_text() for name in names)
            quota, period = map(int, text.split())
        except (OSError, ValueError):  # There is no such file, or its quota is "max".
            continue
        if quota > 0:
            return -(-quota // period)
    return None


def python_executable() -> str | None:
    """Return an interpreter that can import this package, or None if there is none.

    `sys.executable` is the program itself if that is frozen, as by PyInstaller or Nuitka. In a
    program that embeds Python it may also be empty, but the installation may have an interpreter.
    """
    if getattr(sys, "frozen", False) or "__compiled__" in globals():
        return None
    if "python" in os.path.basename(sys.executable or "").lower():
        return sys.executable
    names = ["bin/python{}.{}".format(*sys.version_info)]
    if sys.platform == "win32":
        names = ["python.exe", "Scripts/python.exe"]
    paths = (os.path.join(sys.exec_prefix, name) for name in names)
    return next(filter(os.path.isfile, paths), None)


def user_cache_folder() -> Path:
    if sys.platform == "win32":
        return Path(os.environ.get("LOCALAPPDATA") or Path.home() / "AppData" / "Local")
    if sys.platform == "darwin":
        return Path.home() / "Library" / "Caches"
    return Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")


@contextmanager
def scratch_folder(parent: str | os.PathLike[str]) -> Iterator[Path]:
    """Make a folder in `parent` for the length of the block, or raise `OSError` at once.

    `tempfile` does not serve on Windows. It tries two thousand million names in a folder that
    cannot be written, and a file that is moved out of its folder stays closed to other users.
    """
    folder = Path(parent, f".hssp-{uuid.uuid4().hex[:12]}")
    try:
        folder.mkdir(0o777 if sys.platform == "win32" else 0o700)
        yield folder
    finally:
        shutil.rmtree(folder, ignore_errors=True)


def try_to_lock(file: IO[bytes]) -> bool:
    """Lock an open file until it is closed or the process ends. Return False if another has it.

    Some network file systems have no locks, and there it always returns True.
    """
    try:
        if sys.platform == "win32":
            import msvcrt

            position = os.lseek(file.fileno(), 0, os.SEEK_CUR)
            os.lseek(file.fileno(), _LOCKED_BYTE, os.SEEK_SET)
            try:
                msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
            finally:
                os.lseek(file.fileno(), position, os.SEEK_SET)
        else:
            import fcntl

            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError as error:
        return error.errno not in (errno.EAGAIN, errno.EACCES)
    return True


def take_standard_input() -> io.BufferedReader:
    """Return standard input as a stream of the caller's own, and leave an empty one in its place.

    On Windows, loading a library such as NumPy blocks while a thread reads standard input itself.
    """
    stream = os.fdopen(os.dup(0), "rb")
    with open(os.devnull, "rb") as nothing:
        os.dup2(nothing.fileno(), 0)
    return stream


def lead_process_group() -> None:
    """Make `end_process_group` reach the processes that this one is going to start.

    Windows has no signals for that. There this process joins a job object, whose members all end
    when its only handle is closed, and so when this process ends.
    """
    if sys.platform == "win32":
        import ctypes

        windows = ctypes.WinDLL("kernel32")
        windows.CreateJobObjectW.restype = ctypes.c_void_p
        job = ctypes.c_void_p(windows.CreateJobObjectW(None, None))
        # This is JOBOBJECT_EXTENDED_LIMIT_INFORMATION, whose fifth word holds the flags.
        limits, extended_limits, kill_on_close = (ctypes.c_uint32 * 36)(), 9, 0x2000
        limits[4] = kill_on_close
        windows.SetInformationJobObject(job, extended_limits, limits, ctypes.sizeof(limits))
        this_process = ctypes.c_void_p(-1)
        windows.AssignProcessToJobObject(job, this_process)


def end_process_group(leader: int, force: bool = False) -> None:
    """End a process that was started with `OWN_PROCESS_GROUP`, and those that it has started."""
    with suppress(OSError):  # It may have ended already.
        if sys.platform == "win32":
            os.kill(leader, signal.SIGTERM)
        else:
            os.killpg(leader, signal.SIGKILL if force else signal.SIGTERM)


def at_fork(**hooks: Callable[[], object]) -> None:
    """Register the hooks of `os.register_at_fork`, on the systems that can fork."""
    if hasattr(os, "register_at_fork"):
        os.register_at_fork(**hooks)


def prepare_output() -> None:
    """Make standard output and standard error behave alike on all systems.

    What goes to a file or a pipe is UTF-8 with bare line feeds, unless PYTHONIOENCODING names
    another encoding. A terminal keeps its encoding, and understands the codes that redraw a line.
    """
    for stream in (sys.stdout, sys.stderr):
        if not isinstance(stream, io.TextIOWrapper):
            continue
        if stream.isatty():
            _enable_escape_codes(stream)
        else:
            encoding = stream.encoding if os.environ.get("PYTHONIOENCODING") else "utf-8"
            stream.reconfigure(encoding=encoding, newline="\n")
        stream.reconfigure(errors="backslashreplace")


def _enable_escape_codes(terminal: IO[str]) -> None:
    if sys.platform == "win32":
        import ctypes
        import msvcrt

        windows, mode, virtual_terminal = ctypes.WinDLL("kernel32"), ctypes.c_uint32(), 4
        handle = ctypes.c_void_p(msvcrt.get_osfhandle(terminal.fileno()))
        if windows.GetConsoleMode(handle, ctypes.byref(mode)):
            windows.SetConsoleMode(handle, mode.value | virtual_terminal)


def is_closed_pipe(error: OSError) -> bool:
    """Tell whether a write has failed because nobody reads any more, as after ``| head``."""
    on_windows = sys.platform == "win32" and error.errno == errno.EINVAL and not error.filename
    return on_windows or isinstance(error, BrokenPipeError)
