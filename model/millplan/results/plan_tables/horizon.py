"""What a plan does only because its periods end: it runs stock down, and starts nothing."""

import numpy as np

from millplan.common.arrays import Floats, Mask, in_any_period
from millplan.common.wording import format_number, listed
from millplan.lp.flows import periods_later
from millplan.results.explanation import Repair
from millplan.results.plan_tables.solved_plan import SAME, SolvedPlan
from millplan.schema import families as f
from millplan.schema.families import Family
from millplan.schema.fields import Measure
from millplan.schema.problems import Place
from millplan.schema.tables import ACTIVITY_OUTPUTS, MATERIALS, PROJECTS

RUN_DOWN = 0.5
"""Stock is run down if the plan ends with less than this part of the opening stock."""


def is_open_ended(plan: SolvedPlan) -> Mask:
    """The materials with no closing minimum. One that is typed as 0 says that none is wanted."""
    records = plan.data.records[MATERIALS.name]
    return np.array([records.cell(each, f.CLOSING.low) is None for each in records.ids])


def closing_stocks(plan: SolvedPlan) -> Floats:
    """For each material that is run down, a closing stock like the opening one. Others have 0.

    Left out are what cannot be replaced or kept, what is a burden, and what the planner has
    given a minimum in the last period that the one before it lacks.
    """
    stock, least = plan.values(f.INVENTORY), plan.field(f.INVENTORY, f.INVENTORY.low)
    wanted = np.minimum(plan.opening(f.INVENTORY), _room_at_the_end(plan))
    is_given = least[:, -1] > least[:, max(0, len(plan.times) - 2)]
    is_burden = plan.worths(f.BALANCE)[:, -1] < 0
    run_down = (stock[:, -1] < RUN_DOWN * wanted) & _can_be_replaced(plan) & is_open_ended(plan)
    return np.where(run_down & ~is_given & ~is_burden, wanted, 0.0)


def closing_cure(plan: SolvedPlan) -> Repair | None:
    """The closing minimums that keep the stock which the plan runs down."""
    wanted, table = closing_stocks(plan), f.INVENTORY.table
    changes = {
        Place(MATERIALS.name, plan.names(table, line), f.CLOSING.low): float(wanted[line])
        for line in plan.order(table, wanted > 0)
    }
    if not changes:
        return None
    amounts = [f"{format_number(value)} of {place.key[0]}" for place, value in changes.items()]
    text = f"End with at least {listed(amounts)} in stock ({f.CLOSING.low})."
    return Repair(text, changes, dict.fromkeys(changes, 0.0))


def _room_at_the_end(plan: SolvedPlan) -> Floats:
    data, listings = plan.data, f.STORED.table
    areas = plan.field(f.STORAGE_CAPACITY, f.STORAGE_CAPACITY.high)[:, -1]
    offered = areas[data.line_numbers(listings, "storage")]
    materials, room = (
        data.line_numbers(listings, "material"),
        np.full(len(data.lines(f.INVENTORY.table)), np.inf),
    )
    room[materials] = 0.0
    np.add.at(room, materials, np.where(data.arrays(listings).exists[:, -1], offered, 0.0))
    most: Floats = np.minimum(room, plan.field(f.INVENTORY, f.INVENTORY.high)[:, -1])
    return most


def _can_be_replaced(plan: SolvedPlan) -> Mask:
    """Whether some can be bought, made or converted, and arrive before the plan ends."""
    data = plan.data
    found = in_any_period(_is_possible(plan, f.BOUGHT))
    runs = _is_possible(plan, f.LEVEL)[data.line_numbers(ACTIVITY_OUTPUTS, "activity")]
    made = runs & data.applies(ACTIVITY_OUTPUTS) & (data.arrays(ACTIVITY_OUTPUTS)["amount"] > 0)
    found[data.line_numbers(ACTIVITY_OUTPUTS, "material")[made.any(axis=1)]] = True
    found[data.line_numbers(f.CONVERTED.table, "to")] = True
    return found


def _is_possible(plan: SolvedPlan, family: Family) -> Mask:
    return _is_allowed(plan, family) & ~_is_lost(plan, family)


def _is_allowed(plan: SolvedPlan, family: Family) -> Mask:
    own = plan.data.arrays(family.table)
    allowed: Mask = own.exists & ~np.isnan(own[family.price])
    return allowed & (own[family.high] > 0) if family.high else allowed


def _is_lost(plan: SolvedPlan, family: Family) -> Mask:
    """Where what is begun would come after the last period."""
    data = plan.data
    fields = (f.ACTIVE if family is f.STARTS else family).fields
    table, field = next(each for each in fields if each[1].measure is Measure.PERIODS)
    if table.timed:
        delay = plan.field(family, field.name)
    else:
        delay = data.records[table.name].column(field.name)[:, None]
    lost: Mask = periods_later(data, delay) >= len(plan.times)
    return lost


def too_late(plan: SolvedPlan, family: Family) -> Mask:
    """Where something that the plan does earlier stops, as its lead time reaches past the end."""
    values = plan.values(family)
    lost = _is_allowed(plan, family) & _is_lost(plan, family) & (values <= SAME)
    goes_on = in_any_period(values > 0) | ~in_any_period(_is_possible(plan, family))
    if family is f.STARTS:
        most = plan.data.records[PROJECTS.name].column(f.START_COUNT.high)
        goes_on &= values.sum(axis=1) < most
    stopped: Mask = lost & goes_on[:, None]
    return stopped
