"""Typing in a cell of the grid."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import ClassVar, NamedTuple

from textual.binding import Binding, BindingType
from textual.geometry import Region
from textual.message import Message

from millplan_tui.widgets.line_input import LineInput


class CellEntry(NamedTuple):
    """A request to have a cell typed in."""

    text: str
    selected: bool
    note: str
    submit: Callable[[str | None, str], object]
    """Gets the text, or None if that was left alone, and the key that ended the typing."""


class CellEditor(LineInput):
    """An input that lies over the cursor's cell. A modal screen would resend the whole page."""

    DEFAULT_CSS = "CellEditor { position: absolute; layer: editor; width: 0; }"
    BINDINGS: ClassVar[list[BindingType]] = [
        *(Binding(key, f"save('{key}')") for key in ("enter", "tab", "shift+tab", "up", "down")),
        Binding("escape,ctrl+c", "cancel"),
    ]
    KEYS = (
        ("enter", "save"),
        ("tab ↑ ↓", "save, next cell"),
        ("esc", "cancel"),
        ("+5% *1.1 +=10", "change by"),
    )

    @dataclass
    class Saved(Message):
        """The user has ended the typing with `key`. `text` is None if they changed nothing."""

        text: str | None
        key: str

    def __init__(self) -> None:
        super().__init__()
        self.entry: CellEntry | None = None  # None while it is closed
        self.error = ""
        self._region = Region()

    def open(self, entry: CellEntry) -> None:
        self.entry, self.error = entry, ""
        self.set_text(entry.text, entry.selected)

    def close(self) -> None:
        self.entry = None

    def checkpoint(self) -> Callable[[], None]:
        """A function that puts it back as it is now."""
        entry, text, selection = self.entry, self.value, self.selection

        def restore() -> None:
            self.entry, self.value, self.selection = entry, text, selection

        return restore

    def cover(self, region: Region) -> None:
        """Moves it to a region of the screen. An empty one hides it."""
        if region != self._region:
            self._region = region
            self.styles.offset = region.offset
            self.styles.width = region.width

    def action_save(self, key: str) -> None:
        entry, text = self.entry, self.value
        assert entry is not None
        untouched = entry.selected and text == entry.text == self.selected_text
        self.post_message(self.Saved(None if untouched else text, key))

    def action_cancel(self) -> None:
        self.close()
