"""Writing futures, asking for a hedge, and committing to it."""

from __future__ import annotations  # so that the studies are imported only when used

import re
from functools import partial

import millplan
from millplan import PlanError, Problem
from millplan_tui.actions.saving import make_change
from millplan_tui.actions.session import Session
from millplan_tui.dialogs.confirm import Confirm
from millplan_tui.dialogs.form import Form, Question
from millplan_tui.pages.hedge import current_hedge
from millplan_tui.state.view_options import HedgeRequest

_WEIGHT = re.compile(r"\s*(.+?)\s*=\s*([^\s;=]+?)(?:\s*;|,?\s+|,?$)")


class _HedgeForm(Form):
    keys = (("tab ↑ ↓", "next"), ("enter", "hedge"), ("esc", "cancel"))


class _FuturesForm(Form):
    keys = (("tab ↑ ↓", "next"), ("enter", "add the cases"), ("esc", "cancel"))


def _question(name: str, label: str, note: str, text: str = "") -> Question:
    return Question(name, label, lambda _: note, text)


def add_futures(session: Session) -> None:
    data = session.data
    places = [place for place in session.grid.selected_places() if place.field]
    if not places:
        raise PlanError("Go to a price or a demand first.")
    start = next((each for each in data.times if any(at.time == each for at in places)), None)

    def submit(texts: dict[str, str]) -> None:
        first = texts["start"].strip() or data.times[0]
        low, likely, high, name = (texts[each] for each in ("low", "likely", "high", "name"))
        names = millplan.add_futures(
            session.plan, places, low=low, likely=likely, high=high, start=first, name=name
        )
        before = data.times.index(data.place("times", None, time=first).key[0]) - 1
        weights = ((names[1], "2"), (names[0], "1"), (names[2], "1"))
        session.options.suggested_hedge = HedgeRequest(weights, data.times[max(0, before)])
        session.grid.anchor = None
        session.refresh()
        session.say(f"Added the cases {', '.join(names)}. Q hedges across them.")

    value = "A value, such as 450, or a change, such as {}."
    questions = [
        _question("low", "Low", value.format("-20%"), "-20%"),
        _question("likely", "Likely", f"{value.format('+5%')} Blank keeps the present values."),
        _question("high", "High", value.format("+20%"), "+20%"),
        _question("start", "From", "The first period in which they differ.", start or ""),
        _question("name", "Name", 'A word to go before the cases\' names: "ore" makes "ore low".'),
    ]
    count = len({each._replace(time=None) for each in places})
    what = f"{data.field(places[0]).label} of {data.title(places[0])}"
    heading = f"Three futures for {what if count == 1 else f'{count:,} numbers'}"
    session.ui.ask(_FuturesForm(heading, questions, submit))


def choose(session: Session) -> None:
    options, names = session.options, [each.name for each in session.state.cases]
    if len(names) < 2:
        raise PlanError(
            "A hedge needs cases. Go to a price or a demand, and press # to make three."
        )
    marked = [name for name in names if name in options.compared]
    asked = options.suggested_hedge
    if asked is None or not {name for name, _ in asked.weights} <= {*names}:
        weights = tuple((name, "1") for name in (marked if len(marked) > 1 else names))
        asked = HedgeRequest(weights, next(iter(session.data.times), ""))

    def submit(texts: dict[str, str]) -> None:
        aim = texts["aim"].strip().lower()
        if not aim or not any(each.startswith(aim) for each in ("average", "worst")):
            raise PlanError([Problem("Type average or worst.", field="aim")])
        attempt = options.hedge.attempt + 1 if options.hedge else 0
        request = HedgeRequest(_weights(texts["cases"]), texts["until"], aim[0] == "w", attempt)
        options.hedge = options.suggested_hedge = request
        session.nav.remember()
        session.nav.show("Cases", "Hedge")

    on_cases = "How likely each is, as a weight. The hedge is set against the first one's own plan."
    on_until = "The last period that must be decided before you know which case has come."
    on_aim = "average does best over all the cases, by weight. worst does best in the worst one."
    questions = [
        _question("cases", "Cases", on_cases, "; ".join(map("=".join, asked.weights))),
        _question("until", "Decide up to", on_until, asked.until),
        _question("aim", "Do best on", on_aim, "worst" if asked.worst else "average"),
    ]
    session.ui.ask(_HedgeForm("Hedge", questions, submit))


def _weights(text: str) -> tuple[tuple[str, str], ...]:
    weights = tuple(_WEIGHT.findall(text))
    if not weights or _WEIGHT.sub("", text).strip():
        fault = "Write each case with its weight, such as base=2; low=1; high=1."
    elif len(dict(weights)) < len(weights):
        fault = "A case is given twice. Give it once, with its whole weight."
    else:
        return weights
    raise PlanError([Problem(fault, field="cases")])


def on_hedge(session: Session) -> bool:
    at = session.position
    return (at.screen.name, at.tab_name) == ("Cases", "Hedge") and bool(session.options.hedge)


def shown_hedge(session: Session) -> millplan.Hedge:
    found = current_hedge(session)
    if found is None or isinstance(found, PlanError) or found.objective is None:
        raise PlanError("There is no hedge yet." if found is None else "There is no hedge.")
    return found


def commit(session: Session) -> None:
    found = shown_hedge(session)
    caveat = f"{found.summary[0]}\n\n" if found.status == "stopped" else ""
    text = (
        f"{caveat}Every decision up to {found.until}, zeros too, will then stay as it is here in "
        "all the hedge's cases, and in the case that they come from.\n\nu undoes it."
    )

    def change() -> None:
        if not found.commit():
            raise PlanError("That is committed already.")

    confirmed = partial(make_change, session, change)
    session.ui.ask(Confirm("Commit to the hedge?", text, "commit", confirmed))
