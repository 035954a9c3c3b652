"""A second, deliberately plain costing, from the tables and a result's rows.

There is one unknown for each material and period, its unit cost, and one dense linear system for
each source. It does not know what to do with a closed loop, where that system is singular.
"""

from collections import defaultdict
from math import inf

import numpy as np

from tests.support.plain_extensions import tiers_of
from tests.support.plain_tables import fold, maximum, names, number, records, setting, share


def cost_sheets(tables, result):
    """`{(material, time): (quantity, {source: unit cost})}`, or None if a loop is closed."""
    plan = PlainCosting(tables, result)
    pools = [pool for pool, quantity in plan.quantity.items() if quantity > 1e-9]
    index = {pool: position for position, pool in enumerate(pools)}
    sources = sorted({source for _, source in plan.money})
    matrix, money = np.eye(len(pools)), np.zeros((len(pools), len(sources)))
    for (pool, origin), units in plan.units.items():
        if pool in index and origin in index:
            matrix[index[pool], index[origin]] -= units / plan.quantity[pool]
    for (pool, source), amount in plan.money.items():
        if pool in index:
            money[index[pool], sources.index(source)] += amount / plan.quantity[pool]
    if pools and np.linalg.cond(matrix) > 1e9:
        return None
    costs = np.linalg.solve(matrix, money)
    return {
        pool: (plan.quantity[pool], dict(zip(sources, costs[index[pool]], strict=True)))
        for pool in pools
    }


def tiered(quantity, price, tiers):
    total, start = 0.0, 0.0
    for above, next_price in [*tiers, (inf, None)]:
        total += price * max(0.0, min(quantity, above) - start)
        start, price = above, next_price
    return total


