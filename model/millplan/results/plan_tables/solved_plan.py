"""A plan together with the data that it was solved from."""

from collections.abc import Callable, Sequence
from functools import cached_property

import numpy as np

from millplan.common.arrays import Floats, Mask
from millplan.data.naming import display_order, names_of, time_names
from millplan.data.rows import RowKey
from millplan.data.snapshot import Snapshot
from millplan.data.view import Data, has_family
from millplan.lp.tiers import all_tiers
from millplan.results.costing.plan_costs import Costing, cost_plan
from millplan.results.outcome import Outcome, column_of, values_of
from millplan.results.plan_tables.table import Subject
from millplan.schema.families import Family
from millplan.schema.fields import Role, Table
from millplan.schema.problems import Place, Problem
from millplan.schema.results import RESULT_TABLES, result_column
from millplan.schema.tables import HOME, MATERIAL_TIMES, MATERIALS, TIMES

SAME = 1e-6
"""Two quantities that differ by less than this part of the larger one count as equal."""


class SolvedPlan:
    """An outcome and data with its fingerprint, so that their arrays have the same lines."""

    def __init__(
        self, data: Snapshot, outcome: Outcome, warnings: Callable[[], Sequence[Problem]]
    ) -> None:
        self.data = data
        self.outcome = outcome
        self.warnings = warnings
        self.times = time_names(data)

    def values(self, family: Family) -> Floats:
        """By line of the family's table, and period."""
        return values_of(self.outcome.tables, family)

    def worths(self, family: Family) -> Floats:
        """Reduced costs or shadow prices, as changes in the objective. 0 where there is none."""
        return np.nan_to_num(column_of(self.outcome.tables, *result_column(family, worth=True)))

    def field(self, family: Family, name: str) -> Floats:
        """A field of the family's table."""
        return self.data.arrays(family.table)[name]

    def maximum(self, family: Family) -> Floats:
        """The family's maximum in force, with what projects add to it."""
        table, column = result_column(family)
        most, raised_by = (
            self.field(family, family.high),
            RESULT_TABLES[table].by_name[column].raised_by,
        )
        return most + column_of(self.outcome.tables, table, raised_by) if raised_by else most

    def opening(self, family: Family) -> Floats:
        """Each material's stock, or backlog, before the first period."""
        return self.data.records[MATERIALS.name].column(family.field(Role.OPENING))

    def has(self, family: Family) -> bool:
        """Whether the plan uses the family's feature."""
        return has_family(self.data, family)

    def money(self, family: Family) -> Floats:
        """What is paid or earned for the family's quantities, with tiers."""
        quantity = self.values(family)
        money: Floats = np.nan_to_num(self.field(family, family.price)) * quantity
        for tiers in (each for each in all_tiers(self.data) if each.quantity is family):
            beyond = (quantity[tiers.owner] - tiers.start).clip(min=0)
            np.add.at(money, tiers.owner, tiers.step * beyond)
        return money

    def next_price(self, family: Family) -> Floats:
        """The price of one more unit, in the tier that the plan has reached. NaN is no price."""
        quantity, price = self.values(family), self.field(family, family.price).copy()
        for tiers in (each for each in all_tiers(self.data) if each.quantity is family):
            reached = quantity[tiers.owner] >= tiers.start * (1 - SAME)
            np.add.at(price, tiers.owner, tiers.step * reached)
        return price

    @cached_property
    def costing(self) -> Costing:
        return cost_plan(self.data, self.outcome)

    @cached_property
    def weights(self) -> Floats:
        """What a marginal value is divided by to be in its own period's money."""
        return self.data.weights() if self.outcome.in_money else np.ones(len(self.times))

    def subjects(self, table: Table) -> list[Subject]:
        """The records of a table that has one key."""
        records = self.data.records[table.keys[0].records]
        home, has_units = HOME[records.table.name].name, "units" in records.table.cells
        subjects = []
        for (record,) in self.data.lines(table):
            key = (records.name(record),)
            units = records.cell(record, "units") if has_units else None
            subjects.append(Subject(key, units or "", Place(home, key)))
        return subjects

    def order(self, table: Table, shown: Mask | None = None) -> list[int]:
        """The numbers of a table's lines, as the planner lists them."""
        lines, rank = self.data.lines(table), display_order(self.data, table)
        numbers = range(len(lines)) if shown is None else np.flatnonzero(shown).tolist()
        return sorted(numbers, key=lambda number: rank(lines[number]))

    def names(self, table: Table, line: int) -> tuple[str, ...]:
        key: RowKey = self.data.arrays(table).lines[line]
        return names_of(self.data, table, key)

    def material_line(self, name: str) -> int:
        (known,) = Data(self.data).place(MATERIALS.name, None, material=name).key
        return [each.key[0] for each in self.subjects(MATERIAL_TIMES)].index(known)

    def period(self, name: str) -> int:
        (known,) = Data(self.data).place(TIMES.name, None, time=name).key
        return self.times.index(known)

    def time(self, period: int | None) -> str | None:
        return None if period is None else self.times[period]

    def result_at(self, family: Family, worth: bool = False) -> Callable[[int, int | None], Place]:
        """Locates the family's result cells."""
        table, column = result_column(family, worth)
        return lambda line, period: Place(
            table, self.names(family.table, line), column, self.time(period)
        )

    def data_at(self, table: Table, field: str) -> Callable[[int, int | None], Place]:
        """Locates a field's cells."""
        return lambda line, period: Place(
            table.name, self.names(table, line), field, self.time(period)
        )
