"""A facility's changeovers as from-to matrices: their times, their costs, and which are allowed."""

from collections.abc import Sequence
from itertools import zip_longest
from typing import NamedTuple

from millplan import TABLES, Place, PlanError, read_numbers
from millplan_tui.pages.cells import data_cell, result_cell
from millplan_tui.pages.periods import plan_heading
from millplan_tui.state.outline import SCREEN_KEYS, Key
from millplan_tui.state.page import Cell, Column, Heading, Page, notice
from millplan_tui.state.view import View
from millplan_tui.text import plural

TABLE = TABLES["changeovers"]
FIELDS = ("capacity", "cost", "allowed")
NARROWEST, ROOM_FOR_NAMES = 7, 40  # the list of facilities, and the first column
SAME = "\\"
FORBIDS = ("x", "no")


class MatrixRow(NamedTuple):
    """The changes from one activity, in the matrix of one field and period."""

    field: str
    time: str | None
    left: str


def has_changeovers(view: View, key: Key) -> bool:
    return bool(key and view.data.uses(TABLE.name) and view.data.keys(TABLE.name, facility=key[0]))


def changeovers_page(view: View, key: Key) -> Page:
    """A period has matrices of its own where something is typed for it alone."""
    (facility,), data = key, view.data
    names = [name for _, name in data.keys("activities", facility=facility)]
    if len(names) < 2:
        return notice(
            f"A changeover is from one activity to another, so {facility} needs two. Press "
            f"{SCREEN_KEYS['Activities']}, then a, to add one."
        )
    in_use = has_changeovers(view, key)
    shows_plan = in_use and view.options.shows_results
    items: list[MatrixRow | Heading] = []
    for field, time in (
        _matrices(view, facility) if view.options.shows_data or not shows_plan else ()
    ):
        place = Place(TABLE.name, (facility, *names[:2]), field)
        title = ", ".join(filter(None, (data.field(place).label, data.unit(place))))
        items.append(Heading(f"{title} in {time}" if time else title))
        items += [MatrixRow(field, time, name) for name in names]
    if shows_plan:
        heading = plan_heading(view)
        has_plan = view.state.has_plan
        items.append(
            Heading(f"{heading.text}: changes made", heading.style) if has_plan else heading
        )
        items += [MatrixRow("made", None, name) for name in names if has_plan]

    def cell(row: MatrixRow, column: int) -> Cell:
        if not column:
            return Cell(row.left)
        if names[column - 1] == row.left:
            return Cell(SAME, "dim", hint=f"Going on with {row.left} is free.")
        place = Place(TABLE.name, (facility, row.left, names[column - 1]), row.field, row.time)
        shown = data_cell(view, place) if row.field in FIELDS else result_cell(view, place)
        if not in_use:
            hint = f"From {row.left} to {place.key[2]}. Type a value, or paste a whole matrix."
            return shown._replace(hint=hint)
        if row.field in FIELDS[:2] and not data.cell(place._replace(field="allowed")).value:
            hint = f'{row.left} to {place.key[2]} is not allowed. Change that under "allowed".'
            return shown._replace(text="x", number=None, hint=hint)
        return shown._replace(link=Place("activities", (facility, place.key[2])))

    widest = max(NARROWEST, (view.options.width - ROOM_FOR_NAMES) // len(names) - 2)
    return Page(
        [Column("from \\ to", names=True, widest=16), *(Column(e, widest=widest) for e in names)],
        items,
        cell,
        first=1,
        note="x is not allowed",
        has_results=shows_plan,
        pasted=lambda block, row, column: _pasted(facility, names, block, row, column - 1),
        meant=_with_marks_read,
        locate=lambda place: _located(items, names, place),
    )


def _matrices(view: View, facility: str) -> list[tuple[str, str | None]]:
    rows = [e for e in view.data.rows(TABLE.name) if e["facility"] == facility and e["time"]]
    typed = {(field, row["time"]) for row in rows for field in FIELDS if row[field] is not None}
    every = ((field, time) for time in (None, *view.data.times) for field in FIELDS)
    return [each for each in every if each[1] is None or each in typed]


def _located(items: Sequence[object], names: list[str], place: Place) -> tuple[int, int] | None:
    if len(place.key) < 3:
        return None
    rows = (MatrixRow(place.field or FIELDS[0], time, place.key[1]) for time in (place.time, None))
    row = next((each for each in rows if each in items), None)
    return None if row is None else (items.index(row), names.index(place.key[2]) + 1)


def _pasted(
    facility: str, names: list[str], block: list[list[str]], at: object, column: int
) -> dict[Place, object]:
    """By its names if the block has them above and beside it, and else from the cursor on."""
    if not isinstance(at, MatrixRow) or at.field not in FIELDS:
        raise PlanError("Move to the times, the costs or what is allowed, and paste there.")
    known = {name.casefold(): name for name in names}
    (corner, *across), *body = _without_margins(block)
    down = [row[0] for row in body]
    has_names = all(any(e.strip().casefold() in known for e in own) for own in (across, down))
    if has_names and isinstance(read_numbers([corner])[0], str) and corner.strip() != SAME:
        if unknown := [each for each in (*across, *down) if each.strip().casefold() not in known]:
            raise PlanError(f'{facility} has no activity "{unknown[0]}". Correct it, or add it.')
        across, down = ([known[e.strip().casefold()] for e in own] for own in (across, down))
        block = [row[1:] for row in body]
    else:
        across, down = names[column:], names[names.index(at.left) :]
    if len(block) > len(down) or max(map(len, block)) > len(across):
        raise PlanError(
            f"{plural(len(block), 'row')} by {plural(max(map(len, block)), 'column')} do not fit "
            "from here. Start further up or left, or copy the activities' names too."
        )
    texts = {
        Place(TABLE.name, (facility, left, begun), at.field, at.time): text
        for left, row in zip(down, block, strict=False)
        for begun, text in zip(across, row, strict=False)
        if left != begun
    }
    return dict(zip(texts, read_numbers([*texts.values()]), strict=True))


def _with_marks_read(values: dict[Place, object]) -> dict[Place, object]:
    """An x in any of the matrices forbids the change."""
    marked = {each for each, value in values.items() if str(value).strip().casefold() in FORBIDS}
    kept = {place: value for place, value in values.items() if place not in marked}
    return kept | {place._replace(field="allowed"): "no" for place in marked}


def _without_margins(block: list[list[str]]) -> list[list[str]]:
    """Without the rows and columns that are wholly blank."""
    columns = [each for each in zip_longest(*block, fillvalue="") if "".join(each).strip()]
    return [list(row) for row in zip(*columns, strict=True) if "".join(row).strip()] or [[""]]
