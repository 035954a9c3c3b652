"""The list of a table's records, as a page."""

from collections.abc import Sequence

from millplan import Data, Place
from millplan_tui.state.outline import Key
from millplan_tui.state.page import Cell, Column, Heading, Page

NARROWEST, WIDEST = 19, 28


def list_width(screen_width: int) -> int:
    return max(NARROWEST, min(WIDEST, screen_width // 6))


def mixed_list(data: Data, tables: Sequence[str]) -> Page:
    """The records of several tables. An item is a table's name, and then the record's key."""

    def cell(item: Key, _: int) -> Cell:
        return Cell(item[-1], hint=f"{item[-1]}. Press → for its numbers.")

    items: list[Key | Heading] = []
    for table in tables:
        keys = data.keys(table)
        items += [Heading(table)] if keys and table != tables[0] else []
        items += [(table, *key) for key in keys]
    return Page(
        [Column("", names=True)],
        items,
        cell,
        record=lambda item: Place(item[0], item[1:]),
        adds=Place(tables[0]),
        empty="None yet.",
        words=lambda item: item[-1],
    )


def record_list(data: Data, table: str) -> Page:
    """Activities stand under the names of their facilities."""

    def cell(key: Key, _: int) -> Cell:
        return Cell(key[-1], hint=f"{data.title(Place(table, key))}. Press → for its numbers.")

    items: Sequence[Key | Heading] = data.keys(table)
    if table == "activities":
        owned: dict[Key, list[Key]] = {key: [] for key in data.keys("facilities")}
        for key in data.keys(table):
            owned[key[:1]].append(key)
        grouped: list[Key | Heading] = []
        for owner, keys in owned.items():
            grouped += [Heading(owner[0]), *keys] if keys else []
        items = grouped
    return Page(
        [Column("", names=True)],
        items,
        cell,
        record=lambda key: Place(table, key),
        adds=Place(table),
        empty="None yet.",
        words=" ".join,
    )
