"""Changeovers: what each facility is set up for, and the order of its runs in each period.

A period's changes are a path from the set-up that it begins on to the one that it ends on. Only the
first activity can be visited twice, so that is the one place where the path may form a cycle.
"""

import numpy as np

from millplan.common.arrays import Floats, Indices, Mask
from millplan.data.snapshot import Snapshot
from millplan.lp.builder import Builder, earlier
from millplan.lp.facilities import enter_use, sequenced
from millplan.lp.lots import counted
from millplan.schema import families as f
from millplan.schema.tables import ACTIVITIES, CHANGEOVERS, FACILITIES, FACILITY_TIMES

ALLOWED = "allowed"


def add_changeovers(lp: Builder, data: Snapshot) -> None:
    if not data.rows[CHANGEOVERS]:
        return
    begins_on = _add_set_ups(lp, data)
    _add_changes(lp, data, begins_on)
    _tie_runs(lp, data, begins_on)
    _forbid_sub_tours(lp, data, begins_on)
    _cut_off_shuttles(lp, data, begins_on)


def ends_of_changes(data: Snapshot) -> tuple[Indices, Indices]:
    """For each line of changeovers, the activity that is left and the one that is begun."""
    return data.line_numbers(CHANGEOVERS, "from"), data.line_numbers(CHANGEOVERS, "to")


def possible_changes(data: Snapshot) -> Mask:
    return data.applies(CHANGEOVERS) & (data.arrays(CHANGEOVERS)[ALLOWED] > 0)


def may_run_empty(data: Snapshot) -> Mask:
    """Where a change may begin a run that makes nothing."""
    activities = data.arrays(ACTIVITIES)
    has_no_least: Mask = activities["min_run"] == 0
    return sequenced(data) & activities.exists & has_no_least


def given_set_ups(data: Snapshot) -> tuple[Floats, Floats]:
    """By activity, 1 for each initial_activity; and by period too, for each final_activity."""
    facility, ids = data.line_numbers(ACTIVITIES, "facility"), data.arrays(ACTIVITIES).keys
    initial = data.records[FACILITIES.name].column("initial_activity")[facility, None]
    final = data.arrays(FACILITY_TIMES)["final_activity"][facility]
    return (initial == ids).astype(float), (final == ids).astype(float)


def _add_set_ups(lp: Builder, data: Snapshot) -> Indices:
    """Gives, for each activity and period, the variable that is 1 if the period begins on it."""
    where, is_first = sequenced(data), np.arange(len(data.times)) == 0
    initial, final = given_set_ups(data)
    at_start = lp.variables(f.SET_UP_AT_START, where & is_first, low=initial, high=1.0)
    at_end = lp.variables(f.SET_UP, where, low=final, high=1.0)
    facility = data.line_numbers(ACTIVITIES, "facility")
    has_one = np.zeros(data.arrays(FACILITY_TIMES).shape, bool)
    has_one[facility[where[:, 0]], 0] = True
    lp.enter(lp.constraints(f.ONE_SET_UP, has_one, 1.0, 1.0)[facility], at_start, +1)
    return np.where(is_first, at_start, earlier(at_end))


def _add_changes(lp: Builder, data: Snapshot, begins_on: Indices) -> None:
    """begins_on + changed_to = the changes from it + set_up, with changed_to at most 1."""
    left, begun = ends_of_changes(data)
    allowed = data.arrays(CHANGEOVERS)[ALLOWED]
    changes = lp.variables(f.CHANGE, data.applies(CHANGEOVERS), high=allowed)
    enter_use(lp, data, f.CHANGE)

    exists = sequenced(data) & data.arrays(ACTIVITIES).exists
    changed_to = lp.variables(f.CHANGED_TO, exists, high=1.0)
    arrivals = lp.constraints(f.CHANGES_TO, exists)
    lp.enter(arrivals[begun], changes, +1)
    lp.enter(arrivals, changed_to, -1)

    balance = lp.constraints(f.SET_UP_BALANCE, sequenced(data))
    lp.enter(balance, begins_on, +1)
    lp.enter(balance, changed_to, +1)
    lp.enter(balance[left], changes, -1)
    lp.enter(balance, lp[f.SET_UP], -1)


