"""What each material costs and earns, and where its cost comes from."""

import numpy as np

from millplan.common.arrays import Floats, in_any_period
from millplan.data.naming import title
from millplan.data.view import field_at, unit_at
from millplan.results.costing.books import NO_OUTPUT
from millplan.results.costing.charges import Source
from millplan.results.plan_tables.demand import PRICE
from millplan.results.plan_tables.materials import material_table, quantity_column
from millplan.results.plan_tables.solved_plan import SolvedPlan
from millplan.results.plan_tables.table import (
    Figures,
    Locator,
    PlanColumn,
    PlanTable,
    Subject,
    averaged,
    quotient,
    summed,
)
from millplan.schema import families as f
from millplan.schema.problems import Place
from millplan.schema.tables import FACILITIES, MATERIAL_TIMES, MATERIALS, OPENING_COST

POOL = PlanColumn("quantity", "on hand", "quantity", "The stock at the start, and what arrives.")
UNIT_COST = PlanColumn("unit_cost", "full cost", "price", "What one unit has cost, on average.")
PART = PlanColumn(
    UNIT_COST.name, "part of full cost", "price", "What this adds to the full cost of one unit."
)
MARGIN = PlanColumn("margin", "margin", "price", "The price less the full cost, for one unit.")
EARNED = PlanColumn("total_margin", "total margin", "money", "The margin times what is sold.")
MARGINAL = PlanColumn(
    "marginal_value",
    "marginal value",
    "price",
    "What one more unit is worth to the plan, in its period's own money.",
)
QUANTITY = PlanColumn("quantity", "quantity", "quantity", "How much of it goes in.")
COST = PlanColumn("cost", "cost", "money", "What that costs in all.")
AMOUNT = PlanColumn("amount", "amount", "money", "In each period's own money.")
WHY_THEY_DIFFER = (
    "Full cost is what a unit took to make. Marginal value is what one more is worth, which "
    "counts scarcity and leaves out fixed costs."
)
NOTABLE_SHARE = 0.05
_RECORDS = {"material": MATERIALS.name, "facility": FACILITIES.name}


def _mean_weights(plan: SolvedPlan) -> Floats:
    """A mean over the periods is that of what is delivered, or else of what is on hand."""
    costing = plan.costing
    return np.where(in_any_period(costing.delivered)[:, None], costing.delivered, costing.quantity)


def _weighted(
    column: PlanColumn, values: Floats, weights: Floats, locate: Locator | None = None
) -> Figures:
    weights = weights * np.isfinite(values)
    mean = quotient((np.nan_to_num(values) * weights).sum(axis=1), weights.sum(axis=1))
    return Figures(column._replace(overall="average"), mean, values, locate)


def _figures(plan: SolvedPlan) -> dict[str, Figures]:
    costing, weights = plan.costing, _mean_weights(plan)
    sold_at, worth_at = plan.result_at(f.SOLD), plan.result_at(f.BALANCE, worth=True)
    cost = _weighted(UNIT_COST, costing.unit_cost, weights, worth_at)
    price = _weighted(PRICE, costing.price, costing.sold, sold_at)
    margins = price.overall - cost.overall, costing.price - costing.unit_cost
    figures = [
        cost,
        averaged(POOL, costing.quantity, worth_at),
        summed(quantity_column(f.SOLD), costing.sold, sold_at),
        price,
        Figures(MARGIN._replace(overall="average"), *margins, sold_at),
    ]
    if plan.outcome.measure in ("profit", "cost"):  # or else it cannot be compared with a cost
        figures.append(
            _weighted(MARGINAL, plan.worths(f.BALANCE) / plan.weights, weights, worth_at)
        )
    return {each.column.name: each for each in figures}


def share_reaching_no_output(plan: SolvedPlan) -> float:
    """The part of the costs that is in no unit's cost, such as a crew's wages. 0 if it is small."""
    books = plan.costing.books()
    share = books.not_allocated.get(NO_OUTPUT, 0.0) / books.put_in if books.put_in > 0 else 0.0
    return min(share, 1.0) if share >= NOTABLE_SHARE else 0.0


def _note(plan: SolvedPlan) -> str:
    priced = plan.data.records[MATERIALS.name].column(OPENING_COST.name).any()
    free = f" Opening stock counts as free until it has an {OPENING_COST.label}."
    note = WHY_THEY_DIFFER + (free if plan.opening(f.INVENTORY).any() and not priced else "")
    if share := share_reaching_no_output(plan):
        note += f" Costs that reach no product are left out: {share:.0%} of all."
    return note


def costs_table(plan: SolvedPlan) -> PlanTable:
    figures = list(_figures(plan).values())
    return material_table(plan, "Costs", _note(plan), figures, active=plan.costing.quantity)


