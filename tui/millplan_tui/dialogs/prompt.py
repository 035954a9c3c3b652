"""Asking for one line of text."""

from collections.abc import Callable, Sequence
from functools import partial

from textual.widget import Widget
from textual.widgets import Input, Static

from millplan_tui.dialogs.dialog import Dialog, plain
from millplan_tui.styles import FAINT
from millplan_tui.widgets.line_input import LineInput


class Prompt(Dialog):
    """A note above an input. The `text` that it suggests is selected, so typing goes over it."""

    AUTO_FOCUS = "LineInput"

    def __init__(
        self, heading: str, submit: Callable[[str], object], text: str = "", note: str = ""
    ) -> None:
        super().__init__(heading)
        self._submit, self._text, self._note = submit, text, note

    def compose_body(self) -> Sequence[Widget]:
        note = Static(plain(self._note, FAINT), id="note")
        note.display = bool(self._note)
        return note, LineInput(self._text)

    def on_input_submitted(self, event: Input.Submitted) -> None:
        self.submit(event.value)

    def submit(self, text: str) -> None:
        self.answer(partial(self._submit, text))
