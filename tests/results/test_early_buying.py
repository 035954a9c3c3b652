"""Purchases that come early only because keeping stock is free."""

import pytest

from millplan.results.plan_tables.concerns import concerns_table
from millplan.results.plan_tables.solved_plan import SolvedPlan

COIL = {"material": "Coil"}


@pytest.mark.parametrize(
    ("every", "february", "is_named"),
    [
        ({}, {"buy_price": 10}, True),
        ({}, {"buy_price": 11}, False),
        ({}, {"buy_price": 10, "buy_max": 0}, False),
        ({"inv_cost": 0.1}, {"buy_price": 10}, False),
        ({"inv_min": 80}, {"buy_price": 10}, False),
        ({"buy_min": 160}, {"buy_price": 10}, False),
    ],
)
def test_a_purchase_is_named_only_if_it_could_wait(load, every, february, is_named):
    """A solver breaks a tie as it likes, so the plan that buys early comes from a price rise."""
    market = COIL | {"buy_price": 10, "sell_price": 15, "sell_max": 80}
    plan = load(
        {
            "times": [{"time": "Jan"}, {"time": "Feb"}],
            "materials": [COIL],
            "material_times": [market, COIL | {"time": "Feb", "buy_price": 12}],
        }
    )
    early = plan.solve()
    assert [row["bought"] for row in early.table("materials")] == [160, 0]
    plan.set("material_times", **COIL, time="Feb", **february)
    plan.set("material_times", **COIL, time="Jan", buy_price=10, **every)
    table = concerns_table(SolvedPlan(plan.solve()._data, early._outcome, tuple))
    said = " ".join(line.value("message") for line in table.lines)
    assert ("would cost the same, as keeping stock is free: Coil in Jan." in said) == is_named
