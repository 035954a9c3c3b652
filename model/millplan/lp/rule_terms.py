"""The terms of the rules, each matched with the quantity of the plan that it weighs."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from millplan.common.arrays import Floats, Indices, Mask, in_any_period, matching
from millplan.data.snapshot import Snapshot
from millplan.schema.families import FAMILIES, Family
from millplan.schema.fields import Table
from millplan.schema.tables import RULE_TERMS, RULE_TIMES, RULES


class Terms(NamedTuple):
    """One weight column of a table of terms. Its arrays are by that table's lines."""

    table: Table
    field: str
    family: Family
    rule: Indices
    line: Indices  # of the family's table, or -1 for a conversion that does not exist
    weights: Floats  # also by period, and 0 where the term does not exist


def rule_terms(data: Snapshot, family: Family | None = None) -> Iterator[Terms]:
    """All that are in use, or those that weigh one family."""
    for table in (each for each in RULE_TERMS if data.rows[each]):
        own = data.arrays(table)
        for field in (each for each in table.fields if own.uses(each.name)):
            weighs = FAMILIES[field.weighs]
            if family in (None, weighs):
                lines = matching(data.arrays(weighs.table).keys, own.keys[:, 1:])
                rule, weights = data.line_numbers(table, "rule"), own[field.name] * own.exists
                yield Terms(table, field.name, weighs, rule, lines, weights)


def with_span(data: Snapshot, span: str) -> Mask:
    """For each rule, as a column."""
    return np.array([each == span for each in data.records[RULES.name].values("span")], bool)[
        :, None
    ]


def weighed(data: Snapshot, family: Family) -> Mask:
    """Where a rule has a weight on the family, by its line and period."""
    found = np.zeros(data.arrays(family.table).shape, bool)
    for terms in rule_terms(data, family):
        np.logical_or.at(found, terms.line, terms.weights != 0)
    return found


def rewarded(data: Snapshot, family: Family) -> Mask:
    """Where more of the family could help to keep a rule."""
    found = np.zeros(data.arrays(family.table).shape, bool)
    for terms in rule_terms(data, family):
        floor, ceiling = (
            in_any_period(np.isfinite(data.arrays(RULE_TIMES)[each]))[terms.rule, None]
            for each in ("min", "max")
        )
        helps = ((terms.weights > 0) & floor) | ((terms.weights < 0) & ceiling)
        helps |= (terms.weights != 0) & with_span(data, "change")[terms.rule]
        np.logical_or.at(found, terms.line, helps)
    return found
