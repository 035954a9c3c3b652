"""Seeded plants with set-ups, of any size."""

import random


def single_level(items, periods, seed=1, load=0.9):
    """Items that share one line, after the recipe of Trigeiro, Thomas and McClain (1989).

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
    """A synthetic plant of the benchmarks', with set-ups and minimum runs on its last two stages."""
    rng = random.Random(f"set-ups {seed}")
    for row in tables["activities"]:
        if row["facility"].startswith(("roll", "finish")):
            row["setup_cost"] = 500 * rng.randint(4, 16)
            row["setup_capacity"], row["min_run"] = rng.randint(1, 3), 50 * rng.randint(3, 8)
    for row in tables["facility_times"]:
        row["vendor_max"] = 40
    return tables
