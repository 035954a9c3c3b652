"""The errors of projects: one must start and cannot, or adds to a capacity that has no limit."""

from collections.abc import Iterator

import numpy as np

from millplan.checks.fault import Fault, rows_at_fault
from millplan.common.wording import format_number
from millplan.data.naming import names_of, time_name
from millplan.data.snapshot import Snapshot
from millplan.schema import tables as t


def projects_can_start(data: Snapshot) -> Iterator[Fault]:
    projects = data.records[t.PROJECTS.name]
    priced = data.arrays(t.PROJECT_TIMES).has("cost")
    least, most = projects.column("min_starts"), projects.column("max_starts")
    for line, project in enumerate(projects.ids):
        start = f"{projects.name(project)} has min_starts {format_number(least[line])}"
        if least[line] > most[line]:
            message = (
                f"{start} above max_starts {format_number(most[line])}. Lower min_starts, or raise "
                "max_starts."
            )
            yield Fault(t.PROJECTS, (project,), "min_starts", message, ("min_starts", "max_starts"))
        elif least[line] and not priced[line].any():
            message = (
                f"{start}, but no cost in any period, so it cannot start. Give it a cost in "
                "project_times (enter 0 if it is free)."
            )
            yield Fault(
                t.PROJECTS,
                (project,),
                "min_starts",
                message,
                unfinished=True,
                unfinished_by_design=True,
            )


def projects_change_a_limit(data: Snapshot) -> Iterator[Fault]:
    table = t.PROJECT_FACILITIES
    if not data.rows[table]:
        return
    effects, limits = data.arrays(table), data.arrays(t.FACILITY_TIMES)["cap_max"]
    unlimited = np.isinf(limits[data.line_numbers(table, "facility")])
    wrong = effects.exists & (effects["capacity"] != 0) & unlimited
    for key, _, period in rows_at_fault(effects, wrong, effects.has_period_row):
        project, facility = names_of(data, table, key)
        message = (
            f"{project} changes the capacity of {facility}, which has no limit in "
            f"{time_name(data, data.times[period])}. Fill in its cap_max (enter 0 if it exists "
            "only with the project)."
        )
        yield Fault(table, key, "capacity", message, unfinished=True)
