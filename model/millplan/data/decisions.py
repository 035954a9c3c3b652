"""Choosing among a plan's decisions: some cells, whole lines, or all up to a period."""

from collections.abc import Iterable, Mapping

from millplan.data.commitments import decision_cell
from millplan.data.naming import time_names
from millplan.data.places import place_named
from millplan.data.snapshot import Snapshot
from millplan.schema.problems import Place
from millplan.schema.tables import TIMES


def periods_until(data: Snapshot, time: str | None) -> list[str]:
    """Up to and including that one. With None, all."""
    names = time_names(data)
    if time is None:
        return names
    (last,) = place_named(data, TIMES.name, None, {"time": time}).key
    return names[: names.index(last) + 1]


def as_decision(data: Snapshot, place: Place) -> Place:
    """A cell of the results, with its names as they are defined."""
    cell = decision_cell(place)
    keys = cell.to_json()["keys"] | {"time": cell.time}
    return place_named(data, cell.table, cell.field, keys)


def chosen(
    data: Snapshot, among: Mapping[Place, float], places: Iterable[Place] | None, until: str | None
) -> dict[Place, float]:
    """A place with no time stands for all its periods, and None for all places."""
    times = set(periods_until(data, until))
    found = {at: value for at, value in among.items() if at.time in times}
    if places is None:
        return found
    wanted = {as_decision(data, each) for each in places}
    return {at: found[at] for at in found if at in wanted or at._replace(time=None) in wanted}
