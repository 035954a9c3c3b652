"""Where a plan's money went. Each line is the sum of its own parts, so the balance is a check."""

import math
from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from millplan.common.arrays import Floats, sums
from millplan.results.costing.changeovers import paid_ahead
from millplan.results.costing.charges import Accounts
from millplan.results.costing.pools import Pools
from millplan.results.costing.steps import Steps, line_sums
from millplan.schema import families as f
from millplan.schema.tables import FACILITY_TIMES

LOST = "Stock that is lost"
WASTED = "Stock that is thrown away"
IDLE = "Idle facilities"
TOO_LATE = "Arrives after the last period"
CLOSED_LOOP = "Used up in a closed loop"
NO_OUTPUT = "Reaches no output"
_REASONS = {f.HOLDING: "Inventory costs"}


@dataclass(frozen=True)
class Books:
    """The nominal money of one period or of the whole plan. `put_in` equals `accounted_for`.

    What is in transit has been paid for, and arrives in a later period of the plan.
    """

    opening_stock: float
    opening_in_transit: float
    receipts: float
    costs: float  # all those of the statement
    overhead: float
    deliveries: float
    closing_stock: float
    closing_in_transit: float
    not_allocated: dict[str, float]  # by reason, without those that are 0

    @property
    def put_in(self) -> float:
        paid_before = (self.opening_stock, self.opening_in_transit, self.receipts)
        return math.fsum((*paid_before, self.costs, self.overhead))

    @property
    def accounted_for(self) -> float:
        allocated = (self.deliveries, self.closing_stock, self.closing_in_transit)
        return math.fsum((*allocated, *self.not_allocated.values()))


class Ledger:
    """The lines of the books, by period."""

    def __init__(self, accounts: Accounts, pools: Pools, statement: Floats, idle: Floats) -> None:
        self._pools, count = pools, pools.periods
        self._costs = statement[1:].sum(axis=0)
        self._overhead = accounts.data.arrays(FACILITY_TIMES)["overhead"].sum(axis=0)
        self._deliveries, self._receipts = np.zeros(count), np.zeros(count)
        # These two are at the start of each period, and at the end of the last.
        self._stock, self._in_transit = np.zeros(count + 1), np.zeros(count + 1)
        self._not_allocated: dict[str, Floats] = defaultdict(lambda: np.zeros(count))

        for family in accounts.money:
            if family.term and family.term not in (f.REVENUE, *f.PRODUCT_COSTS):
                costs = accounts.total(family).sum(axis=0)
                self._not_allocated[_REASONS.get(family.term, family.term.label)] += costs
        if f.CHANGE in accounts.money:
            self._in_transit[1:-1] += paid_ahead(accounts)
        self._not_allocated[IDLE] += idle
        self._not_allocated[NO_OUTPUT] += (pools.value * (pools.leaving == 0)).sum(axis=0)
        for steps in pools.steps:
            if steps.family is None:
                self._stock[0] += pools.cost(steps).sum()
            elif steps.family is f.INVENTORY:
                self._enter_stock(steps)
            elif steps.family.term is f.REVENUE:
                self._deliveries += pools.cost(steps).sum(axis=0)
            elif steps.family is f.RECEIVED:
                self._receipts += pools.cost(steps).sum(axis=0)
            elif steps.family is f.WASTED:
                self._not_allocated[WASTED] += pools.cost(steps).sum(axis=0)
            else:
                self._enter_making(steps)

    def _enter_stock(self, steps: Steps) -> None:
        held, (kept,) = self._pools.cost(steps), steps.outputs
        self._stock[1:] += held.sum(axis=0)
        self._not_allocated[LOST][1:] += (held * (1 - kept.share)).sum(axis=0)[:-1]

    def _enter_making(self, steps: Steps) -> None:
        pools, count = self._pools, self._pools.periods
        cost, looped = pools.cost(steps), pools.in_closed_loop(steps)
        shared, late = np.zeros(steps.shape), np.zeros(steps.shape)
        for output in steps.outputs:
            beyond = (output.quantity > 0) & (output.arrival >= count)
            shared += line_sums(output.line, output.share, len(cost))
            late += line_sums(output.line, beyond.astype(float), len(cost))
            brought, start = pools.brought(steps, output), np.indices(beyond.shape)[1]
            for waited in range(1, int((output.arrival - start)[~beyond].max(initial=0)) + 1):
                away = (output.arrival >= start + waited) & ~beyond
                self._in_transit += sums(start[away] + waited, brought[away], count + 1)
        unused = (shared == 0) & (late == 0)
        for reason, where in ((TOO_LATE, late > 0), (CLOSED_LOOP, looped), (NO_OUTPUT, unused)):
            self._not_allocated[reason] += (cost * where).sum(axis=0)

    def books(self, first: int, end: int) -> Books:
        """For the periods from `first` up to, but without, `end`."""

        def total(amounts: Floats) -> float:
            return float(amounts[first:end].sum()) + 0.0

        reasons = {reason: total(amounts) for reason, amounts in self._not_allocated.items()}
        return Books(
            float(self._stock[first]),
            float(self._in_transit[first]),
            total(self._receipts),
            total(self._costs),
            total(self._overhead),
            total(self._deliveries),
            float(self._stock[end]),
            float(self._in_transit[end]),
            {reason: amount for reason, amount in reasons.items() if amount},
        )
