"""Editing cells as in a spreadsheet."""

import csv
import io
from functools import partial

from millplan import TABLES, Edit, Place, PlanError, read_numbers
from millplan_tui.actions import cases, navigation, objectives, questions
from millplan_tui.actions.entries import as_typed, entered, is_switch, what_may_surprise
from millplan_tui.actions.saving import put, save
from millplan_tui.actions.session import Session
from millplan_tui.actions.solving import SAVED
from millplan_tui.dialogs.picker import Choice, Picker
from millplan_tui.pages.hints import data_hint
from millplan_tui.state import intents
from millplan_tui.state.page import Cell
from millplan_tui.styles import WARNING
from millplan_tui.text import plural
from millplan_tui.vocabulary import cell_name, in_screen_words
from millplan_tui.widgets.cell_editor import CellEntry

_NEXT = {"tab": (0, 1), "shift+tab": (0, -1), "up": (-1, 0), "down": (1, 0)}


def can_edit(session: Session) -> bool:
    return session.grid.cell.editable


def can_type(session: Session) -> bool:
    place = session.grid.cell.place
    return can_edit(session) and place is not None and not is_switch(session.data, place)


def takes_number(session: Session) -> bool:
    place = session.grid.cell.place
    return can_type(session) and place is not None and not session.data.field(place).is_text


def digits_type(session: Session) -> bool:
    """If not, they go to the screens."""
    nav = session.nav
    return not (nav.after_escape or nav.after_screen_key) and takes_number(session)


def begin_number(session: Session, first: str) -> None:
    """Opens the cell with a character that is no screen's key."""
    if session.nav.after_screen_key and first in "0.":
        raise PlanError("The digit before that went to a screen. To type here, press Enter first.")
    begin(session, None if first == "=" else first)


def _selected(session: Session) -> list[Place]:
    places = session.grid.selected_places()
    if not places:
        raise PlanError(_not_editable(session))
    return places


def _not_editable(session: Session) -> str:
    data, place, shows_data = session.data, session.grid.cell.place, session.options.shows_data
    if place and place.field:
        cure = "Change a price or a limit" if shows_data else "Press m for Update mode"
        subject = f'The "{data.field(place).label}" of {data.title(place)}'
        return f"{subject} is a result, so it cannot be edited. {cure}, or press w to see why."
    cure = "To rename a record, press r." if shows_data else "Press m for Update mode."
    return f"This cell is not data, so it cannot be edited. {cure}"


def enter(session: Session) -> None:
    """Whatever the cell is for."""
    cell = session.grid.cell
    if session.position.on_list:
        navigation.move(session, columns=1)
    elif cell.action:
        _carry_out(session, cell.action)
    elif cell.place == objectives.OBJECTIVE:
        objectives.choose(session)
    elif cell.editable and cell.place and _choices_of(session, cell.place):
        _choose_word(session, cell.place)
    elif cell.editable and cell.place and is_switch(session.data, cell.place):
        toggle(session)
    elif cell.editable or not cell.link:
        begin(session)
    else:
        navigation.jump(session)


def _choices_of(session: Session, place: Place) -> tuple[str, ...]:
    if place.field and session.data.field(place).is_reference:
        return tuple(name for _, name in session.data.keys("activities", facility=place.key[0]))
    return session.data.field(place).choices if place.field else ()


def _choose_word(session: Session, place: Place) -> None:
    data, words = session.data, _choices_of(session, place)
    choices = [Choice(word, partial(put, session, {place: word}, data)) for word in words]
    current = words.index(str(data.cell(place).value or words[0]))
    note = in_screen_words(data.field(place).help)
    session.ui.ask(Picker(cell_name(data, place), choices, note=note, suggested=current))


def _carry_out(session: Session, intent: intents.Intent) -> None:
    match intent:
        case intents.SwitchCase(name):
            cases.switch(session, name)
        case intents.ApplyRepair(repair):
            questions.apply_repair(session, repair)
        case intents.ListCoefficients(side, number):
            navigation.list_coefficients(session, side, number)
        case intents.OpenTab():
            navigation.open_tab(session, *intent)
        case intents.ShowText(title, text):
            session.ui.read(title, text)
        case intents.SearchOn(job):
            questions.search_on(session, job)


def begin(session: Session, typed: str | None = None) -> None:
    """Opens the cell with its text selected, so that typing goes over it."""
    places, cell, seen = _selected(session), session.grid.cell, session.data
    place = cell.place if cell.editable and cell.place else places[0]
    shown, page = as_typed(seen, place), session.grid.page

    def submit(text: str | None, key: str) -> None:
        if text is None and len(places) > 1:  # the value under the cursor, for all of them
            text = shown
        if text is not None:
            if not put(session, page.meant(entered(seen, places, text)), seen):
                return
            message = session.ui.status.message
            surprise = what_may_surprise(session.data, place, text) if len(places) == 1 else ""
            if message and surprise:
                session.say(message[0].removesuffix(SAVED) + surprise, WARNING)
        session.grid.anchor = None
        if key in _NEXT:
            was = session.grid.row, session.grid.column
            navigation.move(session, *_NEXT[key])
            if can_type(session) and was != (session.grid.row, session.grid.column):
                begin(session)

    note = (
        f"For {len(places):,} cells: a value, or a change such as +5%."
        if len(places) > 1
        else data_hint(session, place)
    )
    session.ui.edit_cell(CellEntry(typed or shown, typed is None, note, submit))


