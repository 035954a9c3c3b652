"""From the numbers of a program's variables, rows and entries back to the data."""

from bisect import bisect_right
from collections.abc import Iterable

import numpy as np

from millplan.common.arrays import Indices
from millplan.data.naming import names_of, place_of, time_name
from millplan.lp.builder import Block, Model
from millplan.schema.problems import Place


class Locator:
    """From the number of a variable or a row to its family, line and period."""

    def __init__(self, model: Model, blocks: Iterable[Block]) -> None:
        self._data = model.data
        self.blocks = [block for block in blocks if block.count]
        self._firsts = [block.first for block in self.blocks]
        self._cells: dict[Block, Indices] = {}

    def cells(self, block: Block) -> Indices:
        if block not in self._cells:
            self._cells[block] = np.flatnonzero(block.where)
        return self._cells[block]

    def locate(self, number: int) -> tuple[Block, int, int]:
        block = self.blocks[bisect_right(self._firsts, number) - 1]
        line, period = divmod(int(self.cells(block)[number - block.first]), block.where.shape[1])
        return block, line, period

    def names(self, block: Block, line: int) -> tuple[str, ...]:
        return names_of(self._data, block.family.table, tuple(block.keys[line].tolist()))

    def place(self, number: int, field: str | None = None) -> Place:
        block, line, period = self.locate(number)
        time = time_name(self._data, self._data.times[period])
        return Place(block.family.table.name, self.names(block, line), field, time)


def cell_behind(model: Model, entry: int) -> Place | None:
    """The cell of the data that a matrix entry comes from. None for a plain 1 or -1."""
    data = model.data
    for table, field, lines, first, where in model.sources:
        if first <= entry < first + np.count_nonzero(where):
            line, period = np.argwhere(where)[entry - first]
            key = data.arrays(table).lines[line if lines is None else lines[line]]
            return place_of(data, table, (*key, data.times[period]), field)
    return None
