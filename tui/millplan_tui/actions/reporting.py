"""Writing a report of the plan from inside the app."""

from functools import partial

import millplan
from millplan_tui.actions.files import ask_destination, stem_with_case
from millplan_tui.actions.session import Session


def write_report(session: Session) -> None:
    if session.result is None or not session.state.has_plan or session.stale:
        raise millplan.PlanError("There is no current plan to report. Press s to solve first.")
    note = "A page to print (.html), a workbook (.xlsx), or text for mail (.txt)."
    suggested = f"{stem_with_case(session)}-report.html"
    write = partial(millplan.report, session.plan)
    ask_destination(session.ui, "Write a report", suggested, note, write)
