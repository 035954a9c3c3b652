"""Making, switching, renaming, promoting and deleting cases, and setting their outlays."""

from collections.abc import Callable
from functools import partial

from millplan_tui import studies
from millplan_tui.actions import solving
from millplan_tui.actions.saving import make_change
from millplan_tui.actions.session import Session
from millplan_tui.dialogs.confirm import Confirm
from millplan_tui.dialogs.picker import Choice, Picker
from millplan_tui.dialogs.prompt import Prompt
from millplan_tui.state.page import CASE
from millplan_tui.study_input import read_outlays
from millplan_tui.vocabulary import in_screen_words


def on_cases(session: Session) -> bool:
    return session.grid.page.adds == CASE


def case_meant(session: Session) -> str:
    return str(session.grid.item) if on_cases(session) and session.grid.item else session.data.case


def in_a_case(session: Session) -> bool:
    return case_meant(session) != "base"


def switch(session: Session, name: str) -> None:
    session.plan.case = name
    session.refresh()
    text = f"This is the case {session.data.case}."
    if (session.stale or not session.result) and session.options.mode != "Update":
        text += " Press s to solve it."
    session.say(text)
    solving.keep_up(session)


def choose(session: Session) -> None:
    choices = [
        Choice(
            each.name,
            partial(switch, session, each.name),
            "in use"
            if each.name == session.data.case
            else (each.parent and f"from {each.parent}") or "",
        )
        for each in session.state.cases
    ]
    note = "Choose one, or type a new name to try something out on top of the one in use."
    session.ui.ask(
        Picker(
            "Case",
            choices,
            lambda name: [
                Choice(name, partial(_new, session, session.data.case, name), "a new case")
            ],
            note,
            typed_first=True,  # or edits meant for a new "high" would go into "high demand"
        )
    )


def add(session: Session) -> None:
    parent = case_meant(session)
    session.ui.ask(
        Prompt(f"New case, on top of {parent}", partial(_new, session, parent), note="Its name:")
    )


def _new(session: Session, parent: str, name: str) -> None:
    session.plan.cases.new(name, parent)
    switch(session, name)
    session.say(
        f"Edits now go into {session.data.case}, and are marked #. {parent} stays as it is."
    )


def rename(session: Session) -> None:
    name = case_meant(session)
    session.ui.ask(
        Prompt(
            f"Rename case {name}",
            lambda new: make_change(session, partial(session.plan.cases.rename, name, new)),
            name,
        )
    )


def _confirm(session: Session, verb: str, then: str, do: Callable[[str], object]) -> None:
    case = next(each for each in session.state.cases if each.name == case_meant(session))
    changes = [
        in_screen_words(f"  {each}")
        for each in session.plan.cases.differences(case.name)[: studies.MOST_LISTED]
    ]
    text = "\n".join(
        [then.format(parent=case.parent), *(changes or ["  none"]), "", "u undoes it."]
    )
    session.ui.ask(
        Confirm(
            f"{verb.capitalize()} case {case.name}?",
            text,
            verb,
            partial(make_change, session, partial(do, case.name)),
        )
    )


def delete(session: Session) -> None:
    _confirm(
        session,
        "delete",
        "With it go its results, its outlays and these changes:",
        session.plan.cases.delete,
    )


def promote(session: Session) -> None:
    _confirm(
        session,
        "promote",
        "The case goes, and {parent} takes these changes:",
        session.plan.cases.promote,
    )


def mark(session: Session) -> None:
    session.options.compared ^= {case_meant(session)}


def revert(session: Session) -> None:
    cells = session.grid.selected_cells()
    places = [place for cell in cells if (place := cell.place if cell.editable else cell.link)]
    make_change(session, partial(session.plan.cases.revert, places))
    session.grid.anchor = None


def set_outlays(session: Session) -> None:
    case = next(each for each in session.state.cases if each.name == case_meant(session))
    now = "; ".join(
        f"{amount:.15g}" + (f"@{time}" if time else "") for amount, time in case.outlays
    )

    def submit(text: str) -> None:
        make_change(
            session,
            partial(session.plan.cases.set_outlays, case.name, read_outlays(text.split(";"))),
        )

    note = "What it costs: 20000000 if paid now, or 5000000@Mar; 5000000@Jun."
    session.ui.ask(Prompt(f"Outlays of {case.name}", submit, now, note))
