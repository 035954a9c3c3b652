"""The Textual app. It wires keys to commands, and shows the screen that the state asks for."""

import asyncio
import contextlib
import traceback
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import ClassVar

from textual import events, on, work
from textual.app import App
from textual.binding import BindingType
from textual.filter import LineFilter
from textual.message import Message
from textual.worker import Worker

from millplan import PlanError
from millplan_tui import commands
from millplan_tui.actions import editing, files, watching
from millplan_tui.actions.session import Session, Shell
from millplan_tui.dialogs.dialog import Dialog
from millplan_tui.dialogs.reader import Reader
from millplan_tui.keyboard.ordering import bubbled
from millplan_tui.keyboard.parser import ESCAPE_ALIAS
from millplan_tui.keyboard.split_keys import SplitKeys
from millplan_tui.screen_stack import ScreenStack
from millplan_tui.screens.catalogue import OUTLINES, SCREENS
from millplan_tui.screens.tabbed import TabbedScreen
from millplan_tui.screens.welcome import WelcomeScreen
from millplan_tui.state.jobs import NOTICEABLE, Jobs
from millplan_tui.state.plan_state import PlanState
from millplan_tui.state.status import Status
from millplan_tui.styles import BAD
from millplan_tui.terminal import to_ascii
from millplan_tui.vocabulary import refusal_text
from millplan_tui.widgets.cell_editor import CellEditor, CellEntry
from millplan_tui.widgets.filters import TextFilter

LOOK_EVERY = 0.5
"""Seconds between looks for other people's edits."""
Step = events.Key | events.Paste | Callable[[], object]
"""One thing that happens: input, or a function such as the end of a job."""


