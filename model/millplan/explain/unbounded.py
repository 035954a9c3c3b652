"""The route that makes money without end."""

import math
from dataclasses import replace

import numpy as np

from millplan.arrays import Floats
from millplan.data.view import Data
from millplan.explain.phrases import cell_name, measured, sentence
from millplan.explain.probe import Probe
from millplan.lp import families as f
from millplan.lp.builder import Model
from millplan.lp.objectives import priorities
from millplan.lp.tiers import step_to_last_tier
from millplan.problems import Place
from millplan.results.explanation import Explanation, Finding
from millplan.results.listing import Locator
from millplan.results.optimising import optimise
from millplan.solver.program import Program
from millplan.solver.scaling import Scaling
from millplan.wording import format_number

# The steps that are told, in their order within a period.
_STEPS = {
    f.BOUGHT: "buy {amount} of {0} in {time} at {price}",
    f.VENDORED: "buy {amount} of extra capacity for {0} in {time} at {price}",
    f.LEVEL: "run {amount} of {1} at {0} in {time}, at a cost of {price}",
    f.CONVERTED: "convert {amount} of {0} to {1} in {time}, at a cost of {price}",
    f.SOLD: "sell {amount} of {0} in {time} at {price}",
    f.INVENTORY: "keep {amount} of {0} in stock at the end of {time}, at {price}",
}


def endless_step(program: Program, probe: Probe) -> Floats | None:
    """A direction that gains without end. It is a corner, so no part of it can be left out."""
    cone = program.directions(np.inf).with_rows(np.array([-np.inf]), np.ones(1))
    lengths = 1 / Scaling.of(program).columns
    cone = cone.with_entries(np.array([program.height]), np.arange(program.width), lengths)
    point = Probe(probe.solver, probe.watch).solve(cone).point
    return point.x if point and point.objective > 0 else None


def explain_unbounded(model: Model, probe: Probe) -> Explanation:
    probe.watch.report("looking for the route")
    program, measure = model.program, model.measure
    if len(priorities(model.data)) > 1:  # it may be a later priority that has no end
        linear = replace(model, integers=model.integers[:0])
        last = optimise(linear, probe.solver, probe.watch, probe.basis)
        program, measure = last.program, last.measure
    measure = "The saving in cost" if measure == "cost" else measure.capitalize()
    step = endless_step(program, probe)
    if step is None:
        return Explanation(
            f"{measure} has no limit. Fill in a missing buy_max, sell_max or cap_max."
        )
    locator, order = Locator(model, model.variables.values()), list(_STEPS)
    used = [(number, *locator.locate(number)) for number in np.flatnonzero(step).tolist()]
    told = sorted(
        (period, order.index(block.family), number)
        for number, block, _, period in used
        if block.family in _STEPS
    )
    step = step / step[told[0][2]]

    data, view = model.data, Data(model.data)
    route, missing, yields = [], [], []
    for _, kind, number in told:
        family = order[kind]
        price = locator.place(number, family.price)
        quantity = price._replace(field=family.high or "yield")
        amount = measured(
            data,
            Place("material_times", price.key[:1], "buy_max")
            if family is f.CONVERTED
            else quantity,
            step[number],
            5,
        )
        in_tiers = step_to_last_tier(data, family, *locator.locate(number)[1:])
        cost = measured(data, price, float(view.cell(price).value or 0) + in_tiers)
        cost += " (its last tier)" * bool(in_tiers)
        text = _STEPS[family].format(*price.key, amount=amount, time=price.time, price=cost)
        if family is f.CONVERTED:
            yields.append((quantity, float(view.cell(quantity).value or 0)))
            text += f" and a yield of {format_number(yields[-1][1])}"
        route.append(Finding(price, float(step[number]), sentence(text)))
        missing += [quantity] if family.high else []
        if family is f.LEVEL and f.VENDORED not in (order[each[1]] for each in told):
            missing.append(Place("facility_times", price.key[:1], "cap_max", price.time))

    gain = float((program.objective * step).sum())
    money = (
        f"{format_number(gain)} {data.setting('currency') or ''}".rstrip()
        if measure != "Production"
        else format_number(gain)
    )
    present = " in present value" * bool(data.setting("discounted"))
    return Explanation(
        f"{measure} has no limit. These steps gain {money}{present}, and can be repeated without "
        "end:",
        route=tuple(route),
        gain=gain,
        missing=tuple(
            Finding(place, None, f"{cell_name(place)}") for place in dict.fromkeys(missing)
        ),
        notes=tuple(_growing_circle(yields)),
    )


def _growing_circle(yields: list[tuple[Place, float]]) -> list[Finding]:
    """Conversions that lead back to where they began with more than they began with."""

    def walk(path: list[tuple[Place, float]]) -> list[Finding]:
        end, product = path[-1][0].key[1], math.prod(value for _, value in path)
        if end == path[0][0].key[0]:
            names = " to ".join([*(place.key[0] for place, _ in path), end])
            text = (
                f"The yields from {names} multiply to {format_number(product)}, which makes "
                "material from nothing. Check them."
            )
            return (
                [Finding(max(path, key=lambda each: each[1])[0], product, text)]
                if product > 1
                else []
            )
        onward = (each for each in yields if each[0].key[0] == end and each not in path)
        return next((found for each in onward if (found := walk([*path, each]))), [])

    return next((found for first in yields[:50] if (found := walk([first]))), [])
