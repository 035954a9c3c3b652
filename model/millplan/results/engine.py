"""From data to an outcome: generate, solve, extract."""

import time
from dataclasses import replace

import numpy as np

from millplan.data.naming import time_names
from millplan.data.snapshot import Snapshot
from millplan.lp.accepted import Preference, stamp_of
from millplan.lp.basis import Basis
from millplan.lp.builder import Model
from millplan.lp.generate import generate
from millplan.lp.objectives import sign_of
from millplan.optimise.commitment_prices import with_least_commitment_prices
from millplan.optimise.lexicographic import Optimum
from millplan.optimise.mip import optimise, with_own_time_limit
from millplan.optimise.mip_search import gap_between
from millplan.optimise.steady import Steadier
from millplan.results.blending import blend_arrays
from millplan.results.decisions import commitment_worths
from millplan.results.extract import measures, result_arrays, statement
from millplan.results.outcome import Outcome
from millplan.results.steadiness import Steadiness
from millplan.solver.control import SolveControl, Stopped
from millplan.solver.program import Point
from millplan.solver.race import LARGE
from millplan.solver.solver import Solver


def solve_data(
    solver: Solver,
    data: Snapshot,
    control: SolveControl,
    basis: Basis | None = None,
    preference: Preference | None = None,
    steadier: Solver | None = None,
) -> tuple[Outcome, Basis | None]:
    """The data must have passed the checks. The basis is the one to start from next time.

    With a `steadier` to solve for the preference, `solver` keeps its LP for the next update.
    """
    solver.start()
    control.report("generating")
    began = time.perf_counter()
    model = generate(data)
    control = with_own_time_limit(model, control, began)
    start, choices = (basis.fitted_to(model), basis.choices_for(model)) if basis else (None, None)
    if basis and start is not None and _is_distant(basis, model, control):
        # From there, the simplex method may take a tenth of a cold solve, or ten times as long.
        start, control.basis_is_distant = (start, True) if control.cores > 1 else (None, False)
    generated = time.perf_counter()
    outcome = Outcome(
        "stopped",
        data.fingerprint,
        variables=model.program.width,
        constraints=model.program.height,
        measure=model.measure,
        discounted=bool(data.setting("discounted")),
        time_names=time_names(data),
        times=np.array(data.times, float),
        discount_factors=data.discount_factors(),
        preference=stamp_of(preference),
    )
    control.phase_once_sent = "solving"
    try:
        optimum = optimise(model, solver, control, start, choices)
        optimum = with_least_commitment_prices(model, optimum, solver, control)
        solution = optimum.solution
    except Stopped as stop:
        solution, outcome = None, replace(outcome, reason=str(stop))
    seconds = {"generate": generated - began, "solve": time.perf_counter() - generated}
    outcome = replace(outcome, seconds=seconds)
    if solution is None:
        return outcome, None

    outcome = replace(outcome, status=solution.status, start=solution.start, pivots=solution.pivots)
    if solution.point is None:
        return outcome, None
    point, gap = solution.point, optimum.gap
    if preference:
        point, steadiness = steadied(model, optimum, preference, steadier or solver, control)
        seconds["solve"] = time.perf_counter() - generated
        outcome = replace(outcome, steadiness=steadiness.to_json(), steadied=point.x)
        if gap:  # it is of the plan that is shown
            gap += gap_between(point.objective, solution.point.objective)
    lines = statement(model, point)
    terms = np.array(list(lines.values()))
    tables = result_arrays(model, point) | blend_arrays(model, point)
    outcome = replace(
        outcome,
        objective=sign_of(model.measure) * point.objective + 0.0,
        terms=list(lines),
        statement=terms,
        tables=tables,
        measures=measures(data, terms, tables),
        reason=solution.reason,
        gap=gap,
        choices=point.x[model.integers],
        commitment_worths=commitment_worths(model, point),
    )
    choices = outcome.choices if len(model.integers) else None
    return outcome, None if solution.basis is None else Basis.of(model, solution.basis, choices)


def _is_distant(basis: Basis, model: Model, control: SolveControl) -> bool:
    """Whether a large LP has periods that the basis knows nothing of, as after a roll."""
    if control.cbc_alone or len(model.integers) or len(model.program.values) < LARGE:
        return False
    return not np.isin(model.data.times, basis.times).all()


def steadied(
    model: Model, optimum: Optimum, preference: Preference, solver: Solver, control: SolveControl
) -> tuple[Point, Steadiness]:
    """The steady plan for an optimum, with that optimum's marginal values."""
    point, given_up, change, count, reason = Steadier(
        model, optimum, preference, solver, control
    ).run()
    sign = sign_of(model.measure)
    best = sign * (point.objective + given_up.get(model.measure, 0.0)) + 0.0
    objective = sign * point.objective + 0.0
    found = Steadiness(preference.share, objective, best, given_up, None, None, reason or None)
    return point, replace(found, change=change, decisions=count) if preference.accepted else found
