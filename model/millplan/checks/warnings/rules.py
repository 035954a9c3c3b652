"""Warnings about rules that limit nothing, or not what they seem to."""

from collections.abc import Iterator

import numpy as np

from millplan.checks.fault import Fault
from millplan.checks.warnings.grouping import grouped, of_records
from millplan.common.arrays import Mask, in_any_period
from millplan.data.snapshot import Snapshot
from millplan.lp.facilities import soft_capacities
from millplan.lp.rule_terms import rule_terms, with_span
from millplan.lp.rules import PAID_MISSES, constants, limited_periods
from millplan.schema import families as f
from millplan.schema.tables import PROJECTS, RULE_TIMES, RULES

_WHY_ABSENT = {
    f.BOUGHT: "it has no buy_price",
    f.SOLD: "it has no sell_price",
    f.VENDORED: "it cannot buy extra capacity",
    f.STARTS: "it has no cost, and cannot start,",
}


def rule_warnings(data: Snapshot) -> Iterator[Fault]:
    if not data.rows[RULES]:
        return
    limits, limited = data.arrays(RULE_TIMES), in_any_period(limited_periods(data))
    text = (
        "The rule {what} has no min or max in any period in which it has a value, so it limits "
        "nothing. Give it one in rule_times. To have it only add up, type inf as its max."
    )
    yield from of_records(data, RULES, "rule", ~limited & ~_is_only_a_meter(data), text)

    has_initial = np.nan_to_num(data.records[RULES.name].column("initial")) != 0
    text = (
        "The initial of {what} has no effect, as its span is period. Make the span cumulative or "
        "change, or clear initial."
    )
    yield from of_records(
        data, RULES, "initial", has_initial & with_span(data, "period")[:, 0], text
    )

    for miss, limit in PAID_MISSES.items():
        priced = limits.has(miss.price) & limited[:, None]
        idle = priced & ~in_any_period(priced & np.isfinite(limits[limit]))[:, None]
        text = (
            f"The {miss.price} of {{what}} has no effect, as there is no {limit} in {{when}}. "
            f"Enter one, or clear {miss.price}."
        )
        yield from grouped(data, RULE_TIMES, miss.price, idle, text)
    yield from _totals_due_at_once(data)
    yield from _terms_on_nothing(data)


def _is_only_a_meter(data: Snapshot) -> Mask:
    """Rules for which "no limit" was typed."""
    limits = data.arrays(RULE_TIMES)
    typed = limits.is_typed(f.RULE.low) | limits.is_typed(f.RULE.high)
    return typed & ~in_any_period(
        np.isfinite(limits[f.RULE.low]) | np.isfinite(limits[f.RULE.high])
    )


def _totals_due_at_once(data: Snapshot) -> Iterator[Fault]:
    """A yearly minimum that is typed with no period must be reached in the first."""
    limits, only_grows = data.arrays(RULE_TIMES), with_span(data, "cumulative")
    for terms in rule_terms(data):
        only_grows[terms.rule[in_any_period(terms.weights < 0)]] = False
    at_once = only_grows & ~limits.typed_in_period(f.RULE.low)
    at_once &= limits[f.RULE.low] > constants(data)
    at_once[:, 1 if len(data.times) > 1 else 0 :] = False
    text = (
        "The min of {what} is for every period, so its running total must reach it in {when} "
        "already. If it is due later, give min for that period alone."
    )
    yield from grouped(data, RULE_TIMES, f.RULE.low, at_once, text)


def _terms_on_nothing(data: Snapshot) -> Iterator[Fault]:
    for terms in rule_terms(data):
        exists = _exists(data, terms.family)
        exists = np.vstack((exists, np.zeros(len(data.times), bool)))[terms.line]
        weighted = terms.weights != 0
        idle = weighted & ~in_any_period(weighted & exists)[:, None]
        why = _WHY_ABSENT.get(terms.family, "it does not exist")
        text = (
            f"The weight {terms.field} of {{what}} counts nothing, as {why} in {{when}}. Change "
            "that, or clear the weight."
        )
        yield from grouped(data, terms.table, terms.field, idle, text)


def _exists(data: Snapshot, family: f.Family) -> Mask:
    """Where the plan has the quantity. A project that is not to start is taken as meant."""
    own = data.arrays(family.table)
    if family is f.VENDORED:
        return soft_capacities(data)
    exists = own.exists & own.has(family.price) if family.price else own.exists
    if family is f.STARTS:
        exists |= data.records[PROJECTS.name].column(f.START_COUNT.high)[:, None] == 0
    return exists
