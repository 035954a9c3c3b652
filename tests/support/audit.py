"""Checks a plan by arithmetic on its result tables and the data, with no solver."""

from collections import Counter
from decimal import Decimal
from itertools import pairwise
from math import inf

import pytest

from tests.support import plain_changeovers, plain_extensions, plain_projects, plain_rules
from tests.support.plain_orders import market
from tests.support.plain_tables import KEYS, filled, fold, maximum, names, number, records

# For each result table, the oracle's variable that each of its columns shows.
SHOWN = {
    "materials": {
        "bought": "buy",
        "sold": "sell",
        "inventory": "inv",
        "backlog": "backlog",
        "short": "short",
        "wasted": "wasted",
    },
    "conversions": {"quantity": "conv"},
    "activities": {"level": "act"},
    "facilities": {"used": "used", "vendored": "vendored"},
    "rules": {"under": "under", "over": "over"},
    "projects": {"starts": "starts", "active": "active"},
}
# The lines of the statement that only some plans have, and the fields that bring them.
OPTIONAL_TERMS = {
    "penalties": {"short_cost", "late_cost", "under_cost", "over_cost"},
    "projects": {"project"},
}


def tiered(quantity, price, tiers):
    starts, prices = zip((0, price), *tiers, strict=True)
    ends = [*starts[1:], inf]
    return sum(
        each * max(0, min(quantity, end) - start)
        for each, start, end in zip(prices, starts, ends, strict=True)
    )


def shown(result):
    """`(table, row, variable, value)` for each quantity of the plan, as the oracle names it."""
    for table, kinds in SHOWN.items():
        for row in result.table(table):
            key = [fold(row[column]) for column in (*KEYS[table], "time")]
            for column, kind in kinds.items():
                yield table, row, (kind, *key), row.get(column) or 0


def audit(tables, result):
    """The statement, what follows from the plan's decisions, and that whole things are whole."""
    plan = Counter({variable: value for _, _, variable, value in shown(result)})
    plan.update(("runs", *name[1:]) for name in list(plan) if name[0] == "act" and plan[name] > 0)
    audit_sequences(tables, result, plan)
    fields = {field for rows in tables.values() for row in rows for field in filled(row)}
    for period in result.summary["periods"]:
        t, terms = fold(period["time"]), Counter()
        for part in (audit_materials, audit_production, audit_projects, audit_rules):
            part(tables, plan, t, terms)
        for row in result.table("rules", period["time"]):
            value = rule_value(tables, plan, fold(row["rule"]), t)
            assert row["value"] == (None if value is None else close_to(value)), row
        terms["profit"] = 2 * terms["revenue"] - terms.total()
        for term in {*terms, *period["nominal"]}:
            assert period["nominal"].get(term, 0) == close_to(terms[term]), (t, term)
        for term, causes in OPTIONAL_TERMS.items():
            assert term not in period["nominal"] or causes & fields, term


def close_to(value):
    return pytest.approx(value, rel=1e-8, abs=1e-5)


def audit_size(quantity, least, batch):
    assert quantity == 0 or quantity >= least - 1e-7, (quantity, least)
    if batch:
        assert quantity == float(round(quantity / batch) * Decimal(str(batch))), (quantity, batch)


def audit_materials(tables, plan, t, terms):
    for (j,) in records(tables, "materials"):
        data, bought = market(tables, j, t), plan["buy", j, t]
        for term, side in (("purchases", "buy"), ("revenue", "sell")):
            tiers = plain_extensions.tiers_of(tables, "price_tiers", (j, side), t)
            terms[term] += tiered(plan[side, j, t], number(data, f"{side}_price", 0), tiers)
        terms["purchases"] += (bought > 0) * number(data, "order_cost", 0)
        terms["inventory"] += plan["inv", j, t] * number(data, "inv_cost", 0)
        terms["inventory"] += plan["wasted", j, t] * number(data, "waste_cost", 0)
        terms["penalties"] += plan["short", j, t] * number(data, "short_cost", 0)
        terms["penalties"] += plan["backlog", j, t] * number(data, "late_cost", 0)
        audit_size(bought, number(data, "min_order", 0), number(data, "order_batch", 0))
        missed = max(0, number(data, "sell_min", 0) - plan["sell", j, t])
        assert plan["short", j, t] == close_to(missed), (j, t)


