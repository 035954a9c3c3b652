"""`inv_loss`: the share of a period's closing stock that is gone by the next."""

import os
import random

import pytest
from pytest import approx

import millplan
from millplan import Place
from tests.support import plain
from tests.support.extended_plants import extended_plant
from tests.support.random_plants import random_plant
from tests.support.variations import tables_of, with_values

SEEDS = int(os.environ.get("SEEDS", 20))
LOSS = Place("material_times", ("Apples",), "inv_loss")


def orchard(**feb):
    """Apples are bought in Jan at 1 and sold in Feb at 3. A fifth of them rot in between."""
    apples = {"material": "Apples"}
    return {
        "times": [{"time": "Jan"}, {"time": "Feb"}],
        "materials": [apples | {"units": "t", "initial_inventory": 10}],
        "material_times": [
            apples | {"inv_loss": "20%", "inv_cost": 0.1},
            apples | {"time": "Jan", "buy_price": 1, "buy_max": 90},
            apples | {"time": "Feb", "sell_price": 3} | feb,
        ],
    }


@pytest.mark.parametrize("plant", [random_plant, extended_plant])
def test_against_the_oracle(load, plant):
    mattered = 0
    for seed in range(SEEDS):
        rng, tables = random.Random(seed), plant(seed)
        without = plain.solve(tables)
        for row in tables["material_times"]:
            row["inv_loss"] = rng.choice([None, 0, 0.03, 0.5, 1])
        result, answer = load(tables).solve(explain=False), plain.solve(tables)
        assert result.status == answer.status, seed
        assert result.objective == (answer.objective and approx(answer.objective, abs=1e-6)), seed
        mattered += answer.objective != without.objective
    assert mattered > SEEDS / 4


def test_the_plan_and_its_flows(load):
    result = load(orchard()).solve()
    assert result.objective == approx(3 * 80 - 90 - 0.1 * 100)
    flows = {each.label: list(each.amounts.values()) for each in result.flows("apples")}
    assert (flows["at start"], flows["lost"], flows["sold"]) == ([10, 100], [0, 20], [0, 80])
    assert [row["marginal_value"] for row in result.table("materials")] == approx([2.3, 3])


def test_a_plan_without_losses_does_not_show_them(bakery, tmp_path):
    assert "lost" not in [each.label for each in bakery.solve().flows("Flour")]
    bakery.export(tmp_path / "csv")
    assert "inv_loss" not in (tmp_path / "csv" / "material_times.csv").read_text()


def test_why_counts_the_loss(load):
    text = load(orchard()).why(Place("materials", ("Apples",), "bought", "Jan"))
    assert "Each t more would earn 1.3 " in text


def test_a_conflict_says_that_the_loss_plays_a_part(load):
    found = load(orchard(sell_min=95)).solve().explanation
    assert "That allows only 80 t." in found.text
    assert "a share of 0.2 of the stock of Apples is lost after it is kept in Jan" in found.text
    assert {LOSS._replace(field="buy_max", time="Jan"): 108.75} in [
        r.changes for r in found.repairs
    ]


def test_tornado_and_refine(load, tmp_path):
    plan = load(orchard())
    swing = millplan.tornado(plan, jobs=1).swings[0]
    lower = with_values(tables_of(plan), {swing.place._replace(time="Feb"): 2.7})
    assert swing.low == approx(plain.solve(lower).objective)
    millplan.refine(plan, "Feb", tmp_path / "feb.plan", into=2)
    with millplan.open(tmp_path / "feb.plan") as parts:
        assert parts.data.cell(Place("materials", ("Apples",), "initial_inventory")).value == 80
        assert (1 - parts.data.cell(LOSS).value) ** 2 == approx(0.8)


def test_a_stock_that_dwindles_for_years_is_still_planned(load):
    tables = orchard()
    tables["times"] += [{"time": f"T{t}"} for t in range(300)]
    tables["material_times"] = [{"material": "Apples", "inv_loss": 0.5, "inv_cost": 1}]
    result = load(tables).solve()
    assert (result.status, result.objective) == ("optimal", approx(-20))
