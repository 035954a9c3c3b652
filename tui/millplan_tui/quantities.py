"""The quantities of a plan that a rule can weigh, such as "Coil sold"."""

from collections.abc import Collection, Iterator
from typing import NamedTuple

from millplan import RESULT_TABLES, TABLES, Data, Place, describe

TERM_TABLES = {
    table.name: results
    for table in TABLES.values()
    if any(field.weighs for field in table.fields)
    for results in RESULT_TABLES.values()
    if results.source.key_columns == table.key_columns[1:]
}
"""Each table of a rule's terms, and the table of results that has their quantities."""


class Quantity(NamedTuple):
    table: str  # of terms
    key: tuple[str, ...]  # without the rule
    field: str

    @classmethod
    def at(cls, weight: Place) -> "Quantity":
        return cls(weight.table, weight.key[1:], weight.field or "")

    def weight_in(self, rule: str) -> Place:
        return Place(self.table, (rule, *self.key), self.field)

    def words(self, data: Data) -> str:
        return describe(data, self.weight_in(""))

    @property
    def result(self) -> Place:
        """For `running`, which has no column of its own, it is the activity's level."""
        field = "level" if self.field == "running" else self.field
        return Place(TERM_TABLES[self.table].name, self.key, field)


def quantities(data: Data, fields: Collection[str] | None = None) -> Iterator[Quantity]:
    """Those that the plan can have: with no sell price, for one, nothing is sold."""
    for table, results in TERM_TABLES.items():
        source = results.source
        names = [name for name in TABLES[table].by_name if fields is None or name in fields]
        priced = {}
        for name in names:
            price = results.by_name[name].price if name in results.by_name else None
            if price and source.by_name[price].default is None:
                rows = (row for row in data.rows(source.name) if row[price] is not None)
                priced[name] = {tuple(row[each] for each in source.key_columns) for row in rows}
        for key in data.keys(source.name):
            possible = (name for name in names if name not in priced or key in priced[name])
            yield from (Quantity(table, key, name) for name in possible)


def shared_units(data: Data, chosen: Collection[Quantity]) -> str:
    """The units that all of them are measured in, or none."""
    units = {data.unit(each.result) for each in chosen}
    return units.pop() if len(units) == 1 else ""
