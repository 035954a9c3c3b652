"""What a page needs that takes too long to work out between two keys."""

from __future__ import annotations  # so that the studies are imported only when used

from collections.abc import Callable
from typing import Any

import millplan
from millplan import Data, PlanError
from millplan_tui.state.jobs import Job, Jobs


class Answers:
    """The outcomes of jobs.

    Each is kept with the state of the plan that it is about, and never shown for another.
    """

    def __init__(self, jobs: Jobs, arrived: Callable[[], object]) -> None:
        self._jobs, self._arrived = jobs, arrived
        self.sweep: tuple[Data, millplan.Sweep] | None = None  # the last, with its data
        self._known: dict[str, tuple[object, Any]] = {}

    def get(self, name: str, work: Callable[..., Any], about: object) -> Any:
        """What `work` gives, or its PlanError. None until it has run in the background."""
        known_for, value = self._known.get(name, (None, None))
        if known_for == about:
            return value
        if not self._jobs.has(name):
            self.work_out(name, work, about)
        return None

    def work_out(self, name: str, work: Callable[..., Any], about: object) -> None:
        def keep(value: Any) -> None:
            fault = isinstance(value, Exception) and not isinstance(value, PlanError)
            self._known[name] = about, PlanError(str(value)) if fault else value
            self._arrived()
            if fault:
                raise value

        self._jobs.submit(Job(name, work, keep, keep, gives_way=True))

    def keep_sweep(self, data: Data, sweep: millplan.Sweep) -> None:
        self.sweep = data, sweep
        self._arrived()

    def forget(self) -> None:
        self._jobs.make_way()
        self._known.clear()
