"""The objective at a few values of one number, where parametric analysis does not apply."""

import math
from dataclasses import replace

import numpy as np

from millplan.checks.diagnose import faults
from millplan.common.wording import format_number, listed
from millplan.data.snapshot import Snapshot
from millplan.data.view import field_at
from millplan.edits.varying import varied
from millplan.explain.sensitivity.parametric import ParametricLp
from millplan.explain.sensitivity.ranges import Range, opening_words
from millplan.explain.trials import TrialSolves
from millplan.lp.generate import generate
from millplan.lp.objectives import priorities
from millplan.schema.fields import Field, Kind

SAMPLES = 11
STEPS = 3
"""A whole number is tried so many steps to either side."""


def _samples(field: Field, lp: ParametricLp, value: float, scale: float) -> list[float]:
    """Values around the present one that the field can take."""
    kind = field.kind
    if kind.is_whole:
        return [float(each) for each in range(max(0, int(value) - STEPS), int(value) + STEPS + 1)]
    width = abs(value) / 2 or (1.0 if field.ratio else scale)
    if kind is Kind.INTEREST:
        width = abs(value) or 0.02
    low, high = max(value - width, min(value, lp.low)), min(value + width, lp.high)
    grid = {float(f"{each:.10g}") for each in np.linspace(low, high, SAMPLES)}
    return [
        each
        for each in sorted(grid - {float(f"{value:.10g}")} | {value})
        if (each <= 1 or kind is not Kind.SHARE) and (each > 0 or kind is not Kind.POSITIVE)
    ]


def sampled_range(
    data: Snapshot, found: Range, lp: ParametricLp, trials: TrialSolves, scale: float
) -> Range:
    place, field = found.place, field_at(found.place)[1]
    value = found.value
    if value is None:  # with no limit, those that might begin to bind are of interest
        value = (
            float(STEPS) if field.kind.is_whole else math.copysign(scale, field.kind.no_limit or 1)
        )
    points: dict[float, float | None] = {}
    broken: dict[float, str] = {}
    for each in _samples(field, lp, value, scale):
        trial = varied(data, {place: each})
        if found_faults := faults(trial):
            broken[each] = found_faults[0].message
        else:
            points[each] = found.objective if each == found.value else trials.best(generate(trial))
    found = replace(found, curve=tuple(points.items()), sampled=True)
    text = f"The curve is sampled at {len(points)} values: between them it is not known."
    if (now := found.objective) is not None and found.value is not None:
        others = {at: best for at, best in points.items() if best is not None and at != value}
        slopes = {at: (best - now) / (at - value) for at, best in others.items()}
        below = max((each for each in points if each < value), default=value)
        above = min((each for each in points if each > value), default=value)
        down, up = slopes.get(below), slopes.get(above)
        found = replace(found, slope_down=down, slope_up=up, low=value, high=value)
    if field.kind.is_whole:
        text = _whole_number_words(data, found)
    text = f"{opening_words(data, found)} {text}"
    if gaps := [format_number(each) for each, objective in points.items() if objective is None]:
        text += f" There is no plan at {', '.join(gaps)}."
    if broken:
        skipped, rule = ", ".join(map(format_number, broken)), next(iter(broken.values()))
        text += f" It was not solved at {skipped}, where the data is not valid: {rule}"
    if not trials.proven:
        text += " Some of its plans are not proven optimal, so they may be off by their gap."
    return replace(found, text=text)


def _whole_number_words(data: Snapshot, found: Range) -> str:
    text = "It is a whole number, so it has no rate of change, and each value is solved for."
    each = [
        f"{format_number(best, 8)} at {format_number(value)}"
        for value, best in found.curve
        if best is not None
    ]
    return f"{text} The best {priorities(data)[0]} is {listed(each)}." if each else text
