"""How full each facility and storage area is."""

from functools import partial

import numpy as np

from millplan.common.arrays import in_any_period
from millplan.results.plan_tables.solved_plan import SolvedPlan
from millplan.results.plan_tables.table import (
    Figures,
    PlanColumn,
    PlanTable,
    Subject,
    averaged,
    ratios,
)
from millplan.schema import families as f
from millplan.schema.problems import Place

KINDS = {f.CAPACITY: "facility", f.STORAGE_CAPACITY: "storage area"}
PERCENT = PlanColumn("percent", "load", "percent", "The part of the capacity that is used.")
USED = PlanColumn("used", "used", "quantity", "Capacity used, or stock held at the period's end.")
CAPACITY = PlanColumn("capacity", "capacity", "quantity", "The most on hand. Blank is no limit.")


def load_table(plan: SolvedPlan) -> PlanTable:
    subjects, order, origins = list[Subject](), list[int](), []
    for family, kind in KINDS.items():
        own = plan.subjects(family.table)
        order += [len(subjects) + line for line in plan.order(family.table)]
        subjects += [each._replace(key=(*each.key, kind)) for each in own]
        origins += [(family, line) for line in range(len(own))]
    used = np.vstack([plan.values(family) for family in KINDS])
    capacity = np.vstack([plan.maximum(family) for family in KINDS])

    def locate(line: int, period: int | None, limit: bool = False) -> Place | None:
        family, own = origins[line]
        at = plan.data_at(family.table, family.high) if limit else plan.result_at(family)
        return at(own, period)

    figures: list[Figures] = [
        ratios(PERCENT, 100 * used, capacity, locate),
        averaged(USED, used, locate),
        averaged(CAPACITY, capacity, partial(locate, limit=True)),
    ]
    note = "Percent of capacity. Above 100, extra capacity is bought. With no limit it is blank."
    return PlanTable(
        "Load",
        note,
        ["name", "kind"],
        subjects,
        figures,
        times=plan.times,
        order=order,
        idle=~in_any_period(used),
    )
