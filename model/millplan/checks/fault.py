"""What a check has found wrong, at a stored row."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

import numpy as np

from millplan.common.arrays import Mask
from millplan.data.rows import EVERY, RowKey
from millplan.data.table_arrays import TableArrays
from millplan.schema.fields import Table


@dataclass(frozen=True)
class Fault:
    """An error in the data, or a warning about it, at one stored row and field."""

    table: Table
    key: RowKey | None
    field: str | None
    message: str
    involves: tuple[str, ...] = ()  # other fields of the same line that it rests on
    unfinished: bool = False  # a later edit can complete it, where a contradiction must be undone
    unfinished_by_design: bool = False  # the rows that complete it can only be entered afterwards
    severity: Literal["error", "warning"] = "error"

    def refuses_edit(self, unfinished: bool) -> bool:
        """Whether an edit that brings it about is refused. `unfinished` is the edit's choice."""
        return not (self.unfinished_by_design or (unfinished and self.unfinished))

    @property
    def identity(self) -> tuple[object, ...]:
        return self.table, self.key, self.field, self.involves


def rows_at_fault(
    table: TableArrays, wrong: Mask, own_row: Mask
) -> Iterator[tuple[RowKey, int, int]]:
    """The key, line and period of each row to blame, so that an inherited fault is told once.

    A period is blamed on its own row where `own_row` says so, or else on the every-period row.
    """
    for line in np.flatnonzero(wrong.any(axis=1)).tolist():
        inherited = np.flatnonzero(wrong[line] & ~own_row[line])
        if len(inherited):
            yield (*table.lines[line], EVERY), line, int(inherited[0])
        for period in np.flatnonzero(wrong[line] & own_row[line]).tolist():
            yield (*table.lines[line], table.times[period]), line, period
