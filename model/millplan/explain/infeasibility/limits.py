"""The user's own limits in a program: which bound each is, and the cell that it comes from.

A given amount, such as an opening stock or a receipt, counts as a minimum: it is there, and has
to go somewhere. Balances and recipes are no limits. A commitment is two: a minimum and a maximum.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from millplan.common.arrays import Floats, Indices, Mask
from millplan.data.view import field_at
from millplan.lp.builder import Block, Model
from millplan.lp.locator import Locator
from millplan.lp.materials import opening_cell
from millplan.schema.families import BALANCE, Family
from millplan.schema.fields import Field, Relief, Role, Table
from millplan.schema.problems import Place

GIVEN = (Role.OPENING, Role.GIVEN)


class _Group(NamedTuple):
    """The limits that one field puts on one family."""

    on_rows: bool
    is_maximum: bool
    table: Table
    field: Field
    numbers: Indices
    values: Floats
    bounds: Floats


class Limits:
    """A model's limits, numbered from 0. Each array has one item for each, and sets are masks."""

    def __init__(self, model: Model) -> None:
        self._groups = groups = list(_groups(model))
        self._columns = Locator(model, model.variables.values())
        self._rows = Locator(model, model.constraints.values())
        self.group_of = np.repeat(np.arange(len(groups)), [len(each.numbers) for each in groups])
        self.count = len(self.group_of)
        self.on_rows: Mask = np.array([each.on_rows for each in groups])[self.group_of]
        self.numbers: Indices = np.concatenate([each.numbers for each in groups])
        self.values: Floats = np.concatenate([each.values for each in groups])  # as typed
        self.bounds: Floats = np.concatenate([each.bounds for each in groups])  # less a constant
        self.is_minimum: Mask = np.array([not each.is_maximum for each in groups])[self.group_of]
        self.is_commitment = self.where(Role.FIXED)
        self.is_given = self.where(*GIVEN)
        # A demand is a limit that doing nothing would break, be it a minimum or a maximum.
        self.is_demand: Mask = np.where(self.is_minimum, self.bounds > 0, self.bounds < 0)
        signed = np.array([each.field.kind.is_signed for each in groups])[self.group_of]
        self.most_give: Floats = np.where(self.is_minimum & ~signed, self.values, np.inf)

    def where(self, *kinds: Role | Relief) -> Mask:
        """The limits whose fields have one of these roles, or are relieved in one of these ways."""
        fields = (each.field for each in self._groups)
        chosen = [each.role in kinds or each.relief in kinds for each in fields]
        mask: Mask = np.array(chosen)[self.group_of]
        return mask

    def only(self, *limits: int) -> Mask:
        mask = np.zeros(self.count, bool)
        mask[list(limits)] = True
        return mask

    def every(self) -> Mask:
        return np.ones(self.count, bool)

    def field(self, limit: int) -> Field:
        field: Field = self._groups[self.group_of[limit]].field
        return field

    def place(self, limit: int) -> Place:
        group = self._groups[self.group_of[limit]]
        locator = self._rows if group.on_rows else self._columns
        place = locator.place(int(self.numbers[limit]), group.field.name)
        return place if group.table.timed else place._replace(table=group.table.name, time=None)

    def numbered(self, chosen: Mask) -> dict[Place, int]:
        return {self.place(at): at for at in np.flatnonzero(chosen).tolist()}

    def typed(self, chosen: Mask) -> dict[Place, float]:
        return {place: float(self.values[at]) for place, at in self.numbered(chosen).items()}


def _groups(model: Model) -> Iterator[_Group]:
    program = model.program
    sides = (
        (False, model.variables, program.lower, program.upper),
        (True, model.constraints, program.row_lower, program.row_upper),
    )
    for on_rows, blocks, lower, upper in sides:
        for family, block in blocks.items():
            for table, field, is_maximum in _sides(_limiting_fields(family)):
                bounds = (upper if is_maximum else lower)[block.span]
                can_bind = np.isfinite(bounds) if is_maximum or field.kind.is_signed else bounds > 0
                at = np.flatnonzero(can_bind)
                values = _typed(model, block, table, field)[at]
                yield _Group(
                    on_rows, is_maximum, table, field, block.first + at, values, bounds[at]
                )


def _sides(fields: list[tuple[Table, Field]]) -> Iterator[tuple[Table, Field, bool]]:
    """Each field, and whether it is a maximum."""
    for table, field in fields:
        yield table, field, field.role is Role.UPPER
        if field.role is Role.FIXED:
            yield table, field, True


def _limiting_fields(family: Family) -> list[tuple[Table, Field]]:
    """The opening stock is a balance's bound. Any other given amount is its last family's."""
    opening = field_at(opening_cell(()))
    if family is BALANCE:
        return [opening]
    return [
        (table, field)
        for table, field in family.fields
        if field.role in (Role.LOWER, Role.UPPER, Role.FIXED)
        or (field.role in GIVEN and field.of[-1] == family.name and (table, field) != opening)
    ]


def _typed(model: Model, block: Block, table: Table, field: Field) -> Floats:
    """The field's value for each member of the block."""
    if table.timed:
        return model.data.arrays(table)[field.name][block.where]
    of_records = model.data.records[table.name].column(field.name)
    return of_records[block.where.nonzero()[0]]
