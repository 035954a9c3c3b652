"""Tightening a MIP before its search: rounds of solving its LP and adding the cuts that break."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from millplan.common.arrays import Floats
from millplan.lp.builder import Model, Part
from millplan.lp.window_cuts import WindowCuts, window_cuts
from millplan.solver.control import SolveControl, Stopped
from millplan.solver.messages import Search
from millplan.solver.program import BASIC, Program, Rows, Solution
from millplan.solver.scaling import Scaling
from millplan.solver.search import is_well_scaled
from millplan.solver.solver import Solver

MOST_ROUNDS = 25
TAILING_OFF = 1e-3
"""The rounds end when one gains less than this part of what all have gained."""
SHARE, SHORTEST, LONGEST = 0.15, 1.0, 10.0
"""The rounds get this part of the time that is left, within these seconds."""


def with_cuts(
    model: Model, search: Search, solver: Solver, control: SolveControl, relaxed: Solution
) -> Search:
    """The search with the cuts that bind in its LP, after its own rows, and that LP's basis.

    The round that is running when its time is up gets as long again.
    """
    plain, solution = search.program, relaxed
    best = replace(search, basis=relaxed.basis)
    finders = [(part, cuts) for part in model.parts if (cuts := _window_cuts(part, plain))]
    if not finders:
        return best
    seconds = min(max(SHORTEST, SHARE * control.remaining), LONGEST)
    due, control, program = control.elapsed + seconds, control.for_at_most(2 * seconds), plain
    bounds: list[float] = []
    with suppress(Stopped):  # the search does without more, or is stopped in its turn
        while solution.point is not None and solution.basis is not None:
            if bounds:
                kept = solution.basis != BASIC
                kept[: plain.width + plain.height] = True
                binding = program.with_only_rows(kept[plain.width :])
                best = replace(search, program=binding, basis=solution.basis[kept])
            bounds.append(solution.point.objective)
            if control.elapsed > due or len(bounds) > MOST_ROUNDS or _tails_off(bounds):
                break
            height = program.height
            for part, cuts in finders:
                program = program.with_cuts(_broken(part, cuts, solution.point.x))
            if program.height == height:
                break
            basis = np.append(solution.basis, np.full(program.height - height, BASIC, np.int8))
            solution = solver.solve(program, control, basis)
    scaled = Scaling.of(best.program, integers=search.integers).applied_to(best.program)
    return best if is_well_scaled(scaled, search.integers) else search


def _window_cuts(part: Part, program: Program) -> WindowCuts | None:
    own = replace(part.model.program, values=program.values[part.entries])  # with its lower Ms
    return window_cuts(part.model, own)


def _broken(part: Part, cuts: WindowCuts, x: Floats) -> Rows:
    found = cuts.broken_by(x[part.columns])
    return found._replace(
        groups=found.groups + part.first_row_group, columns=found.columns + part.first_column
    )


def _tails_off(bounds: list[float]) -> bool:
    return len(bounds) > 3 and bounds[-3] - bounds[-1] <= TAILING_OFF * (bounds[0] - bounds[-1])
