"""Which binding maximums lie on a quantity's way through the plant."""

from collections.abc import Iterator
from dataclasses import replace

from millplan.checks.diagnose import faults
from millplan.data.snapshot import Snapshot
from millplan.data.view import Data
from millplan.edits.varying import varied
from millplan.explain.infeasibility.analysis import InfeasibilityAnalysis
from millplan.explain.reoptimiser import Reoptimiser
from millplan.explain.why.subjects import subject_of
from millplan.lp.generate import generate
from millplan.results.result import Result
from millplan.schema import families as f
from millplan.schema.families import Family
from millplan.schema.fields import Measure
from millplan.schema.problems import Place
from millplan.schema.results import RESULT_TABLES, result_column
from millplan.schema.tables import ACTIVITY_INPUTS, ACTIVITY_OUTPUTS

MOST = 3
MOST_STEPS = 300
PATIENCE = 5.0
"""Seconds to look for the limits that rule out more."""
Step = tuple[Place, int]
"""A quantity, and the way to go on from it: -1 towards its supply, 1 towards its market."""


def limits_in_the_way(data: Data, result: Result, place: Place) -> dict[Place, float]:
    """The nearest ones, found by following what flows in the same period."""
    ways = {f.SOLD: [-1], f.BOUGHT: [1]}.get(subject_of(place)[0], [-1, 1])
    frontier: list[Step] = [(place, way) for way in ways]
    seen, found = set(frontier), dict[Place, float]()
    while frontier and not found and len(seen) < MOST_STEPS:
        reached = (each for step in frontier for each in _onward(data, result, *step))
        frontier = [each for each in dict.fromkeys(reached) if each not in seen]
        seen.update(frontier)
        for quantity, _ in frontier:
            table = RESULT_TABLES[quantity.table]
            field = table.by_name[quantity.field or ""]
            if quantity == place or not (field.high and field.worth):
                continue
            if (result.value(quantity._replace(field=field.worth)) or 0) > 0:
                limit = quantity._replace(table=table.source.name, field=field.high)
                found[limit] = float(data.cell(limit).value or 0)
    return dict(list(found.items())[:MOST])


def limits_against(
    data: Snapshot, minimum: Place, value: float, reoptimiser: Reoptimiser
) -> dict[Place, float]:
    """The limits that rule out raising a minimum so far. Empty if they are not soon found."""
    raised = varied(data, {minimum: value})
    if faults(raised):
        return {}
    seconds = min(PATIENCE, reoptimiser.control.remaining)
    control = replace(reoptimiser.control, time_limit=reoptimiser.control.elapsed + seconds)
    hurried = Reoptimiser(reoptimiser.solver, control, reoptimiser.basis)
    found = InfeasibilityAnalysis(generate(raised), hurried).explain()
    limits = next((each.limits for each in found.conflicts if each.minimal), ())
    return {each.place: each.value or 0.0 for each in limits if each.place != minimum}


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
            if link.sign == -way and other.measure is Measure.FLOW:
                for each in data.keys(other.table.name, **{link.key: material}):
                    if other.high or result.value(at(other, each)):
                        yield at(other, each), 0 if other.party else way
