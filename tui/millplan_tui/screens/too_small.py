"""What covers the app while the window is too small for it."""

from typing import ClassVar

from rich.text import Text
from textual.binding import Binding, BindingType
from textual.geometry import Size
from textual.screen import ModalScreen

from millplan_tui.styles import WARNING

SMALLEST = Size(80, 24)


class TooSmallScreen(ModalScreen[None], inherit_bindings=False):
    """It takes every key but q, so that nothing happens unseen."""

    DEFAULT_CSS = "TooSmallScreen:ansi { background: ansi_default; }"
    BINDINGS: ClassVar[list[BindingType]] = [Binding("q", "app.quit")]

    def render(self) -> Text:
        width, height = self.app.size
        return Text(
            f"The window is too small: {width}x{height}. Make it at least "
            f"{SMALLEST.width}x{SMALLEST.height}, or press q to quit.",
            WARNING,
        )
