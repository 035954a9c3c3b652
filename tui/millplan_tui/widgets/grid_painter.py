"""Paints the cells of a grid that are in view, and no others."""

from rich.cells import cell_len
from textual.geometry import Region
from textual.strip import Strip

from millplan_tui.state.grid import Grid
from millplan_tui.state.page import Caption, Continued, Heading, Note, Spanning
from millplan_tui.styles import ACCENT, FAINT, WARNING, Part
from millplan_tui.text import fit, squeezed, wrap
from millplan_tui.widgets.column_layout import ColumnLayout, ColumnView
from millplan_tui.widgets.strips import strip


def paint_grid(
    grid: Grid, width: int, height: int, focused: bool, typed: str | None = None
) -> tuple[list[Strip], Region]:
    """The lines, and the region that is left free for the text being `typed` in a cell."""
    page = grid.page
    if not len(grid.items):
        text = (
            f'Nothing matches "{grid.filter}". Press Esc to see all.' if grid.filter else page.empty
        )
        lines = [strip([(f" {line}", FAINT)], width) for line in ("", *wrap(text, width - 2))]
        return lines, Region()
    titled = any(column.title for column in page.columns)
    visible = grid.scroll(max(1, height - 1 if titled else height))
    columns = ColumnLayout(grid, visible, width, typed).columns()

    lines = [_titles(grid, columns, width, focused)] if titled else []
    gap, x = Region(), 0
    for column in columns:
        if typed is not None and column.number == grid.column:
            y = len(lines) + grid.row - visible.start
            gap = Region(x + column.gap, y, column.width + column.marks, 1)
        x += column.room
    for index, row in enumerate(visible):
        item = grid.items[row]
        if isinstance(item, Caption | Spanning):
            stop = (
                item.stop(grid.column) if isinstance(item, Spanning) and row == grid.row else None
            )
            pieces = [
                (f"›{each.text[1:]}", "reverse bold") if each is stop else (each.text, each.style)
                for each in item.pieces
            ]
            lines.append(strip(pieces, width))
        elif isinstance(item, Continued):
            lines.append(strip([(item.text, item.style)], width))
        elif isinstance(item, Heading):
            title = f"─ {item.text} " if item.text else ""
            lines.append(strip([(title, item.style)], width, ("─", FAINT)))
        elif isinstance(item, Note):
            pointer = "›" if row == grid.row else " "
            lines.append(strip([(pointer, "bold"), (item.text, item.style)], width))
        else:
            parts = _row(grid, row, index, columns, focused, typed is not None)
            lines.append(strip(parts, width))
    return lines, gap


def _row(
    grid: Grid, row: int, index: int, columns: list[ColumnView], focused: bool, typing: bool
) -> list[Part]:
    chosen_rows, chosen_columns = grid.selected()
    parts: list[Part] = []
    closing: Part = (" ", "")  # a cell's right edge is the first of the next one's gap
    for column in columns:
        cell, names = column.cells[index], grid.page.columns[column.number].names
        text = cell.text
        if cell.number is not None and not names and cell_len(text) > column.width:
            text = squeezed(cell.number, column.width)
        text, mark = fit(text, column.width, right=not names), fit(cell.mark, column.marks)
        here = (row, column.number) == (grid.row, grid.column)
        edges, style = "  ", ""
        if here and typing:
            edges, style, text, mark = "[]", WARNING, " " * column.width, " " * column.marks
        elif here and focused:
            edges, style = "› " if names else "[]", "reverse bold"
        elif focused and row in chosen_rows and column.number in chosen_columns:
            style = "reverse"
        elif here and len(grid.page.columns) == 1:
            edges, style = "› ", ACCENT

        opening = edges[0], style
        if column.gap > 1:
            parts += [closing, opening]
        else:
            parts.append(opening if here and style else closing if closing[1] else opening)
        if style:
            parts.append((text + mark, style))
        else:
            labels_cursor = focused and row == grid.row and column.number < grid.page.first
            parts += [(text, ACCENT if labels_cursor else cell.style), (mark, "yellow")]
        closing = edges[1], style
    return [*parts, closing]


def _titles(grid: Grid, columns: list[ColumnView], width: int, focused: bool) -> Strip:
    parts: list[Part] = []
    for column in columns:
        text = fit(column.title, column.width, right=not grid.page.columns[column.number].names)
        hidden_before = column.number == grid.left > grid.page.frozen
        style = ACCENT if focused and column.number == grid.column else "bold"
        parts += [
            (("‹" if hidden_before else "").rjust(column.gap), WARNING),
            (text, style),
            (" " * column.marks, ""),
        ]
    more = columns[-1].number < len(grid.page.columns) - 1
    return Strip.join([strip(parts, width - 1), strip([("›" if more else " ", WARNING)], 1)])
