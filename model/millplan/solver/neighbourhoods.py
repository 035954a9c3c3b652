"""Which part of a plan to choose again: some related lines, over some periods in a row.

A line is a group of variables, such as one set-up in every period. Lines are related by the rows
that they share, so nothing here knows what they stand for.
"""

import numpy as np

from millplan.common.arrays import Floats, Indices, Mask, sums
from millplan.solver.messages import Search

STEPS = 12
"""Of the random walk that measures how closely two lines are related."""
MOST_VARIABLES = 5_000
"""Beyond so many, the quantities that are furthest away are fixed too."""


class Neighbourhoods:
    """Draws parts at random, but the same ones on every run."""

    def __init__(self, job: Search) -> None:
        program, self._integers = job.program, job.integers
        self._random = np.random.default_rng(0)
        self._lines, self._periods = program.column_groups, job.period_numbers()
        self._count, self.horizon = int(self._lines.max()) + 1, int(self._periods.max()) + 1
        pairs = program.row_groups[program.rows] * self._count + self._lines[program.columns]
        self._row_of, self._line_of = np.divmod(np.unique(pairs), self._count)
        self._row_shares = 1 / np.bincount(self._row_of)[self._row_of]
        # A long row, such as a capacity, says little about any two of its lines.
        self._degrees = sums(self._line_of, self._row_shares, self._count).clip(min=1e-9)

    def draw(self, size: int, length: int, doubts: Floats) -> Mask:
        """The variables to free: about `size` whole numbers, over at least `length` periods.

        It is more likely to be around a whole number that has much of the `doubts`.
        """
        chances = doubts + doubts.mean() + 1e-9
        seed = self._random.choice(self._integers, p=chances / chances.sum())
        length = min(self.horizon, max(length, round(size * self.horizon / len(self._integers))))
        first = self._periods[seed] - self._random.integers(length)
        first = np.clip(first, 0, self.horizon - length)
        away = np.maximum(first - self._periods, self._periods - (first + length - 1)).clip(min=0)
        inside = away[self._integers] == 0
        within, chances = self._integers[inside], chances[inside]
        others = self._random.choice(within, self._random.integers(3), p=chances / chances.sum())
        nearness = self._nearness(self._lines[np.append(others, seed)])[self._lines]

        free = np.zeros(len(self._lines), bool)
        free[np.argsort(-nearness * 0.1**away)[:MOST_VARIABLES]] = True
        free[self._integers] = False
        free[within[np.argsort(-nearness[within], kind="stable")[:size]]] = True
        return free

    def _nearness(self, seeds: Indices) -> Floats:
        """For each line, how often a walk from the seeds is there, with some chance in it."""
        here = np.bincount(seeds, minlength=self._count).astype(float)
        visits = here / self._degrees
        for _ in range(STEPS):
            leaving = (here / self._degrees)[self._line_of] * self._row_shares
            arriving = sums(self._row_of, leaving, 0)[self._row_of] * self._row_shares
            here = sums(self._line_of, arriving, self._count)
            visits += here / self._degrees
        nearness: Floats = (visits + 1e-30) * self._random.lognormal(0, 0.3, self._count)
        return nearness
