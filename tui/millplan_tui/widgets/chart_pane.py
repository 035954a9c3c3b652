"""The box under the grid."""

from dataclasses import replace

from textual.strip import Strip

from millplan_tui.charts import Chart, draw
from millplan_tui.pages.cursor_chart import chart_at_cursor
from millplan_tui.state.position import Position
from millplan_tui.state.view import View
from millplan_tui.widgets.lines import Lines
from millplan_tui.widgets.strips import STALE, box, parts_of, strip

SMALLEST_CHART = 7
TALL_SCREEN = 34


class ChartPane(Lines):
    """A chart of the row under the cursor, or a page's own details of it."""

    def __init__(self, ascii_only: bool) -> None:
        super().__init__()
        self._ascii_only = ascii_only
        self._drawn: tuple[object, list[Strip]] = (None, [])

    def paint(self, view: View, at: Position, width: int, room: int) -> int:
        """Takes what the grid can spare of `room` lines, and gives the number that it took."""
        grid, page = at.grid, at.grid.page
        height = room - len(grid.items) - 3
        if view.options.big_chart:
            height = room - min(len(grid.items) + 3, max(6, room // 3))
        elif page.details or (height < SMALLEST_CHART and room >= TALL_SCREEN):
            height = max(6, room // 3)

        if page.details and grid.item is not None and not view.options.big_chart:
            texts = page.details(grid.item)[: height - 2]
            body = [strip([(text, "")], width - 2) for text in texts]
            lines = box(body, width, height, [(" coefficients ", "")])
        else:
            lines = self._chart_box(view, at, width, height) if height >= SMALLEST_CHART else []
        self.show(lines)
        return len(lines)

    def _chart_box(self, view: View, at: Position, width: int, height: int) -> list[Strip]:
        chart, of_results = chart_at_cursor(view, at)
        if chart is None:
            return []
        if view.options.other_chart_kind and chart.positions is None:
            chart = replace(chart, bars=not chart.bars)
        # The first screen does not wait for plotext to be imported.
        body = self._draw(chart, width - 2, height - 2) if view.state.loaded else []
        corner = STALE if of_results and view.stale else []
        return box(body, width, height, [(f" {chart.title} ", "")], corner=corner)

    def _draw(self, chart: Chart, width: int, height: int) -> list[Strip]:
        if self._drawn[0] != (chart, width, height):
            drawn = draw(chart, width - 2, height, self._ascii_only)
            lines = [strip([(" ", ""), *parts_of(line)], width) for line in drawn]
            self._drawn = (chart, width, height), lines
        return self._drawn[1]
