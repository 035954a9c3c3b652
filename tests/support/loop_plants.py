"""Random plants in which batches, set-ups and tiers stand beside recycle loops."""

import random


def loop_plant(seed, whole=True):
    """Washing turns Solvent into Spent, and a still recovers nearly all of it."""
    rng = random.Random(f"loop plant {seed}")
    times = ["Jan", "Feb", "Mar"][: rng.choice([1, 1, 2, 3])]
    products = [f"P{n}" for n in range(rng.randint(2, 10 // len(times)))]
    tables = {
        "times": [{"time": each} for each in times],
        "materials": [{"material": each} for each in ("Solvent", "Spent", "Clean", *products)],
        "facilities": [{"facility": each} for each in ("Reactor", "Still", "Washer")],
        "facility_times": [{"facility": "Reactor", "cap_max": rng.randint(300, 1500)}],
        "material_times": [
            {"material": "Solvent", "buy_price": 2, "buy_max": rng.choice([5, 20, 60])},
            {"material": "Spent"},
            {"material": "Clean", "sell_price": rng.choice([0.1, 0.02, 0.5])},
        ],
        "activities": [],
        "activity_inputs": [],
        "activity_outputs": [],
        "price_tiers": [],
    }

    def maybe(probability, **cells):
        return cells if whole and rng.random() < probability else {}

    def add(facility, activity, inputs, outputs, **cells):
        key = {"facility": facility, "activity": activity}
        tables["activities"].append(key | cells)
        for side, amounts in (("inputs", inputs), ("outputs", outputs)):
            tables[f"activity_{side}"] += [
                key | {"material": material, "amount": amount}
                for material, amount in amounts.items()
            ]

    recovered = rng.choice([0.9, 0.98, 0.995, 0.999])
    wash = {"max": 100_000} | maybe(0.8, batch=rng.choice([1, 5, 12]))
    wash |= maybe(0.2, setup_cost=rng.randint(5, 200)) | maybe(0.2, min_run=rng.randint(10, 900))
    add("Washer", "Wash", {"Solvent": 1}, {"Spent": 1, "Clean": 1}, **wash)
    still = maybe(0.25, max=100_000, setup_cost=rng.randint(1, 80)) | maybe(0.1, batch=4)
    add("Still", "Recover", {"Spent": 1}, {"Solvent": recovered}, **still)
    if rng.random() < 0.3:
        tables["material_times"][2]["sell_min"] = rng.randint(10, 400)
    if maybe(0.3, tier=True):
        tables["price_tiers"].append({"material": "Solvent", "side": "buy", "above": 3, "price": 1})
    for product in products:
        price, most = rng.randint(1000, 1030) / 100, rng.randint(80, 560)
        market = {"material": product, "sell_price": price, "sell_max": most}
        tables["material_times"].append(market | maybe(0.1, sell_min=rng.randint(5, 75)))
        if maybe(0.15, tier=True):
            tier = {"above": most // 2, "price": price + rng.choice([-1, 0.5])}
            tables["price_tiers"].append({"material": product, "side": "sell"} | tier)
        cells = maybe(0.8, batch=rng.randint(70, 200)) | maybe(0.1, min_run=rng.randint(50, 250))
        cells |= maybe(0.25, setup_cost=rng.randint(10, 300), setup_capacity=rng.randint(0, 40))
        used = rng.choice([0, 0, 0.05, 0.4])
        inputs, spent = ({"Solvent": used}, {"Spent": used}) if used else ({}, {})
        add("Reactor", f"Make {product}", inputs, {product: 1} | spent, **cells)
    for row in tables["material_times"]:
        row |= rng.choice([{"inv_max": 0}, {"inv_max": 0}, {"inv_max": 90, "inv_cost": 0.3}])
    return {name: rows for name, rows in tables.items() if rows}
