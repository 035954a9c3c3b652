"""Writing a report of the plan from inside the app."""

from contextlib import nullcontext
from pathlib import Path

import millplan
from millplan_tui.actions.files import ask_destination, stem_with_case
from millplan_tui.actions.hedging import on_hedge, shown_hedge
from millplan_tui.actions.session import Session


def write_report(session: Session) -> None:
    if session.result is None or not session.state.has_plan or session.stale:
        raise millplan.PlanError("There is no current plan to report. Press s to solve first.")
    note = "A page to print (.html), a workbook (.xlsx), or text for mail (.txt)."
    suggested = f"{stem_with_case(session)}-report.html"
    older = session.options.older if session.position.tab_name == "Since" else None
    hedge = shown_hedge(session) if on_hedge(session) else None

    def write(path: Path, force: bool) -> None:
        opened = millplan.open(older[0], case=older[1], read_only=True) if older else nullcontext()
        with opened as old:
            millplan.report(session.plan, path, force, compared_with=old, hedge=hedge)

    if older:
        note += f" It will say what has changed since {older[0].name}."
    if hedge:
        note += " It will include the hedge."
    ask_destination(session.ui, "Write a report", suggested, note, write)
