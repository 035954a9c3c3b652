"""The line above the footer: the cell under the cursor, in a planner's words."""

import math

from millplan import RESULT_TABLES, TABLES, Field, Place, format_number, format_value
from millplan_tui.outcomes import gains
from millplan_tui.pages.cells import DIGITS, change_of, is_result, limit_reached
from millplan_tui.state.page import Cell
from millplan_tui.state.view import View
from millplan_tui.vocabulary import cell_name, file_name_of, in_screen_words

_LIMITS = {
    "max": ", its maximum",
    "min": ", its minimum",
    "over": ", above its maximum",
    "under": ", below its minimum",
}
EXACT = 10
"""Significant digits of a figure in a hint. The grid may have room for as few as two."""


def hint(view: View, cell: Cell) -> str:
    if cell.place and not cell.hint:
        if is_result(cell.place):
            return _result_hint(view, cell, cell.place)
        return data_hint(view, cell.place)
    return cell.hint


def _when(place: Place, otherwise: str) -> str:
    return f" in {place.time}" if place.time else otherwise


def data_hint(view: View, place: Place) -> str:
    data = view.data
    when = _when(place, " in every period" if TABLES[place.table].timed else "")
    origin = data.cell(place).origin
    if origin == "absent":
        return f"There is no {TABLES[place.table].noun} {data.title(place)}{when}. Space adds it."
    if place.field is None:
        return f"{data.title(place)} is listed{when}. Space removes it."
    field, value = data.field(place), data.cell(place).value
    text, unit = cell_name(data, place), data.unit(place)
    if isinstance(value, float):
        is_plain = field.kind.name not in ("FLAG", "INTEREST")
        figure = format_number(value, 15) if is_plain else format_value(field, value)
        text += f": {figure} {unit if math.isfinite(value) else ''}".rstrip()
    elif unit:
        text += f", {unit}" if unit.startswith("per ") else f", in {unit}"
    source = {"inherited": ", inherited", "default": ", not filled in"}.get(origin, "")
    if data.case != "base" and origin != "default":
        source += f", from {data.source(place)}"
        if view.state.overridden(place):
            source += " (z reverts)"
    return f"{text}{source}. {_break_even(view, place) or _help(field)}"


def _help(field: Field) -> str:
    name, text = file_name_of(field), in_screen_words(field.help)
    return f"{text} In files: {name}." if name else text


def _break_even(view: View, place: Place) -> str:
    result = view.result
    if (
        not result
        or view.stale
        or result.measure != "profit"
        or result.gap is not None
        or not (pays := view.data.field(place).pays)
        or not place.time
    ):
        return ""
    worth = result.value(Place("materials", place.key, "marginal_value", place.time))
    if worth is None or view.data.cell(place).value is None:
        return ""
    if result.discounted:
        worth /= result.discount_factors[result.times.index(place.time)]
    return f"{pays} {format_number(worth, DIGITS)}."


def _result_hint(view: View, cell: Cell, place: Place) -> str:
    data, result = view.data, view.result
    field = RESULT_TABLES[place.table].by_name[place.field or ""]
    head = f"{data.title(place)}{_when(place, ' in all periods')}, {field.label}"
    if cell.number is None or result is None:
        return f"{head}. {_help(field)}"
    amount = f"{format_number(cell.number, EXACT)} {data.unit(place)}".rstrip()
    text = f"{head}: {amount}{'' if field.is_quantity else view.money.words(place.time)}"
    if view.stale:
        return f"STALE. {text}, before the data changed. {view.unless_solving('Press s to solve.')}"
    if not field.is_quantity or place.time is None:
        return f"{text}. {_help(field)}"
    if change := change_of(view, place, cell.number):
        text += f" (it was {format_number(cell.number - change, DIGITS)})"
    if data.commitment(place) is not None:
        return f"{text}, committed. Del releases it, and w says what it costs."
    text += _LIMITS.get(limit_reached(view, place, cell.number), "")
    worth = result.value(place._replace(field=field.worth)) if field.worth else None
    if not worth or not math.isfinite(worth):
        return f"{text}."
    size = format_number(abs(worth) * view.money.scale(place.time), DIGITS)
    size += view.money.words(place.time)
    effect = f"{gains(result)} at most" if worth > 0 else "costs at least"
    return f"{text}. One more {effect} {size}."
