"""Keeps Textual's stack of screens as the app wants it."""

from collections import deque
from collections.abc import Callable

from textual.app import App
from textual.screen import Screen

from millplan_tui.dialogs.dialog import Dialog
from millplan_tui.screens.too_small import SMALLEST, TooSmallScreen


class ScreenStack:
    """One screen, at most one dialog over it, and a notice over both if the window is too small.

    Requests take effect in `arrange`, between two keys.
    """

    def __init__(self, app: App[None]) -> None:
        self._app = app
        self._base: Screen[None] | None = None
        self._waiting: deque[Dialog] = deque()
        self._opened: list[Dialog] = []  # installed, so that they outlive being dismissed
        self._kept: Dialog | None = None
        self._withdrawn: Dialog | None = None

    @property
    def dialog(self) -> Dialog | None:
        """The one that is open."""
        return next((each for each in self._app.screen_stack if isinstance(each, Dialog)), None)

    @property
    def has_dialog(self) -> bool:
        """Whether one is open, or about to be."""
        return bool(self._waiting) or self.dialog is not None

    @property
    def too_small(self) -> bool:
        return self._app.size.width < SMALLEST.width or self._app.size.height < SMALLEST.height

    def ask(self, dialog: Dialog) -> None:
        """Opens a dialog next."""
        self._waiting.appendleft(dialog)

    def offer(self, dialog: Dialog) -> None:
        """Opens a dialog after all that the user is in the middle of."""
        self._waiting.append(dialog)

    def withdraw_dialogs(self) -> None:
        self._waiting.clear()
        self._withdrawn = self.dialog

    def checkpoint(self) -> Callable[[], None]:
        """A function that brings back the open dialog as it is, in place of any opened since."""
        self._kept = kept = self.dialog
        waiting = list(self._waiting)

        def restore() -> None:
            self.withdraw_dialogs()
            self._waiting.extend(each for each in (kept, *waiting) if each is not None)

        return restore

    async def arrange(self, base: Screen[None], may_open_dialog: bool) -> None:
        app = self._app
        too_small = self.too_small
        if isinstance(app.screen, TooSmallScreen):
            if too_small:
                return
            await app.pop_screen()
        if app.screen is self._withdrawn:
            await app.pop_screen()
        self._withdrawn = None
        if self.dialog is None:
            if base is not self._base:
                await (app.switch_screen(base) if self._base else app.push_screen(base))
                self._base = base
            if self._waiting and may_open_dialog:
                await self._open(self._waiting.popleft())
        if too_small:
            await app.push_screen(TooSmallScreen())

    async def _open(self, dialog: Dialog) -> None:
        app = self._app
        for old in list(self._opened):
            if old not in (dialog, self._kept, *self._waiting):
                self._opened.remove(old)
                app.uninstall_screen(old)
                await old.remove()
        if dialog not in self._opened:
            self._opened.append(dialog)
            app.install_screen(dialog, f"dialog-{id(dialog)}")
        await app.push_screen(dialog)
