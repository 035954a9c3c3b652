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
    give: Floats | None = None  # the shortfall of its minimums, once it is minimal
    point: Point | None = None  # the elastic program's optimum then

    @property
    def minimal(self) -> bool:
        return self.give is not None


def conflicts(
    elastic: ElasticProgram, first: Violations, control: SolveControl
) -> Iterator[InfeasibleSubsystem]:
    """Yields each conflict before it is reduced. No two have a minimum in common."""
    held, violations = np.ones(elastic.count, bool), first
    while violations.infeasible:
        yield (subsystem := InfeasibleSubsystem(violations.proof))
        _deletion_filter(elastic, subsystem, violations, control)
        held &= ~(subsystem.limits & elastic.is_minimum)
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

    # The first proof covers every conflict. Keeping one broken minimum singles one out.
    broken = np.flatnonzero(violations.give).tolist()
    if len(broken) > 1:
        try_without(elastic.only(*broken[1:]))
    needed = np.zeros(elastic.count, bool)
    while len(untried := np.flatnonzero(subsystem.limits & ~needed)):
        kept = np.count_nonzero(needed & subsystem.limits)
        control.report(f"narrowing a conflict: {kept} limits needed, {len(untried)} to try")
        dropped = elastic.only(untried[0])
        if not try_without(dropped):
            needed |= dropped
    subsystem.give, _, subsystem.point = elastic.violations(subsystem.limits)
