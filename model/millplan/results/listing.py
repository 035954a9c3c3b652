"""The linear program for reading: the paper's Variables and Constraints files."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import cast

import numpy as np

from millplan.common.arrays import Floats, Indices
from millplan.data.naming import time_names, title
from millplan.lp.builder import Block, Model
from millplan.lp.locator import Locator
from millplan.schema.families import Family
from millplan.schema.problems import Place
from millplan.schema.tables import BLEND_SPECS, COMPOSITIONS
from millplan.solver.program import Point


@dataclass(frozen=True)
class Member:
    """A variable or a constraint. `marginal` is its reduced cost or its shadow price."""

    number: int
    kind: str
    name: str
    time: str
    low: float
    high: float
    objective: float | None
    value: float | None
    marginal: float | None
    place: Place  # the data behind it
    help: str

    def __str__(self) -> str:
        return f"{self.kind} {self.name} in {self.time}"


class Members(Sequence[Member]):
    """All the variables of an LP, or all its constraints, to be read, searched and sorted."""

    other: "Members"

    def __init__(self, model: Model, numbers: dict[str, Floats], *, are_rows: bool) -> None:
        self._model, self._numbers = model, numbers
        blocks = model.constraints if are_rows else model.variables
        self._locator = Locator(model, blocks.values())
        rows, columns = model.program.rows, model.program.columns
        self._mine, self._theirs = (rows, columns) if are_rows else (columns, rows)

    def __len__(self) -> int:
        return len(self._numbers["low"])

    def __getitem__(self, number: int) -> Member:  # type: ignore[override]
        number = range(len(self))[number]
        family = self._locator.locate(number)[0].family
        field = family.price or family.high or family.low or _first_field(family)
        place = self._locator.place(number, field)
        name = title(family.table, place.key)
        if family.table is BLEND_SPECS:
            place = Place(COMPOSITIONS.name, place.key[2:], None, place.time)
        figures = {name: float(array[number]) for name, array in self._numbers.items()}
        bounds, time = (figures["low"], figures["high"]), place.time or ""
        cost, value, marginal = map(figures.get, ("objective", "value", "marginal"))
        return Member(
            number, family.name, name, time, *bounds, cost, value, marginal, place, family.help
        )

    def coefficients(self, number: int) -> list[tuple[Member, float]]:
        """The constraints that a variable enters, or the variables in a constraint."""
        values = self._model.program.values
        entries = np.flatnonzero((self._mine == number) & (values != 0)).tolist()
        return [(self.other[int(self._theirs[at])], float(values[at])) for at in entries]

    def select(
        self, text: str = "", sort_by: str = "number", descending: bool = False
    ) -> Sequence[int]:
        """The numbers of the members whose kind, name or period hold every word of `text`."""
        words = text.casefold().split()
        if not words and sort_by == "number":
            return range(len(self))[:: -1 if descending else 1]
        numbers = np.concatenate([self._matching(block, words) for block in self._locator.blocks])
        if sort_by != "number":
            numbers = numbers[np.argsort(self._sort_key(sort_by)[numbers], kind="stable")]
        return cast(Sequence[int], numbers[:: -1 if descending else 1])

    @cached_property
    def _titles(self) -> dict[Block, list[str]]:
        return {
            block: [
                title(block.family.table, self._locator.names(block, line)).casefold()
                for line in range(len(block.keys))
            ]
            for block in self._locator.blocks
        }

    def _matching(self, block: Block, words: list[str]) -> Indices:
        data, wanted = self._model.data, block.where.copy()
        times = [name.casefold() for name in time_names(data)]
        for word in words:
            if word not in block.family.name:
                in_name = np.array([word in name for name in self._titles[block]])
                wanted &= in_name[:, None] | np.array([word in time for time in times])
        return block.index[wanted]

    def _sort_key(self, field: str) -> Floats:
        if field not in ("kind", "name", "time"):
            return self._numbers.get(field, np.zeros(len(self)))
        blocks = self._locator.blocks
        texts = {
            block: self._titles[block] if field == "name" else [block.family.name] * len(block.keys)
            for block in blocks
        }
        distinct = sorted({text for each in texts.values() for text in each})
        rank = {text: rank for rank, text in enumerate(distinct)}
        keys = []
        for block in blocks:
            lines, periods = np.divmod(self._locator.cells(block), block.where.shape[1])
            ranks = np.array([rank[text] for text in texts[block]])
            keys.append(periods if field == "time" else ranks[lines])
        return np.concatenate(keys).astype(float)


class LinearProgram:
    """A plan's LP, for reading. It is maximised. Members have values if the plan is `solved`."""

    def __init__(self, model: Model, point: Point | None) -> None:
        program = model.program
        objective = program.objective + 0.0
        columns = {"low": program.lower, "high": program.upper, "objective": objective}
        rows = {"low": program.row_lower, "high": program.row_upper}
        if point:
            columns |= {"value": point.x, "marginal": point.reduced_costs}
            rows |= {"value": point.row_totals, "marginal": point.duals}
        self.solved = point is not None
        self.variables = Members(model, columns, are_rows=False)
        self.constraints = Members(model, rows, are_rows=True)
        self.variables.other, self.constraints.other = self.constraints, self.variables


def _first_field(family: Family) -> str | None:
    return next((field.name for table, field in family.fields if table is family.table), None)
