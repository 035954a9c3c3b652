"""Rules in a split period.

A term weighs a flow, of which each part has a share; a state, such as stock, which each part has
whole; or a lump, such as a project's start, which is fixed as solved and falls in the first part.
"""

import math
from dataclasses import dataclass, field
from itertools import count

import numpy as np

from millplan.data.rows import RowKey
from millplan.edits.records import copy_record, delete_records
from millplan.lp.rule_terms import rule_terms
from millplan.lp.rules import PAID_MISSES
from millplan.schema import families as f
from millplan.schema.fields import Measure, Table, Value
from millplan.schema.tables import RULE_TIMES, RULES
from millplan.studies.closing_state import weighed_quantities
from millplan.studies.splitting.orders import ordered_for_later
from millplan.studies.splitting.split import Split

_LOW, _HIGH = f.RULE.low, f.RULE.high
_NO_LIMIT = {_LOW: -math.inf, _HIGH: math.inf}
_PENALTY = {limit: miss.price for miss, limit in PAID_MISSES.items()}
_Weight = tuple[Table, RowKey, str, float]


@dataclass
class _Rule:
    """A rule's terms in the period."""

    line: int
    key: RowKey
    name: str
    flows: list[_Weight] = field(default_factory=list)
    states: list[_Weight] = field(default_factory=list)
    lumps: list[float] = field(default_factory=list)  # what each adds to the sum
    counts_runs: bool = False
    sum_before: float = 0.0  # in the period before


def divide_rules(split: Split) -> None:
    spans = split.data.records[RULES.name].values("span")
    divide = {"period": _by_period, "cumulative": _cumulative, "change": _change}
    for rule, span in zip(_rules(split), spans, strict=True):
        if not (rule.flows or rule.states or rule.lumps):
            delete_records(split.draft, RULES, set(rule.key))
            split.notes.append(
                f"The rule {rule.name} counts nothing in {split.name}, and is left out."
            )
            continue
        divide[span](split, rule)
        if not any(_has_limit(split, rule, limit) for limit in _NO_LIMIT):
            split.set(RULE_TIMES, rule.key, {_HIGH: math.inf})  # it only adds up
        elif rule.counts_runs and split.into > 1:
            split.notes.append(
                f"The rule {rule.name} counts what is running, which cannot be divided. It looks "
                "at each new period alone, so more can run over them all."
            )


def _rules(split: Split) -> list[_Rule]:
    data, period = split.data, split.period
    names, lines = data.records[RULES.name], data.lines(RULE_TIMES)
    rules = [_Rule(line, key, names.name(key[0])) for line, key in enumerate(lines)]
    kept, for_later = split.draft.data, ordered_for_later(split)
    for terms in rule_terms(data):
        amounts = terms.weights * weighed_quantities(data, split.result._outcome, terms)
        keys = data.lines(terms.table)
        existing = set(kept.lines(terms.family.table))
        for term, key in enumerate(keys):
            rule, weight = rules[terms.rule[term]], float(terms.weights[term, period])
            rule.sum_before += float(amounts[term, period - 1])
            own = (terms.table, key, terms.field, weight)
            if not weight or key[1:] not in existing:
                continue
            if terms.family is f.STARTS or (
                terms.family is f.BOUGHT and for_later[terms.line[term]]
            ):
                rule.lumps.append(float(amounts[term, period]))
            elif terms.family is f.RUNS or terms.family.measure is Measure.STOCK:
                rule.states.append(own)
                rule.counts_runs |= terms.family is f.RUNS
            else:
                rule.flows.append(own)
    return rules


def _in_force(split: Split, rule: _Rule, name: str) -> float:
    return float(split.data.arrays(RULE_TIMES)[name][rule.line, split.period])


def _has_limit(split: Split, rule: _Rule, limit: str) -> bool:
    return bool(np.isfinite(split.draft.data.arrays(RULE_TIMES)[limit][_line(split, rule)]).any())


def _line(split: Split, rule: _Rule) -> int:
    return split.draft.data.arrays(RULE_TIMES).line_of[rule.key]


def _scale(split: Split, weights: list[_Weight], factor: float) -> None:
    for table, key, name, weight in weights:
        split.set(table, key, {name: weight * factor})


