"""How the objective depends on one number of the data."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from millplan.checks.diagnose import faults
from millplan.common.wording import format_number
from millplan.data.snapshot import Snapshot
from millplan.data.view import Data, field_at, refuse_if_for_costing
from millplan.edits.varying import varied
from millplan.explain.phrases import cell_name, periods
from millplan.explain.reoptimiser import Reoptimiser
from millplan.explain.sensitivity.parametric import ParametricLp, Side
from millplan.explain.sensitivity.ranges import Range, opening_words
from millplan.explain.sensitivity.sampling import sampled_range
from millplan.explain.sensitivity.value_function import ValueFunction, same_slope
from millplan.explain.trials import TrialSolves
from millplan.lp.builder import Model
from millplan.lp.generate import generate
from millplan.lp.objectives import sign_of
from millplan.lp.tiers import has_tiers
from millplan.schema.fields import Field, Kind, Measure, Role
from millplan.schema.problems import DataError, Place
from millplan.schema.results import ResultField
from millplan.schema.tables import STEADY_SHARE
from millplan.solver.control import SolveControl, Stopped
from millplan.solver.program import Program

MOST_SOLVES = 200
PATIENCE = 10.0
"""Seconds that the rest of a curve gets once its slopes are known, unless it has a time limit."""


def is_one_lp(model: Model) -> bool:
    """Whether its best profit is that of one LP, which has exact slopes and breakpoints."""
    return model.measure == "profit" and not len(model.integers)


def number_at(data: Snapshot, place: Place) -> float:
    field, cure = field_at(place)[1], "Choose a price, a cost, a limit or a rate."
    if isinstance(field, ResultField):
        raise DataError(f"{place.field} is a result, not data. {cure}")
    refuse_if_for_costing(field)
    if field is STEADY_SHARE:
        raise DataError(
            f"{field.name} does not change the best plan. `millplan steady` has its trade."
        )
    (value, origin), name = Data(data).cell(place), cell_name(place)
    if origin == "absent":
        raise DataError(f"There is no {name}. Name a row, and a period in which it exists.")
    if field.is_text or field.kind is Kind.FLAG:
        raise DataError(f"{place.field} is not a number. {cure}")
    if value is None:
        raise DataError(f"{name} is blank. Enter a value first, or name a period that has one.")
    return float(value)


def _lowest(field: Field) -> float:
    """The least value that it can have. An interest rate is not tried below 0."""
    return -math.inf if field.kind.is_signed and field.kind is not Kind.INTEREST else 0.0


def parametric_lp(data: Snapshot, place: Place, reoptimiser: Reoptimiser) -> ParametricLp:
    """Its `low` and `high` are the values between which the data is valid."""
    lp = ParametricLp(lambda value: generate(varied(data, {place: value})).program, reoptimiser)
    table, field = field_at(place)
    lp.low = _lowest(field)
    for low, high in (each for each in table.ranges.items() if field.name in each and table.timed):
        one, two = (varied(data, {place: value}).arrays(table) for value in (1.0, 2.0))
        moved = (one[field.name] != two[field.name]) & one.exists
        if field.name == high:
            lp.low = float(one[low][moved].max(initial=lp.low))
        else:
            lp.high = float(one[high][moved].min(initial=np.inf))
    return lp


def find_range(model: Model, place: Place, reoptimiser: Reoptimiser) -> Range:
    data = model.data
    value, field = number_at(data, place), field_at(place)[1]
    in_use = varied(data, {place: max(-1e15, min(value or 1.0, 1e15))})
    for fault in faults(in_use):
        if fault.unfinished:
            raise DataError(fault.message)
    now = reoptimiser.optimise(model).solution
    reoptimiser.basis = reoptimiser.basis if now.basis is None else now.basis
    objective = sign_of(model.measure) * now.point.objective if now.point else None
    found = Range(place, now.status, value if math.isfinite(value) else None, objective)
    lp = parametric_lp(data, place, reoptimiser)
    scale = abs(value)
    if not 0 < scale < math.inf:
        scale = _typical(model.program, lp.is_price, now.point and now.point.x)
        if field.measure is Measure.TOTAL and now.point:  # a sum can be larger than any term
            scale = max(scale, _typical(model.program, False, now.point.row_totals))
    # A price can turn a tier from worse to better, and the program with it from LP to MIP.
    tiered = has_tiers(data) and field.kind is Kind.MONEY
    is_sampled = field.kind.is_whole or field.role is Role.COEFFICIENT or place.table == "settings"
    is_linear = lp.is_linear and not (tiered or is_sampled)
    # A fixed cost that is 0 brings its whole numbers as soon as it moves.
    if not (is_linear and is_one_lp(model if value else generate(in_use))):
        trials = TrialSolves(reoptimiser, now.status != "stopped")
        return sampled_range(data, found, lp, trials, scale)
    return _traced(data, found, lp, scale, reoptimiser.control)


def _typical(program: Program, is_price: bool, x: Any) -> float:
    sizes = np.abs(program.objective if is_price else program.lower if x is None else x)
    return float(f"{sizes.max(initial=0.0):.2g}") or 100.0


def _traced(
    data: Snapshot, found: Range, lp: ParametricLp, scale: float, control: SolveControl
) -> Range:
    """The exact value function, with its breakpoints."""
    lowest_valid, name, value = lp.low, cell_name(found.place), found.value
    field = field_at(found.place)[1]
    loose = -1 if field.kind is Kind.FLOOR else 1  # the way towards no limit
    if not lp.is_price and not lp.find_feasible_span(lp.low, lp.high):
        text = f"The plan is infeasible whatever {name} is. Solve it to see why."
        return replace(found, text=text)
    centre = 100 * loose * scale if value is None else value
    if value is None or found.status != "optimal":
        centre = max(lp.low, min(centre, lp.high))
    start = lp.solve_at(centre)
    if start is None:
        text = f"The plan is {found.status}, so {name} has no range. Solve it to see why."
        return replace(found, text=text)
    curve = ValueFunction(lp.solve_at, start)
    down, up = (lp.side(curve, centre, way, abs(centre) or scale) for way in (-1, 1))

    tighter = down if loose > 0 else up
    if value is None and tighter.slope == 0 and (bend := tighter.until) is not None:
        size = abs(bend) or 2 * scale
        low, high = sorted((bend - loose * size, bend + loose * size / 2))
    else:
        bends = [abs(each.until - centre) * 1.25 for each in (down, up) if each.until is not None]
        least = abs(centre) / 2 if lp.is_price and centre else scale
        width = max([least, *(each for each in bends if each < 20 * scale)])
        low, high = centre - width, centre + width
        low = max(low, 0.0) if centre > 0 and (down.until or 0) >= 0 else low
    stopped = False
    if control.time_limit is None:
        control.time_limit = control.elapsed + PATIENCE
    try:
        low, high = lp.reach(curve, low), lp.reach(curve, high)
        curve.refine(low, high, MOST_SOLVES)
    except Stopped:
        stopped = True
    has_floor = lp.low > lowest_valid or (lp.low > _lowest(field) and not lp.is_price)
    found = replace(
        found,
        curve=tuple((point.value, point.objective) for point in curve.corners(low, high, centre)),
        exact=not stopped and not curve.open_gaps(low, high),
        feasible_from=lp.low if has_floor else None,
        feasible_to=lp.high if math.isfinite(lp.high) else None,
    )
    if found.status == "optimal":
        if value is None:
            down, up = (tighter, Side(0.0, None, False))[::loose]
        found = replace(
            found, slope_down=down.slope, slope_up=up.slope, low=down.until, high=up.until
        )
    return replace(found, text=_words(data, found, lp.is_price))


def _words(data: Snapshot, found: Range, is_price: bool) -> str:
    lines = [opening_words(data, found)]
    view, place = Data(data), found.place
    if place.time is None and field_at(place)[0].timed:
        own = [at for at in view.times if view.cell(place._replace(time=at)).origin == "typed"]
        if own:
            lines.append(f"It does not move{periods(data, own)}, where values are typed.")
    if found.objective is None:
        lines.append(f"The plan is {found.status} there.")
    money = ", in present value" if data.setting("discounted") else ""
    for way, word, slope, until in (
        (1, "more", found.slope_up, found.high),
        (-1, "less", found.slope_down, found.low),
    ):
        if slope is None or (
            found.value is None and way * (field_at(place)[1].kind.no_limit or 0) > 0
        ):
            continue
        gain = slope * way
        effect, reach = "changes nothing", "however far it goes"
        if not same_slope(gain, 0):
            effect = f"{'adds' if gain > 0 else 'costs'} {format_number(abs(gain))}{money}"
        if until is not None:
            reach = f"{'up' if way > 0 else 'down'} to {format_number(until, 8)}"
        lines.append(f"Each one {word} {effect}, {reach}.")
    beyond = "unbounded" if is_price else "infeasible"
    for word, edge in (("Below", found.feasible_from), ("Above", found.feasible_to)):
        if edge is not None:
            lines.append(f"{word} {format_number(edge, 8)} the plan is {beyond}.")
    if not found.exact:
        lines.append("Every point of the curve is exact, but not all of its bends were found.")
    return " ".join(lines)
