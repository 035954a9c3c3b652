"""Adding and changing a rule's terms and a project's effects, one at a time."""

from collections.abc import Callable, Sequence
from functools import partial

from millplan import TABLES, Data, Edit, Place, describe
from millplan_tui.actions.new_project import in_units_of, pick_facility
from millplan_tui.actions.new_record import key_columns
from millplan_tui.actions.saving import save
from millplan_tui.actions.session import Session
from millplan_tui.actions.template_steps import pick_one
from millplan_tui.dialogs.prompt import Prompt
from millplan_tui.pages.rules import weights_in_use
from millplan_tui.quantities import TERM_TABLES, Quantity, quantities
from millplan_tui.templates import answers

EFFECTS = "project_facilities"


def is_link(table: str) -> bool:
    return table in TERM_TABLES or table == EFFECTS


def add(session: Session, place: Place) -> None:
    """`place` has the key of the rule or the project."""
    data, (owner,) = session.data, place.key

    def ask_weight(quantity: Quantity) -> None:
        note = "Its weight: what one unit adds to the rule. It may be below 0."
        _ask_number(session, quantity.weight_in(owner), quantity.words(data), note, "1")

    def ask_capacity(facility: str) -> None:
        note = (
            f"The capacity that it adds{in_units_of(session, facility)}. Below 0 it takes it away."
        )
        _ask_number(session, Place(EFFECTS, (owner, facility), "capacity"), facility, note)

    if place.table == EFFECTS:
        pick_facility(session, f"Which facility does {owner} change?", ask_capacity, "")
        return
    lines = (Place(table, key) for table in TERM_TABLES for key in data.keys(table, rule=owner))
    taken = {Quantity.at(each) for line in lines for each in weights_in_use(data, line)}
    offered = [each for each in quantities(data) if each not in taken]
    pick_one(session, f"New term for {owner}", offered, ask_weight)


def _ask_number(session: Session, cell: Place, title: str, note: str, text: str = "") -> None:
    def change(number: float, edit: Edit) -> None:
        edit.set(cell.table, **key_columns(cell), **{cell.field or "": number})

    def submit(typed: str) -> None:
        step: Callable[[Edit], None] = partial(change, answers.weight(typed.strip()))
        if save(session, step):
            session.position.in_list, session.options.period = False, None
            session.position.grid.go_to_time(None)
            session.position.grid.seek(lambda item: bool(item == cell))

    session.ui.ask(Prompt(title, submit, text, note))


def last_keys(data: Data, place: Place) -> list[str]:
    """The names that can follow `place.key` in a term or an effect."""
    source = TERM_TABLES[place.table].source.name if place.table in TERM_TABLES else "facilities"
    return [key[-1] for key in data.keys(source) if key[:-1] == place.key[1:]]


def what_deleting_changes(data: Data, deleted: Place, removed: Sequence[Place]) -> str:
    """The rules and projects that lose a part with it, or the weights that a term takes along."""
    if deleted.table in TERM_TABLES:
        weights = [describe(data, each) for each in weights_in_use(data, deleted)]
        return f"The rule loses {' and '.join(weights)}." if weights else ""
    warnings = []
    for noun in ("rule", "project"):
        users = {
            each.key[0]: None
            for each in removed
            if is_link(each.table) and TABLES[each.table].key_columns[0] == noun
        }
        if users and deleted.table not in ("times", f"{noun}s"):
            plural = "" if len(users) == 1 else "s"
            warnings.append(f"It is used by the {noun}{plural} {', '.join(users)}.")
    return " ".join(warnings)
