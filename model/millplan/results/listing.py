"""The linear program for reading: the paper's Variables and Constraints files."""

from collections.abc import Iterable, Sequence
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
from millplan.schema.tables import BLEND_SPECS
from millplan.solver.program import Point


@dataclass(frozen=True)
class Member:
    """A variable or a constraint. `marginal` is its reduced cost or its dual."""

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
    other: "Members"

    def __init__(
        self,
        model: Model,
        blocks: Iterable[Block],
        numbers: dict[str, Floats],
        mine: Indices,
        theirs: Indices,
    ) -> None:
        self._model = model
        self._locator = Locator(model, blocks)
        self._numbers = numbers
        self._mine, self._theirs = mine, theirs

    def __len__(self) -> int:
        return len(self._numbers["low"])

    def __getitem__(self, number: int) -> Member:  # type: ignore[override]
        number = range(len(self))[number]
        family = self._locator.locate(number)[0].family
        place = self._locator.place(
            number, family.price or family.high or family.low or _first_field(family)
        )
        name = title(family.table, place.key)
        if family.table is BLEND_SPECS:
            place = Place("compositions", place.key[2:], None, place.time)
        figures = {name: float(array[number]) for name, array in self._numbers.items()}
        return Member(
            number,
            family.name,
            name,
            place.time or "",
            figures["low"],
            figures["high"],
            figures.get("objective"),
            figures.get("value"),
            figures.get("marginal"),
            place,
            family.help,
        )

    def coefficients(self, number: int) -> list[tuple[Member, float]]:
        """The constraints that a variable enters, or the variables in a constraint."""
        values = self._model.program.values
        entries = np.flatnonzero(self._mine == number).tolist()
        return [
            (self.other[int(self._theirs[each])], float(values[each]))
            for each in entries
            if values[each]
        ]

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
        rank = {
            text: rank
            for rank, text in enumerate(sorted({text for each in texts.values() for text in each}))
        }
        keys = []
        for block in blocks:
            lines, periods = np.divmod(self._locator.cells(block), block.where.shape[1])
            keys.append(
                periods
                if field == "time"
                else np.array([rank[text] for text in texts[block]])[lines]
            )
        return np.concatenate(keys).astype(float)


class LinearProgram:
    """The objective is maximised. Members have values if the plan is `solved`."""

    def __init__(self, model: Model, point: Point | None) -> None:
        program = model.program
        columns = {
            "low": program.lower,
            "high": program.upper,
            "objective": program.objective + 0.0,
        }
        rows = {"low": program.row_lower, "high": program.row_upper}
        if point:
            columns |= {"value": point.x, "marginal": point.reduced_costs}
            rows |= {"value": point.row_totals, "marginal": point.duals}
        self.solved = point is not None
        self.variables = Members(
            model, model.variables.values(), columns, program.columns, program.rows
        )
        self.constraints = Members(
            model, model.constraints.values(), rows, program.rows, program.columns
        )
        self.variables.other, self.constraints.other = self.constraints, self.variables


def _first_field(family: Family) -> str | None:
    return next((field.name for table, field in family.fields if table is family.table), None)
