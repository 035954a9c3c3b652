"""What differs between two plans for one plant."""

import numpy as np

from millplan.common.arrays import Floats, in_any_period, matching
from millplan.data.naming import title
from millplan.data.view import unit_at
from millplan.results.outcome import Outcome
from millplan.results.plan_tables.solved_plan import SAME, SolvedPlan
from millplan.results.plan_tables.table import Figures, PlanColumn, PlanTable, Subject, summed
from millplan.schema import families as f
from millplan.schema.families import Family
from millplan.schema.fields import Measure
from millplan.schema.problems import Place
from millplan.schema.results import result_column
from millplan.schema.tables import ACTIVITY_OUTPUTS

CHANGE = PlanColumn("change", "change", "quantity", "Now, less what it was.")
BEFORE = PlanColumn("before", "before", "quantity", "In the earlier plan.")
NOW = PlanColumn("now", "now", "quantity", "In this plan.")
PRICED = [each for each in f.FAMILIES.values() if each.term and each.result]


def changes_table(plan: SolvedPlan, earlier: Outcome) -> PlanTable:
    """Records and periods that the earlier plan lacks had 0 there. Deleted ones are left out."""
    found, periods = [], len(plan.times)
    for family in filter(plan.has, PRICED):
        now, before = plan.values(family), _aligned(plan, earlier, family)
        before = np.where(abs(now - before) > SAME * np.maximum(abs(now), abs(before)), before, now)
        moved = (abs(now - before) * unit_worth(plan, family)).sum(axis=1)
        lines = plan.order(family.table, in_any_period(now != before))
        found += [(float(moved[line]), family, line, before[line], now[line]) for line in lines]
    found.sort(key=lambda each: -each[0])
    places = [plan.result_at(family)(line, None) for _, family, line, *_ in found]
    before, now = (np.array([each[at] for each in found]).reshape(-1, periods) for at in (3, 4))
    is_stock = np.array([each[1].measure is Measure.STOCK for each in found], bool)

    def locate(line: int, period: int | None) -> Place:
        return places[line]._replace(time=plan.time(period))

    def figures(column: PlanColumn, values: Floats) -> Figures:
        each = summed(column, values, locate)
        total = np.where(abs(each.overall) > SAME * abs(values).sum(axis=1), each.overall, 0.0)
        return each._replace(overall=np.where(is_stock, total / periods, total))

    subjects = [_subject(plan, each[1], place) for each, place in zip(found, places, strict=True)]
    columns = [figures(CHANGE, now - before), figures(BEFORE, before), figures(NOW, now)]
    note = "The largest first, by the value of what moved. For stock, the total is the average."
    return PlanTable("Changes", note, ["name", "quantity"], subjects, columns, times=plan.times)


def _subject(plan: SolvedPlan, family: Family, place: Place) -> Subject:
    assert family.result is not None
    key = (title(family.table, place.key), family.result.label)
    return Subject(key, unit_at(plan.data, place), place)


def _aligned(plan: SolvedPlan, earlier: Outcome, family: Family) -> Floats:
    """The earlier plan's values, in this plan's lines and periods."""
    table, column = result_column(family)
    old, new = earlier.tables.get(table), plan.outcome.tables[table]
    if old is None or column not in old.columns:
        return np.zeros(new.exists.shape)
    periods = matching(earlier.times[:, None], plan.outcome.times[:, None])
    padded = np.pad(old.columns[column], (0, 1))  # -1, for no match, picks a 0
    aligned: Floats = padded[np.ix_(matching(old.keys, new.keys), periods)]
    return aligned


def unit_worth(plan: SolvedPlan, family: Family) -> Floats:
    """The price of a unit, or if that is more, what the materials that it stands for are worth.

    What has neither, such as capacity, is worth its shadow price.
    """
    data, worth = plan.data, abs(plan.worths(f.BALANCE)) / plan.weights
    materials = np.zeros(plan.values(family).shape)
    if family.flows:
        materials = worth[data.line_numbers(family.table, family.flows[0].key)]
    elif family is f.LEVEL:
        made = data.arrays(ACTIVITY_OUTPUTS)["amount"] * data.applies(ACTIVITY_OUTPUTS)
        made = made * worth[data.line_numbers(ACTIVITY_OUTPUTS, "material")]
        np.add.at(materials, data.line_numbers(ACTIVITY_OUTPUTS, "activity"), made)
    elif family.worth and not family.price:
        return abs(plan.worths(family)) / plan.weights
    return np.fmax(materials, abs(plan.field(family, family.price))) if family.price else materials