def _tie_runs(lp: Builder, data: Snapshot, begins_on: Indices) -> None:
    """changed_to ≤ runs + empty_run, and runs ≤ begins_on + changed_to.

    Where a run's switch counts for nothing else, it is 1 whenever the activity is set up.
    """
    activities, runs, changed_to = data.arrays(ACTIVITIES), lp[f.RUNS], lp[f.CHANGED_TO]
    exists, counts = sequenced(data) & activities.exists, counted(data, f.LOTS[f.LEVEL])
    may_be_empty = may_run_empty(data) & counts
    empty = lp.variables(f.EMPTY_RUN, may_be_empty, high=1.0)
    enter_use(lp, data, f.EMPTY_RUN)
    for family, where, most, terms in (
        (f.ONLY_IF_SET_UP, exists, 0.0, ((runs, +1), (begins_on, -1), (changed_to, -1))),
        (f.MAY_GO_ON, exists & ~counts, 0.0, ((begins_on, +1), (runs, -1))),
        (f.BEGINS_RUN, exists, 0.0, ((changed_to, +1), (runs, -1), (empty, -1))),
        (f.EMPTY_IF_BEGUN, may_be_empty, 0.0, ((empty, +1), (changed_to, -1))),
        (f.EMPTY_OR_NOT, may_be_empty, 1.0, ((empty, +1), (runs, +1))),
    ):
        rows = lp.constraints(family, where, -np.inf, most)
        for variables, sign in terms:
            lp.enter(rows, variables, sign)


def _forbid_sub_tours(lp: Builder, data: Snapshot, begins_on: Indices) -> None:
    """A single-commodity flow: a unit goes from the period's first activity, along the changes
    that are made, to each activity that is changed to. So none is cut off in a cycle of its own.

    On lot-sizing and routing problems it gave better plans and bounds than MTZ rows.
    """
    left, begun = ends_of_changes(data)
    facility, possible = data.line_numbers(ACTIVITIES, "facility"), data.applies(CHANGEOVERS)
    count = np.bincount(facility)[facility, None].astype(float)
    ahead = lp.variables(f.AHEAD, possible)
    only_if = lp.constraints(f.ONLY_IF_CHANGED, possible, -np.inf, 0.0)
    lp.enter(only_if, ahead, +1)
    lp.enter(only_if, lp[f.CHANGE], 1 - count[left])
    reached = lp.constraints(f.REACHED, sequenced(data), 0.0, np.inf)
    lp.enter(reached[begun], ahead, +1)
    lp.enter(reached[left], ahead, -1)
    lp.enter(reached, begins_on, count)
    lp.enter(reached, lp[f.CHANGED_TO], -1)


def _cut_off_shuttles(lp: Builder, data: Snapshot, begins_on: Indices) -> None:
    """The sub-tour elimination cuts for two activities, which the flow implies only for whole
    numbers: if one of them runs, the period begins on one of them, or comes to one from a third.
    """
    (left, begun), own = ends_of_changes(data), data.arrays(CHANGEOVERS)
    back, possible = own.find(own.keys[:, 1], own.keys[:, 0]), data.applies(CHANGEOVERS)
    rows = lp.constraints(f.NO_SHUTTLE, possible & possible[back], -np.inf, 0.0)
    lp.enter(rows, lp[f.RUNS][begun], +1)
    for end, change in ((begun, lp[f.CHANGE]), (left, lp[f.CHANGE][back])):
        lp.enter(rows, begins_on[end], -1)
        lp.enter(rows, lp[f.CHANGED_TO][end], -1)
        lp.enter(rows, change, +1)
