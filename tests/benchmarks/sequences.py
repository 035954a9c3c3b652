"""Changeovers: a line with 10 products over 8 periods, and delivery rounds."""

import math
import random
from itertools import permutations


def line(products=10, periods=8, seed=1):
    """Demand takes 80% of the line's time, and a changeover 2 to 10 h, in no pattern."""
    rng = random.Random(f"line {seed}")
    names = [f"P{number}" for number in range(1, products + 1)]
    times = [f"W{number}" for number in range(1, periods + 1)]
    hours = {pair: rng.randint(5, 10) for pair in permutations(names, 2)}
    demand = {(name, time): rng.randint(40, 59) for name in names for time in times}
    capacity = round(sum(demand.values()) / periods / 0.8)
    return {
        "times": [{"time": each} for each in times],
        "materials": [{"material": each} for each in names],
        "material_times": [
            *({"material": e, "sell_price": 0, "inv_cost": rng.randint(2, 9)} for e in names),
            *(
                {"material": name, "time": time, "sell_min": amount, "sell_max": amount}
                for (name, time), amount in demand.items()
            ),
        ],
        "facilities": [{"facility": "Line", "units": "h"}],
        "facility_times": [{"facility": "Line", "cap_max": capacity}],
        "activities": [{"facility": "Line", "activity": each} for each in names],
        "activity_outputs": [{"facility": "Line", "activity": e, "material": e} for e in names],
        "changeovers": [
            {"facility": "Line", "from": left, "to": begun, "cost": 50 * time, "capacity": time}
            for (left, begun), time in hours.items()
        ],
    }


def rounds(stops, trucks, seed=1):
    """Stops at random on a square, with orders that fill 80% of the trucks."""
    rng = random.Random(f"rounds {seed}")
    orders = {f"Stop {number}": rng.randint(3, 16) for number in range(1, stops + 1)}
    at = {name: (rng.uniform(0, 100), rng.uniform(0, 100)) for name in ("Depot", *orders)}
    fleet = [{"facility": f"Truck {number}"} for number in range(1, trucks + 1)]
    load = math.ceil(sum(orders.values()) / trucks / 0.8)
    return {
        "times": [{"time": "Day"}],
        "materials": [{"material": each} for each in orders],
        "material_times": [
            {"material": name, "sell_price": 0, "sell_min": size, "sell_max": size, "inv_max": 0}
            for name, size in orders.items()
        ],
        "facilities": [truck | {"initial_activity": "Depot"} for truck in fleet],
        "facility_times": [truck | {"cap_max": load, "final_activity": "Depot"} for truck in fleet],
        "activities": [
            truck | {"activity": name} | dict.fromkeys(("min_run", "max"), orders.get(name, 0))
            for truck in fleet
            for name in at
        ],
        "activity_outputs": [t | {"activity": e, "material": e} for t in fleet for e in orders],
        "changeovers": [
            truck | {"from": left, "to": to, "cost": round(math.dist(at[left], at[to]))}
            for truck in fleet
            for left, to in permutations(at, 2)
        ],
    }
