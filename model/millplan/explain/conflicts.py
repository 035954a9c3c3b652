"""Finding sets of limits that cannot hold together, from which none can be left out."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from millplan.arrays import Floats, Mask
from millplan.explain.elastic import Elastic, Strain
from millplan.solver.watch import Watch


@dataclass
class Suspects:
    """Always infeasible by themselves, and whittled down in place: a stopped search keeps them."""

    limits: Mask
    give: Floats | None = None  # the shortfall of its minimums, once it is minimal
    duals: Floats | None = None

    @property
    def minimal(self) -> bool:
        return self.give is not None


def conflicts(elastic: Elastic, first: Strain, watch: Watch) -> Iterator[Suspects]:
    """Yields each conflict before it is whittled down. No two have a minimum in common."""
    held, strain = np.ones(elastic.count, bool), first
    while strain.infeasible:
        yield (suspects := Suspects(strain.proof))
        _whittle(elastic, suspects, strain, watch)
        held &= ~(suspects.limits & elastic.is_minimum)
        strain = elastic.strain(held)


def _whittle(elastic: Elastic, suspects: Suspects, strain: Strain, watch: Watch) -> None:
    """Leaves limits out for as long as the rest still conflict. Each proof drops more at once."""

    def try_without(dropped: Mask) -> bool:
        rest = elastic.strain(suspects.limits & ~dropped)
        if rest.infeasible:
            suspects.limits = rest.proof
        return rest.infeasible

    # The first proof covers every conflict. Keeping one broken minimum singles one out.
    broken = np.flatnonzero(strain.give).tolist()
    if len(broken) > 1:
        try_without(elastic.only(*broken[1:]))
    needed = np.zeros(elastic.count, bool)
    while len(untried := np.flatnonzero(suspects.limits & ~needed)):
        watch.report(
            f"narrowing a conflict: {np.count_nonzero(needed & suspects.limits)} limits needed, "
            f"{len(untried)} to try"
        )
        dropped = elastic.only(untried[0])
        if not try_without(dropped):
            needed |= dropped
    suspects.give, _, suspects.duals = elastic.strain(suspects.limits)
