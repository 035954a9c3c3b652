"""What is behind the dialogs while no plan is open."""

from rich.text import Text
from textual.app import ComposeResult
from textual.screen import Screen
from textual.widgets import Static

from millplan_tui.styles import ACCENT, FAINT, Part
from millplan_tui.widgets.footer import StatusLines


class WelcomeScreen(Screen[None], inherit_bindings=False):
    """The app's name, and any message."""

    DEFAULT_CSS = """
    WelcomeScreen { padding: 2 0 1 0; overflow: hidden; }
    WelcomeScreen > Static { height: 1fr; text-align: center; }
    """

    def __init__(self) -> None:
        super().__init__()
        self._status = StatusLines()

    def compose(self) -> ComposeResult:
        purpose = "Production planning for process industries"
        yield Static(Text.assemble(("millplan\n", ACCENT), (purpose, FAINT)))
        yield self._status

    def paint(self, told: Part | None) -> None:
        width = self.app.size.width
        self._status.paint(told or ("", ""), width, StatusLines.height_for(told, width))
