"""The objective as a function of one number, with exact breakpoints.

The function is piecewise linear, and concave in a limit or convex in a price. Each solve gives a
point and a tangent. Where two neighbours' tangents cross is solved next: if that point lies on
them it is a breakpoint, and if not it splits the gap in two (Eisner and Severance, 1976).
"""

import bisect
from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple


class Tangent(NamedTuple):
    """The optimal objective at one value of the parameter, and its slope there."""

    value: float
    objective: float
    slope: float

    def at(self, value: float) -> float:
        return self.objective + self.slope * (value - self.value)


def same_slope(first: float, second: float) -> bool:
    return abs(first - second) <= 1e-7 * max(abs(first), abs(second))


def _on(line: Tangent, point: Tangent) -> bool:
    rise = abs(line.slope * (point.value - line.value))
    return abs(line.at(point.value) - point.objective) <= 1e-13 * abs(point.objective) + 1e-9 * rise


def slope_between(left: Tangent, right: Tangent) -> float | None:
    """None unless the function is known to be straight from one to the other."""
    if same_slope(left.slope, right.slope) or _on(left, right):
        return left.slope
    if _on(right, left):
        return right.slope
    crossing, width = _crossing(left, right), right.value - left.value
    if crossing <= left.value + 1e-7 * width:
        return right.slope
    return left.slope if crossing >= right.value - 1e-7 * width else None


def _crossing(left: Tangent, right: Tangent) -> float:
    return left.value + (right.at(left.value) - left.objective) / (left.slope - right.slope)


def _uncertainty(gap: tuple[Tangent, Tangent]) -> float:
    left, right = gap
    return abs(left.slope - right.slope) * (right.value - left.value)


class ValueFunction:
    """The optimal objective as a function of one parameter, from the tangents found so far."""

    def __init__(self, solve_at: Callable[[float], Tangent | None], start: Tangent) -> None:
        self._solve_at = solve_at
        self.points = [start]
        self._given_up: set[tuple[float, float]] = set()

    def add(self, value: float) -> bool:
        if any(point.value == value for point in self.points):
            return True
        point = self._solve_at(value)
        if point:
            bisect.insort(self.points, point)
        return point is not None

    def _split(self, left: Tangent, right: Tangent) -> None:
        crossing = _crossing(left, right)
        # A breakpoint is usually a round number that the arithmetic has blurred.
        blur = 1e-14 * abs(left.objective) / abs(left.slope - right.slope) + 1e-13 * abs(crossing)
        rounded = (float(f"{crossing:.{digits}g}") for digits in range(1, 16))
        value = next((each for each in (0.0, *rounded) if abs(each - crossing) <= blur), crossing)
        if not left.value < value < right.value:
            value = crossing
        if not (left.value < value < right.value and self.add(value)):
            self._given_up.add((left.value, right.value))

    def _slope(self, left: Tangent, right: Tangent) -> float | None:
        if (left.value, right.value) in self._given_up:
            return (right.objective - left.objective) / (right.value - left.value)
        return slope_between(left, right)

    def beside(self, value: float, way: int) -> tuple[float | None, float, bool]:
        """The slope on one side of a point, how far it holds, and whether it changes there."""
        slope, reach = None, value
        while True:
            index = next(number for number, point in enumerate(self.points) if point.value == reach)
            if not 0 <= index + way < len(self.points):
                return slope, reach, False
            pair = sorted((self.points[index], self.points[index + way]))
            found = self._slope(*pair)
            if found is None:
                self._split(*pair)
            elif slope is None or same_slope(slope, found):
                slope, reach = found if slope is None else slope, self.points[index + way].value
            else:
                return slope, reach, True

    def open_gaps(self, low: float, high: float) -> list[tuple[Tangent, Tangent]]:
        pairs = pairwise(point for point in self.points if low <= point.value <= high)
        return [pair for pair in pairs if self._slope(*pair) is None]

    def refine(self, low: float, high: float, solves: int) -> None:
        """Where the curve is least certain first."""
        for _ in range(solves):
            gaps = self.open_gaps(low, high)
            if not gaps:
                return
            self._split(*max(gaps, key=_uncertainty))

    def corners(self, low: float, high: float, keep: float) -> list[Tangent]:
        """The points from `low` to `high`, less those in the middle of a straight stretch."""
        points = [point for point in self.points if low <= point.value <= high]
        slopes = [None, *(self._slope(*pair) for pair in pairwise(points)), None]
        inner = [a is not None and b is not None and same_slope(a, b) for a, b in pairwise(slopes)]
        return [each for at, each in enumerate(points) if each.value == keep or not inner[at]]
