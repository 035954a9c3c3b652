"""How a screen describes itself: its name, its tabs, and the records that it lists."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from millplan import TABLES, Place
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
    "Rules": "6",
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
    title: Callable[[Key], str] | None = None  # where what it is called depends on the record


@dataclass(frozen=True, eq=False)
class Outline:
    name: str
    about: str  # for help and the palette, which finds it by these words
    tabs: Sequence[Tab]
    records: str | None = None  # the table that the list shows
    empty: str = ""  # what to say while that has no records
    more_records: str | None = None  # a second table in the list, whose items then name their table

    @property
    def listed(self) -> list[str]:
        """The tables whose records are in the list."""
        return [table for table in (self.records, self.more_records) if table]

    def item_for(self, table: str, key: Key) -> Key:
        """The item of the list that a row of the table belongs to."""
        first = TABLES[table].key_columns[0]
        owners = (each for each in self.listed if TABLES[each].key_columns[0] == first)
        owner = next(owners, self.listed[0])
        record = key[: len(TABLES[owner].key_columns)]
        return (owner, *record) if self.more_records else record

    def record_of(self, item: Key) -> Place:
        return Place(item[0], item[1:]) if self.more_records else Place(self.listed[0], item)

    @property
    def key(self) -> str:
        return SCREEN_KEYS[self.name]
