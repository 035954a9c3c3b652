"""Showing a text."""

import re
from collections.abc import Sequence
from typing import ClassVar

from rich.text import Text
from textual.binding import Binding, BindingType
from textual.containers import VerticalScroll
from textual.widget import Widget
from textual.widgets import Static

from millplan_tui.dialogs.dialog import Dialog, plain
from millplan_tui.styles import ACCENT
from millplan_tui.text import plural


class Reader(Dialog):
    """Text to read, scroll and copy. A line that begins with "#" and one space is a heading."""

    AUTO_FOCUS = "VerticalScroll"
    DEFAULT_CSS = """
    Reader > #box { width: 95%; max-width: 100; margin-top: 2; }
    Reader VerticalScroll { height: auto; scrollbar-size-vertical: 0; }
    """
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("enter,q,question_mark", "close"),
        Binding("y", "yes"),
        Binding("space", "page_down"),
    ]
    keys: Sequence[tuple[str, str]] = (("↑ ↓", "scroll"), ("y", "copy"), ("esc", "close"))
    margins = 7  # lines of the screen that the header, the border and the status need

    def __init__(self, heading: str, text: str) -> None:
        super().__init__(heading)
        self._text = text

    def compose_body(self) -> Sequence[Widget]:
        lines = [
            plain(line[2:], ACCENT) if re.match(r"# \S", line) else plain(line)
            for line in self._text.split("\n")
        ]
        scroll = VerticalScroll(Static(Text("\n").join(lines)))
        scroll.styles.max_height = self.app.size.height - self.margins
        return [scroll]

    def on_mount(self) -> None:
        scroll = self.query_one(VerticalScroll)
        for changing in ("scroll_y", "virtual_size"):
            self.watch(scroll, changing, self._say_what_is_left, init=False)

    def on_resize(self) -> None:
        self.query_one(VerticalScroll).styles.max_height = self.app.size.height - self.margins
        self._say_what_is_left()

    def _say_what_is_left(self) -> None:
        scroll = self.query_one(VerticalScroll)
        left = scroll.max_scroll_y - round(scroll.scroll_y)
        more = f"↓ {plural(left, 'more line')}"
        self.query_one("#box").border_subtitle = more if left > 0 else None

    def action_close(self) -> None:
        self.dismiss()

    def action_yes(self) -> None:
        self.app.copy_to_clipboard(self._text)

    def action_page_down(self) -> None:
        self.query_one(VerticalScroll).scroll_page_down(animate=False)