class PlainCosting:
    def __init__(self, tables, result):
        self.tables, self.result = tables, result
        self.times = names(tables, "times", "time")
        self.quantity = defaultdict(float)  # by pool
        self.units = defaultdict(float)  # by pool, and the pool whose unit cost they bring to it
        self.money = defaultdict(float)  # by pool and source
        for (j,), row in records(tables, "materials").items():
            opening = number(row, "initial_inventory", 0)
            cost = {"opening stock": opening * number(row, "initial_cost", 0)}
            self.arrive((j, self.times[0]), opening, {}, cost)
        for t, later in zip(self.times, [*self.times[1:], None], strict=True):
            self.add_materials(t, later)
            for i, k in records(tables, "activities", t):
                self.add_run(i, k, t)

    def solved(self, table, column, t, **keys):
        rows = self.result.table(table, t)
        mine = (row for row in rows if all(fold(row[key]) == keys[key] for key in keys))
        return next(mine)[column]

    def arrive(self, pool, quantity, units, money, part=1.0):
        self.quantity[pool] += quantity
        for origin, amount in units.items():
            self.units[pool, origin] += part * amount
        for source, amount in money.items():
            self.money[pool, source] += part * amount

    def add_materials(self, t, later):
        for (j,), own in records(self.tables, "materials").items():
            row = records(self.tables, "material_times", t).get((j,), {})
            if bought := self.solved("materials", "bought", t, material=j):
                tiers = tiers_of(self.tables, "price_tiers", (j, "buy"), t)
                paid = tiered(bought, float(row["buy_price"]), tiers) + number(row, "order_cost", 0)
                arrival = self.times.index(t) + int(number(row, "order_lead_time", 0))
                for then in self.times[arrival : arrival + 1]:
                    self.arrive((j, then), bought, {}, {j: paid})
            receipt = number(row, "receipt", 0)
            self.arrive(
                (j, t), receipt, {}, {"opening stock": receipt * number(own, "initial_cost", 0)}
            )
            kept = self.solved("materials", "inventory", t, material=j)
            kept *= 1 - share(row, "inv_loss")
            if later:
                self.arrive((j, later), kept, {(j, t): kept}, {})
        for (source, target), row in records(self.tables, "conversions", t).items():
            used = self.solved("conversions", "quantity", t, **{"from": source, "to": target})
            if made := used * number(row, "yield", 1):
                cost = {"conversions": used * number(row, "cost", 0)}
                self.arrive((target, t), made, {(source, t): used}, cost)

    def add_run(self, i, k, t):
        row = records(self.tables, "activities", t)[i, k]
        level = self.solved("activities", "level", t, facility=i, activity=k)
        arrival = self.times.index(t) + int(number(row, "lead_time", 0))
        if not level or arrival >= len(self.times):
            return
        then = self.times[arrival]

        units = {}
        for j, line in self.recipe("inputs", i, k, t):
            units[j, t] = level * number(line, "amount", 1)
            if row.get("blend") == "yes":
                keys = {"facility": i, "activity": k, "material": j}
                units[j, t] = self.solved("blend_inputs", "quantity", t, **keys)
        own = tiered(level, number(row, "cost", 0), tiers_of(self.tables, "cost_tiers", (i, k), t))
        facility = records(self.tables, "facility_times", t).get((i,), {})
        extra = self.solved("facilities", "vendored", t, facility=i)
        fixed = number(facility, "overhead", 0) + extra * number(facility, "vendor_cost", 0)
        use = level / number(row, "rate", 1) + number(row, "setup_capacity", 0)
        use += sum(number(row, "capacity", 0) for to, row in self.changes(i, t) if to == k)
        own += self.changeover_cost(i, k, t)
        fixed *= use / self.solved("facilities", "used", t, facility=i)
        money = {i: own + number(row, "setup_cost", 0) + fixed, "by-products": 0.0}

        made = {}
        for j, line in self.recipe("outputs", i, k, t):
            quantity = level * number(line, "amount", 1)
            if line.get("byproduct") == "yes":
                value = quantity * self.sell_price(j, then)
                self.arrive((j, then), quantity, {}, {"by-products": value})
                money["by-products"] -= value
            elif quantity:
                made[j] = quantity
        weights = {j: quantity * self.basis(j, then) for j, quantity in made.items()}
        weights = weights if any(weights.values()) else made
        for j, quantity in made.items():
            self.arrive((j, then), quantity, units, money, weights[j] / sum(weights.values()))

    def changes(self, i, t):
        """`(activity, row)` for each change that is made, in order."""
        rows = records(self.tables, "changeovers", t)
        made = (row for row in self.result.table("changeovers", t) if fold(row["facility"]) == i)
        keys = ((i, fold(row["from"]), fold(row["to"])) for row in made)
        return [(key[2], rows.get(key, {})) for key in keys]

    def changeover_cost(self, i, k, t):
        """Of all the changes since the facility last made anything."""
        waiting = 0
        for time in self.times:
            changes = self.changes(i, time)
            levels = {
                fold(row["activity"]): row["level"]
                for row in self.result.table("activities", time)
                if fold(row["facility"]) == i
            }
            carried = [(each, {}) for each in levels if levels[each] and each not in dict(changes)]
            for activity, row in carried + changes:
                waiting += number(row, "cost", 0)
                if (activity, time) == (k, t):
                    return waiting
                waiting *= not levels[activity]
        raise AssertionError("it does not run")

    def recipe(self, side, i, k, t):
        lines = records(self.tables, f"activity_{side}", t).items()
        return [(key[2], line) for key, line in lines if key[:2] == (i, k)]

    def sell_price(self, j, t):
        return number(records(self.tables, "material_times", t).get((j,), {}), "sell_price", 0)

    def basis(self, j, t):
        allocation = setting(self.tables, "allocation", "value")
        if allocation == "value":
            return max(0.0, self.solved("materials", "marginal_value", t, material=j))
        if allocation == "price":
            return max(0.0, self.sell_price(j, t))
        if allocation == "quantity":
            return 1.0
        row = records(self.tables, "compositions", t).get((j, allocation), {})
        low, high = number(row, "min", 0), maximum(row, "max")
        return low if high == inf else (low + high) / 2