def _by_period(split: Split, rule: _Rule) -> None:
    """Limits on flows are shared out. Beside a state, a flow counts at its rate for the period."""
    shares, lump = 1 if rule.states else split.into, sum(rule.lumps)
    if rule.states:
        _scale(split, rule.flows, split.into)
    for limit, penalty in _PENALTY.items():
        if math.isfinite(whole := _in_force(split, rule, limit)):
            split.set(RULE_TIMES, rule.key, {limit: (whole - lump) / shares})
            if lump:
                first = {limit: (whole - lump) / shares + lump}
                split.set(RULE_TIMES, rule.key, dict(first), split.parts[0])
        if rule.states and not math.isnan(cost := _in_force(split, rule, penalty)):
            split.set(RULE_TIMES, rule.key, {penalty: cost / split.into})


def _cumulative(split: Split, rule: _Rule) -> None:
    """Goes on from the total so far. It ends within its limits, and leaves what later ones need."""
    values, limits = split.solved(f.RULE)[rule.line], split.data.arrays(RULE_TIMES)
    _scale(split, rule.states, 1 / split.into)
    if split.period:
        split.set(RULES, rule.key, {"initial": float(values[split.period - 1]) or None})
    split.set(RULE_TIMES, rule.key, dict.fromkeys(RULE_TIMES.by_name))
    closing: dict[str, Value] = {}
    for_later: dict[str, Value] = {}
    for limit, sign in ((_LOW, -1), (_HIGH, +1)):
        spare = (sign * (limits[limit][rule.line] - values))[split.period + 1 :].clip(min=0)
        needed = float(values[split.period] + sign * spare.min(initial=math.inf))
        own, cost = _in_force(split, rule, limit), _in_force(split, rule, _PENALTY[limit])
        if math.isfinite(own) and not math.isnan(cost):  # a row has room for one limit a side
            closing |= {limit: own, _PENALTY[limit]: cost}
            for_later |= {limit: needed} if math.isfinite(needed) else {}
        elif math.isfinite(tighter := sign * min(sign * own, sign * needed)):
            closing[limit] = tighter
    if float(closing.get(_LOW) or 0) > float(closing.get(_HIGH) or 0) and {*_NO_LIMIT} <= {
        *closing
    }:
        # A hard limit has crossed the other side's soft one, so it goes with the later ones.
        for limit in (each for each in _NO_LIMIT if _PENALTY[each] not in closing):
            for_later[limit] = closing.pop(limit)
        if not closing:  # both are hard, and differ by the solver's tolerance
            closing, for_later = dict.fromkeys(_NO_LIMIT, float(values[split.period])), {}
    if for_later:
        copy = copy_record(split.draft, RULES, rule.key[0], _free_name(split, rule), None)
        split.set(RULE_TIMES, (copy,), for_later, split.parts[-1])
    split.set(RULE_TIMES, rule.key, closing, split.parts[-1])


def _free_name(split: Split, rule: _Rule) -> str:
    names = (f"{rule.name[:150]}, for later periods{f' {n}' * (n > 1)}" for n in count(1))
    return next(each for each in names if split.draft.find(RULES, each) is None)


def _change(split: Split, rule: _Rule) -> None:
    """The limits are on the step into the period. Its later parts may not change in those ways."""
    _scale(split, rule.flows, split.into)
    if split.period:
        split.set(RULES, rule.key, {"initial": rule.sum_before})
    limits = [each for each in _NO_LIMIT if math.isfinite(_in_force(split, rule, each))]
    for limit in limits:
        split.set(RULE_TIMES, rule.key, {limit: 0.0})
        split.set(RULE_TIMES, rule.key, {limit: _in_force(split, rule, limit)}, split.parts[0])
        if split.into > 1 and (lump := sum(rule.lumps)):
            split.set(RULE_TIMES, rule.key, {limit: -lump}, split.parts[1])
    later = split.data.arrays(RULE_TIMES)
    goes_on = any(
        np.isfinite(later[each][rule.line, split.period + 1 :][:1]).any() for each in _NO_LIMIT
    )
    if (limits and split.into > 1) or goes_on:
        split.notes.append(
            f"The rule {rule.name} limits a change, which cannot be divided. Its limits hold for "
            f"the step into {split.name}, and are 0 from then on."
            + " The step into the next period is not checked."
            * goes_on
        )
