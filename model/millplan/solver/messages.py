"""The messages between the solver's process and its owner."""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple

import numpy as np

from millplan.common.arrays import Floats, Indices, Statuses
from millplan.solver.patch import Patch
from millplan.solver.program import Program, Status

GUIDED_FROM = 40
"""Whole numbers. With fewer, branch and bound alone is nearly always done in a moment."""
RESOLUTION = 1e-5
"""The least difference in the scaled objective that a search can be trusted to see."""


def beats(objective: float, other: float) -> bool:
    """Whether one scaled objective is higher than another, by more than a search's noise."""
    return objective - other > RESOLUTION + 1e-9 * min(abs(objective), abs(other))


@dataclass(frozen=True)
class Job:
    """A request to the solver's process: load `program`, or patch the one held, and solve it."""

    program: Program | None = None
    patches: list[Patch] = field(default_factory=list)
    basis: Statuses | None = None
    interior: bool = False  # let HiGHS's interior point method find the basis

    @property
    def is_small(self) -> bool:
        """Whether it fits a socket's buffer, so that sending it cannot block."""
        numbers = sum(len(patch.where) for patch in self.patches)
        return self.program is None and self.basis is None and numbers <= 200


@dataclass(frozen=True)
class Answer:
    """What the solver claims. A job sends any number of phases, as text, and then this."""

    status: Status
    x: Floats | None = None
    duals: Floats | None = None
    basis: Statuses | None = None
    pivots: int = 0
    by_cbc: bool = True  # if not, CBC does not hold the program
    failure: str = ""  # what went wrong, for the user
    crashed: bool = False  # whether it failed in a way that extreme numbers can cause
    ray: Floats | None = None  # a Farkas ray: row weights that prove infeasibility


@dataclass(frozen=True)
class Search:
    """A request to solve a MIP by branch and bound, to within the relative MIP gap `gap`."""

    program: Program
    integers: Indices
    gap: float = 0.0
    method: Literal["cbc", "cbc without cuts", "highs"] = "cbc"
    periods: Indices | None = None  # each variable's, if the program has periods
    start: Floats | None = None  # whole numbers to begin from, which need not fit. NaN is unknown.
    basis: Statuses | None = None  # of the LP relaxation, or one like it

    patience: float = 0.0  # seconds for a search by the other method to beat a proof
    cbc_alone: bool = False  # if not, HiGHS does the heuristics' small searches
    has_rival: bool = False  # whether HiGHS will search beside it

    @property
    def is_guided(self) -> bool:
        """Whether it is large enough for cuts and heuristics to pay."""
        return len(self.integers) >= GUIDED_FROM

    def period_numbers(self) -> Indices:
        """With no periods, a variable's place in its group stands for its period."""
        if self.periods is not None:
            return self.periods
        groups = self.program.column_groups
        order = np.argsort(groups, kind="stable")
        places = np.empty(len(groups), np.intp)
        places[order] = np.arange(len(groups)) - np.searchsorted(groups[order], groups[order])
        return places

    def is_within_gap(self, objective: float, bound: float) -> bool:
        return not beats(bound, objective + self.gap * abs(objective))


class Plan(NamedTuple):
    """A point with whole numbers. A search sends each better one as it finds it."""

    x: Floats
    objective: float
    basis: Statuses | None = None  # if it is the optimum of the LP with its whole numbers fixed


class Bound(NamedTuple):
    """A search's dual bound. One that is not final replaces the last of its kind."""

    value: float
    final: bool = False


class SearchProgress(NamedTuple):
    """A running MIP search's incumbent objective, if it has one, and its dual bound."""

    best: float | None
    bound: float


class SearchAnswer(NamedTuple):
    """How a MIP search ended: its status, its incumbent if any, and its dual bound."""

    status: Status
    x: Floats | None
    bound: float


OUT_OF_MEMORY = (
    "The solver ran out of memory. Close other programs, or plan fewer periods at a time."
)

STOP = "stop"
"""Asks a search to end with what it has."""
PROVE = "prove"
"""Asks a search to leave its heuristics, and branch and bound to the end."""
