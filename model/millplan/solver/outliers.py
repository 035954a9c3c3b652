"""Which of a program's numbers are too far apart in size for any choice of units."""

from typing import NamedTuple

import numpy as np

from millplan.common.arrays import Floats
from millplan.solver.program import Program
from millplan.solver.scaling import Scaling

KINDS = (("values",), ("objective",), ("lower", "upper", "row_lower", "row_upper"))
TOO_WIDE = 1e7


class Number(NamedTuple):
    """One number of a program: the name of its array, and its place in that."""

    array: str
    at: int


def far_apart(program: Program) -> list[list[Number]]:
    """For coefficients, prices and limits, the numbers at both ends if their range is too wide.

    Each list runs from the smallest to the largest as typed.
    """
    scaled, found = Scaling.of(program).applied_to(program), []
    for arrays in KINDS:
        typed, sizes = (_joined(each, arrays) for each in (program, scaled))
        given = np.flatnonzero((sizes > 0) & np.isfinite(sizes))
        if len(given) < 2:
            continue
        logs = np.log2(sizes[given])
        spread = logs.max() - logs.min()
        if spread <= np.log2(TOO_WIDE):
            continue
        ends = given[(logs <= logs.min() + spread / 8) | (logs >= logs.max() - spread / 8)]
        starts = np.cumsum([0, *(len(getattr(program, each)) for each in arrays)])
        ends = ends[np.argsort(typed[ends], kind="stable")]
        owners = np.searchsorted(starts, ends, side="right") - 1
        pairs = zip(owners.tolist(), ends.tolist(), strict=True)
        found.append([Number(arrays[owner], int(at - starts[owner])) for owner, at in pairs])
        if arrays == KINDS[0]:  # the units come from the matrix, so the other kinds are distorted
            break
    return found


def _joined(program: Program, arrays: tuple[str, ...]) -> Floats:
    joined: Floats = np.concatenate([getattr(program, each) for each in arrays])
    return np.abs(joined)
