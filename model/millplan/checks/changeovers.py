"""The errors and warnings of changeovers. A plant without them pays nothing for these."""

from collections.abc import Iterator
from itertools import islice

import numpy as np

from millplan.checks.fault import Fault
from millplan.checks.warnings.grouping import MOST_OF_A_KIND
from millplan.common.arrays import Floats, Mask
from millplan.common.wording import format_number
from millplan.data.links import references
from millplan.data.naming import names_of, time_name
from millplan.data.rows import EVERY
from millplan.data.snapshot import Snapshot
from millplan.lp.changeovers import ALLOWED, ends_of_changes, may_run_empty, possible_changes
from millplan.schema.tables import ACTIVITIES, CHANGEOVERS, FACILITIES

_MEASURES = {"cost": "setup_cost", "capacity": "setup_capacity"}
"""What a change takes, and what a run that it begins takes besides."""


def nothing_changes_to_itself(data: Snapshot) -> Iterator[Fault]:
    for key in data.rows[CHANGEOVERS]:
        if key[0] == key[1]:
            facility, name, _ = names_of(data, CHANGEOVERS, key)
            message = (
                f"{facility} cannot change from {name} to {name}: going on with an activity is "
                "free. Name another one, or for what every run takes, give it a setup_cost or a "
                "setup_capacity."
            )
            yield Fault(CHANGEOVERS, key, "to", message)


def changeover_warnings(data: Snapshot) -> Iterator[Fault]:
    with_changeovers = set(data.facility_ids(CHANGEOVERS).tolist())
    idle = (each for each in references(data) if each[1][0] not in with_changeovers)
    for table, key, field, _ in {(each[1][0], each[2]): each for each in idle}.values():
        message = (
            f"{data.records[FACILITIES.name].name(key[0])} has no changeovers, so its {field} has "
            f"no effect. Give it a row in changeovers, or clear {field}."
        )
        yield Fault(table, key, field, message, severity="warning")
    if with_changeovers:
        yield from islice(_detours(data), MOST_OF_A_KIND)


def _detours(data: Snapshot) -> Iterator[Fault]:
    """A warning for each activity through which an empty run beats a direct change."""
    activities, changes = data.arrays(ACTIVITIES), data.arrays(CHANGEOVERS)
    left, begun = ends_of_changes(data)
    possible, exists = possible_changes(data), data.applies(CHANGEOVERS)
    passable = may_run_empty(data)
    inputs = [possible, passable, *map(changes.__getitem__, _MEASURES)]
    inputs += map(activities.__getitem__, _MEASURES.values())
    periods = np.sort(np.unique(np.vstack(inputs), axis=1, return_index=True)[1])  # that differ
    facility = data.line_numbers(ACTIVITIES, "facility")
    for via in np.intersect1d(left, np.flatnonzero(passable.any(axis=1))).tolist():
        direct = np.flatnonzero((facility[left] == facility[via]) & (left != via) & (begun != via))
        ids = np.full(len(direct), activities.keys[via, 0])
        legs = (
            changes.find(changes.keys[direct, 0], ids),
            changes.find(ids, changes.keys[direct, 1]),
        )
        straight, there, onward = (np.ix_(lines, periods) for lines in (direct, *legs))
        totals = {
            name: changes[name][there] + changes[name][onward] + activities[set_up][via, periods]
            for name, set_up in _MEASURES.items()
        }
        less = {name: _is_less(total, changes[name][straight]) for name, total in totals.items()}
        beats = ~possible[straight] | less["cost"] | less["capacity"]
        beats &= exists[straight] & possible[there] & possible[onward]
        beats &= passable[via, periods]
        if not beats.any():
            continue
        at = tuple(np.argwhere(beats)[0])
        line, period = direct[at[0]], periods[at[1]]
        field = next((name for name in less if less[name][at]), ALLOWED)
        if possible[line, period]:
            amounts = totals[field][at], changes[field][line, period]
            gain = "for a {} of {} in place of {}".format(field, *map(format_number, amounts))
        else:
            field, gain = ALLOWED, "though the direct change is not allowed"
        yield _detour(data, line, period, via, field, gain, int(beats.any(axis=1).sum()) - 1)


def _is_less(detour: Floats, direct: Floats) -> Mask:
    return (detour < direct) & ~np.isclose(detour, direct, rtol=1e-9, atol=0)


def _detour(
    data: Snapshot, line: int, period: int, via: int, field: str, gain: str, others: int
) -> Fault:
    pair, time = data.lines(CHANGEOVERS)[line], data.times[period]
    facility, left, begun = names_of(data, CHANGEOVERS, pair)
    name = names_of(data, ACTIVITIES, data.lines(ACTIVITIES)[via])[1]
    when = f" in {time_name(data, time)}" if period else ""
    too = f" The same holds for {others} more of its changes." if others else ""
    message = (
        f"{facility} can get from {left} to {begun}{when} by way of {name}, making none of it, "
        f"{gain}.{too} If that is not meant, give {name} a min_run, or fill in the changes to "
        "and from it."
    )
    own_row = (*pair, time) in data.rows[CHANGEOVERS]
    key = (*pair, time if own_row else EVERY)
    return Fault(CHANGEOVERS, key, field, message, severity="warning")
