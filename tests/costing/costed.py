"""A plan's costing by name, with what must hold of every costing checked on the way."""

import numpy as np
from pytest import approx

from millplan.results.costing.plan_costs import cost_plan


class Costed:
    def __init__(self, result):
        assert result.status == "optimal"
        self.result, self.costing = result, cost_plan(result._data, result._outcome)
        materials = (each.name for each in self.costing.sources if each.kind == "material")
        self.lines = {name: line for line, name in enumerate(materials)}
        self.books = self.costing.books()
        self._noise = 1e-9 * np.abs(result._outcome.statement).sum() + 1e-9 * abs(self.books.put_in)
        self._check_books()
        self._check_sheets()
        self._check_upstream()

    def unit_costs(self, material):
        costs = self.costing.unit_cost[self.lines[material]]
        return [None if np.isnan(each) else approx(each) for each in costs]

    def sheet(self, material, period=0):
        sheet = self.costing.sheet(self.lines[material])
        return {source.name: costs[period] for source, costs in sheet.items() if costs[period]}

    def _same_money(self, expected):
        return approx(expected, rel=1e-7, abs=self._noise, nan_ok=True)

    def _check_books(self):
        costing = self.costing
        for period in (None, *range(len(self.result.times))):
            books = costing.books(period)
            assert books.accounted_for == self._same_money(books.put_in)
        assert self.books.opening_in_transit == self.books.closing_in_transit == 0
        stock = self.result._outcome.tables["materials"].columns["inventory"]
        assert self.books.deliveries == self._same_money(
            np.nansum(costing.delivered * costing.unit_cost)
        )
        closing = np.nansum((stock * costing.unit_cost)[:, -1])
        assert self.books.closing_stock == self._same_money(closing)
        revenue = self.result.summary["nominal"]["revenue"]
        assert np.nansum(costing.sold * costing.price) == self._same_money(revenue)

    def _check_sheets(self):
        costing = self.costing
        every = np.zeros((*costing.quantity.shape, len(costing.sources)))
        *cells, costs = costing.sheets()
        every[tuple(cells)] = costs
        every *= costing.quantity[:, :, None]
        values = np.nan_to_num(costing.unit_cost) * costing.quantity
        assert every.sum(axis=2) == self._same_money(values)
        for line in self.lines.values():
            own = np.zeros(every[line].shape)
            for source, costs in costing.sheet(line).items():
                own[:, costing.sources.index(source)] = costs * costing.quantity[line]
            assert np.nan_to_num(own) == self._same_money(every[line])

    def _check_upstream(self):
        costing = self.costing
        for pool, quantity in np.ndenumerate(costing.quantity):
            arrivals = costing.upstream(*pool)
            assert sum(each.quantity for each in arrivals) == approx(quantity)
            value = quantity and quantity * costing.unit_cost[pool]
            assert sum(each.cost for each in arrivals) == self._same_money(value)
            for each in arrivals:
                assert sum(part.cost for part in each.parts) == self._same_money(each.cost)
