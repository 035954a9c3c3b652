"""Choosing what to optimise, from a menu."""

from functools import partial

from millplan import Place
from millplan_tui.actions.saving import put
from millplan_tui.actions.session import Session
from millplan_tui.dialogs.picker import Choice, Picker
from millplan_tui.outcomes import OBJECTIVES

OBJECTIVE = Place("settings", (), "objective")


def choose(session: Session, chosen: tuple[str, ...] = ()) -> None:
    """One at a time, in order of priority. Profit breaks the last tie, so it ends the list."""

    def pick(name: str) -> None:
        if name == "profit":
            put(session, {OBJECTIVE: ", ".join(chosen) or None})
        else:
            choose(session, (*chosen, name))

    choices = [
        Choice(name, partial(pick, name), note)
        for name, note in OBJECTIVES.items()
        if name not in chosen
    ]
    title = (
        f"With {', '.join(chosen)} at its best, what next?" if chosen else "What to optimise first"
    )
    session.ui.ask(Picker(title, choices, note="Choosing profit ends the list."))
