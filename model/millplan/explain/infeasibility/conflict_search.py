"""The search for conflicts: first in the LP relaxation, which is quick, and then in the data."""

from collections.abc import Iterator
from functools import cached_property, reduce
from itertools import islice, zip_longest
from operator import or_
from typing import NamedTuple

from millplan.common.arrays import Mask
from millplan.data.snapshot import Snapshot
from millplan.data.view import field_at
from millplan.explain.infeasibility import relaxations
from millplan.explain.infeasibility.data_iis import DataIis, Formulation, Subsystems
from millplan.explain.infeasibility.elastic import ElasticProgram, Violations
from millplan.explain.infeasibility.iis import InfeasibleSubsystem, conflicts
from millplan.explain.infeasibility.limits import Limits
from millplan.explain.reoptimiser import Reoptimiser
from millplan.lp.generate import generate
from millplan.schema.families import FAMILIES
from millplan.schema.problems import Place


class ConflictFound(NamedTuple):
    """Limits and conditions that cannot hold together."""

    members: dict[Place, float]
    demands: set[Place]  # those that doing nothing would break
    minimal: bool
    shortfall: float | None = None  # by how much its demands are missed, where that is known


class ConflictSearch:
    """It keeps what it finds, so a stopped search has an answer."""

    def __init__(
        self, data: Snapshot, reoptimiser: Reoptimiser, formulate: Formulation = generate
    ) -> None:
        self.model = model = formulate(relaxations.without_prices(data))
        self.limits = Limits(model)
        self.is_mip = bool(len(model.integers))
        self.elastic = ElasticProgram(relaxations.lp_relaxation(model), self.limits, reoptimiser)
        self.linear: list[InfeasibleSubsystem] = []
        self._narrowed: list[DataIis] = []
        self._whole: DataIis | None = None
        self._subsystems = Subsystems(model.data, self.limits, formulate, reoptimiser)
        self._control = reoptimiser.control

    @cached_property
    def violations(self) -> Violations:
        """Those of the LP relaxation, with every limit in force."""
        return self.elastic.violations(self.limits.every())

    @cached_property
    def _remaining(self) -> Iterator[InfeasibleSubsystem]:
        return conflicts(self.elastic, self.violations, self._control)

    def find_linear(self, count: int) -> None:
        """Looks for so many more in the relaxation. The last is reduced only by the next step."""
        self.linear += islice(self._remaining, count)

    def has_more(self) -> bool:
        return next(self._remaining, None) is not None

    def first(self) -> dict[Place, float]:
        """The members of one conflict. Empty if there is none, or no limit is to blame."""
        if not (self.violations.infeasible or self.is_mip):
            return {}
        self.find_linear(1)
        self.has_more()
        self.narrow()
        return next((each.members for each in self.found), {})

    def narrow(self) -> None:
        """Finds what the relaxation cannot: conditions, and what whole numbers make needless."""
        if not self.linear:
            self._find_whole_among(self.limits.every())
        for each in self.linear if self.linear and self._needs_the_data else ():
            iis = DataIis(self._subsystems, self.limits.numbered(each.limits))
            iis.deletion_filter()
            self._narrowed.append(iis)

    def find_whole(self) -> None:
        """Looks for one that only whole numbers bring, apart from those of the relaxation."""
        rest = ~(self.in_linear & self.limits.is_demand)
        held = [*self._subsystems.conditions, *self.limits.numbered(rest)]
        if self._subsystems.rule_out_a_plan(held):
            self._find_whole_among(rest)

    def _find_whole_among(self, limits: Mask) -> None:
        self._whole = DataIis(self._subsystems, self.limits.numbered(limits))
        self._whole.deletion_filter()

    @property
    def in_linear(self) -> Mask:
        """The limits that are in any conflict of the relaxation."""
        return reduce(or_, (each.limits for each in self.linear), self.limits.only())

    @cached_property
    def _needs_the_data(self) -> bool:
        """Whether the relaxation differs from the plant without its conditions."""
        fields = dict.fromkeys(field_at(each)[1] for each in self._subsystems.conditions)
        if any(not FAMILIES[field.of[0]].whole for field in fields):
            return True
        if not self.is_mip:
            return False
        return bool(len(generate(relaxations.without_conditions(self.model.data)).integers))

    @property
    def found(self) -> list[ConflictFound]:
        found = [self._conflict(*pair) for pair in zip_longest(self.linear, self._narrowed)]
        if self._whole:
            found.append(self._conflict(InfeasibleSubsystem(self.limits.every()), self._whole))
        return list({frozenset(each.members): each for each in found if each.members}.values())

    def _conflict(self, linear: InfeasibleSubsystem, iis: DataIis | None) -> ConflictFound:
        members = self.limits.typed(linear.limits)
        demands = {*self.limits.numbered(linear.limits & self.limits.is_demand)}
        shortfall = None if linear.give is None or self.is_mip else linear.give.max(initial=0.0)
        if iis is None:
            minimal = linear.minimal and not self._needs_the_data
            return ConflictFound(members, demands, minimal, shortfall)
        kept = {each: self._subsystems.values[each] for each in iis.kept}
        shortfall = shortfall if members.keys() <= kept.keys() else None
        return ConflictFound(kept, demands & kept.keys(), iis.minimal, shortfall)
