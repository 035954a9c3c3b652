"""A basis that outlives its program: it is kept by record and period, not by number.

With it go the whole numbers of its plan, for the next search to start from.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from millplan.common.arrays import Floats, Mask, Statuses, matching
from millplan.lp.builder import Block, Model
from millplan.schema.families import FAMILIES
from millplan.solver.program import AT_LOWER, BASIC

Layout = dict[str, tuple[Floats, Mask]]
"""Each family's keys and members, in the program's order."""


@dataclass(frozen=True, eq=False)
class Basis:
    times: Floats
    layout: Layout
    statuses: Statuses
    choices: Floats | None = None  # the plan's whole numbers, in the program's order

    @classmethod
    def of(cls, model: Model, statuses: Statuses, choices: Floats | None = None) -> "Basis":
        layout = {block.family.name: (block.keys, block.where) for block in _blocks(model)}
        return cls(np.array(model.data.times, float), layout, statuses, choices)

    def fitted_to(self, model: Model) -> Statuses | None:
        """What still applies. New variables start at their minimum, and new rows as not binding."""
        wanted = Basis.of(model, self.statuses)
        if wanted._same_layout(self):
            return self.statuses
        statuses = np.full(model.program.width + model.program.height, BASIC, np.int8)
        statuses[: model.program.width] = AT_LOWER
        old = self._moved(self.statuses, self.layout, wanted.layout, wanted.times, -1)
        np.copyto(statuses, old, where=old >= 0)
        return statuses if 2 * np.count_nonzero(old >= 0) >= len(statuses) else None

    def choices_for(self, model: Model) -> Floats | None:
        """The model's whole numbers as they were, with NaN for new ones. None if all are new."""
        if self.choices is None or not len(model.integers):
            return None
        wanted = Basis.of(model, self.statuses)
        choices = self._moved(
            self.choices, _whole(self.layout), _whole(wanted.layout), wanted.times, np.nan
        )
        return None if np.isnan(choices).all() else choices

    def _moved(
        self, values: NDArray[Any], layout: Layout, wanted: Layout, times: Floats, absent: float
    ) -> NDArray[Any]:
        """One value for each member of `layout`, as one for each member of `wanted`."""
        periods = matching(self.times[:, None], times[:, None])
        grids, parts = _grids(values, layout, absent), []
        for name, (keys, where) in wanted.items():
            if name in grids:
                lines = matching(layout[name][0], keys)
                parts.append(grids[name][np.ix_(lines, periods)][where])
            else:
                parts.append(np.full(np.count_nonzero(where), absent, values.dtype))
        return np.concatenate(parts)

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


def _whole(layout: Layout) -> Layout:
    whole = {name for name, family in FAMILIES.items() if family.whole}
    return {name: members for name, members in layout.items() if name in whole}


def _grids(values: NDArray[Any], layout: Layout, absent: float) -> dict[str, NDArray[Any]]:
    """Values by line and period, with a last line and column for what is not there."""
    grids, first = {}, 0
    for name, (_, where) in layout.items():
        count = int(np.count_nonzero(where))
        grids[name] = np.full((where.shape[0] + 1, where.shape[1] + 1), absent, values.dtype)
        grids[name][:-1, :-1][where] = values[first : first + count]
        first += count
    return grids


def _blocks(model: Model) -> list[Block]:
    blocks = (*model.variables.values(), *model.constraints.values())
    return [block for block in blocks if block.count]
