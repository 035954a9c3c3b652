"""A file or sheet whose table is known."""

from dataclasses import dataclass

from millplan.exchange.grid import Grid
from millplan.schema.fields import Table


@dataclass(frozen=True, eq=False)
class Sheet:
    """A CSV file or a workbook's sheet, and the table that its rows go into."""

    grid: Grid
    table: Table
    field: str | None = None  # of a matrix: what its numbers are
    is_main: bool = True  # the table's own sheet, not one that adds to it

    @property
    def name(self) -> str:
        """Where a problem in it is said to be."""
        return self.table.name if self.is_main else self.grid.name
