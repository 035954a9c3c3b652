"""What is made, bought and kept of each material, and the balance that ties these together."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from millplan.common.arrays import Floats, Indices, Mask, in_any_period
from millplan.lp.flows import flow_amounts
from millplan.results.plan_tables.solved_plan import SAME, SolvedPlan
from millplan.results.plan_tables.table import (
    Figures,
    Locator,
    PlanColumn,
    PlanTable,
    averaged,
    quotient,
    ratios,
    summed,
)
from millplan.schema import families as f
from millplan.schema.families import Family, Flow
from millplan.schema.fields import Measure, Role
from millplan.schema.problems import Place
from millplan.schema.tables import MATERIAL_TIMES, MATERIALS

MADE = PlanColumn("made", "made", "quantity", "Made by facilities, or converted from another.")
USED = PlanColumn("used", "used", "quantity", "Used by facilities, or converted to another.")
PRICE = PlanColumn("price", "price", "price", "The mean price paid.")
COST = PlanColumn("cost", "cost", "money", "What is paid for it, with any order cost.")
COVER = PlanColumn(
    "cover", "cover", "number", "How many periods of planned sales and use the stock lasts for."
)


class FlowAmounts(NamedTuple):
    """One declared flow in a plan, by line of its family's table and period."""

    family: Family
    flow: Flow
    material: Indices  # for each line
    amounts: Floats


def quantity_column(family: Family) -> PlanColumn:
    assert family.result is not None
    return PlanColumn(family.result.name, family.result.label, "quantity", family.result.help)


def optional_figures(plan: SolvedPlan, *families: Family) -> list[Figures]:
    """A column for each of the families whose feature the plan uses."""
    return [
        (averaged if each.measure is Measure.STOCK else summed)(
            quantity_column(each), plan.values(each), plan.result_at(each)
        )
        for each in filter(plan.has, families)
    ]


def material_table(
    plan: SolvedPlan,
    title: str,
    note: str,
    figures: Sequence[Figures],
    shown: Mask | None = None,
    active: Floats | None = None,
) -> PlanTable:
    """A line is idle where `active`, by default the first column, is 0 throughout."""
    active = figures[0].by_period if active is None else active
    assert active is not None
    return PlanTable(
        title,
        note,
        ["material"],
        plan.subjects(MATERIAL_TIMES),
        figures,
        times=plan.times,
        order=plan.order(MATERIAL_TIMES, shown),
        idle=~in_any_period(np.nan_to_num(active)),
    )


def _flows(plan: SolvedPlan) -> dict[PlanColumn, list[FlowAmounts]]:
    """What arrives and then what leaves. The flows of all links count as made or used."""
    found = defaultdict(list)
    for family, flow in sorted(f.FLOWS, key=lambda each: (-each[1].sign, -each[1].lag)):
        table, own = family.table, plan.data.arrays(family.table)
        unused = flow.times and table is MATERIAL_TIMES and not own.uses(flow.times)
        if unused or not plan.has(family):
            continue
        amounts = flow_amounts(plan.data, family, flow, plan.values(family))
        if flow.lag and not flow.times:
            amounts[:, 0] = plan.opening(family)
        column = MADE if flow.sign > 0 else USED
        if table is MATERIAL_TIMES:
            help = flow.help.format("Units")
            column = PlanColumn(flow.label.replace(" ", "_"), flow.label, "quantity", help)
        material = plan.data.line_numbers(table, flow.key)
        found[column].append(FlowAmounts(family, flow, material, amounts))
    return found


def _total(plan: SolvedPlan, flows: Sequence[FlowAmounts]) -> Floats:
    total = np.zeros(plan.data.arrays(MATERIAL_TIMES).shape)
    for each in flows:
        np.add.at(total, each.material, each.amounts)
    return total


def _largest(plan: SolvedPlan, flows: Sequence[FlowAmounts]) -> Locator:
    """Locates the largest of the results that add up to a figure."""

    def locate(material: int, period: int | None) -> Place | None:
        parts = [
            (each.amounts[line].sum() if period is None else each.amounts[line, period], each, line)
            for each in flows
            for line in np.flatnonzero(each.material == material).tolist()
        ]
        if not parts:
            return None
        _, (family, flow, *_), line = max(parts, key=lambda part: float(part[0]))
        if period is not None and period < flow.lag:
            return Place(MATERIALS.name, plan.names(family.table, line), family.field(Role.OPENING))
        return plan.result_at(family)(line, None if period is None else period - flow.lag)

    return locate


