"""Choosing an older plan to compare the open one with."""

from functools import partial
from pathlib import Path

from millplan_tui.actions.session import Session
from millplan_tui.dialogs.path_prompt import PathPrompt
from millplan_tui.dialogs.picker import Choice, Picker
from millplan_tui.older_plan import open_older


def choose_older(session: Session) -> None:
    def show(path: Path, case: str) -> None:
        session.options.older = path, case
        session.nav.remember()
        session.nav.show("Cases", "Since")

    def submit(path: Path) -> None:
        with open_older(path, None, session.data.case) as old:
            cases = list(dict.fromkeys((old.case, *(each.name for each in old.cases.all()))))
        if len(cases) == 1:
            show(path, cases[0])
        else:
            choices = [Choice(case, partial(show, path, case)) for case in cases]
            session.ui.ask(Picker(f"Which case of {path.name}?", choices))

    last = str(session.options.older[0]) if session.options.older else ""
    note = "An older plan, such as last month's. Its file stays as it is."
    session.ui.ask(PathPrompt("Compare with", submit, last, note))
