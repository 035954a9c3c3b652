"""Asking why, what a number is worth, and applying a repair."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from millplan import TABLES, Place, PlanError, Range, Repair
from millplan_tui.actions import solving
from millplan_tui.actions.saving import put
from millplan_tui.actions.session import Session
from millplan_tui.dialogs.chart import ChartReader
from millplan_tui.dialogs.picker import Choice, Picker
from millplan_tui.pages.cells import is_result, source_table
from millplan_tui.pages.opening import OPENINGS
from millplan_tui.result_charts import range_chart
from millplan_tui.state.jobs import Job
from millplan_tui.vocabulary import in_screen_words

_NO_RESULTS = ("compositions", "settings")


def place_asked(session: Session) -> Place | None:
    cell = session.grid.cell
    place = cell.place or cell.link
    return place if place and place.field and place.table not in _NO_RESULTS else None


def number_asked(session: Session) -> Place | None:
    cell = session.grid.cell
    return next(
        (each for each in (cell.place, cell.link) if each and each.field and not is_result(each)),
        None,
    )


def answer(
    session: Session, name: str, work: Callable[..., Any], show: Callable[[Any], object]
) -> None:
    """An answer about data that has changed in the meantime is not shown."""
    data = session.data

    def done(found: object) -> None:
        if session.plan.data is not data:
            raise PlanError("The data changed while the answer was being worked out. Ask again.")
        session.refresh()
        show(found)

    session.ui.jobs.submit(Job(name, work, done))


def why(session: Session) -> None:
    place = place_asked(session)
    assert place is not None
    times = session.data.times
    if times and place._replace(key=()) in OPENINGS:  # what one more of it would be worth
        place = Place("materials", place.key, "marginal_value", times[0])
    if place.time is None and TABLES[source_table(place)].timed and len(times) > 1:
        choices = [Choice(t, partial(_why, session, place._replace(time=t))) for t in times]
        session.ui.ask(Picker("Why, in which period?", choices))
    else:
        _why(session, place)


def _why(session: Session, place: Place) -> None:
    def show(text: str) -> None:
        session.ui.read("Why?", in_screen_words(text))

    answer(session, "Asking why", partial(session.plan.why, place), show)


def explore(session: Session) -> None:
    place = number_asked(session)
    assert place is not None

    def show(found: Range) -> None:
        chart = range_chart(found)
        if chart:
            chart = replace(chart, title=in_screen_words(chart.title))
        session.ui.offer(
            ChartReader(
                "What this number is worth",
                in_screen_words(found.text),
                chart,
                session.ui.ascii_only,
            )
        )

    answer(session, "Ranging", partial(session.plan.range, place), show)


def apply_repair(session: Session, repair: Repair) -> None:
    if put(session, repair.changes):
        session.say(f"{in_screen_words(repair.text)} Saved; u undoes it.", "bold yellow")
        if session.options.mode != "Update":
            solving.solve(session)


def search_on(session: Session, job: str) -> None:
    """Looks for the cause of there being no plan again, with no time limit."""
    work = partial(session.plan.explain, time_limit=math.inf)
    session.answers.work_out(job, work, (session.data, session.result))
