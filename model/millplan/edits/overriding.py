"""From an edit made in a case to the overrides that keep it."""

from collections.abc import Iterable, Iterator

from millplan.data.links import refers_to_nothing
from millplan.data.overrides import REMOVED, Override, Overrides, link_exists
from millplan.data.rows import EVERY, FACILITY, Change, RowKey
from millplan.data.snapshot import Snapshot
from millplan.schema.fields import Shape, Table
from millplan.schema.tables import ACTIVITY_NAMES, FACILITIES


def overrides_for(
    changes: Iterable[Change], parent: Snapshot, after: Snapshot, old: Overrides, live: Overrides
) -> Iterator[tuple[Table, RowKey, Override | None]]:
    """The new override of each row that the changes bear on. None is no override.

    Of the `old` ones, those that are not `live` must not be woken by the changes.
    """
    rows = {(change.table, change.key): change for change in changes}
    for table, key in list(rows):
        # Whether a period's row is a change or an addition depends on the every-period row.
        if table.shape is Shape.LINKS and key[-1] == EVERY and None in rows[table, key][2:]:
            for own in ((*key[:-1], time) for time in after.times):
                row = after.rows[table].get(own)
                if row is not None or own in parent.rows[table] or (table, own) in old:
                    rows.setdefault((table, own), Change(table, own, row, row))
    for (table, key), change in rows.items():
        yield table, key, _override(change, parent, after, live.get((table, key)))


def _override(
    change: Change, parent: Snapshot, after: Snapshot, old: Override | None
) -> Override | None:
    table, key, _, row = change
    theirs = parent.rows[table].get(key)
    if table.timed and refers_to_nothing(after, table, key):
        return None  # it goes with its record
    activity_removed = table is ACTIVITY_NAMES and row is None
    if activity_removed and theirs and (theirs[FACILITY],) not in after.rows[FACILITIES]:
        return None  # it goes with its facility
    every = (*key[:-1], EVERY)
    covered = table.shape is Shape.LINKS and key != every and every in after.rows[table]
    kind = "changed"
    if table.shape in (Shape.RECORDS, Shape.LINKS) and not covered:
        if row is None:
            return REMOVED if theirs is not None else None
        inherits = table.shape is Shape.LINKS and link_exists(parent, table, key)
        lost_cover = inherits and key != every and every in parent.rows[table]
        kind = "added" if (theirs is None and not inherits) or lost_cover else "changed"

    # A cell that this edit left alone stays overridden, even if the parent has come to agree.
    touched = {name for name, _, _ in change.cells()}
    pinned = set(old.cells) - touched if old else set()
    values = zip(table.cells, row or table.blank, theirs or table.blank, strict=True)
    cells = {name: mine for name, mine, inherited in values if mine != inherited or name in pinned}
    if kind == "added":
        return Override("added", cells)
    return Override("changed", cells) if cells else None
