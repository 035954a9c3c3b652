"""The smallest changes to the user's limits that make the plan feasible."""

import math
from collections.abc import Callable, Mapping

from millplan.common.arrays import Floats, Mask
from millplan.explain.infeasibility.elastic import ElasticProgram
from millplan.schema.fields import Relief
from millplan.schema.problems import Place

Changes = Mapping[Place, float | None]
"""New values. None releases a commitment."""
Mends = Callable[[Changes], bool]
"""Whether the data has a plan with these new values."""
ROUNDINGS = ((6, -1e-11), (6, 1e-7), (12, -1e-14))
"""The digits and the margin of each try. The last is for an amount that has to fit exactly."""


class Repairs:
    """The repairs found so far, each as new values. None contains another."""

    def __init__(self, elastic: ElasticProgram, mends: Mends) -> None:
        self._elastic, self._limits, self._mends = elastic, elastic.limits, mends
        self._tried: set[bytes] = set()
        self._found: list[Changes] = []

    @property
    def found(self) -> list[Changes]:
        found = self._found
        return [each for each in found if not any(other.keys() < each.keys() for other in found)]

    def keep(self, changes: Changes | None) -> None:
        """One that was found, and solved for, in another way. It replaces one of the same cells."""
        if changes:
            self._found = [each for each in self._found if each.keys() != changes.keys()]
            self._found.append(changes)

    def try_demands(self, give: Floats | None) -> None:
        """`give` is what the demands must give if given amounts give way like any of them."""
        limits = self._limits
        kept = limits.is_given | limits.is_commitment
        if give is not None and not give[kept].any():
            self._add(give)
        else:
            self.try_only(limits.is_demand & ~kept)

    def try_kinds(self, suspects: Mask) -> None:
        limits = self._limits
        floors = limits.is_minimum & ~limits.is_demand
        for kind in (*map(limits.where, Relief), floors, limits.is_given):
            if (kind & suspects).any():
                self.try_only(kind)

    def try_anything(self) -> None:
        own = ~self._limits.is_commitment
        for yielding in (own & ~self._limits.is_given, own, self._limits.every()):
            if not self._found:
                self.try_only(yielding)

    def try_only(self, yielding: Mask) -> None:
        if yielding.any() and yielding.tobytes() not in self._tried:
            self._tried.add(yielding.tobytes())
            if (give := self._elastic.least_give(yielding)) is not None:
                self._add(give)

    def _add(self, give: Floats) -> None:
        """The rounded values are solved for again, so what is offered is what was tested."""
        numbers = self._limits.numbered(give > 0)
        if not numbers or any(each.keys() == numbers.keys() for each in self._found):
            return
        for rounding in ROUNDINGS:
            eased = (
                (place, at, self._eased(at, give[at], *rounding)) for place, at in numbers.items()
            )
            changes = {place: new for place, at, new in eased if new != self._limits.values[at]}
            if changes and self._mends(changes):
                self.keep(changes)
                return

    def _eased(self, limit: int, give: float, digits: int, margin: float) -> float | None:
        """The limit's new value, to a few digits, in the direction that gives more room."""
        if self._limits.is_commitment[limit]:
            return None
        old, kind = float(self._limits.values[limit]), self._limits.field(limit).kind
        way = -1 if self._limits.is_minimum[limit] else 1
        if kind.is_whole:
            return old + way * math.ceil(give - 1e-6)
        value = old + way * give
        if abs(value) < 1e-12 * give:
            return 0.0
        decimals = max(0, digits - 1 - math.floor(math.log10(min(abs(value), 100 * give))))
        scaled = way * value * 10**decimals
        value = float(way * math.ceil(scaled + margin * abs(scaled)) / 10**decimals)
        return value if kind.is_signed else max(0.0, value)
