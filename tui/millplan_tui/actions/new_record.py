"""The form for a new material, facility, activity or storage area."""

from collections.abc import Mapping, Sequence
from functools import partial

from millplan import TABLES, Data, Edit, Field, Place, PlanError, Problem, format_value
from millplan_tui.actions.recipe_text import Term, read_terms
from millplan_tui.actions.saving import save
from millplan_tui.actions.session import Session
from millplan_tui.actions.solving import SAVED
from millplan_tui.dialogs.form import Form, Question
from millplan_tui.state.page import Heading
from millplan_tui.styles import WARNING
from millplan_tui.vocabulary import in_screen_words

LISTINGS = {"activity_inputs": "facility_inputs", "activity_outputs": "facility_outputs"}
"""Each side of a recipe, and the facility's list that must have its materials."""
_SIDES = {"activity_inputs": "uses", "activity_outputs": "makes"}
_MAIN_LIMITS = ("CAPACITY", "DEMAND", "ROOM")
_MAIN_ROLES = ("PRICE", "COEFFICIENT", "OPENING")
NAME, UNITS = "name", "units"


def key_columns(place: Place) -> dict[str, str]:
    """A row's keys, as `Edit.set` and `Data.keys` take them."""
    return dict(zip(TABLES[place.table].key_columns, place.key, strict=True))


def _is_needed(field: Field) -> bool:
    """Whether most records have it: units, prices, coefficients, main limits and opening stock."""
    role, relief = field.role and field.role.name, field.relief and field.relief.name
    usual = role in _MAIN_ROLES or relief in _MAIN_LIMITS or field.name == UNITS
    return usual and not field.advanced


def _cells_to_ask(table: str, names: Sequence[str] | None) -> list[Place]:
    """With no key yet. They are among those of every table that has one row for the record."""
    own = [each for each in TABLES.values() if each.key_columns == TABLES[table].key_columns]
    own = [each for each in own if not each.holds_commitments]
    cells = {field.name: Place(each.name, (), field.name) for each in own for field in each.fields}
    if names is None:
        needed = [field for each in own for field in each.fields if _is_needed(field)]
        needed.sort(key=lambda field: bool(field.role and field.role.name == "OPENING"))
        names = [field.name for field in needed]
    return [cells[name] for name in names]


class NewRecord:
    """The questions for a new record, and the adding of it from their answers.

    `place` has the keys that come before the name: an activity's facility.
    """

    def __init__(self, session: Session, place: Place, fields: Sequence[str] | None = None) -> None:
        self._session, self._place = session, place
        self._cells = _cells_to_ask(place.table, fields)
        self._sides = _SIDES if place.table == "activities" else {}

    def questions(self, advice: str, units: str = "") -> list[Question]:
        """`advice` goes with the name, and `units` are filled in already."""
        data = self._session.data
        questions = [Question(NAME, "name", lambda _: advice)]
        for cell in self._cells:
            field, explain = data.field(cell), partial(_explain_cell, data, cell)
            text = units if field.name == UNITS else ""
            questions.append(Question(field.name, field.label, explain, text))
        for side, verb in self._sides.items():
            questions.append(Question(side, verb, partial(_explain_side, data, verb)))
        return questions

    def add(self, texts: Mapping[str, str]) -> bool:
        """Whether it was saved. The cursor is then on it."""
        session, data, noun = self._session, self._session.data, TABLES[self._place.table].noun
        name = texts[NAME].strip()
        new = self._place._replace(key=(*self._place.key, name))
        if not name:
            raise _refusal(NAME, f"The {noun} needs a name.")
        if data.keys(new.table, **key_columns(new)):
            raise _refusal(NAME, f'The {noun} "{name}" exists already. Choose another name.')
        recipe = {side: _terms(data, side, texts[side]) for side in self._sides}

        def change(edit: Edit) -> None:
            edit.set(new.table, **key_columns(new))
            for cell in self._cells:
                _fill(edit, data, cell._replace(key=new.key), texts[cell.field or ""].strip())
            for side, terms in recipe.items():
                for term in terms:
                    _add_term(edit, Place(side, (*new.key, term.material)), term)

        if not save(session, change, description=f"Added {noun} {data.title(new)}"):
            return False
        point_at(session, new)
        if made := [term.material for terms in recipe.values() for term in terms if term.is_new]:
            names = ", ".join(dict.fromkeys(made))
            session.say(f"Added {name}, and as new materials {names}.{SAVED}", WARNING)
        return True


def ask_new_record(session: Session, place: Place) -> None:
    record = NewRecord(session, place)
    heading = f"New {TABLES[place.table].noun}" + "".join(f" in {each}" for each in place.key)
    questions = record.questions("Only the name is needed. The rest can come later.")
    session.ui.ask(Form(heading, questions, record.add))


def _refusal(question: str, text: str) -> PlanError:
    return PlanError([Problem(text, field=question)])


def _fill(edit: Edit, data: Data, cell: Place, text: str) -> None:
    """One value for every period, or one for each with semicolons between them."""
    if ";" not in text or not TABLES[cell.table].timed:
        if text:
            edit.put(cell, text)
        return
    values, label = text.split(";"), data.field(cell).label.capitalize()
    if len(values) != len(data.times):
        raise _refusal(
            cell.field or "",
            f"{label} has {len(values)} values for {len(data.times)} periods. "
            "Give one for all, or one for each.",
        )
    for time, value in zip(data.times, values, strict=True):
        if not value.strip():  # it would mean no limit, or no trade, where 0 may be meant
            raise _refusal(
                cell.field or "",
                f"{label} has no value for {time}. Give one for each period, be it 0. "
                "A cell can be cleared afterwards.",
            )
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


def point_at(session: Session, place: Place) -> None:
    """Moves the cursor to a record or link that has just appeared on this screen."""
    grid, wanted = session.grid, [name.strip().casefold() for name in place.key]

    def matches(item: object) -> bool:
        record = None if isinstance(item, Heading) else grid.page.record(item)
        same_table = record is not None and record.table == place.table
        return (
            record is not None and same_table and [name.casefold() for name in record.key] == wanted
        )

    if place.table in session.position.screen.listed:
        grid = session.position.records
    grid.narrow("")
    grid.seek(matches)
