"""The pages of a project: its costs with when it starts, and the capacity that it changes."""

from functools import partial

from millplan import Place
from millplan_tui.pages.periods import Derived, data_rows, links_page, period_page
from millplan_tui.pages.rules import has_current_plan, sentence
from millplan_tui.state.outline import Key
from millplan_tui.state.page import Page
from millplan_tui.state.view import View


def costs_page(view: View, key: Key) -> Page:
    results = [Place("projects", key, each) for each in ("starts", "active")]
    page = period_page(view, data_rows(view, "project_times", key), results)
    page.preface = sentence(view, Place("projects", key))
    if has_current_plan(view):
        page.preface += f"\n{_outcome(view, results[0])}"
    return page


def _outcome(view: View, starts: Place) -> str:
    assert view.result is not None
    counts = {time: view.result.value(starts._replace(time=time)) for time in view.data.times}
    when = [
        f"in {time}" if round(count) == 1 else f"{round(count)} times in {time}"
        for time, count in counts.items()
        if count
    ]
    return f"The plan starts it {', '.join(when)}." if when else "The plan does not start it."


def effects_page(view: View, key: Key) -> Page:
    keys = view.data.keys("project_facilities", project=key[0])
    changes = [
        Derived(
            line[1],
            "capacity",
            partial(_change, view, line),
            f"What {key[0]} adds to the capacity of {line[1]}.",
            Place("facilities", line[1:]),
        )
        for line in keys
    ]
    empty = f"{key[0]} changes no capacity yet. Press a to add a facility."
    page = links_page(view, Place("project_facilities", key), keys, empty, changes)
    page.preface = sentence(view, Place("projects", key))
    return page


def _change(view: View, line: Key, time: str) -> float | None:
    size = view.data.cell(Place("project_facilities", line, "capacity", time)).value
    active = view.result.value(Place("projects", line[:1], "active", time)) if view.result else None
    return size * active if isinstance(size, float) and active is not None else None
