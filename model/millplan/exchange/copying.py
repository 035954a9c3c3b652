"""Importing from another plan file."""

from millplan.checks.diagnose import as_problems, new_faults
from millplan.data.snapshot import Snapshot
from millplan.data.view import typed_rows
from millplan.edits.draft import Draft
from millplan.edits.keys import KeyReader
from millplan.exchange.period_order import order_periods
from millplan.schema.fields import Shape
from millplan.schema.problems import DataError
from millplan.schema.tables import SETTINGS, TABLES, TIMES


def merge_plan(draft: Draft, other: Snapshot) -> None:
    keys, references = KeyReader(draft), []
    for table in TABLES.values():
        for row in typed_rows(other, table):
            if table is SETTINGS:
                given = {str(row[0]): row[1]}
            else:
                given = dict(zip(table.columns, row, strict=True))
            key = keys.read(table, given, define=True)
            values = {name: given[name] for name in table.by_name if given.get(name) is not None}
            if values or table.shape is Shape.LINKS:
                named = (each for each in table.references if each.name in values)
                references += [(table, key, each, values.pop(each.name)) for each in named]
                draft.update(table, key, values)
    for table, key, field, name in references:  # last, as a facility comes before its activities
        draft.update(table, key, {field.name: keys.stored(field, key, name)})
    periods = [keys.read(TIMES, {"time": row[0]}) for row in typed_rows(other, TIMES)]
    if unclear := order_periods(draft, [int(time) for (time,) in periods]):
        raise DataError(unclear)
    if broken := new_faults(draft.start, draft.data):
        raise DataError(as_problems(draft.data, broken))
