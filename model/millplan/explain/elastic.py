"""The program with a variable for giving way on each of the user's own limits.

Balances and recipes get none, so they are never what is relaxed. Opening stock counts as a
minimum: it is there, and has to go somewhere.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from millplan.arrays import Floats, Indices, Mask
from millplan.explain.probe import Probe
from millplan.lp.builder import Model
from millplan.lp.families import BALANCE
from millplan.problems import Place
from millplan.results.listing import Locator
from millplan.solver.verify import ROUNDING, rounded_reduced_costs

OPENING = "initial_inventory"


class _Group(NamedTuple):
    on_rows: bool
    field: str
    table: str
    is_minimum: bool
    numbers: Indices
    values: Floats


class Strain(NamedTuple):
    """How far each limit must give way, and the limits that prove that it must."""

    give: Floats
    proof: Mask
    duals: Floats

    @property
    def infeasible(self) -> bool:
        return bool(self.give.any())


class Elastic:
    """Limits are numbered from 0, and sets of them are masks."""

    def __init__(self, model: Model, probe: Probe) -> None:
        self._groups = groups = _groups(model)
        self._group_of = np.repeat(np.arange(len(groups)), [len(each.numbers) for each in groups])
        self._numbers = np.concatenate([each.numbers for each in groups])
        self._locators = {
            False: Locator(model, model.variables.values()),
            True: Locator(model, model.constraints.values()),
        }
        self.values: Floats = np.concatenate([each.values for each in groups])
        self.is_minimum: Mask = np.array([each.is_minimum for each in groups])[self._group_of]
        self.count = len(self.values)

        base = model.program
        self._first = first = base.width
        self._room = np.where(self.is_minimum, self.values, np.inf)
        lines = (
            len(groups)
            * np.concatenate(
                [
                    (base.row_groups if each.on_rows else base.column_groups)[each.numbers]
                    for each in groups
                ]
            )
            + self._group_of
        )
        program = base.without_objective().with_variables(
            np.zeros(self.count), self._room, np.unique(lines, return_inverse=True)[1]
        )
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
        self._probe = probe.widened(base, program)

    def of_fields(self, *fields: str) -> Mask:
        """`fields` are as in "facility_times.cap_max"."""
        return np.array([f"{each.table}.{each.field}" in fields for each in self._groups])[
            self._group_of
        ]

    def only(self, *limits: int) -> Mask:
        mask = np.zeros(self.count, bool)
        mask[list(limits)] = True
        return mask

    def place(self, limit: int) -> Place:
        group = self._groups[self._group_of[limit]]
        place = self._locators[group.on_rows].place(int(self._numbers[limit]), group.field)
        return Place("materials", place.key, OPENING) if group.field == OPENING else place

    def strain(self, held: Mask) -> Strain:
        """With only these limits in force, and their minimums giving way as little as they can."""
        strain = self._solve(
            np.where(held & ~self.is_minimum, 0.0, self._room), held & self.is_minimum
        )
        assert strain is not None  # with no minimum left, doing nothing is a plan
        return strain._replace(give=strain.give * held, proof=strain.proof & held)

    def least_give(self, yielding: Mask) -> Floats | None:
        """How far these limits must give way for all the others to hold. None if that cannot be."""
        strain = self._solve(np.where(yielding, self._room, 0.0), yielding)
        return strain and strain.give

    def is_enough(self, give: Floats) -> bool:
        return self._solve(give, give > 0) is not None

    def _solve(self, room: Floats, charged: Mask) -> Strain | None:
        first = self._first
        objective = np.concatenate((np.zeros(first), -charged.astype(float)))
        upper = np.concatenate((self._program.upper[:first], room))
        program = replace(self._program, objective=objective, upper=upper)
        point = self._probe.solve_without_prices(program).point
        if point is None:
            return None
        give = np.where(point.x[first:] > ROUNDING * self.values, point.x[first:], 0.0)
        worth = rounded_reduced_costs(program.without_objective(), point.duals)
        return Strain(give, worth[first:] > 0, point.duals)


def _groups(model: Model) -> list[_Group]:
    program, groups = model.program, []
    sides = (
        (False, model.variables, program.lower, program.upper),
        (True, model.constraints, program.row_lower, program.row_upper),
    )
    for on_rows, blocks, lower, upper in sides:
        for family, block in blocks.items():
            low = OPENING if family is BALANCE else family.low
            for field, is_minimum, bounds in ((low, True, lower), (family.high, False, upper)):
                values = bounds[block.span]
                set_here = np.flatnonzero(values > 0 if is_minimum else np.isfinite(values))
                if field:
                    groups.append(
                        _Group(
                            on_rows,
                            field,
                            family.table.name,
                            is_minimum,
                            block.first + set_here,
                            values[set_here],
                        )
                    )
    return groups
