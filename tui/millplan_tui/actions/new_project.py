"""The questions that each template of a project asks."""

from collections.abc import Callable
from functools import partial

from millplan import Place, PlanError
from millplan_tui.actions.session import Session
from millplan_tui.actions.template_steps import ask_last
from millplan_tui.dialogs.picker import Choice, Picker
from millplan_tui.templates import answers, projects
from millplan_tui.templates.answers import Line
from millplan_tui.text import runs_of


def pick_facility(session: Session, title: str, picked: Callable[[str], object], note: str) -> None:
    def pick(facility: str) -> None:
        projects.capacities(session.data, facility)
        picked(facility)

    choices = [Choice(key[0], partial(pick, key[0])) for key in session.data.keys("facilities")]
    if not choices:
        raise PlanError("A project changes a facility, and there is none. Add one first.")
    session.ui.ask(Picker(title, choices, note=note))


def in_units_of(session: Session, facility: str) -> str:
    units = session.data.unit(Place("facility_times", (facility,), "cap_max"))
    return f", in {units}" if units else ""


def expansion(session: Session) -> None:
    def ask(facility: str) -> None:
        added = f"What it adds in each period{in_units_of(session, facility)}."
        cost = (
            "Paid when it starts. The plan counts no gain after its last period, so give only "
            "the part of the price that these periods should bear."
        )
        lines = [
            Line("capacity", "capacity", added, needed=True),
            Line("cost", "cost", cost, needed=True),
            Line("lead_time", "lead time", "Periods until it is ready. Blank is 0.", answers.whole),
            Line("running_cost", "running cost", "For each period once it is ready. Blank is 0."),
        ]
        write = partial(projects.expansion, facility=facility)
        ask_last(session, f"Expand {facility}", write, lines, f"Expand {facility}", "projects")

    note = "For a new line, first add it as a facility with a capacity max of 0."
    pick_facility(session, "Which facility could grow?", ask, note)


def overhaul(session: Session) -> None:
    def ask(facility: str) -> None:
        times, period = session.data.times, answers.period_of(session.data)
        lost = f"In each of its periods{in_units_of(session, facility)}. Blank is all of it."
        lines = [
            Line("duration", "periods", "How many periods it lasts.", answers.whole, "1", True),
            Line("lost", "capacity lost", lost),
            Line("first", "from", "It begins in this period or later.", period, times[0]),
            Line("last", "to", "It is over by the end of this period.", period, times[-1]),
            Line("cost", "cost", "Paid when it starts. Blank is 0."),
        ]
        write, name = partial(projects.overhaul, facility=facility), f"Overhaul {facility}"
        ask_last(
            session, name, write, lines, name, "projects", partial(_caution, session, facility)
        )

    pick_facility(session, "Which facility stops?", ask, "The plan chooses when.")


def closure(session: Session) -> None:
    def ask(facility: str) -> None:
        saving = "The fixed costs that are saved in each period. They add to the profit."
        lines = [
            Line("saving", "saving", saving, needed=True),
            Line("cost", "cost", "Paid once, on closing. Below 0 it is a gain.", answers.signed),
        ]
        write, name = partial(projects.closure, facility=facility), f"Close {facility}"
        ask_last(
            session, name, write, lines, name, "projects", partial(_caution, session, facility)
        )

    pick_facility(session, "Which facility could close?", ask, "The plan chooses whether and when.")


def blank(session: Session) -> None:
    lines = [Line("cost", "cost", "Paid when it starts. Blank is 0.", answers.signed)]
    ask_last(session, "New project", projects.project, lines, "Project", "projects")


def _caution(session: Session, facility: str, lost: float | None = None, **_: object) -> str:
    busy = projects.must_run(session.data, facility, lost)
    return (
        f"The capacity min of {facility} rules it out in {runs_of(session.data.times, busy)}."
        if busy
        else ""
    )
