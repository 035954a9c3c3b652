"""One figure of a plan table, as text and as a cell."""

from millplan import Place, PlanColumn, PlanLine, PlanTable, format_number
from millplan_tui.pages.cells import ABSENT, commitment_mark, is_result
from millplan_tui.state.page import Cell
from millplan_tui.state.view import View
from millplan_tui.styles import FAINT
from millplan_tui.text import percent
from millplan_tui.vocabulary import in_screen_words

DIGITS, HINT_DIGITS = 4, 7


def unit_of(view: View, line: PlanLine, column: PlanColumn) -> str:
    currency = view.data.settings["currency"] or ""
    price = f"{currency}/{line.units}" if line.units else currency
    return {"quantity": line.units, "money": currency, "price": price}.get(column.kind, "")


def name_of(table: PlanTable, line: PlanLine) -> str:
    """A line's key, without the kind of record, which a heading gives."""
    parts = zip(table.key_columns, line.key, strict=True)
    return ", ".join(part for column, part in parts if column != "kind")


def figure_text(column: PlanColumn, value: float | str | None) -> str:
    if value is None or isinstance(value, str):
        return value or ABSENT
    if column.kind == "percent":
        return percent(value)
    return format_number(value, 2 if column.kind == "number" else DIGITS)


def figure_hint(
    view: View, table: PlanTable, line: PlanLine, column: PlanColumn, time: str | None
) -> str:
    """All of the line's figures, beginning with this column's, which is exact."""
    said = []
    for each in sorted(table.columns, key=lambda each: each != column):
        value = line.value(each.name, time)
        if isinstance(value, float):
            label = each.label
            if table.times and time is None and each.overall == "average":
                label = f"average {label}"
            unit = "%" if each.kind == "percent" else f" {unit_of(view, line, each)}".rstrip()
            digits = HINT_DIGITS if each == column and each.kind != "percent" else DIGITS
            said.append(f"{label} {format_number(value, digits)}{unit}")
        elif value:
            said.append(f"{each.label}: {value}")
    when = f" in {time}" if time else " in all periods" if table.times else ""
    figures = f": {', '.join(said)}" if said else ""
    return f"{name_of(table, line)}{when}{figures}. {in_screen_words(column.help)}"


def figure_cell(
    view: View, table: PlanTable, line: PlanLine, column: PlanColumn, time: str | None = None
) -> Cell:
    value, place = line.value(column.name, time), line.place(column.name, time)
    number = value if isinstance(value, float) else None
    return Cell(
        figure_text(column, value),
        "" if value else FAINT,
        number,
        commitment_mark(view, place) if place and place.field == column.name else "",
        place=place,
        link=_destination(line, column, place, time),
        hint=figure_hint(view, table, line, column, time),
    )


def _destination(
    line: PlanLine, column: PlanColumn, place: Place | None, time: str | None
) -> Place | None:
    """The line's record, and within it the figure's own cell. Words lead to what they name."""
    record = line.record
    if record and record.field:
        return record._replace(time=time) if time and is_result(record) else record
    if place and (column.kind == "text" or (record and place.key == record.key)):
        return place
    return record
