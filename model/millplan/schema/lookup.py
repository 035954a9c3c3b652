"""Finding a table or a column by whichever spelling was used."""

from functools import cache

from millplan.schema.fields import Field, Table
from millplan.schema.names import no_such, squeeze
from millplan.schema.problems import DataError, Problem
from millplan.schema.tables import FACILITY, TABLES, TIME

_TABLES = {squeeze(name): table for name, table in TABLES.items()}


def find_table(name: str) -> Table | None:
    return TABLES.get(name) or _TABLES.get(squeeze(name))


def table_named(name: str) -> Table:
    table = find_table(name)
    if table is None:
        raise DataError(no_such("table", name, TABLES))
    return table


@cache
def spellings(table: Table) -> dict[str, str]:
    """The column for each squeezed name and alias."""
    columns = [column for column in (*table.keys, FACILITY, TIME) if column.column in table.columns]
    aliases = {alias: key.column for key in columns for alias in key.aliases}
    aliases |= {alias: field.name for field in table.fields for alias in field.aliases}
    return {
        squeeze(name): column for name, column in (aliases | {c: c for c in table.columns}).items()
    }


def find_column(table: Table, name: str) -> str | None:
    return name if name in table.columns else spellings(table).get(squeeze(name))


def no_such_column(table: Table, name: str) -> str:
    homes = [
        other.name for other in TABLES.values() if squeeze(name) in map(squeeze, other.by_name)
    ]
    if len(homes) == 1:
        return f"{name} is not a column of {table.name}. It belongs in {homes[0]}."
    return no_such("column" if table.keys else "setting", name, table.columns)


def field_named(table: Table, name: str) -> Field:
    field = table.by_name.get(find_column(table, name) or "")
    if field is None:
        raise DataError([Problem(no_such("field", name, table.by_name), table.name, field=name)])
    return field