class MillplanApp(App[None], inherit_bindings=False):
    """Takes one step at a time, and lets each have its whole effect before the next."""

    BINDINGS: ClassVar[list[BindingType]] = [*commands.bindings()]
    ENABLE_COMMAND_PALETTE = False  # it searches in a worker, which an Enter typed ahead outruns
    ALLOW_SELECT = False
    AUTO_FOCUS = None

    @dataclass
    class Posted(Message):
        """Carries a function from any thread to the app's own."""

        function: Callable[[], object]

    def __init__(self, begin: Callable[[Shell], object] | None = None, ascii_only: bool = False):
        """`begin` is the first step, such as opening a plan."""
        super().__init__(ansi_color=True)
        self.theme = "ansi-dark"  # the terminal's own colours, on its own background
        self.animation_level = "none"
        self.ascii_only = ascii_only
        self.session: Session | None = None
        self.jobs = Jobs(self, self.post)
        self.status = Status()
        self.stack = ScreenStack(self)
        self.steps = asyncio.Queue[Step]()
        self.failures: list[Exception] = []  # faults of the app's own
        self.kept: list[Path] = []  # where edited scratch plans have been put
        self._own_filters = [TextFilter(to_ascii)] if ascii_only else []
        self._split_keys = SplitKeys()
        self._before_escape: list[Callable[[], None]] = []
        self._watcher: Worker[None] | None = None
        self.steps.put_nowait(partial(begin or files.start, self))

    def on_mount(self) -> None:
        self.install_screen(WelcomeScreen(), "Welcome")
        self._take_steps()
        self.set_interval(LOOK_EVERY, self._tick)

    def on_unmount(self) -> None:
        self.close_plan()

    def get_line_filters(self) -> Sequence[LineFilter]:
        return [*super().get_line_filters(), *self._own_filters]

    # Steps

    async def on_event(self, event: events.Event) -> None:
        if isinstance(event, events.Key | events.Paste) and not event.is_forwarded:
            self.steps.put_nowait(event)
        elif not isinstance(event, events.AppBlur):  # it would take the focus from a dialog
            await super().on_event(event)

    def post(self, function: Callable[[], object]) -> None:
        """From any thread: makes the function a step."""
        self.post_message(self.Posted(function))

    @on(Posted)
    def _queue_function(self, message: Posted) -> None:
        self.steps.put_nowait(message.function)

    def on_resize(self) -> None:
        self._repaint()

    def _repaint(self) -> None:
        self.steps.put_nowait(lambda: None)  # every step ends in painting

    @work
    async def _take_steps(self) -> None:
        while True:
            step = await self.steps.get()
            if self.return_code is None:  # nothing that is typed after q may happen
                await self._take(step)
            self.steps.task_done()

    async def _take(self, step: Step) -> None:
        if isinstance(step, events.Key):
            await self._press(step)
        elif isinstance(step, events.Paste):
            await self._paste(step)
        else:
            with self._surviving():
                step()
        if self.steps.empty():
            await self.jobs.give_head_start()
        await self._follow_state()
        if self.steps.empty():  # once for all the keys that have queued up
            self._paint()

    async def _press(self, key: events.Key) -> None:
        if key.key == ESCAPE_ALIAS:
            key = events.Key("escape", None)
        if whole := self._split_keys.completed_by(key):
            await self._take_back_escape()
            key = events.Key(whole, None)
        elif key.key == "escape":
            self._before_escape = [self.stack.checkpoint()]
            if self.session:
                self._before_escape += [self.session.nav.checkpoint(), self._editor.checkpoint()]
        self.status.clear()
        if self.session:
            self._editor.error = ""
        await self._deliver(key)
        if self.session:
            self.session.nav.note_key(key.character, key.key == "escape", self.is_asking)

    async def _take_back_escape(self) -> None:
        if self.session:
            self._editor.close()
        with self._surviving():
            for restore in self._before_escape:
                restore()
        await self._follow_state()

    async def _paste(self, paste: events.Paste) -> None:
        if self.session and isinstance(self.screen, TabbedScreen):
            if any(mark in paste.text.strip() for mark in "\t\r\n"):  # a block of cells
                self._editor.close()
            if self.typed_text is None:
                with self._surviving():
                    editing.paste(self.session, paste.text)
                return
        await self._deliver(paste)

    async def _deliver(self, event: events.Key | events.Paste) -> None:
        """Hands input to Textual's focus and bindings, and waits for all that follows from it."""
        path = (self.focused or self.screen).ancestors_with_self
        await super().on_event(event)
        await bubbled(path)  # the input itself
        await bubbled(path)  # what its binding has posted, such as Input.Submitted

    # Screens

    @property
    def _plan_screen(self) -> TabbedScreen:
        """The screen that the user is on. It is made when it is first needed."""
        assert self.session is not None
        outline = self.session.position.screen
        if not self.is_screen_installed(outline.name):
            self.install_screen(SCREENS[OUTLINES.index(outline)](self.ascii_only), outline.name)
        return self.get_screen(outline.name, TabbedScreen)

    @property
    def _editor(self) -> CellEditor:
        return self._plan_screen.editor

    async def _follow_state(self) -> None:
        if self.session:
            with self._surviving():
                self.session.options.width, self.session.options.height = self.size
                self.session.nav.update()
        elif not self.stack.has_dialog and self.jobs.running is None:
            files.start(self)
        base = self._plan_screen if self.session else self.get_screen("Welcome", WelcomeScreen)
        if base not in self.screen_stack:
            self._paint()  # or it would first show the numbers that it had when it was left
        await self.stack.arrange(base, may_open_dialog=self.typed_text is None)
        if self.session and base is self.screen:
            self._plan_screen.follow_cursor(self.session.position)
        if self.session and not self.session.state.loaded:
            self.call_after_refresh(self._look_for_changes)

    def _paint(self) -> None:
        session, message = self.session, self.status.message
        progress = self.status.progress(self.jobs.running)
        if session is None:
            self.get_screen("Welcome", WelcomeScreen).paint(progress or message)
        elif not self.stack.too_small:
            try:
                keys = commands.footer_keys(session)
                self._plan_screen.paint(
                    session, session.nav, message, progress, keys, self.jobs.best_plan
                )
            except Exception as error:  # the user can move on from a fault in a page
                if not isinstance(error, PlanError):
                    self.failures.append(error)
                self._plan_screen.paint_fault(error)

    def _tick(self) -> None:
        if self.jobs.running and self.jobs.running.elapsed > NOTICEABLE:
            self._repaint()  # for its progress
        self._look_for_changes()

    def _look_for_changes(self) -> None:
        if self.session and (self._watcher is None or self._watcher.is_finished):
            look = partial(self._look_at, self.session)
            self._watcher = self.run_worker(look, "watch", description="watch", thread=True)

    def _look_at(self, session: Session) -> None:
        follow_up = watching.look_for_changes(session)
        if follow_up:
            self.post(lambda: self.session is session and follow_up())

    # Commands

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        if action not in ("command", "refuse"):
            return True
        if self.session is None or self.typed_text is not None:
            return False
        with self._surviving():
            command = commands.BY_ID[str(parameters[0])]
            return action == "refuse" or bool(command.applies(self.session))
        return False

    def action_command(self, name: str) -> None:
        assert self.session is not None
        with self._surviving():
            commands.BY_ID[name].run(self.session)

    def action_refuse(self, name: str) -> None:
        label = commands.BY_ID[name].name
        self.status.say(f'"{label}" does not apply here. Press : to see what does.', BAD)

    def on_cell_editor_saved(self, message: CellEditor.Saved) -> None:
        editor = self._editor
        entry, reopen = editor.entry, editor.checkpoint()
        assert entry is not None and self.session is not None
        editor.close()
        with self._surviving():
            try:
                entry.submit(message.text, message.key)
            except PlanError as error:
                reopen()
                editor.error = refusal_text(error, self.session.data)

    # What actions can ask for

    def open_plan(self, state: PlanState) -> Session:
        self.close_plan()
        self.session = Session(state, OUTLINES, self)
        return self.session

    def close_plan(self) -> None:
        self.jobs.abandon()
        self._before_escape = []
        if self.session:
            self.kept += self.session.close()
            self.session = None

    @property
    def typed_text(self) -> str | None:
        """What is being typed in a cell. None if no cell is open."""
        return self._editor.value if self.session and self._editor.entry else None

    @property
    def is_asking(self) -> bool:
        return self.stack.has_dialog or self.typed_text is not None

    def edit_cell(self, entry: CellEntry) -> None:
        self._editor.open(entry)

    def ask(self, dialog: Dialog) -> None:
        self.stack.ask(dialog)

    def offer(self, dialog: Dialog) -> None:
        self.stack.offer(dialog)

    def read(self, title: str, text: str) -> None:
        self.offer(Reader(title, text))

    def withdraw_questions(self) -> None:
        self._editor.close()
        self.stack.withdraw_dialogs()
        self._before_escape = []

    # Errors

    @contextlib.contextmanager
    def _surviving(self) -> Iterator[None]:
        """No error ends the app."""
        try:
            yield
        except Exception as error:
            self._report(error)

    def on_dialog_faulted(self, message: Dialog.Faulted) -> None:
        self._report(message.error)

    def _report(self, error: Exception) -> None:
        if not isinstance(error, PlanError):
            self.failures.append(error)
            # The fault comes first: a traceback's paths can fill the dialog.
            fault = "".join(traceback.format_exception_only(error))
            trace = "".join(traceback.format_exception(error, limit=-4))
            text = f"This is a fault in millplan. Your edits are saved.\n\n{fault}\n{trace}"
            self.read("That did not work", text)
            return
        text = refusal_text(error, self.session.data if self.session else None)
        if len(text) < 2 * self.size.width and "\n" not in text:
            self.status.say(text, BAD)
        else:
            self.read("Nothing was changed", text)
