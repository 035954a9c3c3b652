"""Round numbers for a chart's axes."""

import itertools
import math
from collections.abc import Iterator
from typing import NamedTuple


class Axis(NamedTuple):
    """The values of the bottom and top rows, and the ticks by their row, counted from the top."""

    low: float
    high: float
    ticks: dict[int, float]


def round_steps(least: float) -> Iterator[float]:
    """1, 2 and 5 times the powers of ten, from `least` upwards."""
    for power in itertools.count(math.floor(math.log10(least))):
        yield from (step for each in (1, 2, 5) if (step := float(f"{each}e{power}")) >= least)


def multiples(step: float, low: float, high: float) -> list[float]:
    counts = range(math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9) + 1)
    return [float(f"{count * step:.14g}") for count in counts]


def vertical_axis(low: float, high: float, rows: int) -> Axis:
    """The tightest axis that covers the values, with each round tick exactly on a row."""
    gaps, found = rows - 1, []
    for apart in range(2 if gaps > 2 else 1, min(gaps, 5) + 1):
        for step in itertools.islice(round_steps((high - low) * apart / gaps), 6):
            row = step / apart
            bottom = math.floor(low / row + 1e-9) * row
            top = bottom + gaps * row
            ticks = {round((top - each) / row): each for each in multiples(step, bottom, top)}
            if top >= high - 1e-9 * step and len(ticks) > 1:
                found.append(Axis(bottom, top, ticks))
                break
    # One or two rows may have no room for round ticks.
    return min(found, key=lambda axis: axis.high - axis.low, default=Axis(low, high, {}))
