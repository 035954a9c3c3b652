"""Random plants with orders, stock, rules, projects and changeovers. They are always valid.

Each grows from a plant that produces. The oracle's plan so far says which quantities are in use and
how large they are, and each new feature is put on those, at a size at which it should matter.
"""

import copy
import random
from itertools import permutations
from math import inf

from tests.support import plain, plain_extensions, plain_projects, plain_rules
from tests.support.extended_plants import _Extender
from tests.support.plain import fold
from tests.support.random_plants import TIMES, produces

WEIGHT_OF = {
    kind: (table, column)
    for table, kinds in plain_rules.WEIGHTS.items()
    for column, kind in kinds.items()
}


def real_plant(seed, linear=False):
    """A linear one has no whole-number choice and maximises profit. About 80% are optimal."""
    rng = random.Random(f"real plant {seed} {linear}")
    while not (builder := _RealBuilder(rng, linear)).start():
        pass
    return builder.finish()


class _RealBuilder(_Extender):
    def __init__(self, rng, linear):
        most = rng.choice([None, None, None, 5_000])  # a loose bound tempts a solver to tighten it
        super().__init__(rng, most, objectives=not linear, whole=not linear)
        self.times = TIMES[: rng.choice([1, 2, 3, 3, 4, 4, 5])]
        self.periods = [fold(t) for t in self.times]
        self.plan = {}

    def start(self):
        """Draws the plant without the features, and says whether it produces."""
        self.build()
        return (answer := self.replan()) and produces(answer)

    def finish(self):
        self.attempt(self.add_orders_and_stock)
        for name in ["New line", "Overhaul"][: self.rng.choice([0, 1, 1, 2]) * self.whole]:
            self.attempt(self.add_project, name)
        for name in ["CO2 cap", "Contract", "Crew"][: self.rng.choice([0, 1, 2, 2, 3])]:
            self.attempt(self.add_rule, name)
        if self.chance(0.3):
            self.bound_by_capacity()
        if self.chance(0.1):
            self.add_salvage()
        if self.whole and self.chance(0.6):
            self.attempt(self.add_changeovers)
        return self.tables

    def attempt(self, add, *arguments):
        """What leaves the plant without a plan is usually drawn again."""
        before = copy.deepcopy(self.tables)
        for _ in range(3):
            add(*arguments)
            if self.replan() or self.chance(0.3):
                return
            self.tables = copy.deepcopy(before)

    def replan(self):
        """Plans for profit with fractions allowed, which is quick. None if there is no plan."""
        program = plain.formulate(self.tables, {})
        program.whole = []
        if answer := program.maximise(program.objective):
            self.plan = answer.values
        return answer

    def peak(self, *quantity):
        """The most of it in any period of the plan so far, such as of `("buy", material)`."""
        return round(max(abs(self.plan.get((*quantity, t), 0)) for t in self.periods), 2)

    def near(self, size, low, high):
        """A function that draws between these multiples of the size, and never 0."""
        return lambda: round(size * self.rng.uniform(low, high), 2) or 0.5

    def one_of(self, *choices):
        return lambda: self.rng.choice(choices)

    def vary(self, table, key, **draws):
        """Gives each field a value in every period, or in some, or both."""
        for field, draw in draws.items():
            always = self.chance(0.75)
            some = [t for t in self.periods if self.chance(0.25)] if always else None
            for t in ["", *some] if always else self.some(self.periods):
                self.put(table, key, t, **{field: draw()})

    def sometimes(self, probability, table, key, **draws):
        """`vary` for some of the fields, which it returns."""
        chosen = {field: draw for field, draw in draws.items() if self.chance(probability)}
        self.vary(table, key, **chosen)
        return chosen.keys()

    def priced(self, j, side):
        """The periods in which the material has a price, and the highest of those."""
        rows = self.by_period("material_times", (j,)).items()
        prices = {t: float(row[f"{side}_price"]) for t, row in rows if f"{side}_price" in row}
        return list(prices), max([1, *prices.values()])

    # Orders and stock

    def add_orders_and_stock(self):
        for material in map(fold, self.materials):
            self.add_orders(material)
            self.add_late_sales(material)
            self.add_ageing(material)

    def add_orders(self, j):
        (periods, price), size = self.priced(j, "buy"), self.peak("buy", j)
        if size or self.peak("sell", j):
            self.sometimes(0.15, "material_times", (j,), receipt=self.near(size or 10, 0.05, 0.4))
        if not size:
            return
        self.sometimes(0.25, "material_times", (j,), order_lead_time=self.one_of(0, 1, 1, 1, 2, 7))
        draws = {
            "order_cost": self.money(0.02 * size * price, 0.4 * size * price),
            "min_order": self.near(size, 0.5, 1.3),
            "order_batch": self.one_of(2.5, 4, 7, 12, 0.3),
        }
        if self.sometimes(0.25 * self.whole, "material_times", (j,), **draws) - {"order_batch"}:
            self.bound("material_times", (j,), "buy_max", periods)
            for t, row in self.by_period("material_times", (j,)).items():
                if plain.number(row, "min_order", 0) > (most := plain.maximum(row, "buy_max")):
                    self.put("material_times", (j,), t, min_order=most)

    def add_late_sales(self, j):
        (periods, price), size = self.priced(j, "sell"), self.peak("sell", j)
        if not periods:
            return
        if self.chance(0.35):
            self.put("material_times", (j,), "", short_cost=self.near(price, 0.1, 1)())
            self.sometimes(0.4, "material_times", (j,), short_cost=self.one_of(0, 3, 2 * price))
            rows = self.by_period("material_times", (j,))
            for t in self.some(periods):
                wanted = min(self.near(size or 20, 0.6, 1.6)(), plain.maximum(rows[t], "sell_max"))
                self.put("material_times", (j,), t, sell_min=wanted)
        if size and self.chance(0.45):
            self.vary("material_times", (j,), late_cost=self.money(0.005 * price, 0.06 * price))
            row = self.by_period("material_times", (j,))[peak := self.rng.choice(periods[:2])]
            most = round(plain.number(row, "sell_min", 0) + 3 * size, 2)
            self.put("material_times", (j,), peak, sell_price=round(1.3 * price, 2), sell_max=most)
            for t, row in self.by_period("material_times", (j,)).items():
                if "late_cost" in row and self.chance(0.5):  # a limit needs its price
                    self.put("material_times", (j,), t, backlog_max=self.near(size, 0.03, 0.4)())
        if size and self.chance(0.15):
            self.put("materials", (j,), "", initial_backlog=self.near(size, 0.05, 0.4)())

    def add_ageing(self, j):
        if not self.chance(0.65 if self.peak("inv", j) else 0.15):
            return
        if self.chance(0.3):
            self.vary("material_times", (j,), inv_loss=self.one_of(0, 0.03, 0.2, 0.5, 1))
            return
        self.put("materials", (j,), "", shelf_life=self.rng.choice([0, 1, 1, 1, 2, 2, 3, 9]))
        self.sometimes(0.7, "material_times", (j,), waste_cost=self.money(0.2, 6))
        self.sometimes(0.4, "material_times", (j,), receipt=self.near(40, 0.2, 2))

    def add_salvage(self):
        """Waste that fetches more than it costs to buy: unbounded, unless it comes too late."""
        self.put("materials", ("peel",), "", shelf_life=1)
        lead_time = self.rng.choice([0, 0, 1, 2])
        self.put(
            "material_times", ("peel",), "", buy_price=1, waste_cost=-2, order_lead_time=lead_time
        )

    # Projects

    def add_project(self, name):
        key, is_outage = (fold(name),), self.chance(0.35)
        least = self.rng.choice([1, 1, 2] if is_outage else [None, None, None, 0, 1])
        cells = {
            "lead_time": self.rng.choice([None, None, 0, 1, 1, 2]),
            "duration": self.rng.choice([1, 1, 2] if is_outage else [None, "inf", 1, 2, 3]),
            "min_starts": least,
            "max_starts": self.rng.choice([2, 3, "inf", 2 if least == 2 else None]),
        }
        self.add_row("projects", {"project": name}, cells)
        if cells["max_starts"] == "inf":  # then capacity bounds no activity
            for activity in self.keys("activities"):
                self.bound("activities", activity, "max", self.periods)
        self.vary("project_times", key, cost=self.near(60, 0.05, 2))
        self.sometimes(0.5, "project_times", key, running_cost=self.money(1, 20))
        if self.chance(0.3):
            for t in self.periods[: self.rng.randint(1, 2)]:
                self.put("project_times", key, t, underway=1)
        busy = [i for i in map(fold, self.facilities) if self.peak("used", i)]
        for i in self.some(busy or [fold(self.facilities[0])]):
            rows = self.by_period("facility_times", (i,))
            for t in self.periods:
                if plain.maximum(row := rows.get(t, {}), "cap_max") == inf:
                    most = max(
                        plain.number(row, "cap_min", 0), self.near(self.peak("used", i), 0.6, 1)()
                    )
                    self.put("facility_times", (i,), t, cap_max=most)
            size = min(
                plain.maximum(row, "cap_max")
                for row in self.by_period("facility_times", (i,)).values()
            )
            draw = self.near(size, -0.9, -0.3) if is_outage else self.near(size, 0.1, 0.6)
            self.vary("project_facilities", (*key, i), capacity=draw)

    def bound_by_capacity(self):
        """Lifts each activity's maximum where capacity, with all that can be added, is finite."""
        for i, k in self.keys("activities"):
            for t in self.by_period("activities", (i, k)):
                row = self.by_period("facility_times", (i,)).get(t, {})
                most = plain.maximum(row, "cap_max") + plain_projects.most_capacity(
                    self.tables, i, t
                )
                if plain_extensions.is_soft(self.tables, row):
                    most += plain.maximum(row, "vendor_max")
                if most < inf:
                    self.put("activities", (i, k), t, max="inf")

    # Changeovers

    def add_changeovers(self):
        for i in map(fold, self.facilities):
            own = [k for owner, k in self.keys("activities") if owner == i]
            if len(own) < 2:
                continue
            for k in own:
                self.bound("activities", (i, k), "max", self.periods)
            time = self.near(self.peak("used", i) or 5, 0.02, 0.3)
            for pair in self.some(list(permutations(own, 2))):
                self.put("changeovers", (i, *pair), self.rng.choice(["", "", self.periods[-1]]))
                self.sometimes(
                    0.7, "changeovers", (i, *pair), cost=self.money(1, 80), capacity=time
                )
                self.sometimes(0.15, "changeovers", (i, *pair), allowed=self.one_of("no", "yes"))
            if self.chance(0.6):
                self.put("facilities", (i,), "", initial_activity=self.rng.choice(own))
            self.sometimes(0.3, "facility_times", (i,), final_activity=self.one_of(*own))

    # Rules

    def add_rule(self, name):
        r, span = fold(name), self.rng.choice([None, "period", *["cumulative", "change"] * 2])
        initial = self.between(-5, 30) if span in ("cumulative", "change") else None
        cells = {"span": span, "initial": self.rng.choice([None, initial]), "units": "t"}
        self.add_row("rules", {"rule": name}, cells)
        for kind, *key in self.rule_quantities():
            table, column = WEIGHT_OF[kind]
            size = self.rng.choice([1, 1, 1, -1]) * 30 / max(self.peak(kind, *key), 1)
            self.vary(table, (r, *key), **{column: self.near(size, 0.5, 1.5)})
            if kind == "runs":
                self.bound("activities", tuple(key), "max", self.periods)
        self.add_rule_limits(r)

    def rule_quantities(self):
        """One to three, of any kinds, and mostly among those that the plan uses."""
        activities = self.keys("activities")
        every = {name[:-1] for name in self.plan if name[0] in WEIGHT_OF}
        used = {each for each in every if self.peak(*each)}
        if self.whole:
            used |= {("runs", *key) for key in activities if self.peak("act", *key)}
        every |= {("buy", fold(j)) for j in self.materials}  # which perhaps cannot be bought
        chosen = []
        for _ in range(self.rng.randint(1, 3)):
            pool = sorted(used if used and (not chosen or self.chance(0.8)) else every)
            kind = self.rng.choice(sorted({each[0] for each in pool}))
            chosen.append(self.rng.choice([each for each in pool if each[0] == kind]))
        return dict.fromkeys(chosen)

    def add_rule_limits(self, r):
        """Limits that cut off the plan so far. Those that force more to be done are mostly soft."""
        values = {t: self.rule_value(r, t) for t in self.periods}
        sides = self.rng.choice([["max"], ["max"], ["min"], ["min", "max"]])
        width = self.rng.choice([0, self.between(1, 20)])
        always = self.chance(0.4)
        for t in [""] * always + [
            t for t in self.some(self.periods) if not always or self.chance(0.3)
        ]:
            value = values[t] if t else (min if sides == ["min"] else max)(values.values())
            cut = self.near(abs(value) + 5, 0.05, 0.4)()
            high = round(value + cut + width if sides == ["min"] else value - cut, 2)
            limits = {"min": round(high - width, 2), "max": high}
            free = {"min": self.rng.choice([None, "-inf"]), "max": self.rng.choice([None, "inf"])}
            self.put("rule_times", (r,), t, **free | {side: limits[side] for side in sides})
        for side, field, share in (("min", "under_cost", 0.8), ("max", "over_cost", 0.5)):
            if self.chance(share if side in sides else 0.05):
                self.put("rule_times", (r,), "", **{field: self.between(0.5, 25)})
                self.sometimes(0.3, "rule_times", (r,), **{field: self.one_of(0, 2, 8, 60)})

    def rule_value(self, r, t):
        weights, value = plain_rules.value_of(self.tables, r, t) or ({}, 0)
        for (kind, *key), weight in weights.items():
            if kind == "runs":
                value += weight * (self.plan.get(("act", *key), 0) > 1e-6)
            else:
                value += weight * self.plan.get((kind, *key), 0)
        return value
