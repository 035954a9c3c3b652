"""Where the user is on one screen."""

from dataclasses import replace

from millplan import Data
from millplan_tui.state.grid import Grid
from millplan_tui.state.outline import Key, Outline, Tab
from millplan_tui.state.page import notice
from millplan_tui.state.record_list import mixed_list, record_list
from millplan_tui.state.view import View


class Position:
    """A screen's open tab, and the cursors of its list and of each tab's grid."""

    def __init__(self, screen: Outline) -> None:
        self.screen = screen
        self.tab = 0
        self.in_list = True
        self.records = Grid()
        self._grids = [Grid() for _ in screen.tabs]
        self._listed: Data | None = None
        self._built_for: object = None

    @property
    def grid(self) -> Grid:
        return self._grids[self.tab]

    @property
    def tab_name(self) -> str:
        return self.screen.tabs[self.tab].name

    @property
    def focus(self) -> Grid:
        """The list or the grid, whichever has the cursor."""
        return self.records if self.on_list else self.grid

    @property
    def on_list(self) -> bool:
        return self.in_list and self.screen.records is not None

    @property
    def record(self) -> Key:
        return self.records.item or ()

    def tabs(self, view: View) -> list[int]:
        """The numbers of the tabs that are on show."""

        def is_shown(tab: Tab) -> bool:
            is_wanted = not tab.wanted or view.options.all_fields or tab.wanted(view, self.record)
            return is_wanted and tab.offered(view)

        tabs = enumerate(self.screen.tabs)
        return [number for number, tab in tabs if number == self.tab or is_shown(tab)]

    def update(self, view: View, force: bool = False) -> None:
        """Builds the pages again if what they show may have changed."""
        screen = self.screen
        if screen.records and self._listed is not view.data:
            self._listed = view.data
            if screen.more_records:
                self.records.show(mixed_list(view.data, screen.listed))
            else:
                self.records.show(record_list(view.data, screen.records))
        versions = view.state.version, view.tables.version, view.tables.awaits_solve
        wanted = (versions, replace(view.options), self.tab, self.record)
        if self._built_for == wanted and not force:
            return
        self._built_for = wanted
        try:
            if screen.records and not self.record:
                self.in_list = True
                self.grid.show(notice("" if self.records.filter else screen.empty))
            else:
                self.grid.show(screen.tabs[self.tab].page(view, self.record))
        except Exception:
            self.grid.show(notice("This page cannot be shown."))  # never the old numbers
            raise