def balance_table(plan: SolvedPlan) -> PlanTable:
    figures, active = [], np.zeros(plan.data.arrays(MATERIAL_TIMES).shape)
    groups = sorted(_flows(plan).items(), key=lambda each: _reading_order(each[1][0]))
    for column, flows in groups:
        total, (family, flow, *_) = _total(plan, flows), flows[0]
        each = summed(column, total, _largest(plan, flows))
        if family.measure is Measure.STOCK and not flow.times:
            each = each._replace(overall=total[:, 0 if flow.lag else -1])
        figures.append(each)
        active += total
    note = "What there is at the start and what arrives equal what leaves and what is left."
    return material_table(plan, "Balance", note, figures, active=active)


def _reading_order(flow: FlowAmounts) -> tuple[int, int]:
    """The opening stock comes first, and the closing stock last."""
    is_stock = flow.family.measure is Measure.STOCK and not flow.flow.times
    return -flow.flow.sign, (-1 if flow.flow.lag else 1) * (
        1 + (flow.family is f.INVENTORY)
    ) * is_stock


def make_table(plan: SolvedPlan) -> PlanTable:
    flows = _flows(plan)[MADE]
    made = _total(plan, flows)
    can_be_made = np.isin(np.arange(len(made)), np.concatenate([each.material for each in flows]))
    note = "What is made or converted, in the period in which it is ready."
    figures = [summed(MADE, made, _largest(plan, flows))]
    return material_table(plan, "Make", note, figures, can_be_made)


def buy_table(plan: SolvedPlan) -> PlanTable:
    bought, cost, at = plan.values(f.BOUGHT), plan.money(f.BOUGHT), plan.result_at(f.BOUGHT)
    for_orders = plan.field(f.ORDERS, f.ORDERS.price) * (bought > 0)
    figures = [
        summed(quantity_column(f.BOUGHT), bought, at),
        ratios(PRICE, cost, bought, at),
        summed(COST, cost + for_orders, at),
        *optional_figures(plan, f.RECEIVED),
    ]
    supplied = bought + plan.values(f.RECEIVED)
    priced = in_any_period(plan.data.arrays(MATERIAL_TIMES).has(f.BOUGHT.price))
    note = "What to buy, in the period in which it is ordered, and what it costs."
    return material_table(plan, "Buy", note, figures, priced | in_any_period(supplied), supplied)


def stock_table(plan: SolvedPlan) -> PlanTable:
    stock, at = plan.values(f.INVENTORY), plan.result_at(f.INVENTORY)
    leaving = [
        each
        for flows in _flows(plan).values()
        for each in flows
        if each.flow.sign < 0
        and each.family.measure is Measure.FLOW
        and each.family is not f.WASTED
    ]
    figures = [
        averaged(quantity_column(f.INVENTORY), stock, at),
        averaged(COVER, periods_of_cover(stock, _total(plan, leaving)), at),
        *optional_figures(plan, f.WASTED),
    ]
    note = "Stock at the end of each period. Cover is how many periods of sales and use it meets."
    return material_table(plan, "Stock", note, figures, active=stock + plan.values(f.WASTED))


def periods_of_cover(stock: Floats, use: Floats) -> Floats:
    """After the last period, use goes on at its mean. NaN for stock that is never used."""
    cover, left, count = np.zeros(stock.shape), stock.copy(), stock.shape[1]
    for ahead in range(1, count):
        remaining, need = left[:, :-ahead], use[:, ahead:]
        lasting = remaining > SAME * stock[:, :-ahead]
        if not lasting.any():
            break
        cover[:, :-ahead] += lasting * np.fmin(1.0, quotient(remaining, need))
        remaining -= need
    mean = np.broadcast_to(use.mean(axis=1, keepdims=True), stock.shape)
    return cover + np.where(left > SAME * stock, quotient(left, mean), 0.0)
