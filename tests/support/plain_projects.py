"""Projects for the oracle. Each period's active ones are a sum over all the earlier starts."""

from math import inf

from tests.support.plain_tables import discount, maximum, names, number, records


def add_projects(lp, tables):
    times = names(tables, "times", "time")
    for (p,), project in records(tables, "projects").items():
        for position, t in enumerate(times, start=1):
            row, d = records(tables, "project_times", t).get((p,), {}), discount(tables, position)
            if "cost" in row:
                cost = float(row["cost"])
                lp.variable(("starts", p, t), 0, most_starts(project), -d * cost, whole=True)
            lp.variable(("active", p, t), 0, inf, profit=-d * number(row, "running_cost", 0))
            begun = lp.existing((-1, ("starts", p, u)) for u in starts_active_in(project, times, t))
            underway = number(row, "underway", 0)
            lp.constraint(underway, [(1, ("active", p, t)), *begun], underway)
        starts = lp.existing((1, ("starts", p, t)) for t in times)
        lp.constraint(number(project, "min_starts", 0), starts, most_starts(project))


def most_starts(project):
    return maximum(project, "max_starts") if "max_starts" in project else 1


def starts_active_in(project, times, t):
    """The periods whose starts are active in t."""
    lead, duration = number(project, "lead_time", 0), maximum(project, "duration")
    return [u for at, u in enumerate(times) if at + lead <= times.index(t) < at + lead + duration]


def capacities(tables, i, t):
    """`{project: the capacity that each active one adds to the facility}`."""
    rows = records(tables, "project_facilities", t).items()
    return {p: number(row, "capacity", 0) for (p, facility), row in rows if facility == i}


def most_capacity(tables, i, t):
    """No choice of projects adds more than this to the facility."""
    projects, rows = records(tables, "projects"), records(tables, "project_times", t)
    return sum(
        capacity * (most_starts(projects[p,]) + number(rows.get((p,), {}), "underway", 0))
        for p, capacity in capacities(tables, i, t).items()
        if capacity > 0
    )
