"""A basis that outlives its program: it is kept by record and period, not by number."""

from dataclasses import dataclass

import numpy as np

from millplan.common.arrays import Floats, Mask, Statuses, matching
from millplan.lp.builder import Block, Model
from millplan.solver.program import AT_LOWER, BASIC


@dataclass(frozen=True, eq=False)
class Basis:
    times: Floats
    layout: dict[str, tuple[Floats, Mask]]  # each family's keys and members, in the program's order
    statuses: Statuses

    @classmethod
    def of(cls, model: Model, statuses: Statuses) -> "Basis":
        layout = {block.family.name: (block.keys, block.where) for block in _blocks(model)}
        return cls(np.array(model.data.times, float), layout, statuses)

    def fitted_to(self, model: Model) -> Statuses | None:
        """What still applies. New variables start at their minimum, and new rows as not binding."""
        wanted = Basis.of(model, self.statuses)
        if wanted._same_layout(self):
            return self.statuses
        statuses = np.full(model.program.width + model.program.height, BASIC, np.int8)
        statuses[: model.program.width] = AT_LOWER
        periods = matching(self.times[:, None], wanted.times[:, None])
        old_grids, first, kept = self._grids(), 0, 0
        for name, (keys, where) in wanted.layout.items():
            count = int(np.count_nonzero(where))
            if name in old_grids:
                lines = matching(self.layout[name][0], keys)
                old = old_grids[name][np.ix_(lines, periods)][where]
                np.copyto(statuses[first : first + count], old, where=old >= 0)
                kept += int(np.count_nonzero(old >= 0))
            first += count
        return statuses if 2 * kept >= len(statuses) else None

    def _same_layout(self, other: "Basis") -> bool:
        return (
            np.array_equal(self.times, other.times)
            and list(self.layout) == list(other.layout)
            and all(
                np.array_equal(keys, other.layout[name][0])
                and np.array_equal(where, other.layout[name][1])
                for name, (keys, where) in self.layout.items()
            )
        )

    def _grids(self) -> dict[str, Statuses]:
        """Statuses by line and period, with a last line and column of -1 for what is not there."""
        grids, first = {}, 0
        for name, (_, where) in self.layout.items():
            count = int(np.count_nonzero(where))
            grids[name] = np.full((where.shape[0] + 1, where.shape[1] + 1), -1, np.int8)
            grids[name][:-1, :-1][where] = self.statuses[first : first + count]
            first += count
        return grids


def _blocks(model: Model) -> list[Block]:
    blocks = (*model.variables.values(), *model.constraints.values())
    return [block for block in blocks if block.count]
