"""Which file or sheet is which table."""

from collections.abc import Sequence

from millplan.common.wording import quoted
from millplan.exchange.case_export import CASE_TABLES
from millplan.exchange.grid import BadGrid, Grid
from millplan.exchange.headers import NOTES, column_of, header_line, required_columns
from millplan.schema.fields import Table
from millplan.schema.lookup import find_table
from millplan.schema.names import nearest, squeeze
from millplan.schema.problems import Problem
from millplan.schema.tables import TABLES

_NAMES = {squeeze(name): table for name, table in TABLES.items()}


def match_tables(
    grids: Sequence[Grid], problems: list[Problem]
) -> tuple[dict[Table, Grid], set[Table]]:
    """The grid of each table, and the tables that misnamed grids were meant to be."""
    found: dict[Table, Grid] = {}
    unknown = []
    for grid in grids:
        table = find_table(grid.name)
        if table is None:
            unknown.append(grid)
        elif found.setdefault(table, grid) is not grid:
            both = f"{quoted(found[table].title)} and {quoted(grid.title)}"
            problems.append(Problem(f"Both {both} are this table. Keep one.", table.name))
    if len(grids) == 1 and unknown and (table := _by_header(unknown[0])):
        return {table: unknown[0]}, set()

    misnamed = set()
    for grid in unknown:
        meant = _near_miss(grid, found)
        if name := meant.name if meant else nearest(grid.name, CASE_TABLES, 0.85):
            misnamed |= {meant} if meant else set()
            message = (
                f"There is no table {quoted(grid.title)}. Did you mean {quoted(name)}? "
                'Rename it; if it is only for reference, put "notes" in its name.'
            )
            problems.append(Problem(message, grid.name))
        else:
            message = f"{quoted(grid.title)} is none of the tables, and was skipped."
            problems.append(Problem(message, grid.name, severity="warning"))
    return found, misnamed


def _near_miss(grid: Grid, found: dict[Table, Grid]) -> Table | None:
    spelt = squeeze(grid.name)
    if NOTES.search(spelt):
        return None
    if match := nearest(spelt, _NAMES, 0.8):
        return _NAMES[match]
    # Such as "material_times (1)", or "Prices" with a table's header, where that table is missing.
    within = [_NAMES[name] for name in sorted(_NAMES, key=len, reverse=True) if name in spelt]
    table = _by_header(grid) or (within[0] if within else None)
    return table if table not in found else None


def _by_header(grid: Grid) -> Table | None:
    """The one table that the grid's columns fit best, as for a lone sheet of new prices."""
    try:
        lines = grid.read().lines
    except BadGrid:
        return None
    scores = {}
    for table in TABLES.values() if lines else ():
        at = header_line(table, lines)
        columns = [column_of(table, cell) for cell in lines[at][1]]
        if not all(each in columns for each in required_columns(table)):
            continue
        named = set(columns) - {None, "field"}
        if "field" in columns:
            index, below = columns.index("field"), lines[at + 1 :]
            named |= {column_of(table, cells[index]) for _, cells in below if index < len(cells)}
        if named & {*table.by_name, "value"}:
            scores[table] = len(named - {None})
    best = [table for table, score in scores.items() if score == max(scores.values())]
    return best[0] if len(best) == 1 else None
