"""Sweeping the selected numbers over a range, and exporting the points."""

from __future__ import annotations  # so that the studies are imported only when used

import re
from collections.abc import Callable
from functools import partial

import millplan
from millplan import RESULT_TABLES, Place, PlanError
from millplan_tui.actions import files
from millplan_tui.actions.entries import numbers_to_change
from millplan_tui.actions.session import Session
from millplan_tui.dialogs.picker import Choice, Picker
from millplan_tui.dialogs.prompt import Prompt
from millplan_tui.state.jobs import Job
from millplan_tui.study_input import read_ends, steps

STEPS = 11


def sweep(session: Session) -> None:
    data = session.data
    places = [place for place in session.grid.selected_places() if place.field]

    def submit(text: str) -> None:
        found = re.fullmatch(r"\s*(.+?)\s*\.\.\s*(\S+)(?:\s+([0-9]{1,4}))?\s*", text)
        if not found:
            raise PlanError("Write two ends and perhaps a count: 300..500 9, or -20%..+20%.")
        field, table = data.field(places[0]), places[0].table
        low, high, relative = read_ends(found[1], found[2], field, table)
        chosen = list(numbers_to_change(data, places)) if relative else places
        values = steps(low, high, int(found[3] or STEPS))
        _ask_what_to_watch(
            session, partial(millplan.sweep, session.plan, chosen, values, relative=relative)
        )

    what = (
        f"{len(places):,} cells"
        if len(places) > 1
        else f"{data.field(places[0]).label} of {data.title(places[0])}"
    )
    suggested = "0%..3%" if places[0].table == "settings" else "-20%..+20%"
    session.ui.ask(
        Prompt(
            f"Sweep {what}",
            submit,
            f"{suggested} 9",
            "From..to and how many solves. Values, such as 300..500 9, or changes in percent.",
        )
    )


def _ask_what_to_watch(session: Session, run: Callable[..., millplan.Sweep]) -> None:
    data = session.data

    def done(found: millplan.Sweep) -> None:
        session.answers.keep_sweep(data, found)
        session.say("The sweep is on the Cases screen.")
        if not session.ui.is_asking:
            session.nav.remember()
            session.nav.show("Cases", "Sweep")

    def start(*watch: Place) -> None:
        session.ui.jobs.submit(Job("Sweeping", partial(run, watch=watch), done))

    results = [
        Place(name, key, field.name)
        for name in ("materials", "facilities", "activities")
        for key in data.keys(RESULT_TABLES[name].source.name)
        for field in RESULT_TABLES[name].fields[: 2 if name == "materials" else 1]
    ]
    choices = [
        Choice(
            f"{' '.join(reversed(each.key))} {data.field(each).label}",
            partial(start, each),
            "in all periods",
        )
        for each in results
    ]
    session.ui.ask(Picker("Show beside the profit", [Choice("Nothing more", start), *choices]))


def showing_sweep(session: Session) -> bool:
    at = session.position
    return (at.screen.name, at.tab_name) == ("Cases", "Sweep") and session.answers.sweep is not None


def export_sweep(session: Session) -> None:
    assert session.answers.sweep is not None
    if session.answers.sweep[0] is not session.data:
        raise PlanError("This sweep is of earlier data, or of another case. Run it again first.")
    files.ask_export(
        session.ui,
        "sweep",
        "sweep.csv",
        "One CSV file, or a workbook (.xlsx).",
        session.answers.sweep[1].export,
    )
