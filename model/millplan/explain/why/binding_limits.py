"""Which binding maximums and rules lie on a quantity's way through the plant."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from millplan.data.naming import place_of
from millplan.data.snapshot import Snapshot
from millplan.data.view import Data
from millplan.explain.infeasibility.conflict_search import ConflictSearch
from millplan.explain.reoptimiser import Reoptimiser
from millplan.explain.why.perturbations import forced, line_at, period_at
from millplan.explain.why.subjects import subject_of
from millplan.lp.builder import Model
from millplan.lp.generate import generate
from millplan.lp.rule_terms import rule_terms
from millplan.lp.rules import rule_prices
from millplan.results.outcome import column_of
from millplan.results.result import Result
from millplan.schema import families as f
from millplan.schema.families import Family
from millplan.schema.fields import Measure
from millplan.schema.problems import Place
from millplan.schema.results import RESULT_TABLES, result_column
from millplan.schema.tables import ACTIVITY_INPUTS, ACTIVITY_OUTPUTS
from millplan.solver.control import Stopped

MOST = 3
MOST_STEPS = 300
PATIENCE = 5.0
"""Seconds to look for the limits that rule out more."""
Step = tuple[Place, int]
"""A quantity, and the way to go on from it: -1 towards its supply, 1 towards its market."""


def limits_in_the_way(snapshot: Snapshot, result: Result, place: Place) -> dict[Place, float]:
    """The nearest ones, found by following what flows in the same period."""
    ways = {f.SOLD: [-1], f.BOUGHT: [1]}.get(subject_of(place)[0], [-1, 1])
    frontier: list[Step] = [(place, way) for way in ways]
    data, seen, found = Data(snapshot), set(frontier), dict[Place, float]()
    while frontier and not found and len(seen) < MOST_STEPS:
        reached = (each for step in frontier for each in _onward(data, result, *step))
        frontier = [each for each in dict.fromkeys(reached) if each not in seen]
        seen.update(frontier)
        for quantity, _ in frontier:
            table = RESULT_TABLES[quantity.table]
            field = table.by_name[quantity.field or ""]
            found |= binding_rules(snapshot, result, quantity, 1)
            if quantity == place or not (field.high and field.worth):
                continue
            if (result.value(quantity._replace(field=field.worth)) or 0) > 0:
                limit = quantity._replace(table=table.source.name, field=field.high)
                found[limit] = float(data.cell(limit).value or 0)
    found = binding_rules(snapshot, result, place, 1) | found
    return dict(list(found.items())[:MOST])


def binding_rules(data: Snapshot, result: Result, place: Place, way: int = 0) -> dict[Place, float]:
    """The rules' binding limits in which a quantity counts. With `way` 1, against more of it."""
    family, found = subject_of(place)[0], dict[Place, float]()
    own = [each for each in rule_terms(data) if family in (each.family, each.family.part_of)]
    if not own:
        return found
    line, period, view = line_at(data, family, place), period_at(data, place), Data(data)
    duals = np.nan_to_num(column_of(result._outcome.tables, *result_column(f.RULE, worth=True)))
    for terms in own:
        for at in np.flatnonzero((terms.line == line) & (terms.weights[:, period] != 0)):
            rule = terms.rule[at]
            price = rule_prices(data, duals)[0][rule, period]
            if not price or way * price * terms.weights[at, period] < 0:
                continue
            when = rule_prices(data, np.sign(price) * duals)[1][rule, period]
            name = f.RULE.high if duals[rule, when] > 0 else f.RULE.low
            key = (*data.arrays(f.RULE.table).lines[rule], data.times[when])
            limit = place_of(data, f.RULE.table, key, name)
            found[limit] = float(view.cell(limit).value or 0)
    return found


def limits_against(
    data: Snapshot, quantity: Place, way: int, amount: float, reoptimiser: Reoptimiser
) -> dict[Place, float]:
    """The limits that rule out at least so much, or with `way` -1 at most so much.

    Empty if they are not soon found.
    """

    def formulate(data: Snapshot) -> Model:
        model = generate(data)
        return replace(model, program=forced(model, quantity, way, amount))

    seconds = min(PATIENCE, reoptimiser.control.remaining)
    control = replace(reoptimiser.control, time_limit=reoptimiser.control.elapsed + seconds)
    search = ConflictSearch(data, Reoptimiser(reoptimiser.solver, control), formulate)
    try:
        return search.first()
    except Stopped:
        reoptimiser.control.check()
        return {}


def _onward(data: Data, result: Result, place: Place, way: int) -> Iterator[Step]:
    family, key = subject_of(place)[0], place.key

    def at(family: Family, key: tuple[str, ...]) -> Place:
        table, column = result_column(family)
        return Place(table, key, column, place.time)

    if family is f.LEVEL:
        yield at(f.CAPACITY, key[:1]), 0
        recipes, flow = (ACTIVITY_OUTPUTS, f.PUT_OUT) if way > 0 else (ACTIVITY_INPUTS, f.TAKEN_IN)
        for each in data.keys(recipes.name, facility=key[0], activity=key[1]) if way else ():
            yield at(flow, (key[0], each[2])), way
    elif way and family is (f.TAKEN_IN if way > 0 else f.PUT_OUT):
        recipes = ACTIVITY_INPUTS if way > 0 else ACTIVITY_OUTPUTS
        for each in data.keys(recipes.name, facility=key[0], material=key[1]):
            level = at(f.LEVEL, each[:2])
            yield level, way if result.value(level) else 0
    elif way and family.flows:
        material = key[0] if family is f.CONVERTED and way < 0 else key[-1]
        for other, link in f.FLOWS:
            if link.sign == -way and other.measure is Measure.FLOW and not other.optional:
                for each in data.keys(other.table.name, **{link.key: material}):
                    if other.high or result.value(at(other, each)):
                        yield at(other, each), 0 if other.party else way
