"""An activity's whole recipe on one page: its rate and cost, what it uses and what it makes."""

from functools import partial

from millplan import Place
from millplan_tui.pages.periods import (
    Derived,
    Item,
    Placeholder,
    data_rows,
    period_page,
    result_rows,
)
from millplan_tui.state.outline import Key
from millplan_tui.state.page import Heading, Page
from millplan_tui.state.view import View

_SIDES = {"activity_inputs": ("uses", "used"), "activity_outputs": ("makes", "made")}


def recipe_page(view: View, key: Key) -> Page:
    data = view.data
    rows: list[Item] = [
        place
        for place in data_rows(view, "activities", key)
        if (role := data.field(place).role) is None or role.name not in ("LOWER", "UPPER")
    ]
    results: list[Item] = [*result_rows(view, "activities", key, margins=False)]
    for table, (verb, done) in _SIDES.items():
        lines = data.keys(table, facility=key[0], activity=key[1])
        rows.append(Heading(verb))
        rows += [place for line in lines for place in data_rows(view, table, line)]
        if not lines:
            hint = f"{key[1]} {verb} nothing yet. Press a to add a material."
            rows.append(Placeholder(Place(table, key), "nothing yet", hint))
        results += [_flow(view, table, line, done) for line in lines]

    def adds_at(item: Item | None) -> list[Place]:
        if isinstance(item, Placeholder):
            return [item.adds]
        if isinstance(item, Place) and item.table in _SIDES:
            return [Place(item.table, key)]
        return [Place(table, key) for table in _SIDES]

    def record(item: Item) -> Place | None:
        return Place(item.table, item.key) if isinstance(item, Place) else None

    page = period_page(view, rows, results, partial(_name, key))
    page.adds_at, page.record = adds_at, record
    return page


def _name(activity: Key, place: Place) -> tuple[str, int]:
    return ("", 1) if place.key == activity else (place.key[2], 2)


def _flow(view: View, table: str, line: Key, done: str) -> Derived:
    """How much of one material the plan has the activity use or make."""
    activity, material, result = line[:2], line[2], view.result

    def quantity(time: str) -> float | None:
        if result is None:
            return None
        blends = view.data.cell(Place("activities", activity, "blend", time)).value
        if table == "activity_inputs" and blends:
            return result.value(Place("blend_inputs", line, "quantity", time))
        level = result.value(Place("activities", activity, "level", time))
        amount = view.data.cell(Place(table, line, "amount", time)).value
        return level * amount if isinstance(level, float) and isinstance(amount, float) else None

    delayed = table == "activity_outputs" and view.data.uses("activities", "lead_time")
    when = ", in the period in which it starts" if delayed else ""
    hint = f"{material} {done} by {activity[1]}{when}."
    return Derived(material, done, quantity, hint, Place("materials", (material,)))
