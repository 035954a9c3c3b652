"""Changeovers: the first plan and the gap after 20 s, for lines and delivery rounds."""

import math
import random
import time
from itertools import permutations

import millplan
from tests.support.folders import write_folder

LIMIT = 20


def run(bench):
    print("\n| Plant | First plan, s | Cost | Gap | Seconds |\n|---|---|---|---|---|")
    plants = {f"Line, 10 products, 8 periods, seed {seed}": line(seed=seed) for seed in (1, 2)}
    plants["Line, 5 products, 8 periods"] = line(products=5)
    plants["Line, 20 products, 8 periods"] = line(products=20)
    for stops, trucks in ((25, 1), (40, 1), (8, 2), (12, 2)):
        plants[f"Rounds, {stops} stops, trucks: {trucks}"] = rounds(stops, trucks)
    for name, tables in plants.items():
        result, first, seconds = solved(write_folder(tables, bench.new_path().with_suffix("")))
        if result.objective is None:
            print(f"| {name} | none | | | {seconds:.1f} |", flush=True)
            continue
        cells = f"{first:.1f} | {-result.objective:,.0f} | {result.gap:.1%} | {seconds:.1f}"
        print(f"| {name} | {cells} |", flush=True)


def solved(folder):
    """The result, and the seconds to the first plan and to the end. They include starting up."""
    with millplan.open(folder) as plan:
        began, plans = time.perf_counter(), []

        def note(progress):
            if progress.startswith("best"):
                plans.append(time.perf_counter() - began)

        result = plan.solve(time_limit=LIMIT, explain=False, progress=note)
        seconds = time.perf_counter() - began
    return result, min([*plans, seconds]), seconds


def line(products=10, periods=8, seed=1):
    """Demand takes 80% of the line's time, and a changeover 5 to 10 h, in no pattern."""
    rng = random.Random(f"line {seed}")
    names = [f"P{number}" for number in range(1, products + 1)]
    times = [f"W{number}" for number in range(1, periods + 1)]
    hours = {pair: rng.randint(5, 10) for pair in permutations(names, 2)}
    demand = {(name, week): rng.randint(40, 59) for name in names for week in times}
    capacity = round(sum(demand.values()) / periods / 0.8)
    return {
        "times": [{"time": each} for each in times],
        "materials": [{"material": each} for each in names],
        "material_times": [
            *({"material": e, "sell_price": 0, "inv_cost": rng.randint(2, 9)} for e in names),
            *(
                {"material": name, "time": week, "sell_min": amount, "sell_max": amount}
                for (name, week), amount in demand.items()
            ),
        ],
        "facilities": [{"facility": "Line", "units": "h"}],
        "facility_times": [{"facility": "Line", "cap_max": capacity}],
        "activities": [{"facility": "Line", "activity": each} for each in names],
        "activity_outputs": [{"facility": "Line", "activity": e, "material": e} for e in names],
        "changeovers": [
            {"facility": "Line", "from": left, "to": begun, "cost": 50 * lost, "capacity": lost}
            for (left, begun), lost in hours.items()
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
