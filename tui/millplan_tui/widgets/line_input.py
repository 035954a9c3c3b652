"""Textual's Input, fitted to a slow link."""

from collections.abc import Sequence

from rich.cells import cell_len
from textual import events
from textual.filter import LineFilter
from textual.widgets import Input
from textual.widgets.input import Selection

from millplan import printable
from millplan_tui.widgets.filters import TextFilter

_PRINTABLE = TextFilter(printable)


class LineInput(Input):
    """One line with no border. Its cursor does not blink, which would use the link when idle."""

    DEFAULT_CSS = """
    LineInput, LineInput:focus, LineInput:ansi {
        text-style: bold;
        background-tint: transparent;
        & > .input--cursor, & > .input--selection {
            background: ansi_default;
            color: ansi_default;
            text-style: reverse;
        }
    }
    """

    def __init__(self, text: str = "") -> None:
        super().__init__(text, select_on_focus=False, compact=True)
        self.cursor_blink = False

    def on_mount(self) -> None:
        self.select_all()

    def set_text(self, text: str, selected: bool) -> None:
        """Typing goes over text that is selected."""
        self.value = text
        self.selection = Selection(0 if selected else len(text), len(text))

    def on_paste(self, event: events.Paste) -> None:
        event.text = " ".join(event.text.split())  # Input would keep the first line alone

    def on_resize(self) -> None:
        # Keys typed ahead come before the first layout, and may have scrolled digits out of view.
        before_cursor = cell_len(self.value[: self.cursor_position])
        self.scroll_to(max(0, before_cursor + 1 - self.size.width), animate=False, force=True)

    def on_hide(self, event: events.Hide) -> None:
        event.prevent_default()  # it comes late, and would take a focus given since

    def get_line_filters(self) -> Sequence[LineFilter]:
        return [_PRINTABLE, *super().get_line_filters()]
