"""Irreducible infeasible subsystems (IIS): limits that conflict, of which none can be left out."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from millplan.common.arrays import Floats, Mask
from millplan.explain.infeasibility.elastic import ElasticProgram, Violations
from millplan.solver.control import SolveControl
from millplan.solver.program import Point


@dataclass
class InfeasibleSubsystem:
    """Limits that conflict. They are reduced to an IIS in place, so a stopped search keeps them."""

    limits: Mask
    give: Floats | None = None  # the shortfall of its demands, once it is minimal
    point: Point | None = None  # the elastic program's optimum then

    @property
    def minimal(self) -> bool:
        return self.give is not None


def conflicts(
    elastic: ElasticProgram, first: Violations, control: SolveControl
) -> Iterator[InfeasibleSubsystem]:
    """Yields each conflict before it is reduced. No two have a demand in common."""
    held, violations = elastic.limits.every(), first
    while violations.infeasible:
        yield (subsystem := InfeasibleSubsystem(violations.proof))
        _deletion_filter(elastic, subsystem, violations, control)
        demands = subsystem.limits & elastic.limits.is_demand
        if not demands.any():
            return
        held &= ~demands
        violations = elastic.violations(held)


def _deletion_filter(
    elastic: ElasticProgram,
    subsystem: InfeasibleSubsystem,
    violations: Violations,
    control: SolveControl,
) -> None:
    """Leaves limits out for as long as the rest still conflict. Each proof drops more at once."""

    def try_without(dropped: Mask) -> bool:
        rest = elastic.violations(subsystem.limits & ~dropped)
        if rest.infeasible:
            subsystem.limits = rest.proof
        return rest.infeasible

    # The first proof covers every conflict. Keeping one broken demand singles one out.
    broken = np.flatnonzero(violations.give).tolist()
    if len(broken) > 1:
        try_without(elastic.limits.only(*broken[1:]))
    needed = elastic.limits.only()
    while len(untried := np.flatnonzero(subsystem.limits & ~needed)):
        kept = np.count_nonzero(needed & subsystem.limits)
        control.report(f"narrowing a conflict: {kept} limits needed, {len(untried)} to try")
        dropped = elastic.limits.only(untried[0])
        if not try_without(dropped):
            needed |= dropped
    subsystem.give, _, subsystem.point = elastic.violations(subsystem.limits)
