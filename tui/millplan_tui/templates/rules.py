"""The templates of rules. Each writes whole new rules into an edit, and gives the first's name."""

import math
from collections.abc import Mapping, Sequence

from millplan import TABLES, Data, Edit, Place, PlanError
from millplan_tui.quantities import Quantity, shared_units
from millplan_tui.templates.refusals import check_limits, check_name, periods_between, refusal


def weigh(
    edit: Edit, rule: str, quantity: Quantity, weight: float, time: str | None = None
) -> None:
    keys = zip(TABLES[quantity.table].key_columns, (rule, *quantity.key), strict=True)
    edit.set(quantity.table, time=time, **dict(keys), **{quantity.field: weight})


def rule(
    edit: Edit,
    data: Data,
    name: str,
    weights: Mapping[Quantity, float],
    span: str | None = None,
    units: str = "",
) -> str:
    """A rule with no limits yet."""
    check_name(data, "rules", name)
    edit.set("rules", rule=name, span=span, units=units)
    for quantity, weight in weights.items():
        weigh(edit, name, quantity, weight)
    return name


def total(
    edit: Edit,
    data: Data,
    summed: Sequence[Quantity],
    name: str,
    least: float | None = None,
    most: float | None = None,
    first: str | None = None,
    last: str | None = None,
) -> str:
    """A limit on the sum from one period to another. The others have a weight of 0."""
    check_limits(least, most)
    counted = periods_between(data, first, last)
    rule(edit, data, name, dict.fromkeys(summed, 1.0), "cumulative", shared_units(data, summed))
    for time in (each for each in data.times if each not in counted):
        for quantity in summed:
            weigh(edit, name, quantity, 0.0, time)
    edit.set("rule_times", rule=name, time=counted[-1], min=least, max=most)
    return name


def resource(
    edit: Edit,
    data: Data,
    takes: Mapping[Quantity, float],
    name: str,
    most: float,
    units: str = "",
    whole_plan: bool = False,
) -> str:
    """A limit on what several quantities take or emit, in each period or over the whole plan."""
    rule(edit, data, name, takes, "cumulative" if whole_plan else None, units)
    edit.set("rule_times", rule=name, time=data.times[-1] if whole_plan else None, max=most)
    return name


def share(
    edit: Edit,
    data: Data,
    part: Quantity,
    whole: Sequence[Quantity],
    name: str,
    least: float | None = None,
    most: float | None = None,
) -> str:
    """part − share × whole is held against 0. The `whole` may have the part in it.

    The share is in the weights, so two different limits take two rules.
    """
    check_limits(least, most)
    sides = {side: size for side, size in (("min", least), ("max", most)) if size is not None}
    names = {side: name if len(sides) == 1 else f"{name} {side}" for side in sides}
    check_name(data, "rules", name)
    for side, size in sides.items():
        if size > 1 and part in whole:
            argument = "least" if side == "min" else "most"
            raise refusal(argument, "A part cannot be more than the whole. Give 100% or less.")
        weights = {part: 1.0} | {each: round((each == part) - size, 12) for each in whole}
        rule(edit, data, names[side], weights, units=shared_units(data, weights))
        edit.set("rule_times", rule=names[side], **{side: 0})
    return next(iter(names.values()))


def cover(edit: Edit, data: Data, materials: Sequence[str], name: str, part: float) -> str:
    """Closing stock of at least a part of the period's sales.

    Each material has its own rule, as one's stock does not cover another's sales.
    """
    names = [name if len(materials) == 1 else f"{name} {each}" for each in materials]
    check_name(data, "rules", name)
    for material, own in zip(materials, names, strict=True):
        stock, sold = (Quantity("rule_materials", (material,), f) for f in ("inventory", "sold"))
        rule(edit, data, own, {stock: 1.0, sold: -part}, units=shared_units(data, [stock]))
        edit.set("rule_times", rule=own, min=0)
    return names[0]


def change(
    edit: Edit,
    data: Data,
    summed: Sequence[Quantity],
    name: str,
    rise: float | None = None,
    fall: float | None = None,
    rise_cost: float | None = None,
    fall_cost: float | None = None,
    before: float | None = None,
) -> str:
    """A cost is for each unit beyond the most `rise` or `fall`, or with none, for every unit."""
    if all(each is None for each in (rise, fall, rise_cost, fall_cost)):
        raise refusal("rise", "Fill in a limit or a cost, for a rise or for a fall.")
    rule(edit, data, name, dict.fromkeys(summed, 1.0), "change", shared_units(data, summed))
    edit.set("rules", rule=name, initial=before)
    if rise is not None or rise_cost is not None:
        edit.set("rule_times", rule=name, max=rise or 0, over_cost=rise_cost)
    if fall is not None or fall_cost is not None:
        edit.set("rule_times", rule=name, min=-(fall or 0), under_cost=fall_cost)
    return name


def at_most(edit: Edit, data: Data, counted: Sequence[Quantity], name: str, most: float) -> str:
    """Starts are counted over the whole plan, and what runs or is in effect in each period."""
    are_starts = all(each.field == "starts" for each in counted)
    rule(edit, data, name, dict.fromkeys(counted, 1.0), "cumulative" if are_starts else None)
    edit.set("rule_times", rule=name, max=most)
    return name


def only_if(edit: Edit, data: Data, this: Quantity, that: Quantity, name: str) -> str:
    """this ≤ M × that in the same period. A start that needs a start may also come later."""
    span = "cumulative" if this.field == that.field == "starts" else None
    rule(edit, data, name, {this: 1.0, that: -highest_count(data, this)}, span)
    edit.set("rule_times", rule=name, max=0)
    return name


def highest_count(data: Data, count: Quantity) -> float:
    """The big-M of an "only if": one of `that` must allow every start of `this`."""
    if count.field == "running":
        return 1.0
    starts = float(data.cell(Place("projects", count.key, "max_starts")).value or 0)
    if math.isinf(starts):
        raise PlanError(
            f"{count.key[0]} may start any number of times, so it cannot be tied to something "
            "else. Fill in its max_starts, on its Details tab."
        )
    cells = (Place("project_times", count.key, "underway", time) for time in data.times)
    underway = max(float(data.cell(each).value or 0) for each in cells)
    return max(1.0, starts + (underway if count.field == "active" else 0.0))
