"""Seeded plants with set-ups, of any size."""

import random

from tests.support.plain_tables import fold, number
from tests.support.random_plants import TIMES
from tests.support.real_plants import _RealBuilder


def single_level(items, periods, seed=1, load=0.9):
    """Items that share one line, much as in the Trigeiro problems of tests/reference.

    `load` is the part of the capacity that making each period's demand in that period would take.
    """
    rng, line = random.Random(f"single level {seed}"), {"facility": "Line"}
    names, times = [f"Item {n}" for n in range(items)], [f"P{t}" for t in range(periods)]
    market, activities = [], []
    for name in names:
        market.append({"material": name, "sell_price": 0, "inv_cost": rng.randint(1, 5)})
        for t, time in enumerate(times):
            demand = 0 if t < 4 and rng.random() < 0.25 else rng.randint(40, 160)
            market.append({"material": name, "time": time, "sell_min": demand, "sell_max": demand})
        set_up = {"setup_cost": 200 * rng.randint(1, 5), "setup_capacity": 10 * rng.randint(1, 5)}
        activities.append(line | {"activity": f"Make {name}"} | set_up)
    needed = 100 * items + sum(each["setup_capacity"] for each in activities)
    return {
        "times": [{"time": time} for time in times],
        "materials": [{"material": name} for name in names],
        "material_times": market,
        "facilities": [line],
        "facility_times": [line | {"cap_max": round(needed / load)}],
        "activities": activities,
        "activity_outputs": [
            line | {"activity": f"Make {each}", "material": each} for each in names
        ],
    }


def with_set_ups(tables, seed=1):
    """A plant of the benchmarks, with set-ups and minimum runs on its last two stages."""
    rng = random.Random(f"set-ups {seed}")
    for row in tables["activities"]:
        if row["facility"].startswith(("roll", "finish")):
            row["setup_cost"] = 500 * rng.randint(4, 16)
            row["setup_capacity"], row["min_run"] = rng.randint(1, 3), 50 * rng.randint(3, 8)
    for row in tables["facility_times"]:
        row["vendor_max"] = 40
    return tables


def lot_sizing_plant(seed):
    """A small random plant with every feature, in which set-ups trade off against stock."""
    rng = random.Random(f"lot-sizing plant {seed}")
    while not (builder := _LotSizer(rng)).start():
        pass
    return builder.finish()


class _LotSizer(_RealBuilder):
    def __init__(self, rng):
        super().__init__(rng, linear=False)
        self.times = TIMES[: rng.choice([3, 4, 5])]
        self.periods = [fold(t) for t in self.times]

    def finish(self):
        self.attempt(self.add_set_ups)
        return super().finish()

    def add_set_ups(self):
        """Sales are limited to well below what one run can make, which is when cuts bite."""
        turnover = 0
        for j in map(fold, self.materials):
            (periods, price), size = self.priced(j, "sell"), self.peak("sell", j)
            turnover += 0.3 * size * price
            rows = self.by_period("material_times", (j,))
            for t in periods:
                most = max(self.near(size or 20, 0.1, 0.5)(), number(rows[t], "sell_min", 0))
                least = {"sell_min": most} if self.chance(0.15) else {}
                self.put("material_times", (j,), t, sell_max=most, **least)
        for key in self.keys("activities"):
            self.bound("activities", key, "max", self.periods)
            for t in self.by_period("activities", key):
                self.put("activities", key, t, setup_cost=self.near(turnover, 0.02, 0.4)())
