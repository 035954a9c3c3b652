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
    wholes = [each.part_of or each for each in named or near]
    # A tier's key names its side, which is the name of its family.
    for family in sorted(wholes, key=lambda each: each.name not in place.key[1:2]):
        keys = family.table.key_columns
        if table.key_columns[: len(keys)] == keys and (family.some or named == [BALANCE]):
            results, column = result_column(family, worth=family is BALANCE)
            return family, Place(results, place.key[: len(keys)], column, place.time)
    raise DataError("Ask why of a result, or of a price or limit, in one period.")
