"""Asking where to export, and with which decimal mark if it is CSV."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import ClassVar

from textual.binding import Binding, BindingType
from textual.widget import Widget
from textual.widgets import Static

from millplan_tui.dialogs.dialog import plain
from millplan_tui.dialogs.path_prompt import PathPrompt

_CHOICES = {
    ".": "CSV has a decimal point, as in 1250.5. ↓ for a decimal comma.",
    ",": "CSV has a decimal comma, as in 1250,5, and semicolons. ↑ for a point.",
}


class ExportPrompt(PathPrompt):
    """A prompt for a path, under which the arrows choose the decimal mark. `submit` gets both."""

    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("up", "choose('.')"),
        Binding("down", "choose(',')"),
    ]

    def __init__(
        self, heading: str, submit: Callable[[Path, str], object], text: str, note: str
    ) -> None:
        super().__init__(heading, lambda path: submit(path, self._mark), text, note)
        self._mark = "."

    def compose_body(self) -> Sequence[Widget]:
        return *super().compose_body(), Static(plain(_CHOICES[self._mark]), id="mark")

    def action_choose(self, mark: str) -> None:
        self._mark = mark
        self.query_one("#mark", Static).update(plain(_CHOICES[mark]))
