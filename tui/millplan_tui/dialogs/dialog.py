"""The base of the dialogs."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import ClassVar

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Vertical
from textual.content import Content
from textual.message import Message
from textual.screen import ModalScreen
from textual.widget import Widget
from textual.widgets import Static

from millplan import PlanError, printable
from millplan_tui.styles import BAD
from millplan_tui.vocabulary import refusal_text
from millplan_tui.widgets.footer import KeyFooter

Answer = Callable[[], object]
"""What to do once a dialog is answered. It raises PlanError to refuse."""
WIDTH = 72
"""Cells inside a dialog's border and padding, unless it is a wide one."""


def plain(text: str, style: str = "") -> Text:
    """Text in which nothing is read as markup, by Textual or by the terminal."""
    return Text("\n".join(map(printable, text.split("\n"))), style)


class Dialog(ModalScreen[None], inherit_bindings=False):
    """A box with a question. If its answer is refused it stays, with the reason and the text."""

    DEFAULT_CSS = """
    Dialog {
        align-horizontal: center;
        overflow: hidden;
        & > #box {
            width: 76;
            height: auto;
            margin-top: 3;
            padding: 0 1;
            background: ansi_default;
            border: round ansi_cyan;
            border-title-style: bold;
        }
        & LineInput:focus { text-style: bold underline; }
        & #error { display: none; max-height: 6; }
    }
    """
    BINDINGS: ClassVar[list[BindingType]] = [Binding("escape,ctrl+c", "cancel", priority=True)]
    keys: Sequence[tuple[str, str]] = (("enter", "ok"), ("esc", "cancel"))

    @dataclass
    class Faulted(Message):
        """An answer has met a fault of the app's own."""

        error: Exception

    def __init__(self, heading: str) -> None:
        super().__init__()
        self._heading = heading

    def compose(self) -> ComposeResult:
        with Vertical(id="box") as box:
            box.border_title = Content(printable(self._heading))
            yield from self.compose_body()
            yield Static(id="error")
        footer = KeyFooter()
        footer.paint(self.keys, self.app.size.width)
        yield footer

    def compose_body(self) -> Sequence[Widget]:
        raise NotImplementedError

    def on_resize(self) -> None:
        self.query_one(KeyFooter).paint(self.keys, self.app.size.width)

    def answer(self, answer: Answer) -> None:
        try:
            answer()
        except PlanError as error:
            self.refuse(error)
            return
        except Exception as error:
            self.app.post_message(self.Faulted(error))
        self.dismiss()

    def refuse(self, error: PlanError) -> None:
        self._show_error(refusal_text(error))

    def _show_error(self, text: str) -> None:
        label = self.query_one("#error", Static)
        if text or label.display:
            label.update(plain(text, BAD))
            label.display = bool(text)

    def on_input_changed(self) -> None:
        self._show_error("")

    def action_cancel(self) -> None:
        self.dismiss()
