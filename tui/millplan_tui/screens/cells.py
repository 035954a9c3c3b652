"""One value of the data, or of the plan, as a cell."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

from millplan import RESULT_TABLES, TABLES, Place, format_number, format_value
from millplan_tui.screens.page import Cell
from millplan_tui.text import squeezed

if TYPE_CHECKING:
    from millplan_tui.desk import Desk

ABSENT = "·"
DIGITS = 5
ROOMY = 120  # columns
_RECORDS = {
    "material": "materials",
    "from": "materials",
    "to": "materials",
    "facility": "facilities",
    "storage": "storage_areas",
}


def is_result(place: Place) -> bool:
    return place.table in RESULT_TABLES and place.field in RESULT_TABLES[place.table].by_name


def source_table(place: Place) -> str:
    return RESULT_TABLES[place.table].source.name if is_result(place) else place.table


def record_named(table: str, key: tuple[str, ...], part: int) -> Place | None:
    """The record that one of a row's keys stands for."""
    column = TABLES[table].key_columns[part]
    if column == "activity":
        return Place("activities", key[:2])
    return Place(_RECORDS[column], (key[part],)) if column in _RECORDS else None


def name_cell(table: str, key: tuple[str, ...], part: int) -> Cell:
    link = record_named(table, key, part)
    return Cell(key[part], link=link, hint=f"{key[part]}. Press j to jump to it." if link else "")


def any_cell(desk: Desk, place: Place) -> Cell:
    return result_cell(desk, place) if is_result(place) else data_cell(desk, place)


def data_cell(desk: Desk, place: Place) -> Cell:
    value, origin = desk.data.cell(place)
    style = "bold" if origin == "typed" else "dim"
    mark = "#" if desk.overridden(place) else ""
    if origin == "absent":
        return Cell(ABSENT, style, place=place, editable=True)
    if place.field is None:
        text = "yes"
    elif value is None or value == math.inf:
        text = "-" if value is None else "inf"
    else:
        text = format_value(desk.data.field(place), value)
    return Cell(
        text, style, value if isinstance(value, float) else None, mark, place, editable=True
    )


def result_style(desk: Desk) -> str:
    return "dim italic strike" if desk.stale else "green"


def number_cell(desk: Desk, value: float | None, hint: str = "", link: Place | None = None) -> Cell:
    """A figure that is worked out from the plan."""
    if value is None:
        return Cell(ABSENT, "dim", hint=hint, link=link)
    return Cell(format_number(value, DIGITS), result_style(desk), value, hint=hint, link=link)


def result_cell(desk: Desk, place: Place) -> Cell:
    """With no period: the total of a quantity that can be added up over time."""
    if desk.result is None:
        return Cell(ABSENT, "dim", place=place)
    field = RESULT_TABLES[place.table].by_name[place.field or ""]
    if place.time is None:
        if not field.adds_up:
            return Cell(place=place)
        values = (desk.result.value(place._replace(time=time)) for time in desk.data.times)
        return number_cell(desk, sum(value or 0.0 for value in values))._replace(place=place)
    value = desk.result.value(place)
    if value is None:
        return Cell(ABSENT, "dim", place=place)
    scale = 1.0 if field.is_quantity else desk.money.scale(place.time)
    mark = ""
    if not desk.stale:
        limit, change = limit_reached(desk, place, value), change_of(desk, place, value) * scale
        mark = f" {limit}".rstrip() + change_mark(change, desk.width >= ROOMY)
    cell = number_cell(desk, value * scale)._replace(place=place, mark=mark)
    return cell._replace(text=f"{100 * value:.1f}%") if field.name == "share" else cell


def limit_reached(desk: Desk, place: Place, value: float) -> str:
    """Zero is at no limit worth a mark."""
    table = RESULT_TABLES[place.table]
    field = table.by_name[place.field or ""]
    for word, name in (("max", field.high), ("min", field.low)):
        limit = (
            desk.data.cell(Place(table.source.name, place.key, name, place.time)).value
            if name
            else None
        )
        if isinstance(limit, float) and value > 0:
            if math.isclose(value, limit, rel_tol=1e-7):
                return word
            if word == "max" and value > limit:
                return "over"  # extra capacity is bought
    return ""


def change_of(desk: Desk, place: Place, value: float) -> float:
    before = desk.previous.value(place) if desk.previous else None
    same = before is None or math.isclose(value, before, rel_tol=1e-6, abs_tol=1e-7)
    return 0.0 if same or before is None else value - before


def change_mark(change: float, roomy: bool) -> str:
    """By how much where there is room. Elsewhere which way, and the hint says by how much."""
    if not change or not roomy:
        return "↑" * (change > 0) + "↓" * (change < 0)
    size = float(f"{abs(change):.3g}")
    return f" {'+' if change > 0 else '-'}{squeezed(size, 5)}"
