"""Changeovers in a split period. It begins and ends set up as it does in the solved plan."""

import numpy as np

from millplan.common.arrays import Mask
from millplan.data.rows import EVERY
from millplan.lp.changeovers import ALLOWED, ends_of_changes
from millplan.lp.sequences import set_ups_at_start
from millplan.schema.families import CHANGE, LEVEL, SET_UP, SET_UP_AT_START
from millplan.schema.tables import ACTIVITIES, CHANGEOVERS, FACILITIES, FACILITY_TIMES
from millplan.studies.splitting.split import Split


def _first_set_ups(split: Split) -> Mask:
    first: Mask = set_ups_at_start(split.data, *map(split.solved, (CHANGE, SET_UP))) > 0
    return first[:, split.period]


def keep_carried_activities(split: Split) -> None:
    """One that does not exist in the period may still be what a facility has to change from."""
    data = split.data
    if not data.rows[CHANGEOVERS]:
        return
    carried = _first_set_ups(split) & ~data.arrays(ACTIVITIES).exists[:, split.period]
    for line in np.flatnonzero(carried).tolist():
        split.set(ACTIVITIES, data.lines(ACTIVITIES)[line], {LEVEL.high: 0.0})
    for line in np.flatnonzero(carried[ends_of_changes(data)[1]]).tolist():
        split.set(CHANGEOVERS, data.lines(CHANGEOVERS)[line], {ALLOWED: 0.0})


def keep_set_ups(split: Split) -> None:
    """After the long plan's last period, only a set-up that was asked for matters."""
    data, new = split.data, split.draft.data
    if not data.rows[CHANGEOVERS]:
        return
    initial, final = (each.fields[0][1].name for each in (SET_UP_AT_START, SET_UP))
    kept, owners = set(new.facility_ids(CHANGEOVERS).tolist()), data.facility_ids(ACTIVITIES)
    is_free = ~data.arrays(FACILITY_TIMES).has(final)[:, split.period]
    is_free &= split.period == len(data.times) - 1
    last = split.solved(SET_UP)[:, split.period] > 0
    last &= ~is_free[data.line_numbers(ACTIVITIES, "facility")]
    for table, field, part, set_ups in (
        (FACILITIES, initial, EVERY, _first_set_ups(split)),
        (FACILITY_TIMES, final, split.parts[-1], last),
    ):
        for line in np.flatnonzero(set_ups).tolist():
            facility, (activity,) = int(owners[line]), data.lines(ACTIVITIES)[line]
            split.set(table, (facility,), {field: activity if facility in kept else None}, part)
    if kept:
        split.notes.append(
            "A changeover is not divided, so it must fit into one of the new periods. Each "
            f"facility with changeovers begins and ends {split.name} set up as solved."
        )
