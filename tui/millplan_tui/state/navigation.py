"""Where the user is: on which screen, and where they have jumped from."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from millplan import Place
from millplan_tui.state.jobs import Jobs
from millplan_tui.state.outline import Key, Outline
from millplan_tui.state.position import Position
from millplan_tui.state.view import View
from millplan_tui.state.view_options import Mode


class Spot(NamedTuple):
    """A place to come back to."""

    screen: str
    tab: str
    in_list: bool
    record: Key
    row: int
    column: int
    mode: Mode
    member: tuple[str, int]
    field: Place
    period: str | None


class Navigation:
    """The Textual screen that is on show, and its focus, follow this after every key."""

    def __init__(self, screens: Sequence[Outline], view: View, jobs: Jobs) -> None:
        self.screens = screens
        self.trail: list[Spot] = []
        self.after_escape = False  # then a digit is a screen's key, even on a number
        self.after_screen_key = False  # then more digits are not the start of a number
        self._view, self._jobs = view, jobs
        self._positions = {screen.name: Position(screen) for screen in screens}
        self._resumed: tuple[Spot, Spot] | None = None
        first = "Plan" if view.state.scratch else "Materials" if view.data.times else "Times"
        self.position = self._positions[first]

    def note_key(self, character: str | None, is_escape: bool, is_typing: bool) -> None:
        """Follows every key, so that no number is typed without its first digit."""
        digit = character is not None and character in "123456789"
        in_number = self.after_screen_key and character in ("0", ".", ",")
        self.after_screen_key = not is_typing and (digit or in_number)
        self.after_escape = is_escape

    def update(self) -> None:
        self.position.update(self._view)

    def show(self, screen: str | None = None, tab: str | None = None) -> None:
        """Goes to a screen and a tab. For None it stays, and builds the page again."""
        at = self._positions[screen] if screen else self.position
        number = [each.name for each in at.screen.tabs].index(tab) if tab else at.tab
        if at is not self.position or number != at.tab:
            self._jobs.make_way()
        self.position, at.tab = at, number
        at.update(self._view, force=True)
        at.grid.go_to_time(self._view.options.period)

    def step_screen(self, step: int) -> None:
        number = self.screens.index(self.position.screen) + step
        self.show(self.screens[number % len(self.screens)].name)

    def step_tab(self, step: int) -> None:
        at = self.position
        tabs = at.tabs(self._view)
        self.show(tab=at.screen.tabs[tabs[(tabs.index(at.tab) + step) % len(tabs)]].name)

    @property
    def spot(self) -> Spot:
        at, options = self.position, self._view.options
        cursor = at.in_list, at.record, at.grid.row, at.grid.column
        shown = options.mode, options.member, options.field, options.period
        return Spot(at.screen.name, at.tab_name, *cursor, *shown)

    def remember(self) -> None:
        self.trail.append(self.spot)

    def go_to(self, spot: Spot) -> None:
        options = self._view.options
        options.mode, options.member, options.field = spot.mode, spot.member, spot.field
        options.period = spot.period if spot.period in self._view.data.times else None
        self.show(spot.screen, spot.tab)
        at = self.position
        at.in_list = spot.in_list
        at.records.seek(lambda each: bool(each == spot.record))
        self.update()
        at.grid.go(spot.row, spot.column)

    def resume(self, spot: Spot) -> None:
        """Goes to where the plan was left last time, if the app still has such a tab anywhere."""
        screens = [each for each in self.screens if each.name == spot.screen] or self.screens
        homes = [each for each in screens if any(tab.name == spot.tab for tab in each.tabs)]
        if homes:
            spot = spot._replace(screen=homes[0].name)
            self.go_to(spot)
            self._resumed = spot, self.spot

    def finish_resuming(self) -> None:
        """Rows of results are there only once those are loaded. The user may have moved on."""
        if self._resumed and self._resumed[1] == self.spot:
            self.go_to(self._resumed[0])
        self._resumed = None

    def checkpoint(self) -> Callable[[], None]:
        """A function that takes back an Escape, and any change of screen after it."""
        at, grid = self.position, self.position.focus
        in_list, anchor, words = at.in_list, grid.anchor, grid.filter

        def restore() -> None:
            self.position, at.in_list = at, in_list
            if grid.filter != words:
                grid.narrow(words)
            grid.anchor = anchor
            self.update()

        return restore
