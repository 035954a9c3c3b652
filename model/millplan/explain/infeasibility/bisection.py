"""Repairs that no elastic variable can find: a number of the data is moved until it mends."""

import math
from collections.abc import Callable, Mapping

from millplan.data.view import field_at
from millplan.explain.infeasibility.repairs import Changes, Mends
from millplan.schema.fields import Kind, Measure
from millplan.schema.problems import Place

DIGITS = 5
MOST_TRIES = 6
PARTS = (2, 4, 5, 10)
"""A batch is tried in so many parts. No order holds among its sizes, so it is not bisected."""


def least_raise(place: Place, value: float, typical: float, mends: Mends) -> Changes | None:
    """The least value of a maximum that mends the plan by itself, if one does."""
    whole = field_at(place)[1].kind.is_whole
    first = max(value, 1.0 if whole else typical / 100)
    raised = (value + first * 4**step for step in range(MOST_TRIES))
    enough = next((each for each in raised if mends({place: each})), None)
    if enough is None:
        return None
    return {place: _nearest(value, enough, whole, lambda each: mends({place: each}))}


def least_easing(conditions: Mapping[Place, float], periods: int, mends: Mends) -> Changes | None:
    """The least change that mends the plan, to one condition in one period or several."""
    field = field_at(next(iter(conditions)))[1]
    if field.kind is Kind.POSITIVE:
        split = ({at: value / parts for at, value in conditions.items()} for parts in PARTS)
        return next(filter(mends, split), None)
    lasts = field.measure is Measure.PERIODS
    way, loosest = (1, periods + 1.0) if lasts else (-1, 0.0)

    def eased_to(new: float) -> Changes:
        return {place: new for place, value in conditions.items() if way * (new - value) > 0}

    if not mends(eased_to(loosest)):
        return None
    tightest = (min if lasts else max)(conditions.values())
    return eased_to(
        _nearest(tightest, loosest, field.kind.is_whole, lambda at: mends(eased_to(at)))
    )


def _nearest(bad: float, good: float, whole: bool, mends: Callable[[float], bool]) -> float:
    """Bisects among round numbers for the value nearest to `bad` that mends the plan."""
    least = 1e-6 * max(bad, good)
    while True:
        grain = 10.0 ** (math.floor(math.log10(max(bad, good))) + 1 - DIGITS)
        grain = max(grain, 1.0) if whole else grain
        middle = float(f"{round((bad + good) / 2 / grain) * grain:.12g}")
        if not min(bad, good) < middle < max(bad, good) or middle < least:
            return good
        bad, good = (bad, middle) if mends(middle) else (middle, good)
