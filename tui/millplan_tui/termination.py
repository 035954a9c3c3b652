"""Ending on SIGTERM or SIGHUP: in good order if that is quick, and with no scratch file left."""

import contextlib
import os
import signal
import tempfile
import threading
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NoReturn

import millplan

SIGNALS = (signal.SIGHUP, signal.SIGTERM)
GRACE = 1.0
"""Seconds for an orderly end. Edits are on the disk in any case."""

_folders: set[tempfile.TemporaryDirectory[str]] = set()


class Terminated(BaseException):
    """Unwinds a command, which rolls back what it was writing."""


@contextlib.contextmanager
def example_path() -> Iterator[Path]:
    """Where to put the scratch copy of an example. Its folder goes with the block or process."""
    folder = tempfile.TemporaryDirectory(prefix="millplan-", ignore_cleanup_errors=True)
    _folders.add(folder)
    try:
        yield Path(folder.name) / "demo.plan"
    finally:
        folder.cleanup()
        _folders.discard(folder)


def _remove_scratch() -> None:
    millplan.remove_scratch_files()
    for folder in list(_folders):
        folder.cleanup()


def exit_now(status: int) -> NoReturn:
    """From any thread, whatever the others are doing."""
    try:
        _remove_scratch()
    finally:
        os._exit(status)


def on_termination(leave: Callable[[int], object], force: Callable[[int], object]) -> None:
    """Calls `leave` on the main thread, and `force` on another if the process outlives the grace.

    Each gets the signal's number. A signal that is ignored, as under nohup, stays so.
    """
    # A handler waits for the main thread, which may be in SQLite. This pipe is told at once.
    signals, wakeup = os.pipe()
    os.set_blocking(wakeup, False)
    signal.set_wakeup_fd(wakeup)

    def enforce() -> None:
        while (number := os.read(signals, 1)[0]) not in SIGNALS:
            pass
        time.sleep(GRACE)
        force(number)

    threading.Thread(target=enforce, daemon=True).start()
    for each in SIGNALS:
        if signal.getsignal(each) is not signal.SIG_IGN:
            signal.signal(each, lambda number, _: leave(number))


@contextlib.contextmanager
def unwinding_on_termination() -> Iterator[None]:
    """Around a command. After it has unwound, the process still dies of the signal."""
    received: list[int] = []
    running = True

    def leave(number: int) -> None:
        received.append(number)
        if not running:
            _die_of(number)
        if len(received) == 1:  # a second must not break off the cleaning up
            raise Terminated

    try:
        on_termination(leave, lambda number: exit_now(128 + number))
        yield
    finally:
        running = False
        if received:
            _die_of(received[0])


def _die_of(number: int) -> NoReturn:
    _remove_scratch()
    signal.signal(number, signal.SIG_DFL)
    signal.raise_signal(number)
    os._exit(128 + number)  # a container's first process is immune to the signal
