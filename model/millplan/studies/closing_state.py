"""Where a solved plan stands at the end of a period. Roll and refine start from it."""

from typing import NamedTuple

import numpy as np

from millplan.common.arrays import Floats, Indices, matching
from millplan.data.snapshot import Snapshot
from millplan.lp.facilities import output_delays
from millplan.lp.flows import outflow
from millplan.lp.rule_terms import Terms, rule_terms
from millplan.results.outcome import Outcome, values_of
from millplan.schema import families as f
from millplan.schema.families import Family
from millplan.schema.results import result_column
from millplan.schema.tables import ACTIVITY_OUTPUTS, RULES
from millplan.solver.verify import ROUNDING


class Deliveries(NamedTuple):
    """Rows of materials that take time to arrive, by the period in which they are sent."""

    material: Indices
    quantity: Floats
    arrival: Floats  # the number of the period, which may be after the last


def exact(value: float) -> float:
    """The round number that floating-point error has blurred, as in 79999.99999999999."""
    rounded = float(f"{value:.9g}")
    return rounded + 0.0 if abs(rounded - value) <= 1e-14 * abs(value) else float(value)


def solved(data: Snapshot, outcome: Outcome, family: Family) -> Floats:
    """A family's values. A solver's may lie a hair outside their limits, which data may not."""
    values = values_of(outcome.tables, family)
    highest = data.arrays(family.table)[family.high] if family.high and len(values) else np.inf
    values = values.clip(0, highest)
    return np.where(values > ROUNDING * values.max(axis=1, keepdims=True), values, 0.0)


def handed_on(data: Snapshot, outcome: Outcome, family: Family, period: int) -> Floats:
    """What the next period opens with of a stock or a backlog: the closing one, less any loss."""
    kept = np.abs(outflow(data, family, "material", lag=1))
    amounts: Floats = (solved(data, outcome, family) * kept)[:, period]
    return amounts


def deliveries(data: Snapshot, outcome: Outcome, family: Family) -> Deliveries:
    """Those of a family with a delayed flow, or the outputs of the activities."""
    values, periods = solved(data, outcome, family), np.arange(len(data.times))
    if family is f.LEVEL:
        table = ACTIVITY_OUTPUTS
        activity = data.line_numbers(table, "activity")
        quantity = values[activity] * data.arrays(table)["amount"] * data.applies(table)
        arrival = periods + output_delays(data)[activity]
        return Deliveries(data.line_numbers(table, "material"), quantity, arrival)
    own, (flow,) = data.arrays(family.table), (each for each in family.flows if each.delay)
    quantity = values * own[flow.times] if flow.times else values
    arrival = periods + flow.lag + own[flow.delay or ""]
    return Deliveries(data.line_numbers(family.table, flow.key), quantity, arrival)


def weighed_quantities(data: Snapshot, outcome: Outcome, terms: Terms) -> Floats:
    """What each term weighs, by the data's periods. The outcome may be another case's."""
    family = terms.family.part_of or terms.family
    own = outcome.tables.get(result_column(family)[0])
    if own is None:
        return np.zeros(terms.weights.shape)
    lines = matching(own.keys, data.arrays(terms.table).keys[:, 1:])
    periods = np.array([outcome.period_of.get(time, -1) for time in data.times], np.intp)
    values = np.pad(values_of(outcome.tables, family), ((0, 1), (0, 1)))[np.ix_(lines, periods)]
    return (values > 0).astype(float) if terms.family is f.RUNS else values


def rule_sums(data: Snapshot, outcome: Outcome) -> Floats:
    """Each rule's weighted sum in each period, whatever its span."""
    sums, sizes = np.zeros((2, len(data.rows[RULES]), len(data.times)))
    for terms in rule_terms(data):
        amounts = terms.weights * weighed_quantities(data, outcome, terms)
        np.add.at(sums, terms.rule, amounts)
        np.add.at(sizes, terms.rule, abs(amounts))
    return np.where(abs(sums) > ROUNDING * sizes, sums, 0.0)
