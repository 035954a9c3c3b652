"""The time limit, cancelling and progress of one piece of long work."""

import math
import os
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field, replace


class Stopped(Exception):
    """The work ended early. The message says why."""


class Unconfirmed(Stopped):
    """No answer passed the checks, or the solver crashed. Extreme numbers can cause either."""

    def __init__(self, reason: str = "") -> None:
        super().__init__(reason or "No answer of the solver's passed the check against the limits.")


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@dataclass
class SolveControl:
    """The time limit, cancel flag, progress callback and solver choice of one long call."""

    time_limit: float | None = None
    cancel: threading.Event = field(default_factory=threading.Event)
    progress: Callable[[str], None] | None = None
    cbc_alone: bool = False
    cores: int = field(default_factory=usable_cores)
    started: float = field(default_factory=time.perf_counter)
    basis_is_distant: bool = False  # so the next solve from a basis has its rival at once
    phase_once_sent: str = ""  # to report when the solver's process next has a program

    @property
    def elapsed(self) -> float:
        return time.perf_counter() - self.started

    @property
    def remaining(self) -> float:
        return math.inf if self.time_limit is None else self.time_limit - self.elapsed

    def for_at_most(self, seconds: float) -> "SolveControl":
        """The same, but it also stops so many seconds from now."""
        if self.remaining <= seconds:
            return self
        return replace(self, time_limit=self.elapsed + seconds)

    def report(self, phase: str) -> None:
        if self.progress:
            self.progress(phase)

    def report_sent(self) -> None:
        phase, self.phase_once_sent = self.phase_once_sent, ""
        if phase:
            self.report(phase)

    def unstoppable(self) -> "SolveControl":
        return replace(self, time_limit=None, cancel=threading.Event())

    @property
    def stop_reason(self) -> str:
        """Empty while the work may go on."""
        if self.cancel.is_set():
            return "It was cancelled."
        return f"It reached the time limit of {self.time_limit:g} s." if self.remaining <= 0 else ""

    def check(self) -> None:
        if reason := self.stop_reason:
            raise Stopped(reason)
