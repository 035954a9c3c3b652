"""Branch and bound on the scaled program. If it is stopped, it keeps its incumbent."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from millplan.common.arrays import Floats, Indices, Statuses
from millplan.solver.connection import SolverConnection
from millplan.solver.control import SolveControl, Stopped
from millplan.solver.messages import RESOLUTION, Search, SearchProgress
from millplan.solver.program import Program, Status
from millplan.solver.scaling import LARGEST, Scaling, without_outliers
from millplan.solver.search_race import SearchRace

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
    confirmed: bool = False  # a search by the other method ran beside it, and found nothing better
    spare: Floats | None = None  # the last plan that an LP solve has borne out, perhaps x itself
    basis: Statuses | None = None  # that LP's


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
    if search.is_guided and first.x is not None:
        search = replace(search, start=first.x[search.integers].round())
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
        tell(SearchProgress(progress.best and progress.best * money, progress.bound * money))

    job = replace(search, program=without_outliers(scaled), cbc_alone=control.cbc_alone)
    race = SearchRace(connection, job, control, unscaled)
    found = race.run()
    if found.x is None and found.status == "stopped":
        raise Stopped("The solver gave up its search for whole numbers.")
    outcome = SearchOutcome(
        found.status,
        None if found.x is None else found.x * scaling.columns,
        found.bound * money,
        RESOLUTION * money,
        race.reason,
        is_well_scaled(scaled, search.integers),
        race.confirmed,
    )
    if race.solved:
        outcome = replace(outcome, spare=race.solved.x * scaling.columns, basis=race.solved.basis)
    return outcome, found.x is None or _suits(scaled, found.x)


def is_well_scaled(scaled: Program, integers: Indices) -> bool:
    kept = (scaled.rows < scaled.height - scaled.objective_rows) & (scaled.values != 0)
    sizes = np.abs(scaled.values[kept & ~np.isin(scaled.columns, integers)])
    return bool(((sizes > 1 / WIDEST) & (sizes < WIDEST)).all())


def _suits(scaled: Program, x: Floats) -> bool:
    """Whether the plan's money is well above the tolerances, and none of its prices was cut."""
    used = np.abs(x) > 1e-6
    turnover = float(np.abs(scaled.objective * x)[used].sum())
    return not 0 < turnover < 1e7 * RESOLUTION and not (abs(scaled.objective[used]) > LARGEST).any()
