"""What a roll did."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

from millplan.data.naming import place_of
from millplan.data.snapshot import Snapshot
from millplan.data.view import Data
from millplan.edits.differences import Difference
from millplan.schema.fields import Value
from millplan.schema.problems import Place, Problem
from millplan.studies.rolling.handover import Handover
from millplan.studies.rolling.horizon import CARRIED, Horizon


@dataclass(frozen=True)
class Rolled:
    """What `roll` did, or in a dry run would do."""

    dropped: list[str]
    added: list[str]
    data: Data  # the new plan's, with the actuals
    carried: dict[Place, Value]  # what the old plan left in the new one, before the actuals
    actuals: list[Difference]  # `before` is the plan's value, and `after` the actual one
    notes: list[str]
    warnings: list[Problem]  # what needs a look
    errors: list[Problem]  # what must be mended before the new plan can be solved
    frozen: list[str]  # the periods in which every decision is now committed
    commitments: dict[Place, float]  # all that the new plan has, frozen or carried
    accepted: bool  # whether the old plan is the new one's accepted plan

    def to_json(self) -> dict[str, Any]:
        """The errors are among the warnings, since the roll itself was done."""
        problems = [*self.warnings, *(replace(each, severity="warning") for each in self.errors)]
        carried = self.carried.items()
        return {
            "case": self.data.case,
            "dropped": self.dropped,
            "added": self.added,
            "times": self.data.times,
            "carried": [place.to_json() | {"value": value} for place, value in carried],
            "actuals": [each.to_json() for each in self.actuals],
            "frozen": self.frozen,
            "commitments": len(self.commitments),
            "accepted": self.accepted,
            "notes": self.notes,
            "solvable": not self.errors,
            "problems": [each.to_json() for each in problems],
        }


def carried_cells(handover: Handover, data: Snapshot, horizon: Horizon) -> dict[Place, Value]:
    """The new plan's cells that the handover has filled in."""
    view = Data(data)
    values = ((place, view.cell(place).value) for place in _places(handover, data, horizon))
    return {place: value for place, value in values if value != math.inf}


def _places(handover: Handover, data: Snapshot, horizon: Horizon) -> Iterator[Place]:
    for (table, field), values in handover.openings.items():
        yield from (place_of(data, table, k, field) for k, v in values.items() if v is not None)
    numbered = list(enumerate(horizon.timeline))[horizon.by :]
    for table, line, field, _, first, end in handover.additions:
        if field in CARRIED and table.timed:
            times = (time for number, time in numbered if first <= number < end)
            yield from (place_of(data, table, (*line, time), field) for time in times)
        elif field in CARRIED:
            yield place_of(data, table, line, field)
