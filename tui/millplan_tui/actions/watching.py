"""Keeping up with what others do to the plan file."""

import importlib
from collections.abc import Callable
from functools import partial

from millplan import ConflictError
from millplan_tui.actions.session import Session
from millplan_tui.actions.solving import keep_up
from millplan_tui.state.plan_state import read_plan
from millplan_tui.styles import WARNING
from millplan_tui.vocabulary import in_screen_words


def look_for_changes(session: Session) -> Callable[[], object] | None:
    """Runs in a worker, as reading a large plan takes a while. Gives what the app must then do."""
    state = session.state
    shown, loaded = state.reading, state.loaded
    try:
        if not loaded:  # what the first chart and the first edit would otherwise wait for
            importlib.import_module("plotext")
            state.plan.check()
        changed = read_plan(state.plan) != shown or not loaded
    except ConflictError:  # the case is gone
        changed = True
    except Exception as error:
        return partial(_raise, error)
    return partial(_catch_up, session) if changed else None


def _raise(error: Exception) -> None:
    raise error


def _catch_up(session: Session) -> None:
    before, loaded = session.data, session.state.loaded
    session.refresh()
    if not loaded:
        if not session.ui.is_asking:
            session.nav.finish_resuming()
    elif session.data is before:
        return
    elif session.data.case == before.case:
        for entry in session.state.last_edit:
            what = in_screen_words(entry.description)
            session.say(f"{entry.who} changed the plan: {what}.", WARNING)
    keep_up(session)
