"""What each facility does with its time: runs in order, and the changeovers between them."""

from typing import NamedTuple

import numpy as np

from millplan.common.arrays import Floats, Indices, Mask
from millplan.lp.facilities import capacity_taken, sequenced
from millplan.results.outcome import positions_of
from millplan.results.plan_tables.solved_plan import SolvedPlan
from millplan.results.plan_tables.table import Figures, PlanColumn, PlanTable, Subject, texts
from millplan.schema import families as f
from millplan.schema.problems import Place
from millplan.schema.tables import ACTIVITIES, CHANGEOVERS, FACILITY_TIMES

STEPS = CHANGEOVER, SET_UP, RUN = "changeover", "set-up", "run"
"""In the order in which they lead up to what an activity makes."""
COLUMNS = {
    each.name: each
    for each in (
        PlanColumn("length", "length", "quantity", "The capacity that it takes.", ""),
        PlanColumn("start", "start", "quantity", "The capacity used before it in the period.", ""),
        PlanColumn("level", "level", "number", "How much of the activity a run does.", ""),
        PlanColumn("cost", "cost", "money", "What a changeover or a set-up costs.", ""),
        PlanColumn("order", "order", "number", "Its run's place. Blank if any order will do.", ""),
        PlanColumn("available", "available", "quantity", "The capacity, with any extra.", ""),
    )
}
FROM = PlanColumn("from", "from", "text", "The activity that a changeover leaves.", "")
NOTE = (
    "Each facility's runs, with the changeovers and set-ups that lead to them. Where a facility "
    "has no changeovers, any order will do."
)


class _Steps(NamedTuple):
    """Steps of the schedule, as arrays of equal length."""

    kind: Indices  # in STEPS
    activity: Indices
    period: Indices
    length: Floats
    cost: Floats
    change: Indices  # the line of changeovers, or -1


def schedule_table(plan: SolvedPlan) -> PlanTable:
    """A line for each step. What a period's first activity makes counts after any change back."""
    data, levels = plan.data, plan.values(f.LEVEL)
    position = _positions(plan)
    steps = _Steps(*map(np.concatenate, zip(*_steps(plan, position > 0), strict=True)))
    facility = data.line_numbers(ACTIVITIES, "facility")[steps.activity]
    listed = np.argsort(plan.order(ACTIVITIES))[steps.activity]
    group = np.argsort(plan.order(FACILITY_TIMES))[facility] * len(plan.times) + steps.period
    order = np.lexsort((steps.kind, listed, position[steps.activity, steps.period], group))
    steps = _Steps._make(each[order] for each in steps)
    facility, group = facility[order], group[order]

    at, is_run = (steps.activity, steps.period), steps.kind == STEPS.index(RUN)
    maximum, used = plan.maximum(f.CAPACITY), plan.values(f.CAPACITY)
    available = np.fmax(used, np.where(np.isfinite(maximum), maximum, 0.0))
    values = {
        "length": steps.length,
        "start": _sums_before(group, steps.length),
        "level": np.where(is_run, levels[at], np.nan),
        "cost": steps.cost,
        "order": np.where(sequenced(data)[at], 1 + _sums_before(group, 1.0 * is_run), np.nan),
        "available": available[facility, steps.period],
    }
    names = [plan.names(ACTIVITIES, line) for line in range(len(levels))]
    units = [each.units for each in plan.subjects(FACILITY_TIMES)]
    subjects = [
        Subject(
            (names[line][0], plan.times[period], names[line][1], STEPS[kind]),
            units[owner],
            Place(ACTIVITIES.name, names[line]),
        )
        for kind, line, period, owner in zip(
            *(e.tolist() for e in (*steps[:3], facility)), strict=True
        )
    ]

    def locate(step: int, _: int | None) -> Place:
        if steps.change[step] >= 0:
            return plan.result_at(f.CHANGE)(steps.change[step], steps.period[step])
        return plan.result_at(f.LEVEL)(steps.activity[step], steps.period[step])

    left = [plan.names(CHANGEOVERS, e)[1] if e >= 0 else None for e in steps.change.tolist()]
    figures = [Figures(COLUMNS[name], each, locate=locate) for name, each in values.items()]
    keys = ["facility", "time", "activity", "step"]
    return PlanTable("Schedule", NOTE, keys, subjects, [*figures, texts(FROM, left)])


def _positions(plan: SolvedPlan) -> Floats:
    """By activity and period, the position of the change to it. 0 if there is none."""
    found = np.zeros(plan.values(f.LEVEL).shape)
    of_changes = positions_of(plan.outcome.tables)
    np.add.at(found, plan.data.line_numbers(CHANGEOVERS, "to"), of_changes)
    return found


def _steps(plan: SolvedPlan, begun: Mask) -> list[_Steps]:
    data, levels = plan.data, plan.values(f.LEVEL)

    def of_kind(kind: str, where: Mask, length: Floats, cost: Floats) -> _Steps:
        lines, periods = np.nonzero(where)
        activity, change = lines, np.full(len(lines), -1)
        if kind == CHANGEOVER:
            activity, change = data.line_numbers(CHANGEOVERS, "to")[lines], lines
        kinds = np.full(len(lines), STEPS.index(kind))
        return _Steps(kinds, activity, periods, length[where], cost[where], change)

    def takes(family: f.Family) -> tuple[Floats, Floats]:
        return capacity_taken(data, family), plan.field(family, family.price)

    runs, (time, cost) = begun | (levels > 0), takes(f.RUNS)
    return [
        of_kind(CHANGEOVER, plan.values(f.CHANGE) > 0, *takes(f.CHANGE)),
        of_kind(SET_UP, runs & ((time > 0) | (cost != 0)), time, cost),
        of_kind(RUN, runs, levels * takes(f.LEVEL)[0], np.full(levels.shape, np.nan)),
    ]


def _sums_before(group: Indices, amounts: Floats) -> Floats:
    """For each step, the total of those before it in its group. The groups are in order."""
    place = np.arange(len(group)) - np.searchsorted(group, group)
    totals = np.zeros(len(group))
    for rank in range(1, place.max(initial=0) + 1):  # one running total would lose small ones
        own = np.flatnonzero(place == rank)
        totals[own] = totals[own - 1] + amounts[own - 1]
    return totals
