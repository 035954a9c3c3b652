"""Branch and bound on the scaled program. If it is stopped, it keeps its incumbent."""

import time
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from millplan.common.arrays import Floats, Indices
from millplan.solver.connection import SolverConnection
from millplan.solver.control import SolveControl, Stopped, Unconfirmed
from millplan.solver.messages import STOP, Answer, Search, SearchAnswer, SearchProgress
from millplan.solver.process import SolverProcess
from millplan.solver.program import Program, Status
from millplan.solver.scaling import LARGEST, Scaling, without_outliers

POLL = 0.05
GRACE = 30.0
"""Seconds to wait for a stopped search's incumbent. CBC listens only between its steps."""
RESOLUTION = 1e-5
"""The least difference in the scaled objective that a search can be trusted to see."""
WIDEST = 1e7
"""A search proves nothing if a scaled matrix entry is further than this factor from 1."""


@dataclass(frozen=True, eq=False)
class SearchOutcome:
    """What a search claims, in the program's own units."""

    status: Status
    x: Floats | None
    bound: float  # the dual bound: no point is better, to within `resolution`
    resolution: float
    reason: str = ""  # why it was stopped early
    trusted: bool = True  # if not, its numbers were too far apart for its bound to mean anything


def branch_and_bound(
    connection: SolverConnection,
    search: Search,
    control: SolveControl,
    tell: Callable[[SearchProgress], object] = id,
    like: Floats | None = None,
) -> SearchOutcome:
    """The best point with whole numbers, unchecked. Raises Stopped if it is stopped with none.

    `like` is a point with quantities of the sizes to expect. If the best point's are far from
    them, it searches again in units that suit it.
    """
    first, suited = _search_once(connection, search, control, tell, like)
    if suited or first.reason:
        return replace(first, trusted=first.trusted and suited)
    try:
        second, suited = _search_once(connection, search, control, tell, first.x)
    except Stopped as stop:
        return replace(first, reason=str(stop), trusted=False)
    if second.x is None:
        return replace(first, trusted=False)
    return replace(second, trusted=second.trusted and suited)


def _search_once(
    connection: SolverConnection,
    search: Search,
    control: SolveControl,
    tell: Callable[[SearchProgress], object],
    like: Floats | None,
) -> tuple[SearchOutcome, bool]:
    """The outcome, and whether the units suited its plan."""
    control.check()
    scaling = Scaling.of(search.program, integers=search.integers, like=like)
    scaled, money = scaling.applied_to(search.program), scaling.money

    def unscaled(progress: SearchProgress) -> None:
        tell(SearchProgress(*(None if each is None else each * money for each in progress)))

    process = connection.start()
    process.send(replace(search, program=without_outliers(scaled)))
    try:
        found, reason = _await(process, control, unscaled)
    except BaseException:
        connection.close()
        raise
    if found.x is None and found.status == "stopped":
        raise Stopped(reason or "The solver gave up its search for whole numbers.")
    x = None if found.x is None else found.x * scaling.columns
    bound, trusted = found.bound * money, _is_well_scaled(scaled, search.integers)
    outcome = SearchOutcome(found.status, x, bound, RESOLUTION * money, reason, trusted)
    return outcome, found.x is None or _suits(scaled, found.x)


def _is_well_scaled(scaled: Program, integers: Indices) -> bool:
    kept = (scaled.rows < scaled.height - scaled.objective_rows) & (scaled.values != 0)
    sizes = np.abs(scaled.values[kept & ~np.isin(scaled.columns, integers)])
    return bool(((sizes > 1 / WIDEST) & (sizes < WIDEST)).all())


def _suits(scaled: Program, x: Floats) -> bool:
    """Whether the plan's money is well above the tolerances, and none of its prices was cut."""
    used = np.abs(x) > 1e-6
    turnover = float(np.abs(scaled.objective * x)[used].sum())
    return not 0 < turnover < 1e7 * RESOLUTION and not (abs(scaled.objective[used]) > LARGEST).any()


def _await(
    process: SolverProcess, control: SolveControl, tell: Callable[[SearchProgress], object]
) -> tuple[SearchAnswer, str]:
    """The answer, and why the search was stopped if it was. Raises Stopped if there is none."""
    progress, reason, give_up = SearchProgress(None, None), "", 0.0
    while True:
        try:
            control.check()
        except Stopped as stop:
            if progress.best is None or (reason and time.monotonic() > give_up):
                raise
            if not reason:
                reason, give_up = str(stop), time.monotonic() + GRACE
                process.connection.send(STOP)
                control.report("stopping with the best plan so far")
        if process.connection.poll(POLL):
            message = process.receive()
            if isinstance(message, SearchAnswer):
                return message, reason
            if isinstance(message, Answer):
                raise (Unconfirmed if message.crashed else Stopped)(message.failure)
            if isinstance(message, SearchProgress):
                progress = message
                if not reason:
                    tell(progress)
