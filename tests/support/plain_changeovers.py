"""Changeovers for the oracle: it lists each order that a period can have, and picks one."""

from itertools import pairwise, permutations
from math import inf

from tests.support.plain_tables import fold, names, number, records


def activities_of(tables, i):
    """Those of any period, if the facility has changeovers."""
    if i not in names(tables, "changeovers", "facility"):
        return []
    rows = (row for row in tables["activities"] if fold(row["facility"]) == i)
    return list(dict.fromkeys(fold(row["activity"]) for row in rows))


def orders(tables, i, t):
    """`(path, cost, capacity)`. A path is the set-up that t begins on, and those changed to."""
    existing = [k for owner, k in records(tables, "activities", t) if owner == i]
    final = fold(records(tables, "facility_times", t).get((i,), {}).get("final_activity"))
    initial = fold(records(tables, "facilities")[i,].get("initial_activity"))
    is_first, changeovers = (
        t == names(tables, "times", "time")[0],
        records(tables, "changeovers", t),
    )
    for start in [initial] if initial and is_first else activities_of(tables, i):
        for count in range(len(existing) + 1):
            for visits in permutations(existing, count):
                path = (start, *visits)
                rows = [changeovers.get((i, *pair), {}) for pair in pairwise(path)]
                allowed = all(row.get("allowed") not in ("no", 0) for row in rows)
                if allowed and visits[:1] != (start,) and final in ("", path[-1]):
                    yield path, *(sum(number(r, e, 0) for r in rows) for e in ("cost", "capacity"))


def add_orders(lp, tables, i, t, d):
    """Chooses the facility's order in t, given its runs. Gives the capacity taken, as terms."""
    if not (activities := activities_of(tables, i)):
        return []
    used, chosen = [], {}
    for path, cost, capacity in orders(tables, i, t):
        chosen[path] = ("order", i, path, t)
        lp.variable(chosen[path], 0, 1, profit=-d * cost, whole=True)
        used.append((capacity, chosen[path]))
    lp.constraint(1, [(1, each) for each in chosen.values()], 1)

    times = names(tables, "times", "time")
    for k in activities:
        lp.variable(("set up", i, k, t), 0, 1)
        ends = [(1, each) for path, each in chosen.items() if path[-1] == k]
        lp.constraint(0, [*ends, (-1, ("set up", i, k, t))], 0)
        if t != times[0]:
            begins = [(1, each) for path, each in chosen.items() if path[0] == k]
            lp.constraint(0, [*begins, (-1, ("set up", i, k, times[times.index(t) - 1]))], 0)
        if (row := records(tables, "activities", t).get((i, k))) is not None:
            used += _add_run(lp, row, i, k, t, d, chosen)
    return used


def _add_run(lp, row, i, k, t, d, chosen):
    """It runs only if it is on the path. A change to it begins a run, even if it makes nothing."""
    act, runs, empty = (("act", i, k, t), ("runs", i, k, t), ("empty run", i, k, t))
    on_path = [(1, each) for path, each in chosen.items() if k in path]
    begun = [(1, each) for path, each in chosen.items() if k in path[1:]]
    lp.constraint(0, [*on_path, (-1, runs)], inf)
    lp.constraint(-inf, [*((number(row, "min_run", 0), each) for _, each in begun), (-1, act)], 0)
    lp.variable(empty, 0, 1, profit=-d * number(row, "setup_cost", 0))
    lp.constraint(-inf, [*begun, (-1, runs), (-1, empty)], 0)  # empty = begun and not runs
    lp.constraint(0, [*begun, (-1, empty)], inf)
    lp.constraint(-inf, [(1, empty), (1, runs)], 1)
    return [(number(row, "setup_capacity", 0), empty)]
