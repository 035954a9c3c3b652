"""How the objective depends on one number of the data."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from millplan.checks.diagnose import faults
from millplan.common.wording import format_number
from millplan.data.snapshot import Snapshot
from millplan.data.view import Data, field_at
from millplan.edits.varying import varied
from millplan.explain.phrases import cell_name, measured, periods
from millplan.explain.reoptimiser import Reoptimiser
from millplan.explain.sensitivity.parametric import ParametricLp, Side
from millplan.explain.sensitivity.value_function import ValueFunction, same_slope
from millplan.explain.trials import TrialSolves
from millplan.lp.builder import Model
from millplan.lp.generate import generate
from millplan.lp.objectives import sign_of
from millplan.lp.tiers import has_tiers
from millplan.optimise.mip import optimise
from millplan.schema.fields import Kind
from millplan.schema.problems import DataError, Place
from millplan.schema.results import ResultField
from millplan.solver.control import SolveControl, Stopped
from millplan.solver.program import Program

MOST_SOLVES = 200
SAMPLES = 11
PATIENCE = 10.0
"""Seconds that the rest of a curve gets once its slopes are known, unless it has a time limit."""


@dataclass(frozen=True)
class Range:
    """`slope_down` holds from `low` to `value`, and `slope_up` from there to `high`.

    None is no limit for an end, and no plan for a slope or an objective. A `sampled` curve has
    only its points; an `exact` one is straight between them.
    """

    place: Place
    status: str
    value: float | None
    objective: float | None = None
    slope_down: float | None = None
    slope_up: float | None = None
    low: float | None = None
    high: float | None = None
    feasible_from: float | None = None
    feasible_to: float | None = None
    curve: tuple[tuple[float, float | None], ...] = ()
    sampled: bool = False
    exact: bool = False
    text: str = ""

    def to_json(self) -> dict[str, Any]:
        names = {"low": "from", "high": "to"}
        report = {names.get(name, name): value for name, value in vars(self).items()}
        curve = [{"value": value, "objective": objective} for value, objective in self.curve]
        return report | {"place": self.place.to_json(), "curve": curve}


def is_one_lp(model: Model) -> bool:
    """Whether its best profit is that of one LP, which has exact slopes and breakpoints."""
    return model.measure == "profit" and not len(model.integers)


def number_at(data: Snapshot, place: Place) -> float:
    field = field_at(place)[1]
    if isinstance(field, ResultField):
        raise DataError(
            f"{place.field} is a result, not data. Choose a price, a cost, a limit or a rate."
        )
    value, origin = Data(data).cell(place)
    if origin == "absent":
        raise DataError(
            f"There is no {cell_name(place)}. Name a row, and a period in which it exists."
        )
    if field.is_text or field.kind is Kind.FLAG:
        raise DataError(
            f"{place.field} is not a number. Choose a price, a cost, a limit or a rate."
        )
    if value is None:
        raise DataError(
            f"{cell_name(place)} is blank. Enter a value first, or name a period that has one."
        )
    return float(value)


def parametric_lp(data: Snapshot, place: Place, reoptimiser: Reoptimiser) -> ParametricLp:
    """Its `low` and `high` are the values between which the data is valid."""
    parametric = ParametricLp(
        lambda value: generate(varied(data, {place: value})).program, reoptimiser
    )
    table, field = field_at(place)
    if field.kind is not Kind.MONEY:
        parametric.low = 0.0
    for low, high in (each for each in table.ranges.items() if field.name in each):
        one, two = (varied(data, {place: value}).arrays(table) for value in (1.0, 2.0))
        moved = (one[field.name] != two[field.name]) & one.exists
        if field.name == high:
            parametric.low = float(one[low][moved].max(initial=0.0))
        else:
            parametric.high = float(one[high][moved].min(initial=np.inf))
    return parametric


def find_range(model: Model, place: Place, reoptimiser: Reoptimiser) -> Range:
    data = model.data
    value = number_at(data, place)
    trial = value if value else 1.0
    if unfinished := [
        each for each in faults(varied(data, {place: min(trial, 1e15)})) if each.unfinished
    ]:
        raise DataError(unfinished[0].message)
    now = optimise(model, reoptimiser.solver, reoptimiser.control, reoptimiser.basis).solution
    reoptimiser.basis = reoptimiser.basis if now.basis is None else now.basis
    found = Range(
        place,
        now.status,
        value if math.isfinite(value) else None,
        sign_of(model.measure) * now.point.objective if now.point else None,
    )
    parametric = parametric_lp(data, place, reoptimiser)
    scale = (
        abs(value)
        if 0 < abs(value) < math.inf
        else _typical(model.program, parametric.is_price, now.point and now.point.x)
    )
    # A price can turn a tier from worse to better, and the program with it from LP to MIP.
    tiered = has_tiers(data) and field_at(place)[1].kind is Kind.MONEY
    if not parametric.is_linear or place.table == "settings" or tiered or not is_one_lp(model):
        return _sampled(
            data,
            found,
            parametric,
            TrialSolves(reoptimiser, now.status != "stopped"),
            value if math.isfinite(value) else scale,
            scale,
        )
    return _traced(data, found, parametric, value, scale, reoptimiser.control)


def _typical(program: Program, is_price: bool, x: Any) -> float:
    sizes = np.abs(program.objective if is_price else program.lower if x is None else x)
    return float(f"{sizes.max(initial=0.0):.2g}") or 100.0


def _traced(
    data: Snapshot,
    found: Range,
    parametric: ParametricLp,
    value: float,
    scale: float,
    control: SolveControl,
) -> Range:
    valid = parametric.low, parametric.high
    name = cell_name(found.place)
    if not parametric.is_price and not parametric.find_feasible_span(
        max(parametric.low, -1e15), parametric.high
    ):
        return replace(
            found, text=f"The plan is infeasible whatever {name} is. Solve it to see why."
        )
    centre = max(
        parametric.low, min(value if math.isfinite(value) else 100 * scale, parametric.high)
    )
    centre = value if found.status == "optimal" and math.isfinite(value) else centre
    start = parametric.solve_at(centre)
    if start is None:
        return replace(
            found, text=f"The plan is {found.status}, so {name} has no range. Solve it to see why."
        )
    curve = ValueFunction(parametric.solve_at, start)
    down, up = (parametric.side(curve, centre, way, abs(centre) or scale) for way in (-1, 1))

    unlimited = not math.isfinite(value)
    if unlimited and down.slope == 0 and down.until is not None:
        low, high = parametric.low, 1.5 * down.until or scale
    else:
        bends = [abs(each.until - centre) * 1.25 for each in (down, up) if each.until is not None]
        width = max(
            [
                abs(centre) / 2 if parametric.is_price and centre else scale,
                *(each for each in bends if each < 20 * scale),
            ]
        )
        low, high = centre - width, centre + width
        low = max(low, 0.0) if centre > 0 and (down.until or 0) >= 0 else low
    stopped = False
    if control.time_limit is None:
        control.time_limit = control.elapsed + PATIENCE
    try:
        low, high = parametric.reach(curve, low), parametric.reach(curve, high)
        curve.refine(low, high, MOST_SOLVES)
    except Stopped:
        stopped = True
    found = replace(
        found,
        curve=tuple((point.value, point.objective) for point in curve.corners(low, high, centre)),
        exact=not stopped and not curve.open_gaps(low, high),
        feasible_from=parametric.low
        if parametric.low > valid[0] or (parametric.low > 0 and not parametric.is_price)
        else None,
        feasible_to=parametric.high if math.isfinite(parametric.high) else None,
    )
    if found.status == "optimal":
        up = Side(0.0, None, False) if unlimited else up
        found = replace(
            found, slope_down=down.slope, slope_up=up.slope, low=down.until, high=up.until
        )
    return replace(found, text=_words(data, found, parametric.is_price))


def _sampled(
    data: Snapshot,
    found: Range,
    parametric: ParametricLp,
    trials: TrialSolves,
    value: float,
    scale: float,
) -> Range:
    place = found.place
    kind = field_at(place)[1].kind
    width = {Kind.INTEREST: abs(value) or 0.02}.get(
        kind, abs(value) / 2 or (1.0 if field_at(place)[1].ratio else scale)
    )
    low, high = max(value - width, min(value, parametric.low)), min(value + width, parametric.high)
    values = sorted(
        {float(f"{each:.10g}") for each in np.linspace(low, high, SAMPLES)}
        - {float(f"{value:.10g}")}
        | {value}
    )
    if kind is Kind.WHOLE:
        values = [float(each) for each in range(max(0, int(value) - 3), int(value) + 4)]
    allowed = [
        each
        for each in values
        if (each <= 1 or kind is not Kind.SHARE) and (each > 0 or kind is not Kind.POSITIVE)
    ]
    points: dict[float, float | None] = {}
    broken: dict[float, str] = {}
    for each in allowed:
        trial = varied(data, {place: each})
        if found_faults := faults(trial):
            broken[each] = found_faults[0].message
        else:
            points[each] = found.objective if each == found.value else trials.best(generate(trial))
    found = replace(found, curve=tuple(points.items()), sampled=True)
    text = (
        f"{cell_name(place)} is {_shown(data, found)}. The curve is sampled at {len(points)} "
        "values: between them it is not known."
    )
    if found.objective is not None and found.value is not None:
        slopes = []
        for way in (-1, 1):
            other = min(
                (each for each in points if (each - value) * way > 0),
                key=lambda each: each * way,
                default=None,
            )
            objective = None if other is None else points[other]
            slopes.append(
                None
                if other is None or objective is None
                else (objective - found.objective) / (other - value)
            )
        found = replace(found, slope_down=slopes[0], slope_up=slopes[1], low=value, high=value)
    if gaps := [format_number(each) for each, objective in points.items() if objective is None]:
        text += f" There is no plan at {', '.join(gaps)}."
    if broken:
        skipped = ", ".join(map(format_number, broken))
        text += (
            f" It was not solved at {skipped}, where the data breaks a rule: "
            f"{next(iter(broken.values()))}"
        )
    if not trials.proven:
        text += " Some of its plans are not proven optimal, so they may be off by their gap."
    return replace(found, text=text)


def _shown(data: Snapshot, found: Range) -> str:
    return "unlimited" if found.value is None else measured(data, found.place, found.value)


def _words(data: Snapshot, found: Range, is_price: bool) -> str:
    lines = [f"{cell_name(found.place)} is {_shown(data, found)}."]
    view, place = Data(data), found.place
    if place.time is None and field_at(place)[0].timed:
        own = [
            time for time in view.times if view.cell(place._replace(time=time)).origin == "typed"
        ]
        lines += [f"It does not move{periods(data, own)}, where values are typed."] * bool(own)
    if found.objective is None:
        lines.append(f"The plan is {found.status} there.")
    money = ", in present value" * bool(data.setting("discounted"))
    for way, word, slope, until in (
        (1, "more", found.slope_up, found.high),
        (-1, "less", found.slope_down, found.low),
    ):
        if slope is None or (found.value is None and way > 0):
            continue
        gain = slope * way
        effect = (
            f"{'adds' if gain > 0 else 'costs'} {format_number(abs(gain))}{money}"
            if not same_slope(gain, 0)
            else "changes nothing"
        )
        reach = (
            "however far it goes"
            if until is None
            else f"{'up' if way > 0 else 'down'} to {format_number(until, 8)}"
        )
        lines.append(f"Each one {word} {effect}, {reach}.")
    beyond = "unbounded" if is_price else "infeasible"
    for word, edge in (("Below", found.feasible_from), ("Above", found.feasible_to)):
        lines += (
            [f"{word} {format_number(edge, 8)} the plan is {beyond}."] if edge is not None else []
        )
    if not found.exact:
        lines.append("Every point of the curve is exact, but not all of its bends were found.")
    return " ".join(lines)
