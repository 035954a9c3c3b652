"""The elastic program: a variable for the violation of each of the user's own limits.

Balances and recipes get none, so they are never what is relaxed. Opening stock counts as a
minimum: it is there, and has to go somewhere.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from millplan.common.arrays import Floats, Indices, Mask
from millplan.data.view import field_at
from millplan.explain.reoptimiser import Reoptimiser
from millplan.lp.builder import Model
from millplan.lp.locator import Locator
from millplan.lp.materials import opening_cell
from millplan.schema.families import BALANCE
from millplan.schema.fields import Field, Relief, Role
from millplan.schema.problems import Place
from millplan.solver.program import Point
from millplan.solver.verify import ROUNDING, rounded_reduced_costs


class _Group(NamedTuple):
    """The limits that one field puts on one family."""

    on_rows: bool
    field: Field
    numbers: Indices
    values: Floats


class Violations(NamedTuple):
    """How far each limit must give way, and the limits that prove that it must."""

    give: Floats
    proof: Mask
    point: Point

    @property
    def infeasible(self) -> bool:
        return bool(self.give.any())


class ElasticProgram:
    """The model's LP with a variable for each limit's violation, and their sum to be minimised.

    Limits are numbered from 0, and sets of them are masks.
    """

    def __init__(self, model: Model, reoptimiser: Reoptimiser) -> None:
        self._groups = groups = _groups(model)
        self._group_of = np.repeat(np.arange(len(groups)), [len(each.numbers) for each in groups])
        self._numbers = np.concatenate([each.numbers for each in groups])
        self._columns = Locator(model, model.variables.values())
        self._rows = Locator(model, model.constraints.values())
        self.values: Floats = np.concatenate([each.values for each in groups])
        self.is_minimum = ~self.where(Role.UPPER)
        self.is_opening = self.where(Role.OPENING)
        self.count = len(self.values)

        base = model.program
        self._first = first = base.width
        self._room = np.where(self.is_minimum, self.values, np.inf)
        lines = [(base.row_groups if g.on_rows else base.column_groups)[g.numbers] for g in groups]
        own = np.unique(len(groups) * np.concatenate(lines) + self._group_of, return_inverse=True)
        program = base.without_objective().with_variables(np.zeros(self.count), self._room, own[1])
        on_rows = np.array([each.on_rows for each in groups])[self._group_of]
        for minimum, sign in ((True, -1.0), (False, 1.0)):
            # A variable goes beyond its bound through a copy of its column.
            limits = np.flatnonzero(~on_rows & (self.is_minimum == minimum))
            copy_of = np.full(first, -1)
            copy_of[self._numbers[limits]] = first + limits
            entries = np.flatnonzero(copy_of[base.columns] >= 0)
            program = program.with_entries(
                base.rows[entries], copy_of[base.columns[entries]], sign * base.values[entries]
            )
            limits = np.flatnonzero(on_rows & (self.is_minimum == minimum))
            program = program.with_entries(self._numbers[limits], first + limits, -sign)
        self._program = program
        self._reoptimiser = reoptimiser.widened(base, program)

    def where(self, kind: Role | Relief) -> Mask:
        """The limits whose fields have this role, or are relieved in this way."""
        fields = (each.field for each in self._groups)
        return np.array([kind in (each.role, each.relief) for each in fields])[self._group_of]

    def only(self, *limits: int) -> Mask:
        mask = np.zeros(self.count, bool)
        mask[list(limits)] = True
        return mask

    def place(self, limit: int) -> Place:
        group = self._groups[self._group_of[limit]]
        locator = self._rows if group.on_rows else self._columns
        place = locator.place(int(self._numbers[limit]), group.field.name)
        return opening_cell(place.key) if self.is_opening[limit] else place

    def limits(self, chosen: Mask) -> dict[Place, float]:
        return {self.place(at): float(self.values[at]) for at in np.flatnonzero(chosen).tolist()}

    def violations(self, held: Mask) -> Violations:
        """With only these limits in force, and their minimums giving way as little as they can."""
        room = np.where(held & ~self.is_minimum, 0.0, self._room)
        violations = self._solve(room, held & self.is_minimum)
        assert violations is not None  # with no minimum left, doing nothing is a plan
        return violations._replace(give=violations.give * held, proof=violations.proof & held)

    def least_give(self, yielding: Mask) -> Floats | None:
        """How far these limits must give way for all the others to hold. None if that cannot be."""
        violations = self._solve(np.where(yielding, self._room, 0.0), yielding)
        return violations and violations.give

    def is_enough(self, give: Floats) -> bool:
        return self._solve(give, give > 0) is not None

    def _solve(self, room: Floats, charged: Mask) -> Violations | None:
        first = self._first
        objective = np.concatenate((np.zeros(first), -charged.astype(float)))
        upper = np.concatenate((self._program.upper[:first], room))
        program = replace(self._program, objective=objective, upper=upper)
        point = self._reoptimiser.solve_without_prices(program).point
        if point is None:
            return None
        give = np.where(point.x[first:] > ROUNDING * self.values, point.x[first:], 0.0)
        worth = rounded_reduced_costs(program.without_objective(), point.duals)
        return Violations(give, worth[first:] > 0, point)


def _groups(model: Model) -> list[_Group]:
    program, groups = model.program, []
    sides = (
        (False, model.variables, program.lower, program.upper),
        (True, model.constraints, program.row_lower, program.row_upper),
    )
    for on_rows, blocks, lower, upper in sides:
        for family, block in blocks.items():
            fields = [field_at(opening_cell(()))] if family is BALANCE else family.fields
            for _, field in fields:
                if field.role in (Role.LOWER, Role.UPPER) or family is BALANCE:
                    is_maximum = field.role is Role.UPPER
                    values = (upper if is_maximum else lower)[block.span]
                    given = np.flatnonzero(np.isfinite(values) if is_maximum else values > 0)
                    groups.append(_Group(on_rows, field, block.first + given, values[given]))
    return groups
