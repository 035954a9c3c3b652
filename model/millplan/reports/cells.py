"""A report's figures, each with the decimals that it is shown to in every format."""

import math
from bisect import bisect_right
from collections.abc import Sequence
from typing import NamedTuple

from millplan.common.wording import NOISE, format_number, printable
from millplan.results.plan_tables.solved_plan import SAME
from millplan.results.plan_tables.table import Figure

FULL = 100 * (1 - SAME)
HEAT_LEVELS = {
    "under 50%": 0.0,
    "50 to 75%": 50.0,
    "75 to 90%": 75.0,
    "90% or more": 90.0,
    "full": FULL,
    "over capacity": 100 * (1 + SAME),
}
"""The shades of a heat map, from light to dark, and the load at which each begins."""
HEAT_COLOURS = ("#FFFFFF", "#E8EEF5", "#C9D8E8", "#9DB8D4", "#3F6B99", "#101C2B")
FIRST_DARK = 4
"""From this shade on, the figure is white and bold."""


class Cell(NamedTuple):
    """A figure or a name. `kind` is that of a plan table's column."""

    value: Figure
    kind: str = "text"
    decimals: int = 0

    @property
    def text(self) -> str:
        if self.value is None or isinstance(self.value, str):
            return self.value or ""
        number = f"{round(self.value, self.decimals) + 0.0:,.{self.decimals}f}"
        return f"{number}%" if self.kind == "percent" else number

    @property
    def heat(self) -> int | None:
        """Its shade in a heat map, which only a percentage has."""
        if self.kind != "percent" or not isinstance(self.value, float):
            return None
        return max(0, bisect_right(list(HEAT_LEVELS.values()), self.value) - 1)


def name_cell(text: str) -> Cell:
    return Cell(printable(text))


def cells_of(values: Sequence[Figure], kind: str) -> list[Cell]:
    """Figures that are read together share their decimals. A small one gets more, not a 0."""
    numbers = [each for each in values if isinstance(each, float)]
    largest = max(map(abs, numbers), default=0.0)
    shared, noise = _shared_decimals(numbers, largest, kind), max(NOISE, 1e-12 * largest)

    def cell(value: Figure) -> Cell:
        if not isinstance(value, float):
            return Cell(value and printable(value), kind)
        if abs(value) < noise:
            return Cell(0.0, kind, shared)
        if kind == "percent":
            return Cell(value, kind, _percent_decimals(value))
        if abs(value) >= 10.0 ** (1 - shared) or (kind != "quantity" and largest >= 0.1):
            return Cell(value, kind, shared)
        return Cell(value, kind, max(shared, _decimals_in(value, 2)))

    return [cell(each) for each in values]


def _decimals_in(value: float, digits: int) -> int:
    return len(format_number(value, digits).partition(".")[2])


def _shared_decimals(numbers: Sequence[float], largest: float, kind: str) -> int:
    if kind == "percent":
        return 0
    if kind in ("money", "price"):
        return 0 if kind == "money" and largest >= 10_000 else 2
    if largest >= 100:
        return 0
    if kind == "number":
        return 0 if all(abs(each - round(each)) < SAME for each in numbers) else 2
    most = 2 - math.floor(math.log10(largest or 1))
    return max((_decimals_in(round(each, most), 3) for each in numbers), default=0)


def _percent_decimals(value: float) -> int:
    """99.8% must not read as 100%, which means all or full, nor 0.2% as 0%."""
    if abs(value - 100) <= 100 - FULL:
        return 0
    return next((decimals for decimals in range(4) if round(value, decimals) not in (0, 100)), 4)


def abbreviated(value: float, digits: int = 3) -> str:
    """For charts: 910k, 1.9M."""
    for size, suffix in ((1e6, "M"), (1e3, "k")):
        if abs(value) >= max(size, 10_000):
            return format_number(value / size, digits) + suffix
    return format_number(value, digits)
