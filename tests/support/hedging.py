"""Plans with cases to hedge across, and a plain extensive form to hold the hedges to."""

import copy
import random
from math import inf

import millplan
from tests.support import plain
from tests.support.plain_extensions import priorities, to_maximise
from tests.support.plain_tables import fold, names
from tests.support.plans import REFERENCE

FARMER = REFERENCE / "farmer"
EVEN = {"base": 1, "good": 1, "poor": 1}
SHARED = ("buy", "sell", "conv", "act", "mix", "vendored", "starts", "order")
UNCERTAIN = {
    "material_times": ("buy_price", "sell_price", "inv_cost"),
    "activities": ("cost", "setup_cost", "batch"),
    "activity_outputs": ("amount",),
    "facility_times": ("cap_max",),
    "price_tiers": ("price",),
    "changeovers": ("cost", "capacity"),
}
RARELY = ("amount", "batch", "cap_max")
"""A change in these often leaves no hedge."""


def farm(path):
    """The farmer's plan file, open, with its three harvests as cases."""
    millplan.import_data(FARMER / "base", path)
    plan = millplan.open(path)
    for name in ("good", "poor"):
        add_case(plan, name, FARMER / name)
    return plan


def add_case(plan, name, folder):
    plan.cases.new(name)
    plan.case = name
    millplan.import_data(folder, plan, mode="update")
    plan.case = "base"


def another_future(tables, seed):
    """The plant with other prices, and now and then another yield, batch or capacity."""
    rng, tables = random.Random(seed), copy.deepcopy(tables)
    for table, fields in UNCERTAIN.items():
        for row in tables.get(table, ()):
            for field in fields:
                chance = 0.1 if field in RARELY else 0.6
                if isinstance(row.get(field), int | float) and rng.random() < chance:
                    factors = [1.25, 2] if field == "cap_max" else [0.5, 0.75, 1.25, 2]
                    if row[field] < 9e7:  # from there on it may mean no limit
                        row[field] = round(row[field] * rng.choice(factors), 6)
    return tables


def plain_hedge(futures, probabilities, periods, worst):
    """The first objective, as maximised. None if there is none."""
    early, joint, expected = names(futures[0], "times", "time")[:periods], plain.Program(), {}
    programs = [plain.formulate(each, {}) for each in futures]
    joint.variable("worst", -inf, inf)
    for case, (lp, probability) in enumerate(zip(programs, probabilities, strict=True)):
        for name, bounds in lp.bounds.items():
            joint.variable((case, name), *bounds, whole=name in lp.whole)
        for lower, terms, upper in lp.constraints:
            joint.constraint(lower, [(a, (case, name)) for a, name in terms], upper)
        own = to_maximise(lp, priorities(futures[0])[0])
        expected |= {(case, name): probability * a for name, a in own.items()}
        if worst:
            terms = [(a, (case, name)) for name, a in own.items() if a]
            joint.constraint(0, [*terms, (-1, "worst")], inf)
    for name in programs[0].bounds:
        if name[0] in SHARED and fold(name[-1]) in early:
            for case in range(1, len(programs)):
                joint.constraint(0, [(1, (0, name)), (-1, (case, name))], 0)
    answer = joint.maximise({"worst": 1.0} if worst else expected)
    return answer and answer.objective
