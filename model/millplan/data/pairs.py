"""The lines of a table of pairs, such as changeovers, where a pair needs no row to exist."""

from collections.abc import Collection
from itertools import permutations

from millplan.data.rows import FACILITY, Records, RowKey


def paired_activities(activities: Records, keys: Collection[RowKey]) -> list[list[int]]:
    """For each facility that has one of these rows, all of its activities."""
    named = {key[0] for key in keys}
    found: dict[int, list[int]] = {activities.rows[each,][FACILITY]: [] for each in named}
    for activity in activities.ids if found else ():
        if (facility := activities.rows[activity,][FACILITY]) in found:
            found[facility].append(activity)
    return list(found.values())


def all_pairs(activities: Records, keys: Collection[RowKey]) -> list[RowKey]:
    """In order. A row that pairs an activity with itself is among them, for a check to find."""
    pairs = (pair for own in paired_activities(activities, keys) for pair in permutations(own, 2))
    return sorted({*pairs, *(key[:-1] for key in keys)})
