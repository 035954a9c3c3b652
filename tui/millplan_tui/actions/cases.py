"""Cases, sweeps and refining, from the app."""

from __future__ import annotations  # so that the studies are imported only when used

import re
from collections.abc import Callable
from functools import partial
from pathlib import Path

import millplan
from millplan import RESULT_TABLES, Place, PlanError, format_number
from millplan_tui import studies
from millplan_tui.actions import files, solving
from millplan_tui.actions.entries import numbers_to_change
from millplan_tui.actions.saving import say_saved
from millplan_tui.actions.session import Session
from millplan_tui.dialogs.confirm import Confirm
from millplan_tui.dialogs.picker import Choice, Picker
from millplan_tui.dialogs.prompt import Prompt
from millplan_tui.dialogs.reader import Reader
from millplan_tui.state.jobs import Job
from millplan_tui.state.page import CASE
from millplan_tui.vocabulary import in_screen_words

STEPS = 11


def on_cases(session: Session) -> bool:
    return session.grid.page.adds == CASE


def case_meant(session: Session) -> str:
    return str(session.grid.item) if on_cases(session) and session.grid.item else session.data.case


def in_a_case(session: Session) -> bool:
    return case_meant(session) != "base"


def _changed(session: Session, change: Callable[[], object]) -> None:
    change()
    session.refresh()
    say_saved(session)
    solving.keep_up(session)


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
            lambda new: _changed(session, partial(session.plan.cases.rename, name, new)),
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
            partial(_changed, session, partial(do, case.name)),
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
    cells = [cell for row in session.grid.block(*session.grid.selected()) for cell in row]
    places = [place for cell in cells if (place := cell.place if cell.editable else cell.link)]
    _changed(session, partial(session.plan.cases.revert, places))
    session.grid.anchor = None


def set_outlays(session: Session) -> None:
    case = next(each for each in session.state.cases if each.name == case_meant(session))
    now = "; ".join(
        f"{amount:.15g}" + (f"@{time}" if time else "") for amount, time in case.outlays
    )

    def submit(text: str) -> None:
        _changed(
            session,
            partial(
                session.plan.cases.set_outlays, case.name, studies.read_outlays(text.split(";"))
            ),
        )

    note = "What it costs: 20000000 if paid now, or 5000000@Mar; 5000000@Jun."
    session.ui.ask(Prompt(f"Outlays of {case.name}", submit, now, note))


def sweep(session: Session) -> None:
    data = session.data
    cells = [cell for row in session.grid.block(*session.grid.selected()) for cell in row]
    places = [cell.place for cell in cells if cell.editable and cell.place and cell.place.field]

    def submit(text: str) -> None:
        found = re.fullmatch(r"\s*(.+?)\s*\.\.\s*(\S+)(?:\s+([0-9]{1,4}))?\s*", text)
        if not found:
            raise PlanError("Write two ends and perhaps a count: 300..500 9, or -20%..+20%.")
        field, table = data.field(places[0]), places[0].table
        low, high, relative = studies.read_ends(found[1], found[2], field, table)
        chosen = list(numbers_to_change(data, places)) if relative else places
        values = studies.steps(low, high, int(found[3] or STEPS))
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
