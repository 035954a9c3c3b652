"""Improving a plan by searching a small part of it at a time, with the rest fixed."""

import time
from dataclasses import dataclass

import numpy as np

from millplan.common.arrays import Floats, Mask
from millplan.solver import cbc
from millplan.solver.messages import Search, beats
from millplan.solver.neighbourhoods import Neighbourhoods
from millplan.solver.search_state import SearchState
from millplan.solver.warm_lp import WarmLp

FIRST_SIZE, LEAST_SIZE = 30, 10
"""Whole numbers in a part."""
SOLVES_EACH, LEAST_SECONDS, MOST_SECONDS = 200, 0.3, 2.0
"""A part gets the time of so many warm solves of the whole LP, within these limits."""
STALL = 3
"""It has stalled when parts that cover the plan so many times have gained nothing."""


@dataclass
class _Shape:
    """Parts of one length in periods. They grow while they are quick to search."""

    length: int
    size: float = FIRST_SIZE


class FixAndOptimise:
    """A large neighbourhood search, after Helber and Sahling (2010)."""

    def __init__(self, state: SearchState, lp: WarmLp) -> None:
        self._state, self._lp, self._job = state, lp, state.job
        self._parts = Neighbourhoods(state.job)
        horizon = self._parts.horizon
        self._shapes = [
            _Shape(each) for each in sorted({min(2, horizon), min(5, horizon), horizon})
        ]
        self._seconds = min(max(LEAST_SECONDS, SOLVES_EACH * lp.seconds), MOST_SECONDS)
        self._tries, self._polish_due = 0, 0.0
        self._search_briefly = cbc.search_briefly
        if not state.job.cbc_alone:
            from millplan.solver import highs  # its presolve makes it much the quicker here

            self._search_briefly = highs.search_briefly

    def until_stalled(self, least_seconds: float = 0.0) -> None:
        """Each call allows a part more time than the last did."""
        state, integers, fruitless = self._state, self._job.integers, 0
        earliest = time.monotonic() + least_seconds
        while state.best and (fruitless < STALL * len(integers) or time.monotonic() < earliest):
            if self._should_stop() or state.is_close_enough:
                break
            before, shape = state.best, self._shapes[self._tries % len(self._shapes)]
            self._tries += 1
            doubts = np.abs(before.x - self._lp.root_x)[integers].clip(max=1)
            free = self._parts.draw(round(shape.size), shape.length, doubts)
            began = time.monotonic()
            self._search(free, before.x)
            spent = (time.monotonic() - began) / self._seconds
            self._polish()
            gained = beats(state.best.objective, before.objective)
            fruitless = 0 if gained else fruitless + round(shape.size)
            growth = 0.8 if spent >= 1 else 1.0 if gained or spent > 0.5 else 1.6 - spent
            shape.size = min(max(LEAST_SIZE, shape.size * growth), len(integers))
        self._seconds *= 1.5

    def _should_stop(self) -> bool:
        return self._state.should_stop() or self._state.must_prove

    def _search(self, free: Mask, x: Floats) -> None:
        integers, x = self._job.integers, x.copy()
        x[integers] = x[integers].round()
        own = (np.cumsum(free) - 1)[integers[free[integers]]]
        part = Search(self._job.program.with_only_variables(free, x), own, start=x[free][own])
        due = time.monotonic() + self._seconds
        found = self._search_briefly(part, lambda _: self._should_stop() or time.monotonic() > due)
        if found.x is not None:
            x[free] = found.x
            self._state.offer(x)

    def _polish(self) -> None:
        """Frees all of a new plan's quantities, but spends at most a fifth of the time on that."""
        best, began = self._state.best, time.monotonic()
        if best and best.basis is None and began >= self._polish_due:
            if self._lp.fits(best.x[self._job.integers].round()):
                self._state.offer(self._lp.x, self._lp.basis())
            self._polish_due = began + 5 * (time.monotonic() - began)
