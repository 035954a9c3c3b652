"""Showing a text with a chart under it."""

from collections.abc import Sequence

from rich.text import Text
from textual.widget import Widget

from millplan_tui.charts import Chart, draw
from millplan_tui.dialogs.dialog import plain
from millplan_tui.dialogs.reader import Reader
from millplan_tui.styles import FAINT

SMALLEST, TALLEST = 6, 20


class _Drawing(Widget):
    DEFAULT_CSS = "_Drawing { text-wrap: nowrap; text-overflow: clip; }"

    def __init__(self, chart: Chart, ascii_only: bool) -> None:
        super().__init__()
        self._chart, self._ascii_only = chart, ascii_only

    def render(self) -> Text:
        lines = draw(self._chart, self.size.width, self.size.height - 1, self._ascii_only)
        return Text("\n").join([plain(self._chart.title, FAINT), *lines])


class ChartReader(Reader):
    """A reader that gives about half of the screen to a chart."""

    def __init__(self, heading: str, text: str, chart: Chart | None, ascii_only: bool) -> None:
        super().__init__(heading, text)
        self._chart, self._ascii_only = chart, ascii_only

    def compose_body(self) -> Sequence[Widget]:
        if self._chart is None:
            return super().compose_body()
        drawing = _Drawing(self._chart, self._ascii_only)
        drawing.styles.height = height = max(SMALLEST, min(self.app.size.height // 2 - 1, TALLEST))
        self.margins = Reader.margins + height
        return *super().compose_body(), drawing
