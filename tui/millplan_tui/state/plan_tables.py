"""The tables of the plan that is shown, worked out beside the keys and the solves."""

import threading
from collections.abc import Callable, Hashable
from concurrent import futures
from typing import Any, TypeVar

from millplan import PlanColumn, PlanError, PlanTable, Result
from millplan_tui.state.plan_state import PlanState

T = TypeVar("T")

WORKING = "Working it out…"
STALE = "The data has changed since this plan was solved. Press s to solve it again."
BEING_SOLVED = "The plan is being solved, and will show here."
SMALL_PLANT = 20_000  # variables
WAIT_IF_SMALL, WAIT_IF_LARGE = 0.3, 0.03
"""Seconds for which a page waits for a table, so that it does not flicker."""
PAINTING = 0.05
"""Seconds for which work that no page waits for leaves the processor to the screen."""


class PlanTables:
    """Gives a table, or a sentence on why there is none. Never one of another plan or other data.

    It has a thread of its own, as costing cannot be stopped and a solve must not queue behind it.
    `post` runs a function on the app's thread.
    """

    def __init__(
        self,
        state: PlanState,
        post: Callable[[Callable[[], object]], object],
        is_solving: Callable[[], bool],
    ) -> None:
        self.version = 0  # counts the tables that came after their page was built
        self._state, self._post, self._is_solving = state, post, is_solving
        self._worker = futures.ThreadPoolExecutor(1, "plan tables")
        self._about: object = None
        self._asked: dict[Hashable, futures.Future[Any]] = {}
        self._late: set[futures.Future[Any]] = set()
        self._columns: dict[str, list[PlanColumn]] = {}
        self._outdated = threading.Event()

    @property
    def busy(self) -> bool:
        return bool(self._late)

    @property
    def awaits_solve(self) -> bool:
        """Whether there is no current plan, but a solve is on its way to one."""
        state = self._state
        return (state.reading.stale or not state.has_plan) and self._is_solving()

    def named(self, name: str, wait: bool = True) -> PlanTable | str:
        table = self.get(name, lambda result: result.plan_table(name), wait)
        if not isinstance(table, str):
            self._columns[name] = table.columns
        return table

    def last_columns(self, name: str) -> list[PlanColumn]:
        """Those that the table had when it was last given, if ever."""
        return self._columns.get(name, [])

    def get(self, name: Hashable, work: Callable[[Result], T], wait: bool = True) -> T | str:
        """What `work` makes of the result. It runs once for each `name`, data and result."""
        data, result, *_ = self._state.reading
        if self._about != (about := (data, result, self._state.previous)):
            self._forget()
            self._about = about
        if reason := self._why_none():
            return reason
        assert result is not None
        if name not in self._asked:
            self._asked[name] = self._start(work, result, wait)
        try:
            table: T | str = self._asked[name].result() if self._asked[name].done() else WORKING
        except PlanError as error:
            return str(error)
        return table

    def close(self) -> None:
        self._forget()
        self._worker.shutdown()

    def _why_none(self) -> str:
        state, result = self._state, self._state.reading.result
        if not state.loaded:
            return WORKING
        if state.has_errors:
            return "The data has errors, so it cannot be solved. Press ! to see them."
        if self.awaits_solve:
            return BEING_SOLVED
        if result is None:
            return "There is no plan yet. Press s to solve."
        if state.reading.stale:
            return STALE
        if result.status == "stopped" and result.objective is None:
            return "The solve stopped before it found a plan. Press s to solve again."
        if result.objective is None:
            return f"There is no plan: it is {result.status}. Press ! to see why."
        return ""

    def _start(
        self, work: Callable[[Result], T], result: Result, wait: bool
    ) -> futures.Future[Any]:
        outdated = self._outdated
        future = self._worker.submit(
            lambda: None if outdated.wait(0 if wait else PAINTING) else work(result)
        )
        patience = WAIT_IF_SMALL if result.size["variables"] <= SMALL_PLANT else WAIT_IF_LARGE
        if futures.wait([future], patience if wait else 0).not_done:
            self._late.add(future)
            future.add_done_callback(lambda _: self._post(lambda: self._arrived(future)))
        return future

    def _arrived(self, future: futures.Future[Any]) -> None:
        self._late.discard(future)
        self.version += future in self._asked.values()

    def _forget(self) -> None:
        self._outdated.set()
        self._asked, self._outdated = {}, threading.Event()
