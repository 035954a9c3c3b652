"""What customers want, what they get, and what it brings in."""

from typing import NamedTuple

import numpy as np

from millplan.common.arrays import Floats, Mask, in_any_period
from millplan.data.commitments import commitment_cell, committed_values
from millplan.results.plan_tables.materials import material_table, optional_figures, quantity_column
from millplan.results.plan_tables.shortfalls.causes import Cause, shortfall_causes
from millplan.results.plan_tables.solved_plan import SAME, SolvedPlan
from millplan.results.plan_tables.table import (
    Figures,
    PlanColumn,
    PlanTable,
    quotient,
    ratios,
    summed,
)
from millplan.schema import families as f
from millplan.schema.problems import Place
from millplan.schema.tables import MATERIAL_TIMES

WANTED = PlanColumn("wanted", "wanted", "quantity", "The most that can be sold. Blank is no limit.")
UNMET = PlanColumn("unmet", "unmet", "quantity", "What is wanted and not sold.")
CAUSE = PlanColumn("cause", "cause", "text", "Why no more is sold.", overall="")
MET = PlanColumn("met", "of demand", "percent", "The part of what is wanted that is sold.")
PRICE = PlanColumn("price", "price", "price", "The mean price that it is sold at.")
REVENUE = PlanColumn("revenue", "revenue", "money", "What it is sold for.")


class Demand(NamedTuple):
    """By material and period. `wanted` is NaN where there is no limit."""

    has_market: Mask  # by material
    wanted: Floats
    sold: Floats
    unmet: Floats


def demand_in(plan: SolvedPlan) -> Demand:
    """A price below 0 is a fee for disposal, which no customer is waiting for."""
    offered, sold = plan.field(f.SOLD, f.SOLD.price) >= 0, plan.values(f.SOLD)
    wanted = np.where(offered, plan.field(f.SOLD, f.SOLD.high), 0.0)
    sold, short = sold * offered, plan.values(f.SHORT) * offered
    # With no maximum, what is known to be wanted is a minimum that is missed.
    wanted = np.where(np.isinf(wanted), np.where(short > 0, sold + short, np.nan), wanted)
    unmet = np.where(wanted - sold > SAME * wanted, wanted - sold, 0.0)
    return Demand(in_any_period(offered), wanted, sold, unmet)


def demand_table(plan: SolvedPlan) -> PlanTable:
    has_market, wanted, sold, unmet = demand_in(plan)
    sold_at, is_committed = plan.result_at(f.SOLD), ~np.isnan(committed_values(plan.data, f.SOLD))
    causes = shortfall_causes(plan, (unmet > 0) & ~is_committed)
    for line, period in np.argwhere((unmet > 0) & is_committed).tolist():
        causes[line, period] = Cause(
            "the sale is committed", commitment_cell(sold_at(line, period))
        )
    main: dict[int, Cause] = {}  # of each material's largest shortfall
    by_period, overall = np.full(sold.shape, None, object), np.full(len(sold), None, object)
    for (line, period), cause in sorted(causes.items(), key=lambda each: unmet[each[0]]):
        by_period[line, period] = overall[line] = cause.text
        main[line] = cause

    def cause_at(line: int, period: int | None) -> Place | None:
        cause = main.get(line) if period is None else causes.get((line, period))
        return cause.place if cause else None

    figures = [
        summed(quantity_column(f.SOLD), sold, sold_at),
        summed(WANTED, wanted, plan.data_at(MATERIAL_TIMES, f.SOLD.high)),
        summed(UNMET, unmet, sold_at),
        *optional_figures(plan, f.SHORT, f.BACKLOG),
        Figures(CAUSE, overall, by_period, cause_at),
    ]
    note = "What is wanted and sold. The cause of a shortfall is what stops one more unit."
    return material_table(
        plan, "Demand", note, figures, has_market, sold + unmet + plan.values(f.BACKLOG)
    )


def sales_table(plan: SolvedPlan) -> PlanTable:
    _, wanted, _, unmet = demand_in(plan)
    sold, revenue, at = plan.values(f.SOLD), plan.money(f.SOLD), plan.result_at(f.SOLD)
    met = 100 * (1 - quotient(unmet.sum(axis=1), wanted.sum(axis=1)))
    figures = [
        summed(quantity_column(f.SOLD), sold, at),
        Figures(MET, met, locate=at),
        ratios(PRICE, revenue, sold, at),
        summed(REVENUE, revenue, at),
    ]
    priced = in_any_period(plan.data.arrays(MATERIAL_TIMES).has(f.SOLD.price))
    order = sorted(plan.order(MATERIAL_TIMES, priced), key=lambda line: -revenue[line].sum())
    return PlanTable(
        "Sales",
        "Over all periods, the largest revenue first.",
        ["material"],
        plan.subjects(MATERIAL_TIMES),
        [each._replace(by_period=None) for each in figures],
        order=order,
        idle=~in_any_period(sold + unmet),
    )
