"""The smallest changes to the user's limits that make the plan feasible."""

import math

import numpy as np

from millplan.common.arrays import Floats, Mask
from millplan.explain.infeasibility.elastic import ElasticProgram
from millplan.schema.fields import Relief
from millplan.schema.problems import Place

DIGITS = 6


class Repairs:
    """The repairs found so far, each as new values of limits. None contains another."""

    def __init__(self, elastic: ElasticProgram) -> None:
        self._elastic = elastic
        self._tried: set[bytes] = set()
        self._found: list[dict[int, float]] = []

    @property
    def found(self) -> list[dict[Place, float]]:
        found, place = self._found, self._elastic.place
        kept = [each for each in found if not any(other.keys() < each.keys() for other in found)]
        return [{place(limit): value for limit, value in each.items()} for each in kept]

    def try_minimums(self, give: Floats | None) -> None:
        """`give` is what the minimums must give if opening stock gives way like any of them."""
        elastic = self._elastic
        if give is not None and not give[elastic.is_opening].any():
            self._add(give)
        else:
            self.try_only(elastic.is_minimum & ~elastic.is_opening)

    def try_kinds(self, suspects: Mask) -> None:
        for relief in Relief:
            kind = self._elastic.where(relief)
            if (kind & suspects).any():
                self.try_only(kind)

    def try_anything(self) -> None:
        elastic = self._elastic
        if not self._found:
            self.try_only(~elastic.is_opening)
        if not self._found:
            self.try_only(np.ones(elastic.count, bool))

    def try_only(self, yielding: Mask) -> None:
        if yielding.any() and yielding.tobytes() not in self._tried:
            self._tried.add(yielding.tobytes())
            if (give := self._elastic.least_give(yielding)) is not None:
                self._add(give)

    def _add(self, give: Floats) -> None:
        """The rounded values are solved for again, so what is offered is what was tested."""
        elastic = self._elastic
        limits = np.flatnonzero(give).tolist()
        if not limits or any(each.keys() == set(limits) for each in self._found):
            return
        for margin in (-1e-11, 1e-7):
            values, granted = {}, np.zeros(elastic.count)
            for limit in limits:
                old, way = float(elastic.values[limit]), -1 if elastic.is_minimum[limit] else 1
                new = _rounded(old + way * give[limit], way, margin, give[limit])
                values[limit] = max(0.0, new)
                granted[limit] = abs(values[limit] - old)
            if elastic.is_enough(granted):
                self._found.append({at: value for at, value in values.items() if granted[at]})
                return


def _rounded(value: float, way: int, margin: float, change: float) -> float:
    """To a few digits, in the direction that gives more room."""
    if abs(value) < 1e-12 * change:
        return 0.0
    decimals = max(0, DIGITS - 1 - math.floor(math.log10(min(abs(value), 100 * change))))
    scaled = way * value * 10**decimals
    return float(way * math.ceil(scaled + margin * abs(scaled)) / 10**decimals)