def margins_table(plan: SolvedPlan) -> PlanTable:
    """What is sold, the largest total margin first, and then the other materials."""
    own, costing = _figures(plan), plan.costing
    earned = np.nan_to_num(own[MARGIN.name].overall * costing.sold.sum(axis=1))
    is_sold = in_any_period(costing.sold)
    own[EARNED.name] = Figures(EARNED, np.where(is_sold, earned, np.nan), None, own["sold"].locate)
    names = (EARNED.name, "sold", PRICE.name, UNIT_COST.name, MARGIN.name, MARGINAL.name)
    return PlanTable(
        "Margins",
        _note(plan),
        ["material"],
        plan.subjects(MATERIAL_TIMES),
        [own[name]._replace(by_period=None) for name in names if name in own],
        order=sorted(plan.order(MATERIAL_TIMES), key=lambda at: (not is_sold[at], -earned[at])),
        idle=~is_sold,
    )


def cost_sheet_table(plan: SolvedPlan, material: int | None = None) -> PlanTable:
    """One material's sheet, or all of them. In each, the largest source comes first."""
    costing = plan.costing
    if material is None:
        owner, period, source, cost = costing.sheets()
        pairs, line = np.unique(owner * len(costing.sources) + source, return_inverse=True)
        costs = np.zeros((len(pairs), len(plan.times)))
        costs[line, period] = cost
        owners, numbers = np.divmod(pairs, len(costing.sources))
        sources = [costing.sources[each] for each in numbers.tolist()]
    else:
        sheet = costing.sheet(material)
        owners, sources = np.full(len(sheet), material), list(sheet)
        costs = np.array(list(sheet.values())).reshape(len(sheet), len(plan.times))
    costs = np.where(costing.quantity[owners] > 0, costs, np.nan)
    figures = _weighted(PART, costs, _mean_weights(plan)[owners])
    materials, rank = plan.subjects(MATERIAL_TIMES), np.argsort(plan.order(MATERIAL_TIMES))
    return PlanTable(
        "Cost sheet",
        "What went into one unit, traced back to purchases and facilities. It adds up to the cost.",
        ["material", "source"],
        [_source(materials[at], each) for at, each in zip(owners.tolist(), sources, strict=True)],
        [figures],
        times=plan.times,
        order=np.lexsort((-figures.overall, rank[owners])).tolist(),
        exists=np.nan_to_num(costs) != 0,
    )


def _source(material: Subject, source: Source) -> Subject:
    table = _RECORDS.get(source.kind)
    record = Place(table, (source.name,)) if table else None
    return Subject((*material.key, source.name), material.units, record)


def cost_sources_table(plan: SolvedPlan, material: int, period: int) -> PlanTable:
    """One step upstream. An input's line has its material as its record, with the period."""
    materials, subjects, numbers, places = plan.subjects(MATERIAL_TIMES), [], [], []
    for arrival in plan.costing.upstream(material, period):
        table, place, way = field_at(arrival.place)[0], arrival.place, arrival.label
        if table not in (MATERIALS, MATERIAL_TIMES):
            way = title(table, place.key)
        for part in arrival.parts:
            if part.pool:
                origin = materials[part.pool[0]]
                record = Place(MATERIALS.name, origin.key, None, plan.times[part.pool[1]])
                subjects.append(Subject((way, part.label), origin.units, record))
            else:
                subjects.append(Subject((way, part.label), unit_at(plan.data, place), place))
            own = arrival.quantity if table in (MATERIALS, MATERIAL_TIMES) else None
            numbers.append((part.cost, part.quantity if part.pool else own))
            places.append(place)
    cost, quantity = np.array(numbers, float).reshape(-1, 2).T
    each_unit = cost / (plan.costing.quantity[material, period] or 1.0)
    columns = ((PART, each_unit), (QUANTITY, quantity), (COST, cost))
    return PlanTable(
        f"Cost of {materials[material].key[0]} in {plan.times[period]}",
        "What went into it, one step back. The lines add up to the full cost of one unit.",
        ["way", "source"],
        subjects,
        [Figures(column, values, None, lambda line, _: places[line]) for column, values in columns],
        order=np.argsort(-each_unit, kind="stable").tolist(),
    )


def books_table(plan: SolvedPlan) -> PlanTable:
    """Over the whole plan."""
    books = plan.costing.books()
    put_in = {
        "Opening stock": books.opening_stock,
        **({"Receipts": books.receipts} if books.receipts else {}),
        "Costs": books.costs,
        "Overhead": books.overhead,
    }
    taken_out = {"Cost of what is sold": books.deliveries, "Closing stock": books.closing_stock}
    sides = {"put in": put_in, "allocated": taken_out, "not allocated": books.not_allocated}
    subjects = [Subject((name, side)) for side, lines in sides.items() for name in lines]
    amounts = np.array([amount for lines in sides.values() for amount in lines.values()])
    note = "Where the money went. What is put in equals what is allocated and what is not."
    figures = [Figures(AMOUNT, amounts)]
    return PlanTable("Books", note, ["item", "side"], subjects, figures, idle=amounts == 0)
