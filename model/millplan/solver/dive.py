"""A first plan for a MIP: rounding its LP's whole numbers in turn, from the first period on."""

import math
import time
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from millplan.common.arrays import Floats, Indices, sum_up_rounded
from millplan.solver.warm_lp import WarmLp

WHOLE = 1e-7
MOST_DEAD_ENDS = 30
SOLVES_EACH = 2
"""About how many LP solves it takes to settle one fractional value by itself."""
SURE = 0.7
"""A fraction from which a value is rounded up without trying it rounded down."""
STRIDES = 12
"""With no time left, the horizon is rounded in about so many parts."""
SLIGHT = 0.2
"""A fraction that is rounded down when many are rounded at once."""


class Node(NamedTuple):
    """Bounds on the whole numbers."""

    lower: Floats
    upper: Floats


class Dive:
    """Each method leaves the LP at a plan if it succeeds. It takes about `seconds`, if it can."""

    def __init__(self, lp: WarmLp, seconds: float, should_stop: Callable[[], bool]) -> None:
        self._lp, self._seconds, self._should_stop = lp, seconds, should_stop
        self._periods = lp.job.period_numbers()[lp.job.integers]
        self._due = time.monotonic() + seconds

    def at_once(self, or_roughly: bool) -> bool:
        """Rounds all in one solve. `or_roughly` then rounds up each line's sums, or each value."""
        lp, job = self._lp, self._lp.job
        lp.restart()
        relaxed, lines = lp.root_x[job.integers], job.program.column_groups[job.integers]
        if lp.fits(np.ceil(relaxed - SLIGHT) + 0.0):
            return True
        return or_roughly and (
            lp.fits(sum_up_rounded(lines, relaxed)) or lp.fits(np.ceil(relaxed - WHOLE) + 0.0)
        )

    def from_nothing(self) -> bool:
        self._lp.restart()
        return self._from(Node(self._lp.lowest, self._lp.highest))

    def from_plan(self, choices: Floats) -> bool:
        """Keeps as many of another plan's whole numbers as still fit, and rounds the rest."""
        lp, kept = self._lp, np.full(len(choices), np.nan)
        known = np.flatnonzero(~np.isnan(choices))
        waiting = [known[np.argsort(self._periods[known], kind="stable")]]
        while waiting and not self._should_stop():
            part, trial = waiting.pop(), kept.copy()
            trial[part] = choices[part]
            if lp.fits(trial):
                kept = trial
            elif len(part) > 1 and time.monotonic() < self._due - self._seconds / 2:
                waiting += np.array_split(part, 2)[::-1]
        if self._from(Node(np.fmax(lp.lowest, kept), np.fmin(lp.highest, kept))):
            return True
        # What is left to choose may have no room. Then the periods around it are chosen again.
        is_near = np.isin(self._periods, self._periods[np.isnan(kept), None] + np.arange(-1, 2))
        kept[is_near] = np.nan
        return self._from(Node(np.fmax(lp.lowest, kept), np.fmin(lp.highest, kept)))

    def _from(self, start: Node) -> bool:
        """Depth first. At a dead end it goes back to the last branch that it has not tried."""
        lp, untried = self._lp, [start]
        for tried in range(MOST_DEAD_ENDS):
            if not untried or (tried and time.monotonic() > self._due + 2 * self._seconds):
                break
            node: Node | None = untried.pop()
            if node and lp.solve(*node) == -math.inf:
                continue
            while node and not self._should_stop():
                fractions = lp.whole - np.floor(lp.whole + WHOLE)
                unsettled = np.flatnonzero((fractions > WHOLE) & (node.lower < node.upper))
                if not len(unsettled):
                    if lp.fits(lp.whole.round()):
                        return True
                    break
                order = unsettled[np.lexsort((-fractions[unsettled], self._periods[unsettled]))]
                node = self._step(node, order, untried)
        return False

    def _step(self, node: Node, order: Indices, untried: list[Node]) -> Node | None:
        """Rounds the first value the better way. If time is short, it rounds many up at once."""
        lp, values, none = self._lp, self._lp.whole, order[:0]
        left = max(self._due - time.monotonic(), self._seconds / 10)
        count = min(len(order), int(SOLVES_EACH * len(order) * lp.seconds / left))
        last = self._periods[order[0]] + (self._periods.max() + 1) // STRIDES
        if count > 1 and count >= np.count_nonzero(self._periods[order] <= last):
            for slight in (SLIGHT, WHOLE):
                whole, within = np.ceil(values - slight) + 0.0, self._periods <= last
                child = Node(*(np.where(within, whole, each) for each in node))
                if lp.solve(*child) > -math.inf:
                    return child
            count = int(np.count_nonzero(self._periods[order] <= last))
        while count > 1:
            fractions = values[order[:count]] % 1
            child = _rounded(node, values, order[:count][fractions >= fractions.max() / 2], none)
            if lp.solve(*child) > -math.inf:
                return child
            count //= 4
        up, down = _rounded(node, values, order[:1], none), _rounded(node, values, none, order[:1])
        if_up = lp.solve(*up)
        if values[order[0]] % 1 >= SURE and if_up > -math.inf:
            untried.append(down)
            return up
        if_down = lp.solve(*down)
        if if_up > if_down:
            untried += [down] if if_down > -math.inf else []
            return up if lp.solve(*up) > -math.inf else None
        untried += [up] if if_up > -math.inf else []
        return down if if_down > -math.inf else None


def _rounded(node: Node, values: Floats, up: Indices, down: Indices) -> Node:
    lower, upper = node.lower.copy(), node.upper.copy()
    lower[up], upper[down] = np.ceil(values[up]), np.floor(values[down])
    return Node(lower, upper)
