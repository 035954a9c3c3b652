"""Few warnings for many lines: one slip in a large plan can touch hundreds of them."""

from collections.abc import Iterator

import numpy as np

from millplan.checks.fault import Fault
from millplan.common.arrays import Mask
from millplan.common.wording import listed, spans
from millplan.data.naming import time_names, title_of
from millplan.data.snapshot import Snapshot
from millplan.schema.fields import Table

MOST_OF_A_KIND = 10


def of_records(data: Snapshot, kind: Table, field: str, wrong: Mask, text: str) -> Iterator[Fault]:
    """One warning for all the records that are wrong, at the first. {what} stands for them."""
    records = data.records[kind.name]
    if found := [records.ids[line] for line in np.flatnonzero(wrong).tolist()]:
        what = listed([records.name(each) for each in found])
        yield Fault(kind, (found[0],), field, text.format(what=what), severity="warning")


def grouped(
    data: Snapshot, table: Table, field: str | None, wrong: Mask, text: str
) -> Iterator[Fault]:
    """A warning for each set of lines that are wrong in the same periods, at its first cell.

    In `text`, {what} stands for the lines and {when} for the periods. Beyond MOST_OF_A_KIND, the
    last warning takes all the sets that are left.
    """
    by_periods: dict[bytes, list[int]] = {}
    for line in np.flatnonzero(wrong.any(axis=1)).tolist():
        by_periods.setdefault(wrong[line].tobytes(), []).append(line)
    groups, keys = list(by_periods.values()), data.arrays(table).lines
    if len(groups) > MOST_OF_A_KIND:
        groups[MOST_OF_A_KIND - 1 :] = [
            [line for group in groups[MOST_OF_A_KIND - 1 :] for line in group]
        ]
    for lines in groups:
        own = wrong[lines]
        what = listed([title_of(data, table, keys[line]) for line in lines])
        when = spans(time_names(data), np.flatnonzero(own.any(axis=0)).tolist())
        if (own != own[0]).any():
            when = f"some of {when}"
        key = (*keys[lines[0]], data.times[own[0].argmax()])
        yield Fault(table, key, field, text.format(what=what, when=when), severity="warning")
