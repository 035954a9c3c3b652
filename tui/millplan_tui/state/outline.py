"""How a screen describes itself: its name, its tabs, and the records that it lists."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from millplan_tui.state.page import Page
from millplan_tui.state.view import View

Key = tuple[str, ...]
"""A record's names."""
SCREEN_KEYS = {
    "Times": "1",
    "Materials": "2",
    "Facilities": "3",
    "Activities": "4",
    "Storage": "5",
    "Plan": "7",
    "Views": "8",
    "Cases": "9",
}
"""The digit that goes to each screen. Users know these by heart, so a new screen moves none."""


class Tab(NamedTuple):
    name: str
    page: Callable[[View, Key], Page]  # is given the record that is chosen in the list, or ()
    tables: Sequence[str] = ()  # whose cells a jump finds here
    wanted: Callable[[View, Key], bool] | None = None  # a tab that few plants need stays hidden
    offered: Callable[[View], bool] = lambda _: True  # if not, only a jump leads to it


@dataclass(frozen=True, eq=False)
class Outline:
    name: str
    tabs: Sequence[Tab]
    records: str | None = None  # the table that the list shows
    empty: str = ""  # what to say while that has no records

    @property
    def key(self) -> str:
        return SCREEN_KEYS[self.name]
