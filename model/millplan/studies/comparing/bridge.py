"""The bridge from one plan's profit to another's."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise
from typing import Any, NamedTuple

import numpy as np

from millplan.common.arrays import Floats
from millplan.common.wording import spans
from millplan.results.outcome import Outcome
from millplan.results.result import Result
from millplan.schema.families import REVENUE, TERMS
from millplan.schema.names import no_such
from millplan.schema.problems import DataError
from millplan.studies.comparing.matching import labels_differ
from millplan.studies.comparing.periods import SharedPeriods, unshared

MONEYS = ("nominal", "discounted")


class Step(NamedTuple):
    """What one cause adds to the profit: "dropped", "discounting", a term's name, or "added"."""

    name: str
    label: str
    amount: float


@dataclass(frozen=True)
class Bridge:
    """The `old` profit and the amounts of the `steps` add up to the `new` profit.

    `money` is "nominal", or "discounted" for each plan's own present value.
    """

    money: str
    old: float
    steps: tuple[Step, ...]
    new: float

    def rounded(self, decimals: int) -> "Bridge":
        """For showing, without steps of 0. Some may be rounded the other way, to add up."""
        scale = 10**decimals
        old, new = round(self.old * scale), round(self.new * scale)
        exact = [each.amount * scale for each in self.steps]
        whole = [round(each) for each in exact]
        for _ in whole:
            if not (missing := new - old - sum(whole)):
                break
            sign = 1 if missing > 0 else -1
            whole[int(np.argmax(sign * (np.array(exact) - np.array(whole, float))))] += sign
        steps = (s._replace(amount=n / scale) for s, n in zip(self.steps, whole, strict=True) if n)
        return Bridge(self.money, old / scale, tuple(steps), new / scale)

    def waterfall(self) -> list[tuple[float, float]]:
        """Where the bars of the old profit, each step and the new profit begin and end.

        The profits' bars begin short of 0 where the steps would else be too small to see.
        """
        totals = list(accumulate((each.amount for each in self.steps), initial=self.old))
        low, high = min(totals), max(totals)
        origin = 0.0
        if high > low:
            unit = 10.0 ** math.floor(math.log10(high - low))
            origin += max(0, math.floor(low / unit - 0.5)) * unit
            origin += min(0, math.ceil(high / unit + 0.5)) * unit
        return [(origin, self.old), *pairwise(totals), (origin, self.new)]

    def bars(self, width: int) -> list[str]:
        """The waterfall as lines of text: # for a profit, + for a gain and - for a loss."""
        return waterfall_bars(self.waterfall(), width)

    def to_json(self) -> dict[str, Any]:
        return {"old": self.old, "steps": [each._asdict() for each in self.steps], "new": self.new}


def waterfall_bars(ends: Sequence[tuple[float, float]], width: int) -> list[str]:
    low, high = min(map(min, ends)), max(map(max, ends))
    bars = []
    for at, (begin, end) in enumerate(ends):
        left, right = sorted(round(width * (x - low) / (high - low or 1)) for x in (begin, end))
        mark = "#" if at in (0, len(ends) - 1) else "+" if end > begin else "-"
        bar = mark * max(1, right - left) if end != begin else ""
        bars.append((" " * min(left, width - 1) + bar).ljust(width))
    return bars


def profit_bridge(old: Result, new: Result, shared: SharedPeriods, money: str) -> Bridge | None:
    """None unless both have a plan, they share a period, and their currencies do not differ.

    In present value, the old plan's shared periods are first discounted as the new plan's are, so
    that no term holds a change of the interest rate or of the first period.
    """
    if money not in MONEYS:
        raise DataError(no_such("kind of money", money, MONEYS))
    currencies = (each._data.setting("currency") for each in (old, new))
    if old.summary is None or new.summary is None or not shared.new or labels_differ(*currencies):
        return None
    was, now = _gains(old._outcome), _gains(new._outcome)
    old_weights, weights = (
        each._outcome.discount_factors if money == "discounted" else np.ones(len(each.times))
        for each in (old, new)
    )
    steps = []

    def step(name: str, label: str, amounts: Floats) -> None:
        steps.append(Step(name, label, math.fsum(amounts.ravel().tolist()) + 0.0))

    if dropped := unshared(old._data, shared.old):
        step("dropped", f"{spans(old.times, dropped)} dropped", -(was * old_weights)[:, dropped])
    if (moved := weights[shared.new] - old_weights[shared.old]).any():
        step("discounting", "Discounting", was[:, shared.old] * moved)
    changes = (now[:, shared.new] - was[:, shared.old]) * weights[shared.new]
    for term, amounts in zip(TERMS, changes, strict=True):
        if term.name in (*old._outcome.terms, *new._outcome.terms):
            step(term.name, term.label, amounts)
    if added := unshared(new._data, shared.new):
        step("added", f"{spans(new.times, added)} added", (now * weights)[:, added])
    return Bridge(money, old.summary[money]["profit"], tuple(steps), new.summary[money]["profit"])


def bridges_json(old: Result, new: Result, shared: SharedPeriods) -> dict[str, Any] | None:
    found = {money: profit_bridge(old, new, shared, money) for money in MONEYS}
    return {money: each.to_json() for money, each in found.items() if each} or None


def _gains(outcome: Outcome) -> Floats:
    """What every term adds to the profit in each period, be it in this statement or not."""
    own = dict(zip(outcome.terms, outcome.statement, strict=True))
    nothing = np.zeros(len(outcome.times))
    return np.array(
        [own.get(term.name, nothing) * (1 if term is REVENUE else -1) for term in TERMS]
    )
