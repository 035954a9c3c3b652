"""A period of a solved plan, and the plan of shorter periods that is being made of it."""

from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import compress

from millplan.common.arrays import Floats, Mask
from millplan.common.wording import listed
from millplan.data.naming import title_of
from millplan.data.rows import EVERY, RowKey
from millplan.data.snapshot import Snapshot
from millplan.edits.cells import set_cells
from millplan.edits.draft import Draft
from millplan.results.outcome import values_of
from millplan.results.result import Result
from millplan.schema.families import Family
from millplan.schema.fields import Measure, Table, Value

SHORTENED: dict[Measure, Callable[[float, int], float]] = {
    Measure.FLOW: lambda value, parts: value / parts,
    Measure.RENT: lambda value, parts: value / parts,
    Measure.GROWTH: lambda value, parts: (1 + value) ** (1 / parts) - 1,
    Measure.DECAY: lambda value, parts: 1 - (1 - value) ** (1 / parts),
    Measure.PERIODS: lambda value, parts: value * parts,
}
"""A number for each of so many parts of its period. Any other measure stays as it is."""


@dataclass
class Split:
    """Period number `period` of the result becomes the periods `parts` of the draft."""

    result: Result
    period: int
    draft: Draft
    parts: list[int]
    notes: list[str] = field(default_factory=list)  # on what could not be divided

    @property
    def data(self) -> Snapshot:
        return self.result._data

    @property
    def into(self) -> int:
        return len(self.parts)

    @property
    def name(self) -> str:
        return self.result.times[self.period]

    def solved(self, family: Family) -> Floats:
        """The family's values in the long plan, by line and period."""
        return values_of(self.result._outcome.tables, family)

    def titles(self, table: Table, which: Mask) -> str:
        """Some lines of the long plan, in words. Empty if there are none."""
        lines = compress(self.data.lines(table), which)
        return listed([title_of(self.data, table, line) for line in lines])

    def set(self, table: Table, line: RowKey, values: dict[str, Value], part: int = EVERY) -> None:
        """Writes cells of the new plan, for one of its periods or for all."""
        set_cells(self.draft, table, (*line, part) if table.timed else line, values)
