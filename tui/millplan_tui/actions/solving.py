"""Solving in the background."""

from functools import partial
from typing import Any

from millplan import PlanError, Result
from millplan_tui.actions import navigation
from millplan_tui.actions.session import Session
from millplan_tui.outcomes import caveats, how_solved, verdict
from millplan_tui.state.jobs import SOLVING, Job
from millplan_tui.styles import BAD, WARNING
from millplan_tui.vocabulary import in_screen_words

SAVED = " Saved; u undoes it."


def solve(session: Session, regenerate: bool = False, asked: bool = True) -> None:
    """Requests made during a solve are gathered into the next one."""
    plan = session.plan

    def work(**watch: Any) -> tuple[str, Result]:
        case, result = plan.case, plan.solve(regenerate=regenerate, explain=False, **watch)
        _ = result.stale  # so that others' edits, which are slow to read, are read here
        return case, result

    session.answers.forget()
    session.ui.jobs.submit(Job(SOLVING, work, partial(_solved, session, asked)))


def _solved(session: Session, asked: bool, solved: tuple[str, Result]) -> None:
    case, result = solved
    session.refresh()
    if result.stale or session.data.case != case:
        if session.stale and not session.ui.jobs.has(SOLVING):
            session.say(
                "The data changed while it was being solved. Press s to solve again.", WARNING
            )
        return
    if result.status == "invalid":
        session.state.note_errors()
        first = next(each for each in result.problems if each.severity == "error")
        session.say(f"Not solved. {in_screen_words(first.message)} (! lists all.)", BAD)
    elif result.objective is None:
        cure = "" if result.status == "stopped" else " ! says why."
        session.say(in_screen_words(verdict(result).splitlines()[0]) + cure, BAD)
    elif session.result != result and (session.stale or session.result is None):
        session.say(
            result.problems[0].message if result.problems else "The result was not saved.", BAD
        )
    elif result.status == "stopped":
        session.say(caveats(result)[0], WARNING)
    else:  # what the edit did stays in view
        said, style = session.ui.status.message or ("", "")
        how = how_solved(result, size=False)
        if session.options.mode == "Data":
            how += " Press m to see the plan."
        session.say(f"{said.removesuffix(SAVED)} {how}".strip(), style)
    if (
        asked
        and result.objective is None
        and result.status != "stopped"
        and not session.ui.is_asking
    ):
        navigation.show_problems(session)


def keep_up(session: Session) -> None:
    """In Update mode, solves if the results are not current."""
    if session.options.mode == "Update" and (session.result is None or session.stale):
        solve(session, asked=False)


def stop(session: Session) -> None:
    if session.ui.jobs.running is None:
        raise PlanError("Nothing is running, so there is nothing to stop.")
    session.ui.jobs.cancel()
