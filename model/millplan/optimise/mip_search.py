"""Branch and bound for each of a model's objectives, in lexicographic order."""

import math
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

from millplan.common.arrays import Floats
from millplan.common.wording import format_number
from millplan.lp.builder import Model
from millplan.lp.objectives import priorities_of, sign_of, to_maximise
from millplan.solver.control import SolveControl, Stopped, Unconfirmed
from millplan.solver.messages import Search, SearchProgress
from millplan.solver.program import Program
from millplan.solver.scaling import with_objective_held
from millplan.solver.search import SearchOutcome, branch_and_bound
from millplan.solver.solver import Solver

GIVE = 100
"""What an earlier priority may lose, in the search's resolution, if it cannot be held tightly."""


@dataclass
class Incumbent:
    """The best values found for the integer variables, and the searches that found them."""

    values: Floats | None = None
    searches: dict[str, SearchOutcome] = field(default_factory=dict)  # by objective
    reason: str = ""  # why the search ended early
    stopped: bool = False  # whether it was told to, or its process died


def gap_between(best: float, bound: float, resolution: float = 0.0) -> float:
    excess = bound - best - resolution
    return excess / max(abs(best), abs(bound)) if excess > 0 else 0.0


def find_incumbent(
    model: Model, search: Search, solver: Solver, control: SolveControl, like: Floats
) -> Incumbent:
    """Raises Stopped if it is stopped before it has one. `like` has quantities of typical size."""
    chosen, program = Incumbent(), search.program

    def best(name: str, program: Program) -> SearchOutcome:
        tell = partial(report_progress, control, name)
        job = replace(search, program=program)
        if chosen.values is not None and job.is_guided:
            job = replace(job, start=chosen.values, basis=None)
        return branch_and_bound(solver, job, control, tell, like)

    for name in priorities_of(model):
        program = replace(program, objective=to_maximise(model, name))
        try:
            found = best(name, program)
            if found.status == "infeasible" and chosen.values is not None:
                # The last plan fits, so an earlier objective is held more tightly than CBC can.
                row_lower = program.row_lower.copy()
                resolutions = np.array([each.resolution for each in chosen.searches.values()])
                row_lower[search.program.height :] -= GIVE * resolutions
                program = replace(program, row_lower=row_lower)
                found = best(name, program)
        except Stopped as stop:
            if chosen.values is None:
                raise
            return replace(chosen, reason=str(stop), stopped=not isinstance(stop, Unconfirmed))
        if found.x is None:  # if a later priority has no end, the LP with these choices says so
            return replace(chosen, reason=f"No plan was found that is best in {name} too.")
        chosen.values, chosen.reason = found.x[model.integers].round(), found.reason
        chosen.searches[name] = found
        if chosen.reason:
            return replace(chosen, stopped=True)
        program = with_objective_held(program, found.x, model.integers)
    return chosen


def report_progress(control: SolveControl, name: str, progress: SearchProgress) -> None:
    best, bound = progress
    if best is None:
        control.report("searching")
        return
    gap = f", gap {format_number(100 * gap_between(best, bound), 2)}%" if bound < math.inf else ""
    control.report(f"best {name} {format_number(sign_of(name) * best + 0.0)}{gap}")
