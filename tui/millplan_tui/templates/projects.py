"""The templates of projects. Each writes one new project into an edit, and gives its name."""

import math
from collections.abc import Mapping, Sequence

from millplan import Data, Edit, Place, PlanError
from millplan_tui.templates.refusals import check_name, periods_between, refusal


def project(edit: Edit, data: Data, name: str, cost: float = 0.0) -> str:
    """One that may start once, in any period, and does nothing yet."""
    check_name(data, "projects", name)
    edit.set("projects", project=name)
    edit.set("project_times", project=name, cost=cost)
    return name


def expansion(
    edit: Edit,
    data: Data,
    facility: str,
    name: str,
    capacity: float,
    cost: float,
    lead_time: float | None = None,
    running_cost: float | None = None,
) -> str:
    """More capacity from some period on, if it pays."""
    project(edit, data, name, cost)
    edit.set("projects", project=name, lead_time=lead_time)
    edit.set("project_times", project=name, running_cost=running_cost)
    edit.set("project_facilities", project=name, facility=facility, capacity=capacity)
    return name


def overhaul(
    edit: Edit,
    data: Data,
    facility: str,
    name: str,
    duration: float,
    lost: float | None = None,
    first: str | None = None,
    last: str | None = None,
    cost: float | None = None,
) -> str:
    """A stop that must happen once. With no `lost` it takes all of the capacity.

    It must also end by the `last` period, or the plan would push it over the horizon.
    """
    window, length = periods_between(data, first, last), int(duration)
    if not 1 <= length <= len(window):
        raise refusal(
            "duration",
            f"It must last from 1 to {len(window)} periods, to fit between {window[0]} and "
            f"{window[-1]}.",
        )
    stops = [window[at : at + length] for at in range(len(window) - length + 1)]
    check_name(data, "projects", name)
    edit.set("projects", project=name, duration=duration, min_starts=1)
    for stop in stops:
        edit.set("project_times", project=name, time=stop[0], cost=cost or 0)
    _take_capacity(edit, data, facility, name, lost, stops)
    return name


def closure(
    edit: Edit, data: Data, facility: str, name: str, saving: float, cost: float | None = None
) -> str:
    """No capacity from some period on, if the `saving` in each period is worth more."""
    project(edit, data, name, cost or 0)
    edit.set("project_times", project=name, running_cost=-saving)
    _take_capacity(edit, data, facility, name, None, [data.times[-1:]])
    return name


def capacities(data: Data, facility: str) -> dict[str, float]:
    """By period. A project can change only a capacity that has a limit."""
    limits = _by_period(data, facility, "cap_max")
    if unlimited := [time for time, limit in limits.items() if math.isinf(limit)]:
        raise PlanError(
            f"{facility} has no limit in {unlimited[0]}, so a project cannot change it. Fill in "
            "its cap_max on the Facilities screen (0 if it is not built yet)."
        )
    return limits


def must_run(data: Data, facility: str, lost: float | None) -> list[str]:
    """The periods in which the facility could not reach its cap_min without that capacity."""
    least, taken = _by_period(data, facility, "cap_min"), _taken(data, facility, lost)
    limits = capacities(data, facility)
    return [time for time in data.times if least[time] > limits[time] - taken[time]]


def _by_period(data: Data, facility: str, field: str) -> dict[str, float]:
    cells = (Place("facility_times", (facility,), field, time) for time in data.times)
    return {cell.time or "": float(data.cell(cell).value or 0) for cell in cells}


def _taken(data: Data, facility: str, lost: float | None) -> Mapping[str, float]:
    """Never more than a period has, or the project could not be in effect then."""
    limits = capacities(data, facility)
    return limits if lost is None else {time: min(lost, each) for time, each in limits.items()}


def _take_capacity(
    edit: Edit,
    data: Data,
    facility: str,
    name: str,
    lost: float | None,
    stops: Sequence[Sequence[str]],
) -> None:
    """At least one of the `stops`, each a run of periods, must be possible."""
    busy = set(must_run(data, facility, lost))
    if all(busy.intersection(stop) for stop in stops):
        raise PlanError(
            f"{facility} has a cap_min that it could not reach meanwhile, so this could never "
            "happen. Lower or clear that on the Facilities screen first."
        )
    taken = _taken(data, facility, lost)
    sizes = list(taken.values())
    usual = max(sizes, key=sizes.count)
    rows = [(None, usual), *((time, size) for time, size in taken.items() if size != usual)]
    for time, size in rows:
        edit.set("project_facilities", project=name, facility=facility, time=time, capacity=-size)
