"""The data with some numbers changed, for a question that is not to be saved."""

from collections.abc import Mapping

from millplan.data.commitments import decision_at
from millplan.data.naming import line_of, time_id
from millplan.data.rows import RowKey
from millplan.data.snapshot import Snapshot
from millplan.edits.commitments import release
from millplan.edits.draft import Draft
from millplan.schema.lookup import table_named
from millplan.schema.problems import Place


def varied(data: Snapshot, values: Mapping[Place, float | None]) -> Snapshot:
    """The places must exist. The values are taken as they are, unchecked.

    None blanks a cell, and so releases a commitment.
    """
    draft = Draft(data)
    released = {at for at, value in values.items() if value is None and decision_at(at)}
    release(draft, released)
    for place, value in (each for each in values.items() if each[0] not in released):
        table = table_named(place.table)
        line = line_of(data, table, place.key)
        assert line is not None and place.field is not None
        key: RowKey = (*line, time_id(data, place.time)) if table.timed else line
        draft.update(table, key, {place.field: None if value is None else float(value)})
    return draft.data
