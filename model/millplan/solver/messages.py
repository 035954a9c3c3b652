"""The messages between the solver's process and its owner."""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from millplan.common.arrays import Floats, Indices, Statuses
from millplan.solver.patch import Patch
from millplan.solver.program import Program, Status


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

    is_small = False


class SearchProgress(NamedTuple):
    """A running MIP search's incumbent objective and dual bound. None until it has one."""

    best: float | None
    bound: float | None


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
