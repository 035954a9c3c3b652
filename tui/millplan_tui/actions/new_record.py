"""The form for a new material, facility, activity or storage area."""

from collections.abc import Callable, Mapping
from functools import partial

from millplan import TABLES, Data, Edit, Field, Place, PlanError, Problem, format_value
from millplan_tui.actions.recipe_text import Term, read_terms
from millplan_tui.actions.saving import save
from millplan_tui.actions.session import Session
from millplan_tui.dialogs.form import Form, Question
from millplan_tui.styles import WARNING
from millplan_tui.vocabulary import in_screen_words

LISTINGS = {"activity_inputs": "facility_inputs", "activity_outputs": "facility_outputs"}
"""Each side of a recipe, and the facility's list that must have its materials."""
_SIDES = {"activity_inputs": "uses", "activity_outputs": "makes"}
_MAIN_LIMITS = ("CAPACITY", "DEMAND", "ROOM")
NAME = "name"


def key_columns(place: Place) -> dict[str, str]:
    """A row's keys, as `Edit.set` and `Data.keys` take them."""
    return dict(zip(TABLES[place.table].key_columns, place.key, strict=True))


def _is_needed(field: Field) -> bool:
    """Whether most records have it: their units, prices, coefficients and main limits."""
    role, relief = field.role and field.role.name, field.relief and field.relief.name
    usual = role in ("PRICE", "COEFFICIENT") or relief in _MAIN_LIMITS or field.name == "units"
    return usual and not field.advanced


def _needed_cells(table: str) -> list[Place]:
    """With no key yet. They are those of every table that has one row for the record."""
    own = [each for each in TABLES.values() if each.key_columns == TABLES[table].key_columns]
    return [
        Place(each.name, (), field.name)
        for each in own
        for field in each.fields
        if _is_needed(field)
    ]


def ask_new_record(session: Session, place: Place, added: Callable[[Place], object]) -> None:
    """`place` has the keys that come before the name: an activity's facility."""
    data, noun = session.data, TABLES[place.table].noun
    cells = _needed_cells(place.table)
    sides = _SIDES if place.table == "activities" else {}
    questions = [
        Question(NAME, "name", lambda _: "Only the name is needed. The rest can come later."),
        *(
            Question(cell.field or "", data.field(cell).label, partial(_explain_cell, data, cell))
            for cell in cells
        ),
        *(Question(side, verb, partial(_explain_side, data, verb)) for side, verb in sides.items()),
    ]

    def submit(texts: Mapping[str, str]) -> None:
        name = texts[NAME].strip()
        new = place._replace(key=(*place.key, name))
        if not name:
            raise _refusal(NAME, f"The {noun} needs a name.")
        if session.data.keys(new.table, **key_columns(new)):
            raise _refusal(NAME, f'The {noun} "{name}" exists already. Choose another name.')
        recipe = {side: _terms(session.data, side, texts[side]) for side in sides}

        def change(edit: Edit) -> None:
            edit.set(new.table, **key_columns(new))
            for cell in cells:
                _fill(edit, data, cell._replace(key=new.key), texts[cell.field or ""].strip())
            for side, terms in recipe.items():
                for term in terms:
                    _add_term(edit, Place(side, (*new.key, term.material)), term)

        if save(session, change, description=f"Added {noun} {data.title(new)}"):
            added(new)
            if made := [t.material for terms in recipe.values() for t in terms if t.is_new]:
                names = ", ".join(dict.fromkeys(made))
                session.say(f"Added {name}, and as new materials {names}. u undoes it.", WARNING)

    heading = f"New {noun}" + "".join(f" in {each}" for each in place.key)
    session.ui.ask(Form(heading, questions, submit))


def _refusal(question: str, text: str) -> PlanError:
    return PlanError([Problem(text, field=question)])


def _fill(edit: Edit, data: Data, cell: Place, text: str) -> None:
    """One value for every period, or one for each with semicolons between them."""
    if ";" not in text or not TABLES[cell.table].timed:
        if text:
            edit.put(cell, text)
        return
    values = text.split(";")
    if len(values) != len(data.times):
        raise _refusal(
            cell.field or "",
            f"{data.field(cell).label.capitalize()} has {len(values)} values for "
            f"{len(data.times)} periods. Give one for all, or one for each.",
        )
    for time, value in zip(data.times, values, strict=True):
        edit.put(cell._replace(time=time), value.strip())


def _add_term(edit: Edit, link: Place, term: Term) -> None:
    if term.is_new:
        edit.set("materials", material=term.material)
    edit.set(LISTINGS[link.table], facility=link.key[0], material=term.material)
    edit.set(link.table, **key_columns(link))
    if term.amount:
        try:
            edit.put(link._replace(field=TABLES[link.table].fields[0].name), term.amount)
        except PlanError as error:
            raise _refusal(link.table, f"{term.material}: {error.problems[0].message}") from None


def _terms(data: Data, side: str, text: str) -> list[Term]:
    units = {str(row["units"]) for row in data.rows("materials") if row.get("units")}
    try:
        return read_terms(text, [key[0] for key in data.keys("materials")], units)
    except PlanError as error:
        raise _refusal(side, str(error)) from None


def _explain_cell(data: Data, cell: Place, _: str) -> str:
    field = data.field(cell)
    text = in_screen_words(field.help)
    if field.default is not None:
        text += f" Blank is {format_value(field, field.default)}."
    if TABLES[cell.table].timed and len(data.times) > 1:
        text += " For each period its own: 10;20;…"
    return text


def _explain_side(data: Data, verb: str, text: str) -> str:
    if not text.strip():
        return f"What one unit of it {verb}, such as: 1.6 Ore + 0.5 Coke. A name's start will do."
    try:
        return f"One unit {verb} {' + '.join(map(str, _terms(data, '', text)))}."
    except PlanError as error:
        return error.problems[0].message
