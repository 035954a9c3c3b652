"""The two boxes that can have the cursor: the list of records, and the grid of the open tab."""

from itertools import chain, product

from textual.geometry import Region

from millplan import TABLES
from millplan_tui.state.grid import Grid
from millplan_tui.state.page import Heading, Page
from millplan_tui.state.position import Position
from millplan_tui.state.view import View
from millplan_tui.styles import ACCENT, FAINT, WARNING, Part
from millplan_tui.text import fit, plural, wrap
from millplan_tui.widgets.grid_painter import paint_grid
from millplan_tui.widgets.lines import Lines
from millplan_tui.widgets.strips import STALE, box, length, strip


class RecordPane(Lines, can_focus=True):
    """The list of a screen's records."""

    def paint(self, at: Position, width: int, height: int) -> None:
        lines, _ = paint_grid(at.records, width - 2, height - 2, at.on_list)
        title = [(f" {at.screen.name} ", ACCENT if at.on_list else "")]
        foot = _whereabouts(at.records, always=True)
        self.show(box(lines, width, height, title, foot, at.on_list))


class GridPane(Lines, can_focus=True):
    """A page's grid, under the names of the tabs. It makes only the cells that are in view."""

    @staticmethod
    def preface(page: Page, width: int, height: int) -> list[str]:
        """The page's opening sentences and a blank line, in at most half of the pane."""
        if not page.preface:
            return []
        lines, most = wrap(page.preface, width - 4), height // 2 - 2
        if len(lines) > most:
            lines[most - 1 :] = [fit(" ".join(lines[most - 1 :]), width - 4)]
        return [*lines, ""]

    def paint(
        self,
        view: View,
        at: Position,
        width: int,
        height: int,
        preface: list[str],
        typed: str | None,
    ) -> Region:
        """Gives the region that is left free for the text being `typed` in the cursor's cell."""
        grid, page = at.grid, at.grid.page
        lines, gap = paint_grid(grid, width - 2, height - 2 - len(preface), not at.on_list, typed)
        lines = [*(strip([(f" {line}", "")], width - 2) for line in preface), *lines]
        corner = STALE if page.has_results and view.stale else []
        note = page.note or (_record_note(view, at) if at.screen.records and at.record else "")
        foot = [(f" {each} ", "") for each in (_idle_note(view, page), note) if each]
        foot += _whereabouts(grid)
        tabs = _tabs(view, at, width - 2 - length(corner))
        self.show(box(lines, width, height, tabs, foot, not at.on_list, corner))
        return gap.translate((1, 1 + len(preface)))


def _record_note(view: View, at: Position) -> str:
    record = at.screen.record_of(at.record)
    title = view.data.title(record)
    if "units" not in TABLES[record.table].by_name:
        return title
    units = view.data.cell(record._replace(field="units")).value
    return f"{title} · {units}" if units else title


def _tabs(view: View, at: Position, width: int) -> list[Part]:
    """Well apart, or else close together, or else only those around the open one."""
    numbers = at.tabs(view)
    tabs, current = [at.screen.tabs[each] for each in numbers], numbers.index(at.tab)
    names = [tab.title(at.record) if tab.title else tab.name for tab in tabs]

    def bar(first: int, last: int, gap: str) -> list[Part]:
        parts = [("‹", WARNING)] if first else []
        for number in range(first, last + 1):
            left = " " if number == first else gap[1:] if number - 1 == current else gap
            if number == current:
                parts += [(left[1:], ""), (f" {names[number]} ", "reverse bold")]
            else:
                parts.append((left + names[number] + " " * (number == last), ""))
        return [*parts, ("›", WARNING)] if last < len(names) - 1 else parts

    end = len(names) - 1
    runs = product(range(current + 1), range(end, current - 1, -1))
    bars = chain([bar(0, end, "  ")], (bar(first, last, " ") for first, last in runs))
    return next((each for each in bars if length(each) <= width), bar(current, current, " "))


def _idle_note(view: View, page: Page) -> str:
    rows, what = page.idle
    verb = "hides" if view.options.idle_rows else "shows"
    return f"h {verb} {plural(rows, 'row')}, {what}" if rows else ""


def _whereabouts(grid: Grid, always: bool = False) -> list[Part]:
    parts = [(f" f:{grid.filter[:8]} ", WARNING)] if grid.filter else []
    if len(grid.items) and (always or len(grid.items) > grid.height):
        headings = (
            []
            if grid.page.select
            else [row for row, each in enumerate(grid.items) if isinstance(each, Heading)]
        )
        number = grid.row + 1 - sum(row < grid.row for row in headings)
        parts.append((f" {number:,}/{len(grid.items) - len(headings):,} ", FAINT))
    return parts
