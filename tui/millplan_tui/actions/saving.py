"""Making an edit, and taking it back."""

from collections.abc import Callable, Mapping
from functools import partial

from millplan import ConflictError, Data, Edit, Place, PlanError
from millplan_tui.actions import solving
from millplan_tui.actions.session import Session
from millplan_tui.actions.solving import SAVED
from millplan_tui.dialogs.confirm import Confirm
from millplan_tui.styles import BAD, WARNING
from millplan_tui.vocabulary import in_screen_words, refusal_text


def save(
    session: Session,
    change: Callable[[Edit], object],
    seen: Data | None = None,
    description: str | None = None,
) -> bool:
    """Saves at once, unless that would overwrite a change that the user has not seen."""
    try:
        _save(session, change, seen or session.data, description)
    except ConflictError as error:
        if session.refresh():  # the case itself is gone, as a dialog says
            session.say("Your edit was not saved.", BAD)
        else:
            again = partial(save, session, change, None, description)
            session.ui.ask(Confirm("Changed meanwhile", refusal_text(error), "overwrite it", again))
        solving.keep_up(session)
        return False
    return True


def say_saved(session: Session) -> None:
    session.say(f"{in_screen_words(session.state.last_edit[0].description)}.{SAVED}")


def make_change(session: Session, change: Callable[[], object]) -> None:
    """For a change that saves itself, such as deleting a case."""
    change()
    session.refresh()
    say_saved(session)
    solving.keep_up(session)


def put(session: Session, values: Mapping[Place, object], seen: Data | None = None) -> bool:
    def change(edit: Edit) -> None:
        for place, value in values.items():
            edit.put(place, value)

    return save(session, change, seen)


def _save(
    session: Session, change: Callable[[Edit], object], seen: Data, description: str | None
) -> None:
    before = session.plan.data
    with session.plan.edit(description, unfinished=True, seen=seen) as edit:
        change(edit)
    session.refresh()
    if problems := edit.problems:
        session.say(f"Saved, but: {in_screen_words(problems[0].message)}", WARNING)
    elif session.data is not before:
        say_saved(session)
    session.nav.update()
    solving.keep_up(session)


def undo(session: Session) -> None:
    _reversed(session, session.plan.undo(), "Undid", "undo")


def redo(session: Session) -> None:
    _reversed(session, session.plan.redo(), "Redid", "redo")


def _reversed(session: Session, description: str | None, did: str, do: str) -> None:
    if description is None:
        raise PlanError(f"There is nothing to {do}.")
    session.refresh()
    case = session.data.case
    elsewhere = (
        case != "base" and not description.endswith(f"(case {case})") and "case " not in description
    )
    text = f"{did}: {in_screen_words(description)}"
    if elsewhere:
        session.say(f"{text} (in base).", WARNING)
    else:
        session.say(f"{text}.")
    solving.keep_up(session)
