"""Which binding maximums lie on a quantity's way through the plant."""

from collections.abc import Iterator
from dataclasses import replace

from millplan.checks.diagnose import faults
from millplan.data.snapshot import Snapshot
from millplan.data.view import Data
from millplan.edits.varying import varied
from millplan.explain.infeasible import Inquest
from millplan.explain.probe import Probe
from millplan.lp.generate import generate
from millplan.problems import Place
from millplan.results.result import Result
from millplan.schema.results import RESULT_TABLES

MOST = 3
MOST_STEPS = 300
PATIENCE = 5.0
"""Seconds to look for the limits that rule out more."""
Step = tuple[Place, int]
"""A quantity, and the way to go on from it: -1 towards its supply, 1 towards its market."""


def limits_in_the_way(data: Data, result: Result, place: Place) -> dict[Place, float]:
    """The nearest ones, found by following what flows in the same period."""
    ways = {"sold": [-1], "bought": [1]}.get(place.field or "", [-1, 1])
    frontier: list[Step] = [(place, way) for way in ways]
    seen, found = set(frontier), dict[Place, float]()
    while frontier and not found and len(seen) < MOST_STEPS:
        frontier = [
            each
            for step in frontier
            for each in dict.fromkeys(_onward(data, result, *step))
            if each not in seen
        ]
        seen.update(frontier)
        for quantity, _ in frontier:
            table = RESULT_TABLES[quantity.table]
            field = table.by_name[quantity.field or ""]
            if (
                quantity != place
                and field.high
                and field.worth
                and (result.value(quantity._replace(field=field.worth)) or 0) > 0
            ):
                limit = quantity._replace(table=table.source.name, field=field.high)
                found[limit] = float(data.cell(limit).value or 0)
    return dict(list(found.items())[:MOST])


def limits_against(
    data: Snapshot, minimum: Place, value: float, probe: Probe
) -> dict[Place, float]:
    """The limits that rule out raising a minimum so far. Empty if they are not soon found."""
    raised = varied(data, {minimum: value})
    if faults(raised):
        return {}
    seconds = min(PATIENCE, probe.watch.remaining)
    watch = replace(probe.watch, time_limit=probe.watch.elapsed + seconds)
    found = Inquest(generate(raised), Probe(probe.solver, watch, probe.basis)).explain()
    limits = next((each.limits for each in found.conflicts if each.minimal), ())
    return {each.place: each.value or 0.0 for each in limits if each.place != minimum}


def _onward(data: Data, result: Result, place: Place, way: int) -> Iterator[Step]:
    key, time = place.key, place.time
    if place.table == "activities":
        yield Place("facilities", key[:1], "used", time), 0
        side = "outputs" if way > 0 else "inputs"
        for each in data.keys(f"activity_{side}", facility=key[0], activity=key[1]) if way else ():
            yield Place(f"facility_{side}", (key[0], each[2]), "quantity", time), way
    elif place.table == "facilities" or not way:
        return
    elif place.table == ("facility_inputs" if way > 0 else "facility_outputs"):
        for each in data.keys(
            place.table.replace("facility", "activity"), facility=key[0], material=key[1]
        ):
            level = Place("activities", each[:2], "level", time)
            yield level, way if result.value(level) else 0
    else:
        material = key[0] if place.table == "conversions" and way < 0 else key[-1]
        yield Place("materials", (material,), "sold" if way > 0 else "bought", time), 0
        table = "facility_inputs" if way > 0 else "facility_outputs"
        for each in data.keys(table, material=material):
            yield Place(table, each, "quantity", time), way
        for each in data.keys("conversions", **{"from" if way > 0 else "to": material}):
            if result.value(converted := Place("conversions", each, "quantity", time)):
                yield converted, way