def audit_sequences(tables, result, plan):
    """Each period's changes are an order that is allowed. Adds them to the plan."""
    for i in names(tables, "changeovers", "facility"):
        before = None
        for t in names(tables, "times", "time"):
            changes, levels = (
                [row for row in result.table(table, t) if fold(row["facility"]) == i]
                for table in ("changeovers", "activities")
            )
            changes.sort(key=lambda row: row["position"])
            (end,) = (fold(row["activity"]) for row in levels if row["set_up"])
            path = (*(fold(row["from"]) for row in changes), end)
            assert [(row["position"], fold(row["to"])) for row in changes] == [*enumerate(path)][1:]
            assert path in [each for each, _, _ in plain_changeovers.orders(tables, i, t)], (i, t)
            assert before in (None, path[0]), (i, t)
            assert {fold(row["activity"]) for row in levels if row["level"]} <= {*path}, (i, t)
            plan.update(("change", i, *pair, t) for pair in pairwise(path))
            plan.update(("begun", i, k, t) for k in path[1:])
            before = end


def audit_production(tables, plan, t, terms):
    used = Counter()
    for key, data in records(tables, "changeovers", t).items():
        terms["activities"] += plan["change", *key, t] * number(data, "cost", 0)
        used[key[0]] += plan["change", *key, t] * number(data, "capacity", 0)
    for (i, k), data in records(tables, "activities", t).items():
        level, runs = plan["act", i, k, t], plan["runs", i, k, t] or plan["begun", i, k, t]
        assert level >= runs * number(data, "min_run", 0) - 1e-7, (i, k, t)
        tiers = plain_extensions.tiers_of(tables, "cost_tiers", (i, k), t)
        terms["activities"] += tiered(level, number(data, "cost", 0), tiers)
        terms["activities"] += runs * number(data, "setup_cost", 0)
        used[i] += level / number(data, "rate", 1) + runs * number(data, "setup_capacity", 0)
        audit_size(level, number(data, "min_run", 0), number(data, "batch", 0))
    for key, data in records(tables, "conversions", t).items():
        terms["conversions"] += plan["conv", *key, t] * number(data, "cost", 0)
    for (i,) in records(tables, "facilities"):
        data = records(tables, "facility_times", t).get((i,), {})
        terms["outsourcing"] += plan["vendored", i, t] * number(data, "vendor_cost", 0)
        assert plan["used", i, t] == pytest.approx(used[i], rel=1e-9, abs=1e-5), (i, t)


def audit_projects(tables, plan, t, terms):
    for (p,), project in records(tables, "projects").items():
        data = records(tables, "project_times", t).get((p,), {})
        terms["projects"] += plan["starts", p, t] * number(data, "cost", 0)
        terms["projects"] += plan["active", p, t] * number(data, "running_cost", 0)
        audit_size(plan["starts", p, t], least=1, batch=1)
        begun = plain_projects.starts_active_in(project, names(tables, "times", "time"), t)
        active = number(data, "underway", 0) + sum(plan["starts", p, u] for u in begun)
        assert plan["active", p, t] == active, (p, t)


def audit_rules(tables, plan, t, terms):
    for (r,) in records(tables, "rules"):
        data = records(tables, "rule_times", t).get((r,), {})
        value, missed = rule_value(tables, plan, r, t), {"under": 0, "over": 0}
        if value is not None:
            missed["under"] = max(0, number(data, "min", -inf) - value)
            missed["over"] = max(0, value - maximum(data, "max"))
        for side, amount in missed.items():
            assert plan[side, r, t] == close_to(amount), (side, r, t)
            terms["penalties"] += plan[side, r, t] * number(data, f"{side}_cost", 0)


def rule_value(tables, plan, r, t):
    if (found := plain_rules.value_of(tables, r, t)) is None:
        return None
    weights, constant = found
    return constant + sum(weight * plan[name] for name, weight in weights.items())
