"""Removing scratch files when their work ends, and also when the process is ended under it."""

import atexit
import contextlib
import ctypes
import os
import secrets
import shutil
import signal
import tempfile
import threading
from collections.abc import Callable, Iterator
from pathlib import Path

Removal = Callable[[], object]
_pending: list[Removal] = []


def remove_scratch_files() -> None:
    """Removes what unfinished backups and exports have written so far, in any thread.

    It is for a program that is about to end without unwinding, as by `os._exit`.
    """
    for _ in range(2):  # another thread may write on during the first round
        for remove in _pending[::-1]:
            with contextlib.suppress(OSError):
                remove()


atexit.register(remove_scratch_files)  # daemon threads do not unwind
os.register_at_fork(after_in_child=_pending.clear)


@contextlib.contextmanager
def cleaning_up(remove: Removal) -> Iterator[None]:
    """Calls `remove` when the block or the process ends. It may be called twice, or fail."""
    with _removing_on_sigterm():
        _pending.append(remove)
        try:
            yield
        finally:
            with contextlib.suppress(OSError):
                remove()
            with contextlib.suppress(ValueError):  # in a forked child
                _pending.remove(remove)


@contextlib.contextmanager
def scratch_folder() -> Iterator[Path]:
    """A private, temporary folder. It is named first, so it never exists without a cleanup."""
    folder = Path(tempfile.gettempdir(), f"millplan-{secrets.token_hex(8)}")
    with cleaning_up(lambda: shutil.rmtree(folder, ignore_errors=True)):
        folder.mkdir(mode=0o700)
        yield folder


@contextlib.contextmanager
def _removing_on_sigterm() -> Iterator[None]:
    """Only where SIGTERM would kill the process outright, which it then still does."""
    borrowed = threading.current_thread() is threading.main_thread() and _sigterm_kills()
    if borrowed:
        signal.signal(signal.SIGTERM, _remove_and_die)
    try:
        yield
    finally:
        if borrowed and signal.getsignal(signal.SIGTERM) is _remove_and_die:
            signal.signal(signal.SIGTERM, signal.SIG_DFL)


def _sigterm_kills() -> bool:
    """`signal.getsignal` would miss a handler that was set from C, such as faulthandler's."""
    handler_of = ctypes.PYFUNCTYPE(ctypes.c_void_p, ctypes.c_int)(("PyOS_getsig", ctypes.pythonapi))
    return handler_of(signal.SIGTERM) is None and os.getpid() != 1  # the first process is immune


def _remove_and_die(number: int, _: object) -> None:
    remove_scratch_files()
    signal.signal(number, signal.SIG_DFL)
    signal.raise_signal(number)
