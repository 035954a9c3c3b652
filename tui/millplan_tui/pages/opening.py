"""The stock count: what every material starts with, in one grid."""

from millplan import TABLES, Place
from millplan_tui.pages.cells import data_cell, name_cell
from millplan_tui.state.outline import Key
from millplan_tui.state.page import Cell, Column, Page
from millplan_tui.state.view import View

OPENING_TAB = "Opening stock"
OPENINGS = [
    Place("materials", (), field.name)
    for field in TABLES["materials"].fields
    if field.role and field.role.name == "OPENING"
]


def opening_page(view: View, _: Key) -> Page:
    places = list(filter(view.shows_field, OPENINGS))

    def cell(key: Key, column: int) -> Cell:
        if column == 0:
            return name_cell("materials", key, 0)
        if column == 1:
            return Cell(view.data.unit(places[0]._replace(key=key)), "dim")
        place = places[column - 2]._replace(key=key)
        return data_cell(view, place)._replace(link=place)

    names = [Column("material", names=True, widest=30), Column("", names=True)]
    return Page(
        [*names, *(Column(view.data.field(place).label) for place in places)],
        view.data.keys("materials"),
        cell,
        frozen=len(names),
        first=len(names),
        record=lambda key: Place("materials", key),
        adds=Place("materials"),
        empty="There are no materials yet. Press a to add one.",
        note="type a count, then ↓ for the next",
        words=" ".join,
    )
