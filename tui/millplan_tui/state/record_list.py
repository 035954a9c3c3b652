"""The list of a table's records, as a page."""

from collections.abc import Sequence

from millplan import Data, Place
from millplan_tui.state.outline import Key
from millplan_tui.state.page import Cell, Column, Heading, Page

NARROWEST, WIDEST = 19, 28


def list_width(screen_width: int) -> int:
    return max(NARROWEST, min(WIDEST, screen_width // 6))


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
