"""The line above the footer: the cell under the cursor, in a planner's words."""

import math

from millplan import RESULT_TABLES, TABLES, Place, format_number
from millplan_tui.desk import Desk
from millplan_tui.outcomes import gains
from millplan_tui.screens.cells import DIGITS, change_of, is_result, limit_reached
from millplan_tui.screens.page import Cell


def hint(desk: Desk, cell: Cell) -> str:
    if cell.hint or cell.place is None:
        return cell.hint
    return (
        _result_hint(desk, cell, cell.place)
        if is_result(cell.place)
        else data_hint(desk, cell.place)
    )


def _when(place: Place, otherwise: str) -> str:
    return f" in {place.time}" if place.time else otherwise


def data_hint(desk: Desk, place: Place) -> str:
    data = desk.data
    when = _when(place, " in every period" if TABLES[place.table].timed else "")
    origin = data.cell(place).origin
    if origin == "absent":
        return f"There is no {TABLES[place.table].noun} {data.title(place)}{when}. Space adds it."
    if place.field is None:
        return f"{data.title(place)} is listed{when}. Space removes it."
    field, unit = data.field(place), data.unit(place)
    unit = ", ".join(
        filter(None, (field.name * (field.name != field.label.replace(" ", "_")), unit))
    )
    subject = f" of {data.title(place)}" if place.key else ""
    source = {"inherited": ", inherited", "default": ", not filled in"}.get(origin, "")
    if data.case != "base" and origin != "default":
        source += f", from {data.source(place)}" + " (z reverts)" * desk.overridden(place)
    head = f"{field.label.capitalize()}{subject}{when}{f' ({unit})' if unit else ''}{source}."
    return f"{head} {_break_even(desk, place) or field.help}"


def _break_even(desk: Desk, place: Place) -> str:
    result = desk.result
    if (
        not result
        or desk.stale
        or result.measure != "profit"
        or result.gap is not None
        or not (pays := desk.data.field(place).pays)
        or not place.time
    ):
        return ""
    worth = result.value(Place("materials", place.key, "marginal_value", place.time))
    if worth is None or desk.data.cell(place).value is None:
        return ""
    if result.discounted:
        worth /= result.discount_factors[result.times.index(place.time)]
    return f"{pays} {format_number(worth, DIGITS)}."


def _result_hint(desk: Desk, cell: Cell, place: Place) -> str:
    data, result = desk.data, desk.result
    field = RESULT_TABLES[place.table].by_name[place.field or ""]
    head = f"{data.title(place)}{_when(place, ' in all periods')}, {field.label}"
    if cell.number is None or result is None:
        return f"{head}. {field.help}"
    amount = f"{format_number(cell.number, 8)} {data.unit(place)}".rstrip()
    text = f"{head}: {amount}{'' if field.is_quantity else desk.money.words(place.time)}"
    if desk.stale:
        return f"STALE. {text}, before the data changed. Press s to solve."
    if not field.is_quantity or place.time is None:
        return f"{text}. {field.help}"
    if change := change_of(desk, place, cell.number):
        text += f" (it was {format_number(cell.number - change, DIGITS)})"
    worth = result.value(place._replace(field=field.worth)) if field.worth else None
    if not worth or not math.isfinite(worth):
        return f"{text}."
    size = format_number(abs(worth) * desk.money.scale(place.time), DIGITS)
    size += desk.money.words(place.time)
    limit = {"max": ", its maximum", "min": ", its minimum"}.get(
        limit_reached(desk, place, cell.number), ""
    )
    effect = f"{gains(result)} at most" if worth > 0 else "costs at least"
    return f"{text}{limit}. One more {effect} {size}."
