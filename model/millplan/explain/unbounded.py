"""Why an LP is unbounded: an extreme ray, told as a route that makes money without end."""

import math
from dataclasses import replace

import numpy as np

from millplan.common.arrays import Floats
from millplan.common.wording import format_number, listed
from millplan.data.view import Data
from millplan.explain.phrases import cell_name, measured, money, sentence
from millplan.explain.reoptimiser import Reoptimiser
from millplan.lp.builder import Model
from millplan.lp.locator import Locator
from millplan.lp.objectives import priorities
from millplan.lp.tiers import step_to_last_tier
from millplan.results.explanation import Explanation, Finding
from millplan.schema import families as f
from millplan.schema.fields import Role
from millplan.schema.problems import Place
from millplan.schema.results import result_column
from millplan.solver.program import Program
from millplan.solver.scaling import Scaling


def extreme_ray(program: Program, reoptimiser: Reoptimiser) -> Floats | None:
    """A direction that gains without end, and from which no part can be left out."""
    cone = program.directions(np.inf).with_rows(np.array([-np.inf]), np.ones(1))
    lengths = 1 / Scaling.of(program).columns
    cone = cone.with_entries(np.array([program.height]), np.arange(program.width), lengths)
    point = reoptimiser.cold().solve(cone).point
    return point.x if point and point.objective > 0 else None


def explain_unbounded(model: Model, reoptimiser: Reoptimiser) -> Explanation:
    reoptimiser.control.report("looking for the route")
    program, measure = model.program, model.measure
    if len(priorities(model.data)) > 1:  # it may be a later priority that has no end
        last = reoptimiser.optimise(replace(model, integers=model.integers[:0]))
        program, measure = last.program, last.measure
    measure = "The saving in cost" if measure == "cost" else measure.capitalize()
    step, locator = extreme_ray(program, reoptimiser), Locator(model, model.variables.values())
    numbers = [] if step is None else np.flatnonzero(step).tolist()
    used = [(*locator.locate(number), number) for number in numbers]
    told = sorted(
        (period, *block.family.step, number, line, block.family)
        for block, line, period, number in used
        if block.family.step
    )
    if step is None or not told:
        limits = listed([each.high for each in (f.BOUGHT, f.SOLD, f.CAPACITY)], last="or")
        return Explanation(f"{measure} has no limit. Fill in a missing {limits}.")
    step = step / step[told[0][3]]

    data, view = model.data, Data(model.data)
    route, missing, yields = [], [], []
    for period, _, words, number, line, family in told:
        price = locator.place(number, family.price)
        table, column = result_column(family)
        amount = measured(data, Place(table, price.key, column), step[number], 5)
        in_tiers = step_to_last_tier(data, family, line, period)
        cost = measured(data, price, float(view.cell(price).value or 0) + in_tiers)
        cost += " (its last tier)" if in_tiers else ""
        text = words.format(*price.key, amount=amount, time=price.time, price=cost)
        for flow in (each for each in family.flows if each.times and each.sign > 0):
            factor = price._replace(field=flow.times)
            yields.append((factor, float(view.cell(factor).value or 0)))
            text += f" and a {flow.times} of {format_number(yields[-1][1])}"
        route.append(Finding(price, float(step[number]), sentence(text)))
        missing += [at for at in _maximums(family, price) if view.cell(at).value == math.inf]

    gain = float((program.objective * step).sum())
    gained = format_number(gain) if measure == "Production" else money(data, gain)
    if data.setting("discounted"):
        gained += " in present value"
    return Explanation(
        f"{measure} has no limit. These steps gain {gained}, and can be repeated without end:",
        route=tuple(route),
        gain=gain,
        missing=tuple(Finding(place, None, cell_name(place)) for place in dict.fromkeys(missing)),
        notes=tuple(_gaining_cycle(yields)),
    )


def _maximums(family: f.Family, place: Place) -> list[Place]:
    """The cells that can limit one step: its own maximum, and those of what helps to model it."""
    own = (each for each in f.FAMILIES.values() if family in (each, each.part_of))
    cells = [
        Place(table.name, place.key, field.name, place.time if table.timed else None)
        for each in own
        for table, field in each.fields
        if field.role is Role.UPPER
    ]
    if family is f.LEVEL:
        cells.append(Place(f.CAPACITY.table.name, place.key[:1], f.CAPACITY.high, place.time))
    return cells


def _gaining_cycle(yields: list[tuple[Place, float]]) -> list[Finding]:
    """Conversions that lead back to where they began with more than they began with."""

    def walk(path: list[tuple[Place, float]]) -> list[Finding]:
        end, product = path[-1][0].key[1], math.prod(value for _, value in path)
        if end == path[0][0].key[0]:
            names = " to ".join([*(place.key[0] for place, _ in path), end])
            text = (
                f"The yields from {names} multiply to {format_number(product)}, which makes "
                "material from nothing. Check them."
            )
            largest = max(path, key=lambda each: each[1])[0]
            return [Finding(largest, product, text)] if product > 1 else []
        onward = (each for each in yields if each[0].key[0] == end and each not in path)
        return next((found for each in onward if (found := walk([*path, each]))), [])

    return next((found for first in yields[:50] if (found := walk([first]))), [])
