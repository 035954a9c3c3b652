"""Finding the cell that a user means."""

from collections.abc import Mapping

from millplan.data.naming import line_of, names_of, time_id, time_name, time_names
from millplan.data.snapshot import Snapshot
from millplan.schema.fields import Table
from millplan.schema.lookup import find_column, find_table, table_named
from millplan.schema.names import fold, no_such
from millplan.schema.problems import DataError, Place, Problem
from millplan.schema.results import RESULT_TABLES
from millplan.schema.tables import TABLES, TIMED


def place_named(data: Snapshot, table: str, field: str | None, keys: Mapping[str, object]) -> Place:
    if field is None:
        return _place(data, table_named(table), keys)
    results, spec = RESULT_TABLES.get(fold(table)), find_table(table)
    if results and fold(field) in results.by_name:
        return _place(data, results.source, keys)._replace(table=results.name, field=fold(field))
    if not spec and not results:
        raise DataError(no_such("table", table, TABLES))
    column = spec and find_column(spec, field)
    if not spec or column not in spec.by_name:
        known = [*(spec.by_name if spec else ()), *(results.by_name if results else ())]
        raise DataError([Problem(no_such("field", field, known), table, field=field)])
    return _place(data, spec, keys)._replace(field=column)


def _place(data: Snapshot, table: Table, keys: Mapping[str, object]) -> Place:
    def refuse(column: str, message: str) -> DataError:
        return DataError([Problem(message, table.name, field=column)])

    columns = (*table.key_columns, *(("time",) if table.timed else ()))
    given = {
        find_column(table, name) or name: str(value)
        for name, value in keys.items()
        if value not in (None, "")
    }
    for name in given.keys() - set(columns):
        raise refuse(name, no_such("key", name, columns))
    for column in [each for each in table.key_columns if each not in given]:
        raise refuse(column, f"Say which {column}, as in {column}=NAME.")
    time = time_id(data, given.get("time"))
    if time is None:
        raise refuse("time", no_such("period", given["time"], time_names(data)))
    names = [given[column] for column in table.key_columns]
    line = line_of(data, table, names)
    if line is None:
        lines = data.lines(table) if table in TIMED else data.rows.get(table, {})
        known = {", ".join(names_of(data, table, each)) for each in lines}
        noun = " and ".join(table.key_columns)
        raise refuse(table.key_columns[-1], no_such(noun, ", ".join(names), sorted(known)))
    return Place(table.name, names_of(data, table, line), None, time_name(data, time))
