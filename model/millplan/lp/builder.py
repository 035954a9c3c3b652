"""Builds a program from whole families at a time, and remembers which number is which."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from millplan.common.arrays import Floats, Indices, Mask
from millplan.data.snapshot import Snapshot
from millplan.lp.flows import arrival_periods, flows_into, in_periods, outflow
from millplan.schema.families import BALANCE, Family, Flow
from millplan.schema.fields import Role, Table
from millplan.solver.program import Program

Numbers = Floats | float
ABSENT = -1


@dataclass(frozen=True, eq=False)
class Block:
    """The members of a family. They are numbered from `first`, line by line."""

    family: Family
    keys: Floats
    where: Mask
    index: Indices  # by line and period, ABSENT where there is no member
    first: int
    count: int

    @property
    def span(self) -> slice:
        return slice(self.first, self.first + self.count)

    def spread(self, values: Floats, absent: float = 0.0) -> Floats:
        """The members' share of one value per variable or row, by line and period."""
        grid = np.full(self.where.shape, absent)
        grid[self.where] = values[self.span]
        return grid


class Charge(NamedTuple):
    """What each member of a block adds to its term of the statement, in its own period's money."""

    block: Block
    price: Floats


class Indicator(NamedTuple):
    """Indicator constraints: rows that limit nothing while their 0-1 switches are at `idle_at`."""

    rows: Indices
    switches: Indices
    idle_at: int


class Source(NamedTuple):
    """The field behind a run of matrix entries, which are numbered from `first`, line by line."""

    table: Table
    field: str
    lines: Indices | None = None  # the table's line for each line of `where`, if they differ
    first: int = 0
    where: Mask = np.zeros((0, 0), bool)


@dataclass(frozen=True, eq=False)
class Model:
    program: Program
    data: Snapshot
    variables: dict[Family, Block]
    constraints: dict[Family, Block]
    charges: list[Charge]
    integers: Indices  # the variables that must be whole numbers
    indicators: list[Indicator]
    sources: list[Source]
    measure: str = "profit"  # what the program's objective is
    # A joint model has no blocks of its own. It is made of parts, and is given its objectives.
    joined: "tuple[Part, ...]" = ()
    objectives: dict[str, Floats] | None = None

    @property
    def parts(self) -> "tuple[Part, ...]":
        """The models of single cases that it is made of. Usually that is itself."""
        return self.joined or (Part(self),)


class Part(NamedTuple):
    """One case's model within a larger program, and where its numbering begins there."""

    model: Model
    first_column: int = 0
    first_row: int = 0
    first_entry: int = 0
    first_row_group: int = 0

    @property
    def columns(self) -> slice:
        return slice(self.first_column, self.first_column + self.model.program.width)

    @property
    def rows(self) -> slice:
        return slice(self.first_row, self.first_row + self.model.program.height)

    @property
    def entries(self) -> slice:
        return slice(self.first_entry, self.first_entry + len(self.model.program.values))


class _Side:
    """The variables, or the constraints."""

    def __init__(self) -> None:
        self.blocks: dict[Family, Block] = {}
        self.count = 0
        self.lows: list[Floats] = []
        self.highs: list[Floats] = []
        self.groups: list[Indices] = []  # a line keeps its unit from period to period
        self._lines = 0

    def add(self, family: Family, keys: Floats, where: Mask, low: Numbers, high: Numbers) -> Block:
        count = int(np.count_nonzero(where))
        index = np.full(where.shape, ABSENT, np.intp)
        index[where] = np.arange(self.count, self.count + count)
        self.blocks[family] = Block(family, keys, where, index, self.count, count)
        self.count += count
        self.lows.append(_picked(low, where))
        self.highs.append(_picked(high, where))
        self.groups.append(np.repeat(self._lines + np.arange(len(where)), where.sum(axis=1)))
        self._lines += len(where)
        return self.blocks[family]


def _picked(numbers: Numbers, where: Mask) -> Floats:
    return np.broadcast_to(numbers, where.shape)[where]


