"""Rules: min − under ≤ a weighted sum of the plan's quantities ≤ max + over."""

import numpy as np

from millplan.common.arrays import Floats, Indices, Mask
from millplan.data.snapshot import Snapshot
from millplan.lp.builder import ABSENT, Builder, Source, earlier
from millplan.lp.flows import in_periods, periods_later
from millplan.lp.rule_terms import Terms, rule_terms, with_span
from millplan.schema import families as f
from millplan.schema.tables import RULE_TIMES, RULES
from millplan.solver.verify import ROUNDING

PAID_MISSES = {f.UNDER: f.RULE.low, f.OVER: f.RULE.high}
"""Each way to miss a rule at a cost, and the limit that it misses."""
_RUNNING_TOTALS = ((+1, f.ADDED, f.ADDED_TOTAL), (-1, f.DEDUCTED, f.DEDUCTED_TOTAL))


def constants(data: Snapshot) -> Floats:
    """What `initial` adds to each rule's value in each period. NaN where it has no value."""
    initial = data.records[RULES.name].column("initial")[:, None]
    is_first = np.arange(len(data.times)) == 0
    of_change = np.where(with_span(data, "change") & is_first, -initial, 0.0)
    return np.where(with_span(data, "cumulative"), np.nan_to_num(initial), of_change)


def limited_periods(data: Snapshot) -> Mask:
    """Where each rule has a value, and a limit on it."""
    limits = data.arrays(RULE_TIMES)
    limited: Mask = np.isfinite(limits["min"]) | np.isfinite(limits["max"])
    return limited & ~np.isnan(constants(data))


def add_rules(lp: Builder, data: Snapshot) -> None:
    if not data.rows[RULES]:
        return
    limits, constant = data.arrays(RULE_TIMES), constants(data)
    applies = ~np.isnan(constant)
    rows = lp.constraints(f.RULE, applies, limits["min"] - constant, limits["max"] - constant)
    for (miss, limit), sign in zip(PAID_MISSES.items(), (+1, -1), strict=True):
        soft = applies & limits.has(miss.price) & np.isfinite(limits[limit])
        lp.enter(rows, lp.variables(miss, soft), sign)

    terms = [each for each in rule_terms(data) if lp.has(each.family)]
    own = np.where(with_span(data, "cumulative"), ABSENT, rows)
    changes = np.where(with_span(data, "change"), rows, ABSENT)
    following = in_periods(changes, np.broadcast_to(periods_later(data, 1), rows.shape), ABSENT)
    for each in terms:
        _enter(lp, each, own, each.weights)
        _enter(lp, each, following, -each.weights)
    _add_running_totals(lp, data, terms)


def _add_running_totals(lp: Builder, data: Snapshot, terms: list[Terms]) -> None:
    """A cumulative rule carries its sum on from period to period, so its entries fill no triangle.

    The terms above and below 0 each have their own total, so that no variable can be negative.
    """
    for sign, total, definition in _RUNNING_TOTALS:
        needed = np.zeros(lp[f.RULE].shape, bool)
        for each in terms:
            needed[each.rule[(sign * each.weights > 0).any(axis=1)]] = True
        needed &= with_span(data, "cumulative")
        so_far, rows = lp.variables(total, needed), lp.constraints(definition, needed)
        lp.enter(lp[f.RULE], so_far, sign)
        lp.enter(rows, so_far, -1)
        lp.enter(rows, earlier(so_far), +1)
        for each in terms:
            _enter(lp, each, rows, (sign * each.weights).clip(min=0))


def _enter(lp: Builder, terms: Terms, rows: Indices, weights: Floats) -> None:
    """A quantity that does not exist in a period counts as 0 there."""
    variables = lp[terms.family]
    variables = np.vstack((variables, np.full(variables.shape[1], ABSENT)))[terms.line]
    own = np.where(weights != 0, rows[terms.rule], ABSENT)
    lp.enter(own, variables, weights, Source(terms.table, terms.field))


def tidy_rules(data: Snapshot, sizes: Floats, value: Floats, under: Floats, over: Floats) -> None:
    """Turns the rows' totals into the rules' values, and drops a miss that was only free.

    `sizes` add up each row's terms without their signs: terms that cancel leave rounding behind.
    """
    limits, constant = data.arrays(RULE_TIMES), constants(data)
    noise = ROUNDING * (sizes + abs(constant))
    value += constant + over - under
    value[abs(value) < noise] = 0.0
    under[:] = np.fmax(np.minimum(under, limits["min"] - value), 0.0)
    over[:] = np.fmax(np.minimum(over, value - limits["max"]), 0.0)


def rule_prices(data: Snapshot, duals: Floats) -> tuple[Floats, Indices]:
    """What one more unit in a period's sum costs the plan, and the period whose limit says so."""
    periods = np.indices(duals.shape)[1]
    following = np.hstack((duals[:, 1:], np.zeros((len(duals), 1))))
    from_then_on = duals[:, ::-1].cumsum(axis=1)[:, ::-1]
    binding = np.where(duals != 0, periods, periods.max(initial=0))
    next_binding = np.minimum.accumulate(binding[:, ::-1], axis=1)[:, ::-1]
    spans = [with_span(data, "cumulative"), with_span(data, "change")]
    prices = np.select(spans, [from_then_on, duals - following], duals)
    return prices, np.select(spans, [next_binding, periods + (-following > duals)], periods)
