"""One value of the data, or of the plan, as a cell."""

import math
from weakref import WeakKeyDictionary

from millplan import RESULT_TABLES, TABLES, Data, Place, format_number, format_value
from millplan_tui.bounds import maximum_of, minimum_of
from millplan_tui.state.page import Cell
from millplan_tui.state.view import View

ABSENT = "·"
DIGITS = 5
LIMIT_MARKS = {"max": "*", "min": "_", "over": "!", "under": "!"}
_RECORDS = {
    "material": "materials",
    "from": "materials",
    "to": "materials",
    "facility": "facilities",
    "storage": "storage_areas",
    "rule": "rules",
    "project": "projects",
}
_data_cells: WeakKeyDictionary[Data, dict[Place, Cell]] = WeakKeyDictionary()


def is_result(place: Place) -> bool:
    return place.table in RESULT_TABLES and place.field in RESULT_TABLES[place.table].by_name


def is_quantity(result: Place) -> bool:
    """If not, it is a marginal value."""
    return RESULT_TABLES[result.table].by_name[result.field or ""].is_quantity


def source_table(place: Place) -> str:
    return RESULT_TABLES[place.table].source.name if is_result(place) else place.table


def record_named(table: str, key: tuple[str, ...], part: int) -> Place | None:
    """The record that one of a row's keys stands for."""
    column = TABLES[table].key_columns[part]
    if TABLES[table].pairs and part:
        return Place("activities", (key[0], key[part]))
    if column == "activity":
        return Place("activities", key[part - 1 : part + 1])
    return Place(_RECORDS[column], (key[part],)) if column in _RECORDS else None


def name_cell(table: str, key: tuple[str, ...], part: int) -> Cell:
    link = record_named(table, key, part)
    return Cell(key[part], link=link, hint=f"{key[part]}. Press j to jump to it." if link else "")


def any_cell(view: View, place: Place) -> Cell:
    return result_cell(view, place) if is_result(place) else data_cell(view, place)


def data_cell(view: View, place: Place) -> Cell:
    """It depends on the data alone, which never changes, so it is made once."""
    known = _data_cells.setdefault(view.data, {})
    if place not in known:
        known[place] = _new_data_cell(view, place)
    return known[place]


def _new_data_cell(view: View, place: Place) -> Cell:
    value, origin = view.data.cell(place)
    style = "bold" if origin == "typed" else "dim"
    mark = "#" if view.state.overridden(place) else ""
    if origin == "absent":
        return Cell(ABSENT, style, place=place, editable=True)
    if place.field is None:
        text = "yes"
    elif value is None or value in (math.inf, -math.inf):
        text = "-" if value is None else str(value)
    else:
        text = format_value(view.data.field(place), value)
    return Cell(
        text, style, value if isinstance(value, float) else None, mark, place, editable=True
    )


def result_style(view: View) -> str:
    return "dim italic strike" if view.stale else "green"


def number_cell(view: View, value: float | None, hint: str = "", link: Place | None = None) -> Cell:
    """A figure that is worked out from the plan."""
    if value is None:
        return Cell(ABSENT, "dim", hint=hint, link=link)
    return Cell(format_number(value, DIGITS), result_style(view), value, hint=hint, link=link)


def result_cell(view: View, place: Place) -> Cell:
    """With no period: the total of a quantity that can be added up over time."""
    if view.result is None:
        return Cell(ABSENT, "dim", place=place)
    field = RESULT_TABLES[place.table].by_name[place.field or ""]
    if place.time is None:
        if not field.adds_up:
            return Cell(place=place)
        values = (view.result.value(place._replace(time=time)) for time in view.data.times)
        return number_cell(view, sum(value or 0.0 for value in values))._replace(place=place)
    value = view.result.value(place)
    if value is None:
        return Cell(ABSENT, "dim", place=place)
    scale = 1.0 if field.is_quantity else view.money.scale(place.time)
    cell = number_cell(view, value * scale)._replace(place=place)
    if not view.stale:
        mark = LIMIT_MARKS.get(limit_reached(view, place, value), "")
        mark = commitment_mark(view, place) or mark
        cell = cell._replace(mark=mark, change=change_of(view, place, value) * scale)
    return cell._replace(text=f"{100 * value:.1f}%") if field.name == "share" else cell


def commitment_mark(view: View, place: Place | None) -> str:
    is_committed = (
        place and place.time and is_result(place) and view.data.commitment(place) is not None
    )
    return "=" if is_committed else ""


def limit_reached(view: View, place: Place, value: float) -> str:
    """Zero is at no limit worth a mark."""
    assert view.result is not None
    if (place.table, place.field) == ("rules", "value"):
        return _rule_limit_reached(view, place, value)
    most, least = maximum_of(view.data, view.result, place), minimum_of(view.data, place)
    for word, limit in (("max", most), ("min", least)):
        if limit is not None and value > 0:
            if math.isclose(value, limit, rel_tol=1e-7):
                return word
            if word == "max" and value > limit:
                return "over"  # extra capacity is bought
    return ""


def _rule_limit_reached(view: View, place: Place, value: float) -> str:
    """A rule's limit is often 0. Only a miss that the plan pays for is one, and no rounding."""
    for miss, word, sign in (("over", "max", 1), ("under", "min", -1)):
        limit = view.data.cell(Place("rule_times", place.key, word, place.time)).value
        assert isinstance(limit, float) and view.result
        if math.isclose(value, limit, rel_tol=1e-7, abs_tol=1e-7):
            return word
        if sign * (value - limit) > 0:
            return miss if view.result.value(place._replace(field=miss)) else word
    return ""


def change_of(view: View, place: Place, value: float) -> float:
    before = view.state.previous.value(place) if view.state.previous else None
    same = before is None or math.isclose(value, before, rel_tol=1e-6, abs_tol=1e-7)
    return 0.0 if same or before is None else value - before
