"""Work that must not hold up a key, run in Textual's thread workers."""

import asyncio
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from textual.dom import DOMNode

SOLVING = "Solving"
NOTICEABLE = 0.2
"""Seconds after which a job is worth a word on the screen."""
HEAD_START = 0.05
"""The most seconds for which painting waits until a solve has handed its LP to the solver."""


@dataclass
class Job:
    """`work` gets the `progress` and `cancel` arguments that the API's long calls take."""

    name: str
    work: Callable[..., Any]
    done: Callable[[Any], object]
    failed: Callable[[Exception], object] | None = None
    gives_way: bool = False  # it is for one page, and ends at a solve or when that is left
    is_current: Callable[[], bool] = bool  # whether it works on the data that is shown
    phase: str = ""
    best_plan: str = ""  # the last word of a search for whole numbers on its best plan and gap
    began: float = 0.0
    cancel: threading.Event = field(default_factory=threading.Event)
    handed_over: threading.Event = field(default_factory=threading.Event)  # or it has ended

    def report(self, phase: str) -> None:
        self.phase = phase
        if phase.startswith("best "):
            self.best_plan = phase
        if phase == "solving":
            self.handed_over.set()

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self.began


class Jobs:
    """One job at a time, as there is one solver. A job that waits replaces one of its name.

    `post` runs a function on the app's thread. An error that a job does not handle is raised there.
    """

    def __init__(self, owner: DOMNode, post: Callable[[Callable[[], object]], object]) -> None:
        self.running: Job | None = None
        self._waiting: dict[str, Job] = {}
        self._working = threading.Lock()
        self._owner, self._post = owner, post

    def submit(self, job: Job) -> None:
        self._waiting[job.name] = job
        self._start_next()

    async def give_head_start(self) -> None:
        """Threads take turns, so painting is free only while the solver's own process works."""
        job = self.running
        if job and job.name == SOLVING and job.elapsed < HEAD_START:
            await asyncio.to_thread(job.handed_over.wait, HEAD_START - job.elapsed)

    def make_way(self) -> None:
        self._waiting = {name: job for name, job in self._waiting.items() if not job.gives_way}
        if self.running and self.running.gives_way:
            self.running.done = self.running.failed = lambda _: None
            self.running.name = "Stopping"
            self.running.cancel.set()

    @property
    def best_plan(self) -> str:
        """What a running solve has found so far for the data that is shown, if anything."""
        job = self.running
        return job.best_plan if job and job.elapsed > NOTICEABLE and job.is_current() else ""

    def has(self, name: str) -> bool:
        return name in self._waiting or (self.running is not None and self.running.name == name)

    def cancel(self) -> None:
        self._waiting.clear()
        if self.running:
            self.running.cancel.set()

    def abandon(self) -> None:
        """Cancels, waits for the work to end, and drops whatever it was about to report."""
        self.cancel()
        self.running = None
        with self._working:
            pass

    def _start_next(self) -> None:
        if self.running is None and self._waiting:
            self.running = job = self._waiting.pop(next(iter(self._waiting)))
            job.began = time.monotonic()
            self._owner.run_worker(partial(self._run, job), job.name, "jobs", job.name, thread=True)

    def _run(self, job: Job) -> None:
        with self._working:
            if self.running is not job:  # abandoned before its thread began
                return
            try:
                value = job.work(progress=job.report, cancel=job.cancel)
            except Exception as error:
                value = error
        self._post(partial(self._finish, job, value))
        job.handed_over.set()

    def _finish(self, job: Job, value: Any) -> None:
        if self.running is not job:
            return
        self.running = None
        try:
            if not isinstance(value, Exception):
                job.done(value)
            elif job.failed:
                job.failed(value)
            else:
                raise value
        finally:
            self._start_next()
