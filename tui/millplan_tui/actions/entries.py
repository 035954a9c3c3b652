"""What is typed into cells: a value, or a change such as +5%."""

import math
import re
from collections.abc import Sequence

from millplan import TABLES, Data, Place, PlanError, Problem, format_value, read_numbers

_CHANGE = re.compile(r"(?P<sign>[-+])\s*(?P<percent>[^%=]+)%|(?P<how>[-+]=|[*/]=?)\s*(?P<by>.+)")
MOST_NAMED = 4


def is_switch(data: Data, place: Place) -> bool:
    return place.field is None or data.field(place).kind.name == "FLAG"


def as_typed(data: Data, place: Place) -> str:
    value = data.cell(place).value
    if value is None or place.field is None:
        return ""
    if isinstance(value, str) or data.field(place).kind.name in ("FLAG", "INTEREST"):
        return format_value(data.field(place), value)
    return repr(value).removesuffix(".0")


def own_periods(data: Data, place: Place) -> list[Place]:
    """For an every-period cell, the periods that do not follow it."""
    if place.time is not None or not TABLES[place.table].timed:
        return []
    cells = (place._replace(time=time) for time in data.times)
    return [each for each in cells if data.cell(each).origin == "typed"]


def _refusal(places: Sequence[Place], text: str) -> PlanError:
    return PlanError([Problem(text, place=places[0] if len(places) == 1 else None)])


def numbers_to_change(data: Data, places: Sequence[Place]) -> dict[Place, float]:
    """A change to `every` moves each period once, whether it inherits or has its own value."""
    chosen, numbers = set(places), {}
    for place in (*places, *(own for each in places for own in own_periods(data, each))):
        value, origin = data.cell(place)
        follows = (
            origin != "typed" and place.time is not None and place._replace(time=None) in chosen
        )
        if (
            isinstance(value, float)
            and math.isfinite(value)
            and not follows
            and not is_switch(data, place)
        ):
            numbers[place] = value
    if not numbers:
        raise _refusal(places, "There is no number here to change. Type a value first.")
    return numbers


def entered(data: Data, places: Sequence[Place], text: str) -> dict[Place, object]:
    text, places = text.strip(), [place for place in places if place.field]
    change = _CHANGE.fullmatch(text)
    if any(data.field(place).is_text for place in places) or not (change or text.startswith("+")):
        return dict.fromkeys(places, text)
    (number,) = read_numbers([change["percent"] or change["by"]]) if change else [text]
    how = (change["sign"] or change["how"])[0] if change else ""
    if not change or isinstance(number, str) or (how == "/" and number == 0):
        cure = "Type one such as +5%, -5%, *1.1, +=10 or -=10."
        raise _refusal(places, f'"{text}" is no change that can be made. {cure}')
    step = -number if how == "-" else number
    if change["sign"]:
        factor, step = 1 + step / 100, 0.0
    else:
        factor, step = (number if how == "*" else 1 / number, 0.0) if how in "*/" else (1.0, step)
    return {
        place: float(f"{value * factor + step:.14g}")
        for place, value in numbers_to_change(data, places).items()
    }


def what_may_surprise(data: Data, place: Place, text: str) -> str:
    """Said after a value has been typed into one cell."""
    if _CHANGE.fullmatch(text.strip()) or not text.strip():
        return ""
    value = data.cell(place).value
    is_below_zero = isinstance(value, float) and -math.inf < value < 0
    if is_below_zero and data.field(place).kind.name != "SIGNED":  # a weight often is
        return f" That is below zero; to lower a number, type -={text.strip()[1:]}."
    others = [each.time or "" for each in own_periods(data, place)]
    named = ", ".join(others) if len(others) <= MOST_NAMED else f"{len(others)} periods"
    return f" Not in {named}, where values are typed; R clears those." if others else ""
