"""Rules for the oracle. A cumulative rule's row simply lists every earlier period's terms."""

from collections import Counter
from math import inf

from tests.support.plain_tables import discount, maximum, names, number, records

# For each table of weights, the variable that each of its columns weighs.
WEIGHTS = {
    "rule_materials": {"bought": "buy", "sold": "sell", "inventory": "inv"},
    "rule_conversions": {"quantity": "conv"},
    "rule_activities": {"level": "act", "running": "runs"},
    "rule_facilities": {"used": "used", "vendored": "vendored"},
    "rule_projects": {"starts": "starts", "active": "active"},
}


def add_rules(lp, tables):
    for position, t in enumerate(names(tables, "times", "time"), start=1):
        for (r,) in records(tables, "rules"):
            if (found := value_of(tables, r, t)) is None:
                continue
            (weights, constant), row = found, records(tables, "rule_times", t).get((r,), {})
            value = lp.existing((weight, name) for name, weight in weights.items())
            for side in ("under", "over"):
                if f"{side}_cost" in row:
                    penalty = discount(tables, position) * float(row[f"{side}_cost"])
                    lp.variable((side, r, t), 0, inf, profit=-penalty)
            low, high = number(row, "min", -inf), maximum(row, "max")
            lp.constraint(low - constant, value + lp.existing([(1, ("under", r, t))]), inf)
            lp.constraint(-inf, value + lp.existing([(-1, ("over", r, t))]), high - constant)


def value_of(tables, r, t):
    """The rule's value in t as `({variable: weight}, constant)`, or None before it starts."""
    rule, times = records(tables, "rules")[r,], names(tables, "times", "time")
    span, earlier = rule.get("span", "period"), times[: times.index(t)]
    value, initial = weights_in(tables, r, t), number(rule, "initial", 0)
    if span == "period":
        return value, 0
    if span == "cumulative":
        for before in earlier:
            value.update(weights_in(tables, r, before))
        return value, initial
    assert span == "change", span
    if not earlier:
        return (value, -initial) if "initial" in rule else None
    value.subtract(weights_in(tables, r, earlier[-1]))
    return value, 0


def weights_in(tables, r, t):
    """T(t), as `{variable: weight}`. The plant need not have each of the variables."""
    weights = Counter()
    for table, kinds in WEIGHTS.items():
        for (rule, *key), row in records(tables, table, t).items():
            for column, kind in kinds.items():
                if rule == r and number(row, column, 0):
                    weights[kind, *key, t] = float(row[column])
    return weights


def counts_running(tables, i, k, t):
    rows = records(tables, "rule_activities", t).items()
    return any(key[1:] == (i, k) and number(row, "running", 0) for key, row in rows)
