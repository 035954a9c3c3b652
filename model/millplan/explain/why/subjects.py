"""Which quantity of the plan a question is about."""

from millplan.data.view import field_at, refuse_if_for_costing
from millplan.schema.families import BALANCE, FAMILIES, Family
from millplan.schema.lookup import table_named
from millplan.schema.problems import DataError, Place
from millplan.schema.results import result_column


def subject_of(place: Place) -> tuple[Family, Place]:
    """The family that a cell of the data or the results bears on, and its result there."""
    table, field = field_at(place) if place.field else (table_named(place.table), None)
    if field:
        refuse_if_for_costing(field)
    named = [FAMILIES[each] for each in field.of] if field else []
    near = [each for each in FAMILIES.values() if each.table is table or not table.timed]
    # A result that another table's family gives rise to is told with its own table's quantity.
    wholes = [each.part_of or each for each in (named + near if table.timed else named or near)]
    # A tier's key names its side, which is the name of its family.
    for family in sorted(wholes, key=lambda each: each.name not in place.key[1:2]):
        keys = family.table.key_columns
        if table.key_columns[: len(keys)] == keys and (family.some or named == [BALANCE]):
            return family, result_at(family, place._replace(key=place.key[: len(keys)]))
    raise DataError("Ask why of a result, or of a price or limit, in one period.")


def result_at(family: Family, place: Place) -> Place:
    """The family's result with the place's keys and period."""
    table, column = result_column(family, worth=family is BALANCE)
    return place._replace(table=table, field=column)


def miss_of(family: Family, limit: str) -> Family | None:
    """The family that lets one of this one's limits be missed."""
    own = (each for each in FAMILIES.values() if each.table is family.table)
    return next((each for each in own if limit and each.misses == limit), None)


def missed_by(miss: Family) -> Family:
    """The family whose limit it lets a plan miss."""
    return FAMILIES[miss.table.by_name[miss.misses].of[0]]
