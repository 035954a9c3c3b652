"""Which periods of two plans are the same ones."""

from typing import NamedTuple

from millplan.data.naming import time_id, time_names
from millplan.data.snapshot import Snapshot


class SharedPeriods(NamedTuple):
    """The numbers that the shared periods have in each plan, in order."""

    old: list[int]
    new: list[int]
    namesakes: list[int]  # of the new plan: the old one has the name, for another period


def shared_periods(old: Snapshot, new: Snapshot, *, are_cases: bool = False) -> SharedPeriods:
    """By name, and in order: the Jan that a roll adds after Dec is not the Jan that it dropped.

    Cases of one plan also share a period that one of them has renamed.
    """
    number_of, pairs = {time: number for number, time in enumerate(old.times)}, []
    for number, (time, name) in enumerate(zip(new.times, time_names(new), strict=True)):
        theirs = time if are_cases and time in number_of else time_id(old, name)
        if theirs is not None:
            pairs.append((number_of[theirs], number))
    # A roll keeps the periods' ids, which tell the earlier plan even if it is given as the new one.
    kept = (at for at, (then, now) in enumerate(pairs) if old.times[then] == new.times[now])
    first = 0 if pairs == sorted(pairs) else next(kept, 0)
    shared = SharedPeriods([], [], [])
    for at, (then, now) in enumerate(pairs):
        if at >= first and (not shared.old or then > shared.old[-1]):
            shared.old.append(then)
            shared.new.append(now)
        else:
            shared.namesakes.append(now)
    return shared


def unshared(data: Snapshot, shared: list[int]) -> list[int]:
    """The numbers of a plan's other periods."""
    return sorted({*range(len(data.times))} - {*shared})
