"""Solving in the background."""

from functools import partial
from typing import Any

from millplan import PlanError, Result
from millplan_tui.actions import navigation
from millplan_tui.actions.session import Session
from millplan_tui.outcomes import how_solved, verdict
from millplan_tui.state.jobs import SOLVING, Job
from millplan_tui.state.navigation import Spot
from millplan_tui.state.outline import SCREEN_KEYS
from millplan_tui.styles import BAD, WARNING
from millplan_tui.vocabulary import in_screen_words

SAVED = " Saved; u undoes it."


def solve(session: Session, regenerate: bool = False, asked: bool = True) -> None:
    """Requests made during a solve are gathered into the next one.

    A search for whole numbers can take long, so one on data that has since changed is stopped.
    """
    plan = session.plan

    def work(**watch: Any) -> tuple[str, Result]:
        case, result = plan.case, plan.solve(regenerate=regenerate, explain=False, **watch)
        _ = result.stale  # so that others' edits, which are slow to read, are read here
        return case, result

    session.answers.forget()
    asked_at = session.nav.spot if asked else None
    data, jobs = session.data, session.ui.jobs
    if (job := jobs.running) and job.name == SOLVING and job.best_plan and not job.is_current():
        job.cancel.set()  # its best plan is kept, and the next search starts from that
    done = partial(_solved, session, asked_at)
    jobs.submit(Job(SOLVING, work, done, is_current=lambda: session.data is data))


def _solved(session: Session, asked_at: Spot | None, solved: tuple[str, Result]) -> None:
    """`asked_at` is where the user pressed the key, and None for Update mode's own solves."""
    case, result = solved
    has_waited = asked_at == session.nav.spot and not session.ui.is_asking
    session.refresh()
    if result.stale or session.data.case != case:
        if session.stale and not session.ui.jobs.has(SOLVING):
            session.say(
                "The data changed while it was being solved. Press s to solve again.", WARNING
            )
        return
    lands = has_waited and navigation.show_first_plan(session)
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
        session.say(result.caveats[0], WARNING)
    else:  # what the edit did stays in view
        said, style = session.ui.status.message or ("", "")
        how = how_solved(result, size=False)
        if result.steadiness and result.steadiness.change is not None:
            how = " ".join([result.steadiness.text, *result.steadiness.caveats])
        elif lands:
            how += " Tab shows more of the plan, and b goes back."
        elif session.options.mode == "Data" and session.position.screen.name != "Plan":
            how += f" Press m to see the plan here, or {SCREEN_KEYS['Plan']} for all of it."
        session.say(f"{said.removesuffix(SAVED)} {how}".strip(), style)
    if (
        asked_at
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
