"""Asking yes or no."""

from collections.abc import Sequence
from typing import ClassVar

from textual.binding import Binding, BindingType
from textual.widget import Widget
from textual.widgets import Static

from millplan_tui.dialogs.dialog import Answer, plain
from millplan_tui.dialogs.reader import Reader
from millplan_tui.styles import ACCENT


class Confirm(Reader):
    """A text and a question. Only y agrees, so that an Enter typed ahead decides nothing."""

    BINDINGS: ClassVar[list[BindingType]] = [Binding("n", "cancel")]
    margins = Reader.margins + 2

    def __init__(self, heading: str, text: str, verb: str, agree: Answer) -> None:
        super().__init__(heading, text)
        self.keys = (("y", verb), ("n", "leave it"))
        self._verb, self._agree = verb, agree

    def compose_body(self) -> Sequence[Widget]:
        return *super().compose_body(), Static(plain(f"\ny  {self._verb}     n  leave it", ACCENT))

    def action_close(self) -> None:
        self.app.bell()

    def action_yes(self) -> None:
        self.answer(self._agree)
