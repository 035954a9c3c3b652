"""Random plants with tiers, runs, lead times, blends and objectives. They are always valid."""

import random
from math import inf

from tests.support import plain
from tests.support.random_plants import _Builder

OBJECTIVES = ["profit", "cost", "revenue", "production", "utilization"]


def extended_plant(seed, most=None, objectives=True):
    """`most` is the maximum given wherever a whole-number choice needs one and has none."""
    return _Extender(random.Random(f"extended plant {seed}"), most, objectives).build()


class _Extender(_Builder):
    def __init__(self, rng, most, objectives, whole=True):
        super().__init__(rng)
        self.times = self.times[:3]
        self.strictness = rng.choice([0, 0, 0, 0.04, 0.15])
        self.most, self.objectives, self.whole = most, objectives, whole

    def build(self):
        super().build()
        blends = False
        if self.most:  # or capacity × rate would be the bound
            for row in self.rows("facility_times"):
                row["cap_max"] = None
        for key in self.keys("activities"):
            self.add_runs(key)
            if self.chance(0.25) and self.whole:
                self.add_tiers("cost_tiers", key, "activities", key, "cost", "max")
            if self.chance(0.3):
                blends = self.make_blend(key)
        if blends:
            self.add_analyses()
        for material in self.materials:
            for side in ("buy", "sell"):
                if self.chance(0.35) and self.whole:
                    key = (plain.fold(material),)
                    fields = f"{side}_price", f"{side}_max"
                    self.add_tiers("price_tiers", (*key, side), "material_times", key, *fields)
        listed = self.rng.sample(OBJECTIVES, self.rng.choice([1, 1, 2, 3]))
        if self.chance(0.5) and self.objectives:
            settings = [row for row in self.rows("settings") if row["key"] != "objective"]
            self.tables["settings"] = [*settings, {"key": "objective", "value": ", ".join(listed)}]
        return self.tables

    def rows(self, table, key=None):
        rows = self.tables.get(table, [])
        return [row for row in rows if key is None or self.key_of(table, row)[: len(key)] == key]

    def keys(self, table):
        return list(dict.fromkeys(self.key_of(table, row) for row in self.rows(table)))

    def key_of(self, table, row):
        return tuple(plain.fold(row[column]) for column in plain.KEYS[table])

    def by_period(self, table, key):
        found = {
            t: plain.records(self.tables, table, t).get(key) for t in map(plain.fold, self.times)
        }
        return {t: row for t, row in found.items() if row is not None}

    def put(self, table, key, t, **cells):
        row = next((row for row in self.rows(table, key) if plain.fold(row.get("time")) == t), None)
        if row is None:
            row = dict(zip(plain.KEYS[table], key, strict=True)) | ({"time": t} if t else {})
            self.tables.setdefault(table, []).append(row)
        row.update(cells)

    def bound(self, table, key, field, periods):
        for t, row in self.by_period(table, key).items():
            if t in periods and plain.maximum(row, field) == inf:
                most = self.between(40, 150)  # drawn even if unused, to keep the rest the same
                self.put(table, key, t, **{field: self.most or most})

    def add_runs(self, key):
        draws = {
            "batch": lambda: self.rng.choice([1, 2.5, 4, 7, 0.3, 12]),
            "min_run": lambda: self.rng.choice([0, self.between(2, 30), self.between(2, 30)]),
            "setup_cost": self.money(5, 300),
            "setup_capacity": lambda: self.rng.choice([0, self.between(0.5, 8), 2]),
            "lead_time": lambda: self.rng.choice([0, 1, 1, 1, 2, 7]),
        }
        chosen = [name for name in draws if self.chance(0.25)]
        chosen = [name for name in chosen if self.whole or name == "lead_time"]
        for row in self.rows("activities", key):
            row.update({name: draws[name]() for name in chosen if self.chance(0.75)})
        if {"min_run", "setup_cost", "setup_capacity"} & set(chosen):
            self.bound("activities", key, "max", self.by_period("activities", key))
        if "lead_time" in chosen and "facility_outputs" in self.tables:
            for row in self.rows("activity_outputs", key):
                self.put("facility_outputs", (key[0], plain.fold(row["material"])), "")

    def add_tiers(self, table, owner, source, key, price, most):
        rows = self.by_period(source, key)
        periods = [t for t, row in rows.items() if price in row or source == "activities"]
        if not periods:
            return
        usual = abs(plain.number(rows[periods[0]], price, 0)) or 3
        draw = self.money(0.6 * usual, 1.4 * usual)
        column = "price" if table == "price_tiers" else "cost"
        for above in self.rng.sample([0, 5, 12.5, 20, 40, 500], self.rng.randint(1, 3)):
            always = self.chance(0.7)
            some = [t for t in periods if self.chance(0.3)] or periods[: not always]
            for t in [""] * always + some:
                self.put(table, (*owner, str(above)), t, **{column: draw()})
        self.bound(source, key, most, periods)

    def make_blend(self, key):
        """In some periods it may stay a fixed recipe."""
        first, *others = self.rows("activities", key)
        first["blend"] = "yes"
        for row in others:
            row["blend"] = self.rng.choice([None, "yes", "no"])
        periods = self.by_period("activities", key)
        blending = [t for t, row in periods.items() if row.get("blend") == "yes"]
        for material in self.rng.sample(self.materials[:3], 2):
            self.put("activity_inputs", (*key, plain.fold(material)), "")
            if "facility_inputs" in self.tables:
                self.put("facility_inputs", (key[0], plain.fold(material)), "")
        for row in self.rows("activity_inputs", key):
            row["amount"] = None
            if blending and plain.fold(row.get("time")) in ("", *blending):
                row["min_share"] = self.maybe(0.2, lambda: self.between(0, 0.3))()
                row["max_share"] = self.maybe(0.3, lambda: self.between(0.4, 1))()
        return True

    def add_analyses(self):
        """Early materials have narrow analyses, and later ones wide specifications."""
        self.tables["compositions"] = []
        for constituent in self.some(["Carbon", "Sulphur"]):
            for rank, material in enumerate(self.materials):
                for t in ["", *(plain.fold(t) for t in self.times if self.chance(0.15))]:
                    middle = self.between(1, 5) if rank < 2 else self.between(2.5, 3.5)
                    width = self.between(0, 0.2) if rank < 2 else self.between(0.2, 0.4 * rank)
                    cells = {"min": round(middle - width, 2), "max": round(middle + width, 2)}
                    self.put(
                        "compositions", (plain.fold(material), constituent.lower()), t, **cells
                    )
