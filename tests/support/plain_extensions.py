"""Section 4 of the model for the oracle: tiers, runs, lead times, blends and objectives.

It is formulated differently from the product. A tiered quantity is a sum of segments that fill in
order, a blend's analysis is a sum of deviations, and priorities are held by constraints.
"""

from math import inf

from tests.support import plain_changeovers, plain_projects, plain_rules
from tests.support.plain_tables import maximum, number, records, setting, switched_on

TOKEN = 1e-3  # the least level that counts as "above 0"


def priorities(tables):
    named = [each.strip() for each in setting(tables, "objective", "profit").split(",")]
    return list(dict.fromkeys([*named, "profit"]))


def is_soft(tables, facility_row):
    allowed = switched_on(tables, "soft_capacities") and "utilization" not in priorities(tables)
    return allowed and "vendor_cost" in facility_row


def tiers_of(tables, table, owner, t):
    """`[(above, price), ...]` in order, for a (material, side) or a (facility, activity)."""
    column = {"price_tiers": "price", "cost_tiers": "cost"}[table]
    rows = records(tables, table, t).items()
    return sorted((float(key[2]), float(row[column])) for key, row in rows if key[:2] == owner)


def add_priced(lp, name, low, high, weight, price, tiers, most=None):
    """A quantity that earns `weight` times its price a unit. `most` bounds it, if `high` cannot."""
    if not tiers:
        return lp.variable(name, low, high, profit=weight * price)
    lp.variable(name, low, high)
    most = high if most is None else most
    starts, prices = zip((0, price), *tiers, strict=True)
    ends = [*starts[1:], max(most, starts[-1])]
    widths = [end - start for start, end in zip(starts, ends, strict=True)]
    segments = [(f"{name[0]} segment", *name[1:], rank) for rank in range(len(starts))]
    for segment, width, each in zip(segments, widths, prices, strict=True):
        lp.variable(segment, 0, width, profit=weight * each)
    lp.constraint(0, [(-1, name), *((1, each) for each in segments)], 0)
    if most == inf:  # then no tier is better than the last, and they fill in order by themselves
        return None
    for rank in range(1, len(segments)):
        opened = ("opened", *segments[rank])
        lp.variable(opened, 0, 1, whole=True)
        lp.constraint(-inf, [(1, segments[rank]), (-widths[rank], opened)], 0)
        for earlier in range(rank):
            lp.constraint(0, [(1, segments[earlier]), (-widths[earlier], opened)], inf)
    return None


def add_activity(lp, tables, i, k, t, d):
    """The level with its tiers, batches and set-up. Gives the capacity that it takes, as terms."""
    row = records(tables, "activities", t)[i, k]
    facility = records(tables, "facility_times", t).get((i,), {})
    act, rate = ("act", i, k, t), number(row, "rate", 1)
    extra = maximum(facility, "vendor_max") if is_soft(tables, facility) else 0
    extra += plain_projects.most_capacity(tables, i, t)
    left = max(0, maximum(facility, "cap_max") + extra - number(row, "setup_capacity", 0))
    most = min(maximum(row, "max"), left * rate)
    limits, tiers = (
        (number(row, "min", 0), maximum(row, "max")),
        tiers_of(tables, "cost_tiers", (i, k), t),
    )
    add_priced(lp, act, *limits, -d, number(row, "cost", 0), tiers, most)
    if "batch" in row:
        add_multiple(lp, act, ("batches", i, k, t), float(row["batch"]))
    least, cost, time = (
        number(row, each, 0) for each in ("min_run", "setup_cost", "setup_capacity")
    )
    counts = plain_rules.counts_running(tables, i, k, t)
    if not (least or cost or time or counts or plain_changeovers.activities_of(tables, i)):
        return [(1 / rate, act)]
    runs = ("runs", i, k, t)
    add_switch(lp, act, runs, least, most, -d * cost)
    return [(1 / rate, act), (time, runs)]


def add_multiple(lp, quantity, count, batch):
    lp.variable(count, 0, inf, whole=True)
    lp.constraint(0, [(1 / batch, quantity), (-1, count)], 0)


def add_switch(lp, quantity, switch, least, most, profit):
    """`switch` is 1 exactly where the quantity is above 0, and then that is at least `least`."""
    assert most < inf, f"{quantity} needs a bound"
    lp.variable(switch, 0, 1, profit=profit, whole=True)
    lp.constraint(-inf, [(1, quantity), (-most, switch)], 0)
    lp.constraint(0, [(1, quantity), (-(least or min(TOKEN, most / 1e5) or TOKEN), switch)], inf)


def arrivals(tables, times, t):
    """`(facility, material, term)` for each output that arrives in t, whenever it was begun."""
    for position, begun in enumerate(times):
        activities = records(tables, "activities", begun)
        for (i, k, j), row in records(tables, "activity_outputs", begun).items():
            if (i, k) in activities:
                due = position + number(activities[i, k], "lead_time", 0)
                if due == times.index(t):
                    yield i, j, (number(row, "amount", 1), ("act", i, k, begun))


def uses(lp, tables, t):
    """`(facility, material, term)` for each input in t. It adds the blends."""
    for (i, k), activity in records(tables, "activities", t).items():
        inputs = {
            key[2]: row
            for key, row in records(tables, "activity_inputs", t).items()
            if key[:2] == (i, k)
        }
        if activity.get("blend") in ("yes", True):
            add_blend(lp, tables, i, k, t, inputs)
            yield from ((i, j, (1, ("mix", i, k, j, t))) for j in inputs)
        else:
            for j, row in inputs.items():
                yield i, j, (number(row, "amount", 1), ("act", i, k, t))


def add_blend(lp, tables, i, k, t, inputs):
    mix = {j: ("mix", i, k, j, t) for j in inputs}
    for name in mix.values():
        lp.variable(name, 0, inf)
    lp.constraint(0, [(-1, ("act", i, k, t)), *((1, name) for name in mix.values())], 0)
    for j, row in inputs.items():
        least, most = number(row, "min_share", 0), number(row, "max_share", 1)
        lp.constraint(0, [((each == j) - least, mix[each]) for each in mix], inf)
        lp.constraint(-inf, [((each == j) - most, mix[each]) for each in mix], 0)
    analyses = records(tables, "compositions", t)
    made = [key[2] for key in records(tables, "activity_outputs", t) if key[:2] == (i, k)]
    for (output, c), row in analyses.items():
        least, most = number(row, "min", 0), maximum(row, "max")
        if output in made and least > 0:
            terms = [(number(analyses[j, c], "min", 0) - least, mix[j]) for j in mix]
            lp.constraint(0, terms, inf)
        if output in made and most < inf:
            lp.constraint(-inf, [(maximum(analyses[j, c], "max") - most, mix[j]) for j in mix], 0)


def to_maximise(lp, measure):
    """`{variable: coefficient}`. Cost is negated."""
    earned = {name: gain for name, gain in lp.objective.items() if name[0].startswith("sell")}
    shares = {}
    for terms, capacity in lp.capacities:
        for coefficient, name in terms:
            shares[name] = coefficient / capacity / len(lp.capacities)
    return {
        "profit": lp.objective,
        "revenue": earned,
        "cost": {name: gain for name, gain in lp.objective.items() if name not in earned},
        "production": {name: 1 for name in lp.objective if name[0] == "sell"},
        "utilization": shares,
    }[measure]
