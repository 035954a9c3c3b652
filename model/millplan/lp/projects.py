"""Projects: whether and when to start each, and the capacity that it adds or removes."""

import numpy as np

from millplan.common.arrays import Floats, Mask
from millplan.data.snapshot import Snapshot
from millplan.lp.builder import ABSENT, Builder, Source, earlier, implied_at_zero
from millplan.lp.flows import in_periods, periods_later
from millplan.schema import families as f
from millplan.schema.tables import FACILITY_TIMES, PROJECT_FACILITIES, PROJECT_TIMES, PROJECTS


def add_projects(lp: Builder, data: Snapshot) -> None:
    """active[t] − active[t−1] = the starts that take effect − those that end + the change in
    underway. So a start has two entries, however long it lasts.
    """
    projects, own = data.records[PROJECTS.name], data.arrays(PROJECT_TIMES)
    if not projects.rows:
        return
    starts, active = lp.variables(f.STARTS, own.has("cost")), lp.variables(f.ACTIVE, own.exists)
    underway = lp.variables(f.UNDERWAY, own["underway"] > 0)
    totals = lp.constraints(f.ACTIVE_TOTAL, own.exists)
    for in_effect, sign in ((active, +1), (underway, -1)):
        lp.enter(totals, in_effect, sign)
        lp.enter(totals, earlier(in_effect), -sign)
    begins, ends = effect_delays(data)
    lasting = np.where(ends > begins, starts, ABSENT)
    for delay, sign in ((begins, -1), (ends, +1)):
        lp.enter(in_periods(totals, periods_later(data, delay), ABSENT), lasting, sign)

    last = np.zeros(own.shape, bool)
    last[:, -1] = True
    least, most = (projects.column(each)[:, None] for each in ("min_starts", "max_starts"))
    counts = lp.constraints(f.START_COUNT, last, implied_at_zero(least), most)
    lp.enter(np.broadcast_to(counts[:, -1:], own.shape), starts, +1)

    effects = data.arrays(PROJECT_FACILITIES)
    capacities = lp[f.CAPACITY][data.line_numbers(PROJECT_FACILITIES, "facility")]
    lp.enter(
        np.where(effects.exists, capacities, ABSENT),
        active[data.line_numbers(PROJECT_FACILITIES, "project")],
        -effects["capacity"],
        Source(PROJECT_FACILITIES, "capacity"),
    )


def in_effect_at_once(data: Snapshot) -> Mask:
    """For each project, whether a start is in effect in its own period."""
    projects = data.records[PROJECTS.name]
    at_once: Mask = (projects.column("lead_time") == 0) & (projects.column("duration") > 0)
    return at_once


def effect_delays(data: Snapshot) -> tuple[Floats, Floats]:
    """For each project, as a column: the periods from a start to its effect, and to its end."""
    projects = data.records[PROJECTS.name]
    lead_time, duration = (projects.column(each)[:, None] for each in ("lead_time", "duration"))
    return lead_time, lead_time + duration


def _by_facility(data: Snapshot, amounts: Floats) -> Floats:
    """Adds up what each line of project_facilities has, where it exists."""
    totals = np.zeros(data.arrays(FACILITY_TIMES).shape)
    own = np.where(data.arrays(PROJECT_FACILITIES).exists, amounts, 0.0)
    np.add.at(totals, data.line_numbers(PROJECT_FACILITIES, "facility"), own)
    return totals


def changed_by_projects(data: Snapshot) -> Mask:
    """By facility and period."""
    return _by_facility(data, np.ones(data.arrays(PROJECT_FACILITIES).shape)) > 0


def added_capacity(data: Snapshot, active: Floats) -> Floats:
    """By facility and period, with so many of each project in effect."""
    own = active[data.line_numbers(PROJECT_FACILITIES, "project")]
    return _by_facility(data, data.arrays(PROJECT_FACILITIES)["capacity"] * own)


def most_added_capacity(data: Snapshot) -> Floats:
    """By facility and period. It is infinite where a project may start without end."""
    own, capacity = data.arrays(PROJECT_TIMES), data.arrays(PROJECT_FACILITIES)["capacity"]
    starts = data.records[PROJECTS.name].column("max_starts")[:, None]
    most = own["underway"] + np.where(own.has("cost").any(axis=1, keepdims=True), starts, 0.0)
    most = most[data.line_numbers(PROJECT_FACILITIES, "project")]
    return _by_facility(data, capacity * np.where(capacity > 0, most, 0.0))
