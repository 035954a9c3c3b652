"""Comparing two solved plans, against opening them."""

import millplan
from tests.benchmarks.bench import timed
from tests.benchmarks.report import agree, duration, heading, row


def run(bench):
    heading("Plant", "Open both", "Compare", "Ratio", "Data changes", "Plan changes")
    for plant in bench.plants:
        old, new = bench.solved(plant), bench.scratch / f"{plant}-compared.plan"
        _roll_with_other_prices(old, new)
        opening, plans = timed(_opened, old, new)
        with plans[0], plans[1]:
            seconds, found = timed(millplan.compare_plans, *plans)
        bridge = found.bridge()
        agree("The bridge", bridge.old + sum(each.amount for each in bridge.steps), bridge.new)
        counts = (f"{len(each):,}" for each in (found.data_changes, found.plan_changes))
        row(plant, duration(opening), duration(seconds), f"{seconds / opening:.2f}", *counts)


def _roll_with_other_prices(old, new):
    with millplan.open(old) as plan:
        millplan.roll(plan, new, like=len(plan.data.times), force=True)
    with millplan.open(new) as plan:
        rows = [each for each in plan.data.rows("material_times") if each["sell_price"]]
        with plan.edit() as edit:
            for number, each in enumerate(rows):
                price = each["sell_price"] * (0.97 + 0.01 * (number % 7))
                edit.set(
                    "material_times", material=each["material"], time=each["time"], sell_price=price
                )
        plan.solve()


def _opened(*paths):
    plans = [millplan.open(path, read_only=True) for path in paths]
    assert not any(plan.result.stale for plan in plans)
    return plans
