"""Asking for a file's name."""

import glob
import os
from collections.abc import Callable
from pathlib import Path
from typing import ClassVar

from textual.binding import Binding, BindingType
from textual.widgets import Static

from millplan import PlanError
from millplan_tui.dialogs.dialog import plain
from millplan_tui.dialogs.prompt import Prompt
from millplan_tui.styles import FAINT
from millplan_tui.widgets.line_input import LineInput

MOST_LISTED = 20


class PathPrompt(Prompt):
    """A prompt in which Tab completes a name, as in a shell."""

    BINDINGS: ClassVar[list[BindingType]] = [Binding("tab", "complete")]
    keys = (("enter", "ok"), ("tab", "complete"), ("esc", "cancel"))

    def __init__(
        self, heading: str, submit: Callable[[Path], object], text: str = "", note: str = ""
    ) -> None:
        super().__init__(heading, lambda typed: submit(_path(typed)), text, note)

    def action_complete(self) -> None:
        field = self.query_one(LineInput)
        found = sorted(glob.glob(glob.escape(os.path.expanduser(field.value)) + "*"))
        matches = [each + os.sep if os.path.isdir(each) else each for each in found]
        if matches:
            shared = os.path.commonprefix(matches)  # noqa: RUF071  (by character is what is meant)
            field.set_text(shared, selected=False)
        if len(matches) > 1:
            names = "  ".join(Path(each).name for each in matches[:MOST_LISTED])
            self.query_one("#note", Static).update(plain(names, FAINT))


def _path(typed: str) -> Path:
    if not typed.strip():
        raise PlanError("Type the name of a file.")
    return Path(os.path.expanduser(typed.strip()))
