"""Splitting a period into a plan of shorter ones."""

from pathlib import Path

import millplan
from millplan import PlanError, format_number
from millplan_tui.actions import files
from millplan_tui.actions.session import Session
from millplan_tui.dialogs.prompt import Prompt
from millplan_tui.dialogs.reader import Reader
from millplan_tui.vocabulary import in_screen_words


def refine(session: Session) -> None:
    if not session.grid.item:
        raise PlanError("There is no period to split. Press a to add some.")
    (time,), plan = session.grid.item, session.plan

    def submit(text: str) -> None:
        if not text.strip().isdecimal():
            raise PlanError("Type a whole number, such as 4.")

        notes: list[str] = []

        def write(path: Path, force: bool) -> None:
            notes[:] = millplan.refine(plan, time, path, into=int(text), force=force)

        def show(path: Path) -> None:
            files.open_path(session.ui, path)
            if notes:
                session.ui.ask(Reader("Not divided", in_screen_words("\n\n".join(notes))))

        note = f"The new plan of {format_number(int(text))} periods. This one stays as it is."
        files.ask_destination(
            session.ui,
            f"Split {time}",
            "refined.plan",
            note,
            write,
            show,
        )

    session.ui.ask(
        Prompt(f"Split {time} into a plan of its own", submit, "4", "How many shorter periods?")
    )
