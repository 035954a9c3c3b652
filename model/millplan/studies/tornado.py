"""Finding which prices and capacities matter most."""

import math
from dataclasses import dataclass
from typing import Any, NamedTuple, Unpack

import numpy as np

from millplan.api.plan import Plan
from millplan.data.naming import names_of
from millplan.data.view import Data, field_at
from millplan.explain.sensitivity.ranging import number_at
from millplan.results.outcome import column_of, values_of
from millplan.results.result import Result
from millplan.schema.families import ACTIVE, BOUGHT, CAPACITY, FAMILIES, HEADLINES, ORDERS, RULE
from millplan.schema.problems import DataError, Place, StoppedError
from millplan.schema.results import result_column
from millplan.schema.tables import PROJECT_FACILITIES
from millplan.studies.batches import Variant
from millplan.studies.running import RunOptions, runner_for
from millplan.studies.selection import select
from millplan.studies.sweep import label_of, run_variants, variant_of

_PRICED = [
    *(each for each in HEADLINES if each.price),
    *(
        each
        for each in FAMILIES.values()
        if each.price and each.result and (each.optional or each.table.advanced)
    ),
]
"""Trades and activities, and where the plan has them, penalties, waste and projects."""
_CAPACITIES = [
    each
    for each in FAMILIES.values()
    if each.high and each.worth and not (each.flows or each.price)
]
"""Limits on a total that many quantities share."""


class Swing(NamedTuple):
    """The objective with one price or capacity lower and higher throughout.

    None is no plan, or with a `reason`, a value that breaks a rule of the data.
    """

    place: Place
    label: str
    low: float | None
    high: float | None
    reason: str | None = None


@dataclass(frozen=True)
class Tornado:
    """The prices and capacities that move the objective most, each changed down and up."""

    objective: float
    change: float
    swings: tuple[Swing, ...]

    def to_json(self) -> dict[str, Any]:
        swings = [each._asdict() | {"place": each.place.to_json()} for each in self.swings]
        return {"objective": self.objective, "change": self.change, "swings": swings}


def tornado(
    plan: Plan, *, change: float = 0.1, most: int = 10, **options: Unpack[RunOptions]
) -> Tornado:
    """Moves each of the prices and capacities with the most money on them, down and up."""
    with runner_for(options) as runner:
        result = plan._solving.best(plan._current_result(runner.control), runner.control)
        data = Data(result._data)
        if result.objective is None:
            raise DataError(
                f"There is no plan to start from: it is {result.status}. Solve it to see why."
            )
        lines = _largest_first(_stakes(result), above=0)[: 2 * most]
        lines += _nearly_full(data, result, change, set(lines))[:most]
        variants: list[Variant | str] = []
        for line in lines:
            keys = dict(zip(field_at(line)[0].key_columns, line.key, strict=True))
            cells = select(data, line.table, line.field or "", **keys)
            present = {at: number_at(data._data, at) for at in cells if at.key == line.key}
            variants += [variant_of(present, way * change, True) for way in (-1, 1)]
        answers = run_variants(plan, data, variants, (), runner)
    if any(each.objective is None and each.status == "stopped" for each in answers):
        raise StoppedError("The tornado was stopped before all its solves were done.")
    objective = result.objective
    swings = [
        Swing(line, label_of([line]), low.objective, high.objective, low.reason or high.reason)
        for line, low, high in zip(lines, answers[::2], answers[1::2], strict=True)
    ]
    swings = [each for each in swings if _reach(each, objective) or None in (each.low, each.high)]
    swings.sort(key=lambda each: -_reach(each, objective))
    return Tornado(objective, change, tuple(swings[:most]))


def _reach(swing: Swing, objective: float) -> float:
    moves = (abs(end - objective) for end in (swing.low, swing.high) if end is not None)
    return max((each for each in moves if each > 1e-9 * abs(objective)), default=0.0)


def _nearly_full(data: Data, result: Result, change: float, taken: set[Place]) -> list[Place]:
    """Capacities with no marginal value that may matter all the same, the fullest first.

    A cut can reach what is used. With whole numbers, a rise can also let one more batch in.
    """
    fullness: dict[Place, float] = {}
    for family in _CAPACITIES:
        results, column = result_column(family)
        for key in (key for key, total in result.totals(results, column).items() if total):
            line = Place(family.table.name, key, family.high)
            for time in () if line in taken else data.times:
                most = data.cell(line._replace(time=time)).value
                if isinstance(most, float) and 0 < most < math.inf:
                    used = result.value(Place(results, key, column, time)) or 0.0
                    fullness[line] = max(fullness.get(line, 0.0), used / most)
    return _largest_first(fullness, above=1 - change if result.gap is None else 0.0)


def _largest_first(sizes: dict[Place, float], above: float) -> list[Place]:
    return sorted((each for each in sizes if sizes[each] > above), key=lambda each: -sizes[each])


def _stakes(result: Result) -> dict[Place, float]:
    """What a change in each would be worth if the plan stayed as it is."""
    numbers, tables = result._data, result._outcome.tables
    worths = {each: column_of(tables, *result_column(each, worth=True)) for each in _CAPACITIES}
    effects = PROJECT_FACILITIES
    in_effect = values_of(tables, ACTIVE)[numbers.line_numbers(effects, "project")]
    amounts = [
        *((each.table, each.price, values_of(tables, each)) for each in _PRICED),
        (ORDERS.table, ORDERS.price, values_of(tables, BOUGHT) > 0),
        *(
            (each.table, each.high, worth.clip(min=0) if each is RULE else worth)
            for each, worth in worths.items()
        ),
        (RULE.table, RULE.low, worths[RULE].clip(max=0)),
        (
            effects,
            "capacity",
            in_effect * worths[CAPACITY][numbers.line_numbers(effects, "facility")],
        ),
    ]
    stakes: dict[Place, float] = {}
    for table, field, amount in amounts:
        own = numbers.arrays(table)
        cells = np.where(own.exists & np.isfinite(own[field]), own[field], 0.0)
        sizes = np.nansum(abs(amount * cells), axis=1)
        for line in np.flatnonzero(sizes).tolist():
            key = names_of(numbers, table, own.lines[line])
            stakes[Place(table.name, key, field)] = float(sizes[line])
    return stakes
