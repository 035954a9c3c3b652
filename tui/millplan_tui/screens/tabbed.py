"""The base of the plan's screens."""

from typing import ClassVar

from textual.app import ComposeResult
from textual.containers import Horizontal, Vertical
from textual.geometry import Region
from textual.screen import Screen

from millplan_tui.pages.hints import hint
from millplan_tui.state.navigation import Navigation
from millplan_tui.state.outline import Outline
from millplan_tui.state.position import Position
from millplan_tui.state.record_list import list_width
from millplan_tui.state.view import View
from millplan_tui.styles import BAD, Part
from millplan_tui.widgets.cell_editor import CellEditor
from millplan_tui.widgets.chart_pane import ChartPane
from millplan_tui.widgets.footer import KeyFooter, Keys, StatusLines
from millplan_tui.widgets.grid_panes import GridPane, RecordPane
from millplan_tui.widgets.header import PlanHeader

HEADER_LINES = 2


class TabbedScreen(Screen[None], inherit_bindings=False):
    """Tabs of pages in a grid, above a chart, and perhaps beside a list of records.

    A subclass says what it shows in its `OUTLINE`.
    """

    OUTLINE: ClassVar[Outline]
    DEFAULT_CSS = "TabbedScreen { layers: default editor; overflow: hidden; }"

    def __init__(self, ascii_only: bool) -> None:
        super().__init__()
        self.editor = CellEditor()
        self._header, self._status, self._footer = PlanHeader(), StatusLines(), KeyFooter()
        self._records, self._grid, self._chart = RecordPane(), GridPane(), ChartPane(ascii_only)

    def compose(self) -> ComposeResult:
        yield self._header
        yield Horizontal(self._records, Vertical(self._grid, self._chart))
        yield self._status
        yield self._footer
        yield self.editor

    def follow_cursor(self, at: Position) -> None:
        """Gives the focus to the widget that the next key is for."""
        pane = self._records if at.on_list else self._grid
        self.set_focus(self.editor if self.editor.entry else pane, scroll_visible=False)

    def paint(
        self,
        view: View,
        nav: Navigation,
        message: Part | None,
        progress: Part | None,
        keys: Keys,
        best_plan: str,
    ) -> None:
        (width, height), at, entry = self.app.size, nav.position, self.editor.entry
        if entry:
            message, progress = (self.editor.error, BAD) if self.editor.error else None, None
        status_lines = StatusLines.height_for(message, width)
        self._header.paint(view, nav, best_plan, width)
        self._footer.paint(CellEditor.KEYS if entry else keys, width)
        self._paint_panes(view, at, width, height - HEADER_LINES - status_lines - 1)
        told = progress or message or (entry.note if entry else hint(view, at.focus.cell), "")
        self._status.paint(told, width, status_lines)

    def paint_fault(self, error: Exception) -> None:
        """In place of numbers that could not be brought up to date."""
        self._grid.show([])
        self._chart.show([])
        text = f"This page cannot be shown: {error}. [ and ] lead on."
        self._status.paint((text, BAD), self.app.size.width, 2)

    def _paint_panes(self, view: View, at: Position, width: int, height: int) -> None:
        left = 0
        if at.screen.records and (at.on_list or not view.options.list_folded):
            left = list_width(width)
            self._records.paint(at, left, height)
        else:
            self._records.show([])
        preface = GridPane.preface(at.grid.page, width - left, height)
        height -= self._chart.paint(view, at, width - left, height - len(preface))
        typed = self.editor.value if self.editor.entry else None
        gap = self._grid.paint(view, at, width - left, height, preface, typed)
        self.editor.cover(gap.translate((left, HEADER_LINES)) if gap else Region())
