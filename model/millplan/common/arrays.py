"""Short names for the array types in use, and sums and look-ups that numpy lacks."""

import hashlib
from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]
Indices = NDArray[np.intp]
Statuses = NDArray[np.int8]


def digest(array: NDArray[Any]) -> bytes:
    return hashlib.sha256(np.ascontiguousarray(array).tobytes()).digest()


def sums(groups: Indices, amounts: Floats, count: int) -> Floats:
    """The total of the amounts in each of `count` groups."""
    return np.bincount(groups, amounts, count).astype(np.float64, copy=False)


def maxima(groups: Indices, amounts: Floats, count: int) -> Floats:
    """The largest amount in each of `count` groups, or -inf where it has none."""
    largest = np.full(count, -np.inf)
    np.maximum.at(largest, groups, amounts)
    return largest


def members(groups: Indices, wanted: Indices) -> tuple[Indices, Indices]:
    """Each member of each wanted group: its place in `wanted`, and in `groups`, which is sorted."""
    firsts = np.searchsorted(groups, wanted)
    counts = np.searchsorted(groups, wanted, side="right") - firsts
    place = np.repeat(np.arange(len(wanted)), counts)
    return place, np.arange(len(place)) + (firsts - counts.cumsum() + counts)[place]


def sum_up_rounded(groups: Indices, amounts: Floats) -> Floats:
    """Whole numbers whose running total in each group is that of the amounts, rounded up."""
    order = np.argsort(groups, kind="stable")
    own, totals = groups[order], amounts[order].cumsum()
    firsts = np.searchsorted(own, own)
    totals = np.ceil(totals - (totals - amounts[order])[firsts] - 1e-6)
    rounded = np.empty(len(order))
    rounded[order] = totals - np.where(firsts == np.arange(len(own)), 0.0, np.roll(totals, 1))
    return rounded + 0.0


def in_any_period(values: NDArray[Any]) -> Mask:
    """For each line, whether any of its periods is true or not 0."""
    return np.asarray(values.any(axis=1))


def matching(have: Floats, want: Floats) -> Indices:
    """For each row of `want`, the number of the equal row of `have`, or -1."""
    if np.array_equal(have, want):
        return np.arange(len(want))
    number_of = {tuple(row): number for number, row in enumerate(have.tolist())}
    return np.array([number_of.get(tuple(row), -1) for row in want.tolist()], np.intp)
