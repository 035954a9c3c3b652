"""The limits that a result was held to."""

from millplan import RESULT_TABLES, Data, Place, Result


def minimum_of(data: Data, quantity: Place) -> float | None:
    """The minimum of one cell of a result table, if it has one."""
    table = RESULT_TABLES[quantity.table]
    least = _limit(data, quantity, table.by_name[quantity.field or ""].low)
    if quantity[::2] == ("materials", "inventory") and quantity.time == data.times[-1]:
        closing = data.cell(Place("materials", quantity.key, "closing_min")).value
        return max(least or 0.0, float(closing or 0.0))
    return least


def maximum_of(data: Data, result: Result, quantity: Place) -> float | None:
    """Its maximum, with what the plan's projects add or remove."""
    field = RESULT_TABLES[quantity.table].by_name[quantity.field or ""]
    most = _limit(data, quantity, field.high)
    if most is None or not field.raised_by:
        return most
    return most + (result.value(quantity._replace(field=field.raised_by)) or 0.0)


def _limit(data: Data, quantity: Place, field: str | None) -> float | None:
    source = RESULT_TABLES[quantity.table].source.name
    value = data.cell(quantity._replace(table=source, field=field)).value if field else None
    return value if isinstance(value, float) else None
