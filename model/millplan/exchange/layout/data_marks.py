"""The column is_data, whose "yes" says that a row named like a total or a footer is real."""

from collections.abc import Iterator, Sequence

from millplan.exchange.grid import Line
from millplan.exchange.layout import words
from millplan.exchange.layout.contents import KnownNames, cell_at, text_of
from millplan.exchange.layout.totals import is_total
from millplan.schema.fields import Table
from millplan.schema.lookup import find_column
from millplan.schema.names import fold, squeeze
from millplan.schema.tables import TIMES

IS_DATA, YES = "is_data", "yes"


def heads_marks(cell: object) -> bool:
    return isinstance(cell, str) and squeeze(cell) == squeeze(IS_DATA)


def marked_rows(header: Sequence[object], body: Sequence[Line]) -> set[int]:
    """Their places in the body."""
    return {
        at
        for index, caption in enumerate(header)
        if heads_marks(caption)
        for at, (_, cells) in enumerate(body)
        if fold(text_of(cell_at(cells, index))) == YES
    }


def marks_for(table: Table, names: Sequence[str], known: KnownNames) -> Iterator[str | None]:
    """For each name that the table defines, a mark if reading it back could lose it."""
    shapes: set[tuple[str, ...]] = set()
    for name in names:
        is_odd = words.is_footer(name) or is_total(name, known.is_name)
        if table is TIMES:
            shape = words.shape_of(name)
            is_remark = len(name.split()) >= words.SENTENCE and shapes and shape not in shapes
            is_odd = is_odd or bool(is_remark) or not shape
            shapes.add(shape)
        yield YES if is_odd or find_column(table, name) in table.key_columns else None
