"""What a command acts on: the open plan's state, and the app around it."""

import contextlib
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Final, Protocol

from millplan import ConflictError, PlanError
from millplan_tui.dialogs.dialog import Dialog
from millplan_tui.state.answers import Answers
from millplan_tui.state.bookmarks import Bookmark, load_bookmark, save_bookmark
from millplan_tui.state.grid import Grid
from millplan_tui.state.jobs import SOLVING, Jobs
from millplan_tui.state.navigation import Navigation
from millplan_tui.state.outline import Outline
from millplan_tui.state.plan_state import PlanState
from millplan_tui.state.plan_tables import PlanTables
from millplan_tui.state.position import Position
from millplan_tui.state.status import Status
from millplan_tui.state.view import View
from millplan_tui.state.view_options import ViewOptions
from millplan_tui.styles import WARNING
from millplan_tui.widgets.cell_editor import CellEntry


class Shell(Protocol):
    """What actions need of the running app, whether or not a plan is open."""

    ascii_only: bool
    jobs: Jobs
    status: Status

    @property
    def clipboard(self) -> str: ...
    @property
    def is_asking(self) -> bool: ...
    @property
    def typed_text(self) -> str | None: ...
    def open_plan(self, state: PlanState) -> "Session": ...
    def ask(self, dialog: Dialog) -> None: ...
    def offer(self, dialog: Dialog) -> None: ...
    def read(self, title: str, text: str) -> None: ...
    def edit_cell(self, entry: CellEntry) -> None: ...
    def withdraw_questions(self) -> None: ...
    def post(self, function: Callable[[], object]) -> None: ...
    def copy_to_clipboard(self, text: str) -> None: ...
    def exit(self) -> None: ...


class Session(View):
    """The owners of the state of one open plan. Opening another plan makes a new session."""

    def __init__(self, state: PlanState, screens: Sequence[Outline], ui: Shell) -> None:
        answers = Answers(ui.jobs, self.refresh)
        tables = PlanTables(state, ui.post, lambda: ui.jobs.has(SOLVING))
        super().__init__(state, ViewOptions(), answers, tables)
        self.ui: Final = ui
        self.nav: Final = Navigation(screens, self, ui.jobs)

    @property
    def position(self) -> Position:
        return self.nav.position

    @property
    def grid(self) -> Grid:
        """The list or the grid, whichever has the cursor."""
        return self.nav.position.focus

    def say(self, text: str, style: str = "") -> None:
        self.ui.status.say(text, style)

    def refresh(self) -> bool:
        """Reads the plan again. True if someone else has taken away what the user was at."""
        before = self.data
        typing_at = self.grid.cell.place if self.ui.typed_text is not None else None
        lost = ""
        try:
            self.state.refresh()
        except ConflictError:
            self.state.switch_case("base")
            lost = f"Someone else has deleted or promoted the case {before.case}. This is base now."
        if self.options.period not in self.data.times:
            self.options.period = None
        if typing_at and not lost:
            self.nav.update()
            if self.grid.cell.place != typing_at:
                who = "A solve" if self.data is before else "Someone else"
                lost = f"{who} has moved, renamed or deleted the cell that you were typing in."
        if lost:
            self._interrupt(lost)
        return bool(lost)

    def _interrupt(self, text: str) -> None:
        """What was begun must not land elsewhere, and nor must keys that are typed ahead."""
        if self.ui.typed_text is not None:
            text += f' "{self.ui.typed_text}" was not saved.'
        self.ui.withdraw_questions()
        self.ui.read("Changed meanwhile", text)

    def resume(self, keep_case: bool = False) -> None:
        """Returns to the case, mode and place in which this user left the plan."""
        bookmark = load_bookmark(self.plan.path) if self.plan.path else None
        if bookmark is None:
            return
        if bookmark.case != self.data.case and not keep_case:
            try:
                self.state.switch_case(bookmark.case)
                self.say(f"This is the case {bookmark.case}, as you left it. k switches.", WARNING)
            except PlanError:
                self.say(f"The case {bookmark.case} has gone, so this is base.", WARNING)
        self.nav.resume(bookmark.spot)

    def close(self) -> list[Path]:
        """Gives the file in which an edited scratch plan has been kept, if any."""
        if self.plan.path and not self.state.scratch:
            with contextlib.suppress(OSError):
                save_bookmark(self.plan.path, Bookmark(self.data.case, self.nav.spot))
        self.tables.close()
        return self.state.close()
