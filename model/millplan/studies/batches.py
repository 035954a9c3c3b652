"""Solves that are independent of each other, in a form that can be sent to another machine."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from millplan.checks.diagnose import faults
from millplan.data.snapshot import Snapshot
from millplan.data.view import Data
from millplan.edits.varying import varied
from millplan.lp.accepted import Preference
from millplan.lp.basis import Basis
from millplan.results.engine import solve_data
from millplan.results.outcome import Outcome
from millplan.results.result import Result
from millplan.schema.families import RULE
from millplan.schema.problems import Place
from millplan.schema.results import result_column
from millplan.schema.tables import RULES
from millplan.solver.control import SolveControl
from millplan.solver.solver import Solver

Variant = Mapping[Place, float]
LONGEST_BATCH = 25


@dataclass(frozen=True)
class Batch:
    """Variants of one state of the data, solved in turn, each from the basis of the one before."""

    data: Snapshot
    basis: Basis | None
    variants: Sequence[Variant] = ({},)
    watched: Sequence[Place] = ()
    whole: bool = False  # whether the outcome and basis are wanted back
    preference: Preference | None = None  # only a case's own result is made steady


class Answer(NamedTuple):
    """How the solve of one variant ended, with the values of the watched results."""

    status: str
    objective: float | None = None
    watched: tuple[float | None, ...] = ()
    outcome: Outcome | None = None
    basis: Basis | None = None
    reason: str | None = None


def in_batches(
    data: Snapshot, basis: Basis | None, variants: Sequence[Variant], watched: Sequence[Place]
) -> list[Batch]:
    """The cut does not depend on who solves them, so any number of workers gives one answer."""
    size = min(LONGEST_BATCH, math.ceil(len(variants) / 8)) or 1
    starts = range(0, len(variants), size)
    return [Batch(data, basis, variants[at : at + size], watched) for at in starts]


def answers(batch: Batch, solver: Solver, control: SolveControl) -> Iterator[Answer]:
    solver.forget()
    basis = batch.basis
    for variant in batch.variants:
        control.check()
        data = varied(batch.data, variant)
        if broken := faults(data):
            # A minimum pushed above its maximum is simply a point with no plan.
            crossed = all(each.involves in [*each.table.ranges.items()] for each in broken)
            status = "infeasible" if crossed and variant else "invalid"
            yield Answer(status, reason=broken[0].message)
            continue
        began = control.elapsed
        outcome, ended_at = solve_data(solver, data, control, basis, batch.preference)
        outcome.seconds["total"] = control.elapsed - began
        basis = ended_at or basis
        result = Result(outcome, data, lambda: batch.data)
        values = tuple(over_time(result, place) for place in batch.watched)
        answer = Answer(outcome.status, outcome.objective, values)
        yield answer._replace(outcome=outcome, basis=ended_at) if batch.whole else answer


def over_time(result: Result, place: Place) -> float | None:
    """A result. With no period, the total of them all, which a running total has in the last."""
    if result.objective is None:
        return None
    times = [place.time] if place.time else result.times
    if (place.table, place.field) == result_column(RULE):
        span = Data(result._data).cell(Place(RULES.name, place.key, "span")).value
        times = times[-1:] if span == "cumulative" else times
    values = [result.value(place._replace(time=time)) for time in times]
    known = [value for value in values if value is not None]
    return sum(known) if known else None
