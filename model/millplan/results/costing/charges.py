"""A plan's money, line by line: what the statement adds up, and the source that each goes under."""

from collections import defaultdict
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np

from millplan.common.arrays import Floats, Indices
from millplan.data.snapshot import Snapshot
from millplan.data.view import has_family
from millplan.lp.builder import Model
from millplan.lp.generate import generate
from millplan.lp.tiers import all_tiers
from millplan.results.outcome import Outcome, positions_of, values_of
from millplan.schema import families as f
from millplan.schema.families import Family
from millplan.schema.fields import Role
from millplan.schema.tables import FACILITIES, MATERIALS


class Source(NamedTuple):
    """A line of a cost sheet. A material and a facility may have the same name."""

    kind: Literal["material", "facility", "other"]
    name: str


OPENING_STOCK, CONVERSIONS, BYPRODUCTS = (
    Source("other", name) for name in ("opening stock", "conversions", "by-products")
)


class Charge(NamedTuple):
    """Money by line and period, and for each line the number of its source."""

    label: str
    source: Indices
    amount: Floats


class Accounts:
    """A solved plan's quantities and nominal money, by family, line and period."""

    def __init__(self, data: Snapshot, outcome: Outcome) -> None:
        self.data, self._outcome = data, outcome
        materials, facilities = (data.records[each.name] for each in (MATERIALS, FACILITIES))
        self.sources = [
            *(Source("material", materials.name(each)) for each in materials.ids),
            *(Source("facility", facilities.name(each)) for each in facilities.ids),
            *(OPENING_STOCK, CONVERSIONS, BYPRODUCTS),
        ]
        self._first_facility = len(materials.ids)

    def values(self, family: Family) -> Floats:
        """Whole numbers that are in no result table are taken from the plan's choices."""
        if family.result:
            return values_of(self._outcome.tables, family)
        if not self._choices:  # none, or stored before they were kept
            assert family.part_of is not None
            return (self.values(family.part_of) > 0).astype(float)
        model, x = self._choices
        block = model.variables.get(family)
        return block.spread(x) if block else np.zeros(self.data.arrays(family.table).shape)

    @property
    def positions(self) -> Floats:
        return positions_of(self._outcome.tables)

    @cached_property
    def delivered(self) -> Floats:
        """What leaves for customers: what is sold and was owed, less what is owed at the end."""
        opening = self.data.records[MATERIALS.name].column(f.BACKLOG.field(Role.OPENING))
        owed = np.hstack((opening[:, None], self.values(f.BACKLOG)))
        delivered: Floats = (self.values(f.SOLD) - np.diff(owed)).clip(min=0)
        return delivered

    @cached_property
    def _choices(self) -> tuple[Model, Floats] | None:
        if not len(self._outcome.choices):
            return None
        model = generate(self.data)
        x = np.zeros(model.program.width)
        x[model.integers] = self._outcome.choices
        return model, x

    @cached_property
    def money(self) -> dict[Family, dict[str, Floats]]:
        """What each priced quantity costs or earns, by the label of the price, with its tiers."""
        found: dict[Family, dict[str, Floats]] = defaultdict(dict)
        of_tiers = {each.beyond for each in f.TIERS.values()}
        priced = (each for each in f.FAMILIES.values() if each.term and each not in of_tiers)
        for family in (each for each in priced if has_family(self.data, each)):
            own, label = self.data.arrays(family.table), family.table.by_name[family.price].label
            prices = np.nan_to_num(own[family.price])
            amounts = prices * self.values(family) if own.uses(family.price) else prices
            labels = found[family.part_of or family]
            labels[label] = labels.get(label, 0.0) + amounts
        for tiers in all_tiers(self.data):
            quantity = tiers.quantity
            beyond = (self.values(quantity)[tiers.owner] - tiers.start).clip(min=0)
            ordinary = found[quantity][quantity.table.by_name[quantity.price].label]
            np.add.at(ordinary, tiers.owner, beyond * tiers.step)
        return dict(found)

    def total(self, family: Family) -> Floats:
        amounts: Floats = np.sum(list(self.money[family].values()), axis=0)
        return amounts

    def source_numbers(self, family: Family, source: Source | None = None) -> Indices:
        """For each line, the number of `source`, or else of its own facility or material."""
        table = family.table
        if source is None and "facility" in table.key_columns:
            return self._first_facility + self.data.line_numbers(table, "facility")
        if source is None and "material" in table.key_columns:
            return self.data.line_numbers(table, "material")
        return np.full(len(self.data.lines(table)), self.sources.index(source or CONVERSIONS))

    def charges(self, family: Family) -> list[Charge]:
        source = self.source_numbers(family)
        return [Charge(label, source, amount) for label, amount in self.money[family].items()]
