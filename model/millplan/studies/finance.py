"""Rates of return and payback, for cash flows that begin now and go on period by period."""

from collections.abc import Sequence
from itertools import accumulate

import numpy as np

from millplan.common.arrays import Floats


def rates_of_return(flows: Sequence[float]) -> list[float]:
    """Every rate at which the present value is 0, from -99.99% to a million times."""
    amounts = np.trim_zeros(np.array(flows, float))
    if not (amounts > 0).any() or not (amounts < 0).any():
        return []
    # Closely spaced near 0, where rates usually are.
    grid = np.sinh(np.linspace(np.arcsinh(-9.2 / 0.01), np.arcsinh(13.8 / 0.01), 3001)) * 0.01
    # Between two rates, however close, the present value turns. It may also only touch 0 there.
    turns = _crossings(np.trim_zeros(amounts * np.arange(len(amounts))), grid)
    touching = turns[np.abs(_value(amounts, turns)) <= 1e-14 * _value(np.abs(amounts), turns)]
    found = _crossings(amounts, np.union1d(grid, turns))
    apart = [each for each in found if not (np.abs(touching - each) < 1e-5).any()]
    return sorted(round(float(rate), 12) + 0.0 for rate in np.expm1([*apart, *touching]))


def _value(amounts: Floats, growth: Floats) -> Floats:
    """The present value at each log(1 + rate), scaled so that no term overflows."""
    powers = -np.outer(growth, np.arange(len(amounts)))
    scaled: Floats = (np.exp(powers - powers.max(axis=1, keepdims=True)) * amounts).sum(axis=1)
    return scaled


def _crossings(amounts: Floats, grid: Floats) -> Floats:
    positive = _value(amounts, grid) > 0
    at = np.flatnonzero(positive[:-1] != positive[1:])
    low, high = grid[at], grid[at + 1]
    for _ in range(60):
        middle = (low + high) / 2
        same = (_value(amounts, middle) > 0) == positive[at]
        low, high = np.where(same, middle, low), np.where(same, high, middle)
    return low


def payback(flows: Sequence[float]) -> float | None:
    """Periods until the running total stays at 0 or above, with a period's flow coming evenly."""
    totals = list(accumulate(flows))
    noise = 1e-9 * max(map(abs, flows))
    short = [index for index, total in enumerate(totals) if total < -noise]
    if not short or short[-1] == len(totals) - 1:
        return None
    last = short[-1]
    return last + min(1.0, -totals[last] / flows[last + 1])
