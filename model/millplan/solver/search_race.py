"""The owner's end of a search: CBC, with HiGHS beside it, sharing the best plan.

The owner has every plan as soon as it is found, so it never waits for a search that must stop.
"""

import math
import time
from collections.abc import Callable
from dataclasses import replace
from multiprocessing.connection import wait

from millplan.solver.connection import SolverConnection
from millplan.solver.control import SolveControl, Stopped, Unconfirmed
from millplan.solver.messages import (
    PROVE,
    STOP,
    Answer,
    Bound,
    Plan,
    Search,
    SearchAnswer,
    SearchProgress,
    beats,
)
from millplan.solver.process import SolverProcess

POLL = 0.05
HEAD_START, HEAD_START_ON_ONE_CORE = 1.0, 3.0
"""Seconds that CBC gets to itself. Nearly all small searches are over by then.

HiGHS joins even on one core, as CBC's tree can fill the memory on what HiGHS proves at once.
"""
GRACE = 0.3
"""Seconds for a search to stop by itself, which saves starting its process again."""


class SearchRace:
    """One search of a scaled program. `run` gives its answer; the attributes say how it ended."""

    def __init__(
        self,
        connection: SolverConnection,
        job: Search,
        control: SolveControl,
        tell: Callable[[SearchProgress], object],
    ) -> None:
        self._connection, self._job, self._control, self._tell = connection, job, control, tell
        self.reason = ""  # why it was stopped early
        self.confirmed = False  # whether both methods stand behind a proof
        self.solved: Plan | None = None  # the last plan that came with a basis
        self._best: Plan | None = None
        self._bounds: dict[tuple[SolverProcess, bool], float] = {}
        self._claim: SearchAnswer | None = None  # the answer that stands, unless a plan beats it
        self._holder = connection.start()
        self._running = [self._holder]
        self._may_have_rival = job.method == "cbc" and not control.cbc_alone
        head_start = HEAD_START if control.cores > 1 else HEAD_START_ON_ONE_CORE
        self._rival_due = time.monotonic() + head_start if self._may_have_rival else math.inf
        self._rival_began = self._confirmed_at = math.inf

    def run(self) -> SearchAnswer:
        """Raises Stopped if it is stopped with no plan."""
        self._holder.send(replace(self._job, has_rival=self._may_have_rival))
        try:
            try:
                self._until_over()
            except Stopped as stop:
                if self._best is None:
                    raise
                self.reason = str(stop)
            self._stop_holder()
        finally:
            for process in self._running:
                process.stop()
            if self._holder in self._running or not self._holder.alive:
                self._connection.close()
        if self._claim:
            self.reason = ""
            return self._claim
        return SearchAnswer("stopped", self._best and self._best.x, self._bound())

    def _until_over(self) -> None:
        while self._running:
            self._control.check()
            if self._claim and time.monotonic() >= self._confirmed_at:
                self.confirmed = self._claim.status == "optimal" and self._job.patience > 0
                return
            if self._job.gap and (self._claim or self._is_within_gap()):
                return
            if time.monotonic() >= self._rival_due:
                self._start_rival()
            ready = wait([each.connection for each in self._running], POLL)
            for process in [each for each in self._running if each.connection in ready]:
                self._read(process)
            if self._claim and self._claim.x is None:
                return
            if ready and not self._claim:
                self._tell(SearchProgress(self._best and self._best.objective, self._bound()))

    def _start_rival(self) -> None:
        self._running.append(rival := SolverProcess())
        self._rival_began, self._rival_due, self._may_have_rival = time.monotonic(), math.inf, False
        rival.send(replace(self._job, method="highs", start=None))
        if self._best:
            rival.send(self._best)

    def _read(self, process: SolverProcess) -> None:
        message = process.receive()
        if isinstance(message, Plan):
            self._take(message, process)
        elif isinstance(message, Bound):
            self._bounds[process, message.final] = message.value
        elif isinstance(message, SearchAnswer | Answer):
            self._running.remove(process)
            if process is not self._holder or isinstance(message, Answer):
                process.stop()
            if isinstance(message, SearchAnswer):
                self._judge(message, process)
            elif process is self._holder:
                self._go_on_without_holder(message)

    def _take(self, plan: Plan, finder: SolverProcess) -> None:
        if plan.basis is not None:
            self.solved = plan
        if self._best and not beats(plan.objective, self._best.objective):
            return
        self._best = plan
        if self._claim and beats(plan.objective, self._claim.bound):
            self._claim, self._confirmed_at = None, math.inf
        for process in self._running:
            if process is not finder:
                process.send(plan)

    def _judge(self, answer: SearchAnswer, process: SolverProcess) -> None:
        """A proof stands once the other search agrees, or has had its time to beat it."""
        if answer.x is None:
            # Only CBC's "no plan" counts here, since HiGHS is the one that is asked to agree.
            if process is self._holder and answer.status != "stopped" and not self._best:
                self._claim = answer
            return
        self._take(Plan(answer.x, float(self._job.program.objective @ answer.x)), process)
        self._bounds[process, False] = answer.bound
        assert self._best
        if answer.status != "optimal" or beats(self._best.objective, answer.bound):
            return
        if self._claim:
            self.confirmed = True
            return
        self._claim = answer
        if process is self._holder:
            self._confirmed_at = self._rival_began + self._job.patience
        elif self._running:
            self._confirmed_at = time.monotonic() + self._job.patience
            self._holder.send(PROVE)
        if self._running:
            self._control.report("confirming the plan")

    def _go_on_without_holder(self, failure: Answer) -> None:
        """HiGHS takes over after a crash. Not after a kill, which may be for lack of memory."""
        if not (failure.crashed and self._best and (self._running or self._may_have_rival)):
            raise (Unconfirmed if failure.crashed else Stopped)(failure.failure)
        if self._may_have_rival:
            self._start_rival()

    def _stop_holder(self) -> None:
        if self._holder not in self._running:
            return
        self._holder.send(STOP)
        due = time.monotonic() + GRACE
        while (left := due - time.monotonic()) > 0 and self._holder.connection.poll(left):
            message = self._holder.receive()
            if isinstance(message, Plan):
                self._take(message, self._holder)
            elif isinstance(message, SearchAnswer):
                self._running.remove(self._holder)
            if isinstance(message, SearchAnswer | Answer):
                return

    def _bound(self) -> float:
        """The tightest that no known plan beats."""
        best = self._best.objective if self._best else -math.inf
        held = (each for each in self._bounds.values() if not beats(best, each))
        return max(best, min(held, default=math.inf))

    def _is_within_gap(self) -> bool:
        return bool(self._best and self._job.is_within_gap(self._best.objective, self._bound()))