class Builder:
    def __init__(self, data: Snapshot) -> None:
        self.data = data
        self._variables = _Side()
        self._constraints = _Side()
        self._entries: list[tuple[Indices, Indices, Floats]] = []
        self._charges: list[Charge] = []
        self._integers = np.zeros(0, np.intp)
        self._indicators: list[Indicator] = []
        self._sources: list[Source] = []

    def __getitem__(self, family: Family) -> Indices:
        """The numbers of a family's variables or rows, by line and period."""
        return (self._variables.blocks.get(family) or self._constraints.blocks[family]).index

    def has(self, family: Family) -> bool:
        return family in self._variables.blocks or family in self._constraints.blocks

    def variables(
        self,
        family: Family,
        where: Mask,
        *,
        low: Numbers | None = None,
        high: Numbers | None = None,
        price: Floats | None = None,
    ) -> Indices:
        """Adds them with the family's declared flows, and by default its bounds and price."""
        own = self.data.arrays(family.table)
        if given := family.field(Role.GIVEN):
            low = high = own[given]
        if low is None:
            low = own[family.low] if family.low else 0.0
        if high is None:
            high = own[family.high] if family.high else np.inf
        block = self._variables.add(family, own.keys, where, low, high)
        if family.whole:
            self._integers = np.append(self._integers, block.index[where])
        if family.price:
            price = own[family.price] if price is None else price
            self._charges.append(Charge(block, np.where(where, price, 0.0)))
        self.enter_flows(family, family.flows, self[BALANCE])
        return block.index

    def enter_flows(self, family: Family, flows: Sequence[Flow], into: Indices) -> None:
        """Enters what leaves less what arrives, into rows by material and period.

        Flows into the same row share an entry.
        """
        for (key, lag), flow in {(each.key, each.lag): each for each in flows}.items():
            rows = into[self.data.line_numbers(family.table, key)]
            rows = in_periods(rows, arrival_periods(self.data, family, flow), ABSENT)
            factors = (each.times for each in flows_into(family, key, lag) if each.times)
            source = next((Source(family.table, each) for each in factors), None)
            self.enter(rows, self[family], outflow(self.data, family, key, lag), source)

    def constraints(
        self,
        family: Family,
        where: Mask,
        low: Numbers = 0.0,
        high: Numbers = 0.0,
        keys: Floats | None = None,
    ) -> Indices:
        keys = self.data.arrays(family.table).keys if keys is None else keys
        return self._constraints.add(family, keys, where, low, high).index

    def enter(
        self, rows: Indices, variables: Indices, coefficients: Numbers, source: Source | None = None
    ) -> None:
        """Puts each variable into its row, wherever both exist."""
        both = (rows | variables) >= 0
        if source:
            first = sum(len(each) for each, _, _ in self._entries)
            self._sources.append(source._replace(first=first, where=both))
        self._entries.append((rows[both], variables[both], _picked(coefficients, both)))

    def indicator(self, rows: Indices, switches: Indices, idle_at: int) -> None:
        self._indicators.append(Indicator(rows[rows >= 0], switches[rows >= 0], idle_at))

    def finish(self) -> Model:
        """The objective is left at 0, for objectives.py to fill in."""
        variables, constraints = self._variables, self._constraints
        rows, columns, values = (np.concatenate(part) for part in zip(*self._entries, strict=True))
        program = Program(
            np.zeros(variables.count),
            np.concatenate(variables.lows),
            np.concatenate(variables.highs),
            np.concatenate(constraints.lows),
            np.concatenate(constraints.highs),
            rows,
            columns,
            values,
            np.concatenate(variables.groups),
            np.concatenate(constraints.groups),
        )
        return Model(
            program,
            self.data,
            variables.blocks,
            constraints.blocks,
            self._charges,
            self._integers,
            self._indicators,
            self._sources,
        )


def earlier(members: Indices) -> Indices:
    """For each line and period, the member of the period before."""
    return np.hstack((np.full((len(members), 1), ABSENT), members[:, :-1]))


def implied_at_zero(minimum: Floats) -> Floats:
    """A minimum for a sum of quantities, left out where it is 0.

    Such a sum cannot be negative anyway, and a limit that says so again would take the marginal
    value that belongs to the quantities in it.
    """
    return np.where(minimum > 0, minimum, -np.inf)
