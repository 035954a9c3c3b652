"""The difference between two programs of one shape. It is all there is to an update."""

from typing import NamedTuple

import numpy as np

from millplan.common.arrays import Floats, Indices
from millplan.solver.program import Program

PATCHABLE = ("objective", "lower", "upper", "row_lower", "row_upper", "values")


class Patch(NamedTuple):
    """New values for some places of one of a program's arrays."""

    array: str
    where: Indices
    values: Floats


def same_shape(held: Program, wanted: Program) -> bool:
    """Whether they have the same variables, rows and entries, whatever their numbers."""
    return (held.width, held.height) == (wanted.width, wanted.height) and all(
        old is new or np.array_equal(old, new)
        for old, new in ((held.rows, wanted.rows), (held.columns, wanted.columns))
    )


def patches_between(held: Program, wanted: Program) -> list[Patch] | None:
    """None if they differ in more than their numbers."""
    if not same_shape(held, wanted):
        return None
    patches = []
    for name in PATCHABLE:
        old, new = getattr(held, name), getattr(wanted, name)
        if old is not new and len(where := np.flatnonzero(old != new)):
            patches.append(Patch(name, where, new[where]))
    return patches
