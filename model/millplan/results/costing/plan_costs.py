"""A plan's unit costs, cost sheets and books."""

from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np

from millplan.checks.allocation import allocation_is_known
from millplan.checks.diagnose import as_problems
from millplan.common.arrays import Floats, Indices
from millplan.data.snapshot import Snapshot
from millplan.data.view import has_family
from millplan.results.costing.books import Books, Ledger
from millplan.results.costing.charges import Accounts, Source
from millplan.results.costing.pools import Pools
from millplan.results.costing.runs import run_steps
from millplan.results.costing.steps import flow_steps, line_sums, opening_steps, ratio
from millplan.results.costing.upstream import Arrival, arrivals
from millplan.results.outcome import Outcome
from millplan.schema import families as f
from millplan.schema.problems import DataError
from millplan.schema.results import result_column

MOST_CELLS = 4_000_000
"""Cost sheets are worked out a few columns at a time, in an array of about this size."""


class CostSheets(NamedTuple):
    """Every cost sheet's entries that are not 0, in the order of material, period and source."""

    material: Indices
    period: Indices
    source: Indices  # into `Costing.sources`
    unit_cost: Floats


class Costing:
    """What a plan's materials have cost, in nominal money.

    Arrays are by material line and period, as in the outcome's materials table. `quantity` is the
    pool. `unit_cost` is NaN where that is empty, and `price` where nothing is sold.
    """

    def __init__(self, data: Snapshot, outcome: Outcome) -> None:
        self._outcome, self._accounts = outcome, Accounts(data, outcome)
        table, column = result_column(f.BALANCE, worth=True)
        runs, self._idle = run_steps(self._accounts, outcome.tables[table].columns[column])
        # The first two only add up the activities' recipes, and the last only delays deliveries.
        implied = (f.TAKEN_IN, f.PUT_OUT, f.BACKLOG)
        flowing = (each for each in f.FAMILIES.values() if each.flows and each not in implied)
        moving = (each for each in flowing if has_family(data, each))
        steps = [opening_steps(self._accounts), *(flow_steps(self._accounts, m) for m in moving)]
        self._pools = Pools([*steps, runs], data.arrays(f.BALANCE.table).shape)

        self.sources: list[Source] = self._accounts.sources
        self.quantity: Floats = self._pools.quantity
        self.unit_cost: Floats = ratio(self._pools.value, self.quantity, np.nan)
        self.sold: Floats = self._accounts.values(f.SOLD)
        self.delivered: Floats = self._accounts.delivered
        self.price: Floats = ratio(self._accounts.total(f.SOLD), self.sold, np.nan)

    def sheet(self, material: int) -> dict[Source, Floats]:
        """One material's unit cost by source and period. NaN is an empty pool."""
        pools, quantity = self._pools, self.quantity[material]
        values = np.zeros((len(self.sources), pools.periods))
        for periods in self._in_batches(np.flatnonzero(quantity)):
            effects = pools.network.reaching(material * pools.periods + periods)
            amounts = effects[pools.charged_nodes] * pools.charged[:, None]
            values[:, periods] = line_sums(pools.charged_sources, amounts, len(values))
        costs = ratio(values, quantity, np.nan)
        return {self.sources[each]: costs[each] for each in np.flatnonzero(values.any(axis=1))}

    def sheets(self) -> CostSheets:
        """All materials' sheets, far sooner than one at a time."""
        pools, quantity = self._pools, self.quantity.reshape(-1, 1)
        found = [(np.zeros(0, np.intp), np.zeros(0, np.intp), np.zeros(0))]
        for sources in self._in_batches(np.unique(pools.charged_sources)):
            own = np.isin(pools.charged_sources, sources)
            columns = np.searchsorted(sources, pools.charged_sources[own])
            put_in = np.zeros((pools.network.size, len(sources)))
            np.add.at(put_in, (pools.charged_nodes[own], columns), pools.charged[own])
            costs = ratio(pools.network.totals(put_in)[: len(quantity)], quantity)
            rows, columns = np.nonzero(costs)
            found.append((rows, sources[columns], costs[rows, columns]))
        pool, source, cost = map(np.concatenate, zip(*found, strict=True))
        order = np.argsort(pool, kind="stable")
        return CostSheets(*np.divmod(pool[order], pools.periods), source[order], cost[order])

    def upstream(self, material: int, period: int) -> list[Arrival]:
        """What entered a pool. Their quantities and costs add up to the pool's."""
        if not self.quantity[material, period]:
            return []
        return list(arrivals(self._accounts.data, self._pools, material, period))

    def sent(self, family: f.Family) -> Floats:
        """What a family's outputs have cost, by row and the period of sending, arrived or not."""
        steps = next(each for each in self._pools.steps if each.family is family)
        cost = self._pools.cost(steps)
        values = (o.fixed.amount if o.fixed else o.share * cost[o.line] for o in steps.outputs)
        return np.asarray(sum(values))

    def books(self, period: int | None = None) -> Books:
        """Those of one period, or of the whole plan."""
        first, end = (0, self._pools.periods) if period is None else (period, period + 1)
        return self._ledger.books(first, end)

    @cached_property
    def _ledger(self) -> Ledger:
        return Ledger(self._accounts, self._pools, self._outcome.statement, self._idle)

    def _in_batches(self, columns: Indices) -> Iterator[Indices]:
        width = max(1, MOST_CELLS // self._pools.network.size)
        return (columns[first : first + width] for first in range(0, len(columns), width))


def cost_plan(data: Snapshot, outcome: Outcome) -> Costing:
    """`data` may differ from what was solved only in what changes no result, such as overhead."""
    if outcome.objective is None:
        raise DataError(f"There is no plan to cost: it is {outcome.status}. Solve it to see why.")
    if outcome.fingerprint != data.fingerprint:
        raise DataError("The results are stale: the data has changed since. Solve again.")
    if faults := list(allocation_is_known(data)):
        raise DataError(as_problems(data, faults))
    return Costing(data, outcome)
