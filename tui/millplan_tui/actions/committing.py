"""Holding the plan's decisions at their values, and releasing them."""

from collections.abc import Sequence
from functools import partial

from millplan import TABLES, Place, PlanError
from millplan_tui.actions import solving
from millplan_tui.actions.saving import say_saved
from millplan_tui.actions.session import Session
from millplan_tui.dialogs.picker import Choice, Picker
from millplan_tui.pages.cells import is_result
from millplan_tui.pages.commitments import COMMITMENT_TABLES
from millplan_tui.state.page import Cell
from millplan_tui.state.plan_tables import STALE
from millplan_tui.text import plural

_DECISIONS = {field.commits for name in COMMITMENT_TABLES for field in TABLES[name].fields}


def can_commit(session: Session) -> bool:
    grid = session.grid
    return not (session.position.on_list or grid.cell.editable) and grid.page.has_results


def can_release(session: Session) -> bool:
    place = _decision_in(session, session.grid.cell) if can_commit(session) else None
    if place is None:
        return False
    times = [place.time] if place.time else session.data.times
    held = (session.data.commitment(place._replace(time=time)) for time in times)
    return session.grid.anchor is not None or any(each is not None for each in held)


def _decision_in(session: Session, cell: Cell) -> Place | None:
    place = cell.place
    if place is None or place.field is None or cell.editable:
        return None
    field = session.data.field(place)
    is_decided = is_result(place) and field.kind.name == "QUANTITY" and _DECISIONS & {*field.of}
    return place if is_decided or field.commits else None


def _selected(session: Session) -> list[Place]:
    block = session.grid.block(*session.grid.selected())
    places = [place for row in block for cell in row if (place := _decision_in(session, cell))]
    if not places:
        raise PlanError(
            "This follows from the plan's decisions, so it cannot be committed itself. Press = on "
            "what is bought, sold or run, or V for whole periods."
        )
    # A selection that reaches into the totals means the periods in it, not all of them.
    return [each for each in places if each.time] or places


def commit(session: Session) -> None:
    _commit(session, _selected(session), None)


def _commit(session: Session, places: Sequence[Place] | None, until: str | None) -> None:
    seen = session.result
    session.refresh()
    if session.stale:
        raise PlanError(session.unless_solving(STALE))
    if session.result != seen:
        raise PlanError("The plan has just been solved again. Look at it, and then commit.")
    if not session.plan.commitments.commit(places, until=until):
        raise PlanError("That is committed already. Del releases it.")
    _saved(session)
    if session.stale:
        solving.solve(session, asked=False)


def release(session: Session) -> None:
    _release(session, _selected(session))


def _release(session: Session, places: Sequence[Place] | None) -> None:
    if not session.plan.commitments.release(places):
        raise PlanError("Nothing is committed there.")
    _saved(session)
    solving.solve(session, asked=False)


def _saved(session: Session) -> None:
    session.grid.anchor = None
    session.refresh()
    say_saved(session)


def choose_periods(session: Session) -> None:
    count, times = len(session.plan.commitments.all()), session.data.times
    has_plan = session.state.has_plan and not session.stale
    if not (has_plan or count):
        raise PlanError("There is no current plan to commit to. Press s to solve.")
    choices = [
        Choice(f"Commit everything up to {time}", partial(_commit, session, None, time))
        for time in (times if has_plan else ())
    ]
    if count:
        everything = partial(_release, session, None)
        choices.append(Choice("Release all", everything, plural(count, "commitment")))
    note = "What is committed stays as planned in every later solve, until it is released."
    session.ui.ask(Picker("Commitments", choices, note=note))