def clear(session: Session) -> None:
    put(session, dict.fromkeys(place for place in _selected(session) if place.field))
    session.grid.anchor = None


def toggle(session: Session) -> None:
    """Flips a yes or no; on any other cell of a link, whether it exists in that period."""
    places, data = _selected(session), session.data
    first = places[0]
    value, origin = data.cell(first)
    table = TABLES[first.table]
    if first.field and is_switch(data, first) and origin != "absent":
        put(
            session,
            dict.fromkeys((each for each in places if each.field == first.field), not value),
        )
        return
    if table.shape.name != "LINKS" or (first.time is None and origin != "absent"):
        raise PlanError(
            "Space flips a yes or no, or whether a link exists in one period. To delete, press d."
        )

    def change(edit: Edit) -> None:
        for row in dict.fromkeys(each._replace(field=None) for each in places):
            if origin == "absent":
                edit.set(
                    table.name, time=row.time, **dict(zip(table.key_columns, row.key, strict=True))
                )
            elif row.time and data.cell(row).origin != "absent":
                edit.delete(row)

    save(session, change)


def select(session: Session) -> None:
    grid = session.grid
    grid.anchor, grid.sticky = None if grid.anchor else (grid.row, grid.column), True
    if grid.anchor:
        session.say(
            "Move to select. Then Enter sets or changes all, Del clears, y copies and R fills."
        )


def fill_right(session: Session) -> None:
    """To the end of the selection or row. From `every`, the periods go back to inheriting."""
    grid = session.grid
    rows, columns = grid.selected()
    if len(columns) == 1:
        columns = range(columns[0], len(grid.page.columns))
    values: dict[Place, object] = {}
    for first, *rest in grid.block(rows, columns):
        source = first.place
        if first.editable and source and source.field:
            value = None if source.time is None else session.data.cell(source).value
            same = [
                cell.place
                for cell in rest
                if cell.place and cell.place.time and cell.place.field == source.field
            ]
            values |= {
                place: value for place in same if session.data.cell(place).origin != "absent"
            }
    if not values:
        raise PlanError("There are no periods to the right to fill.")
    put(session, values)
    grid.anchor = None


def copy(session: Session) -> None:
    block = session.grid.block(*session.grid.selected())
    written = io.StringIO()
    csv.writer(written, delimiter="\t", lineterminator="\n").writerows(
        map(partial(_copied, session), row) for row in block
    )
    session.ui.copy_to_clipboard(written.getvalue())
    session.grid.anchor = None
    stale = (
        " These results are STALE."
        if session.stale and any(not c.editable and c.number for r in block for c in r)
        else ""
    )
    session.say(
        f"Copied {plural(sum(map(len, block)), 'cell')}. Paste with p, or into a "
        f"spreadsheet.{stale}"
    )


def _copied(session: Session, cell: Cell) -> str:
    if cell.editable and cell.place and cell.place.field:
        return as_typed(session.data, cell.place)
    if cell.number is not None:
        return f"{cell.number:.12g}"
    return f"'{cell.text}" if cell.text.startswith(("=", "+", "-", "@")) else cell.text.strip("·")


def paste(session: Session, text: str | None = None) -> None:
    """A block from the cursor on, or one value into the whole selection. All of it or nothing."""
    text = session.ui.clipboard if text is None else text
    if not text:
        raise PlanError(
            "Nothing has been copied here. To paste from a spreadsheet, use the terminal's own "
            "paste."
        )
    try:
        rows = [row or [""] for row in csv.reader(io.StringIO(text, newline=""), delimiter="\t")]
    except csv.Error:
        raise PlanError("That is not a block of cells. Copy one from a spreadsheet.") from None
    if all(len(row) > 1 for row in rows if row != [""]) and any(len(row) > 1 for row in rows):
        rows = [row for row in rows if row != [""]]  # some terminals double Windows's line ends
    grid, texts = session.grid, [each for row in rows for each in row]
    if len(texts) == 1:
        put(session, grid.page.meant(entered(session.data, _selected(session), texts[0])))
        grid.anchor = None
        return
    top, left = (span[0] for span in grid.selected())
    if grid.page.pasted:
        put(session, grid.page.meant(grid.page.pasted(rows, grid.items[top], left)))
        grid.anchor = None
        return
    wide = max(map(len, rows))
    targets = grid.block(range(top, top + 2 * len(rows)), range(left, left + wide))[: len(rows)]
    cells = [
        cell for row, target in zip(rows, targets, strict=False) for cell in target[: len(row)]
    ]
    if len(cells) < len(texts) or not all(
        cell.editable and cell.place and cell.place.field for cell in cells
    ):
        raise PlanError(
            f"{plural(len(rows), 'row')} by {plural(wide, 'column')} do not fit the data from "
            "here. "
            "Leave out names and headers, or start further up or left."
        )
    values: dict[Place, object] = {}
    for cell, raw, number in zip(cells, texts, read_numbers(texts), strict=True):
        assert cell.place is not None
        values[cell.place] = raw if session.data.field(cell.place).is_text else number
    put(session, values)
    grid.anchor = None
