"""Each rule of costing, on a plant that is small enough to work by hand."""

import json
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

import millplan
from millplan import Place
from millplan.results.costing.plan_costs import cost_plan
from tests.costing.costed import Costed
from tests.support.plans import REFERENCE


class Plant:
    """Tables, written a record at a time. Nothing is kept in stock unless it is said."""

    def __init__(self, *times, **settings):
        self.tables = {"times": [{"time": each} for each in times or ["Jan"]]}
        for key, value in settings.items():
            self.add("settings", key=key, value=value)

    def add(self, table, **row):
        self.tables.setdefault(table, []).append(row)

    def material(self, name, opening=(None, None), **market):
        self.add("materials", material=name, initial_inventory=opening[0], initial_cost=opening[1])
        self.add("material_times", material=name, **{"inv_max": 0} | market)

    def facility(self, name, **cells):
        self.add("facilities", facility=name)
        self.add("facility_times", facility=name, **cells)

    def activity(self, name, inputs, outputs, byproducts=(), facility="Mill", **cells):
        key = {"facility": facility, "activity": name}
        self.add("activities", **key, **cells)
        for material, amount in inputs.items():
            self.add("activity_inputs", **key, material=material, amount=amount)
        for material, amount in outputs.items():
            aside = "yes" if material in byproducts else None
            self.add("activity_outputs", **key, material=material, amount=amount, byproduct=aside)


@pytest.fixture
def cost(load):
    return lambda plant: Costed(load(plant.tables).solve())


def sawmill(byproducts=(), chips=10, **settings):
    """One run of 10 logs, at 200 in all, makes 4 boards and 6 of chips."""
    plant = Plant(**settings)
    plant.material("Log", buy_price=15)
    plant.material("Board", sell_price=60)
    plant.material("Chips", sell_price=chips)
    plant.facility("Mill")
    outputs = {"Board": 0.4, "Chips": 0.6}
    plant.activity("Saw", {"Log": 1}, outputs, byproducts, cost=5, min=10, max=10)
    return plant


def test_joint_lumber_has_its_published_costs():
    expected = json.loads((REFERENCE / "joint-lumber" / "expected.json").read_text())
    with millplan.open(REFERENCE / "joint-lumber") as plan:
        found = Costed(plan.solve())
        for material, costs in expected["unit_costs"].items():
            assert found.unit_costs(material) == [costs["Year"]]
        plan.set("settings", allocation="quantity")
        assert not plan.result.stale
        assert Costed(plan.result).unit_costs("Firsts") == [120]


def test_stock_is_at_a_moving_average_and_losses_are_not_allocated(cost):
    plant = Plant("Jan", "Feb", discounted="yes", interest_rate="10%")
    market = {"buy_price": 20, "buy_min": 10, "buy_max": 10, "sell_price": 50, "inv_cost": 1}
    plant.material("Oil", (10, 8), inv_min=10, inv_max=10, inv_loss=0.5, **market)
    found = cost(plant)
    assert found.unit_costs("Oil") == [14, 18]  # (80 + 200) / 20, then (5 × 14 + 200) / 15
    assert found.sheet("Oil", 1) == approx({"opening stock": 20 / 15, "Oil": 250 / 15})
    books = found.books
    assert (books.opening_stock, books.deliveries, books.closing_stock) == approx((80, 230, 180))
    assert books.not_allocated == approx({"Inventory costs": 20, "Stock that is lost": 70})


def test_tiers_count_in_the_cost_and_in_the_mean_price(cost):
    plant = sawmill(allocation="quantity")
    plant.add("price_tiers", material="Log", side="buy", above=6, price=20)
    plant.add("price_tiers", material="Board", side="sell", above=3, price=40)
    plant.add("cost_tiers", facility="Mill", activity="Saw", above=5, cost=1)
    found = cost(plant)
    assert found.sheet("Board") == approx({"Log": 17, "Mill": 3})
    assert found.costing.price[:, 0] == approx([np.nan, 55, 10], nan_ok=True)


def test_a_conversion_brings_its_input_s_cost_and_its_own(cost):
    plant = Plant()
    plant.material("Prime", buy_price=10)
    plant.material("Second", sell_price=40, sell_max=8)
    plant.material("Unused")
    plant.add("conversions", **{"from": "Prime", "to": "Second", "yield": 0.8, "cost": 2})
    found = cost(plant)
    assert found.sheet("Second") == approx({"Prime": 12.5, "conversions": 2.5})
    assert found.unit_costs("Unused") == [None]


@pytest.mark.parametrize(
    ("allocation", "chips", "costs"),
    [
        ("value", 10, (40, 20 / 3)),
        ("Price", 10, (40, 20 / 3)),
        ("value", -10, (50, 0)),
        ("price", -10, (50, 0)),
        ("quantity", 10, (20, 20)),
        ("fibre", 10, (25, 50 / 3)),  # 4 × the mean of 2 and 4, against 6 × a min of 2
        ("Resin", 10, (20, 20)),  # neither has any
    ],
)
def test_joint_outputs_share_by_the_basis(cost, allocation, chips, costs):
    plant = sawmill(chips=chips, allocation=allocation)
    plant.add("compositions", material="Board", constituent="Fibre", min=2, max=4)
    plant.add("compositions", material="Chips", constituent="Fibre", min=2)
    plant.add("compositions", material="Log", constituent="Resin", min=1)
    found = cost(plant)
    assert (*found.unit_costs("Board"), *found.unit_costs("Chips")) == costs


@pytest.mark.parametrize(("price", "board"), [(10, 35), (-10, 65), (50, -25)])
def test_a_byproduct_is_taken_off_at_its_price(cost, price, board):
    found = cost(sawmill(["Chips"], price))
    assert found.sheet("Chips") == approx({"by-products": price})
    assert found.sheet("Board") == approx({"Log": 37.5, "Mill": 12.5, "by-products": board - 50})


def test_a_run_of_byproducts_alone_leaves_its_cost_unallocated(cost):
    assert cost(sawmill(["Board", "Chips"])).books.not_allocated == approx(
        {"Reaches no output": 200 - 240 - 60}
    )


def test_overhead_and_outsourcing_follow_the_capacity_used(cost):
    plant = Plant(soft_capacities="yes")
    plant.material("A", sell_price=90, sell_max=10)
    plant.material("B", sell_price=90, sell_max=10)
    plant.facility("Mill", overhead=100, cap_max=15, vendor_cost=4)
    plant.facility("Shed", overhead=33)
    plant.activity("Make A", {}, {"A": 1}, rate=2)
    plant.activity("Make B", {}, {"B": 1}, setup_capacity=5, setup_cost=30, max=99)
    found = cost(plant)  # 5 and 15 hours share 100 + 5 × 4
    assert (found.sheet("A"), found.sheet("B")) == (approx({"Mill": 3}), approx({"Mill": 12}))
    assert found.books.not_allocated == {"Idle facilities": 33}
    (made,) = found.costing.upstream(found.lines["B"], 0)
    parts = {part.label: part.cost for part in made.parts}
    assert parts == approx({"set-up cost": 30, "outsourcing": 15, "overhead": 75})


def test_a_cost_arrives_with_its_outputs_and_is_shared_there(cost):
    plant = sawmill(allocation="price")
    plant.tables["times"] += [{"time": "Feb"}, {"time": "Mar"}]
    plant.tables["activities"][0]["lead_time"] = 2
    plant.add("material_times", material="Chips", time="Mar", sell_price=40)
    found = cost(plant)
    assert found.unit_costs("Board") == [None, None, 25]
    assert found.costing.books(1).opening_in_transit == approx(200)
    assert found.books.not_allocated == approx({"Arrives after the last period": 400})
    (made,) = found.costing.upstream(found.lines["Board"], 2)
    assert made.place == Place("activities", ("Mill", "Saw"), "level", "Jan")
    assert made.parts[0] == ("Log", approx(75), approx(5), (found.lines["Log"], 0))


def test_a_blend_costs_what_went_into_it(cost):
    plant = Plant()
    plant.material("Cheap", buy_price=10, buy_max=3)
    plant.material("Dear", buy_price=20)
    plant.material("Mix", sell_price=30, sell_max=10)
    plant.facility("Mill")
    plant.activity("Stir", {"Cheap": None, "Dear": None}, {"Mix": 1}, blend="yes")
    assert cost(plant).sheet("Mix") == approx({"Cheap": 3, "Dear": 14})


def laundry(recovered, byproducts=()):
    plant = Plant(allocation="quantity")
    plant.material("Solvent", buy_price=6)
    plant.material("Spent")
    plant.material("Clean", sell_price=9, sell_max=10)
    plant.facility("Mill")
    plant.activity("Wash", {"Solvent": 1}, {"Spent": 1, "Clean": 1}, byproducts)
    plant.activity("Recover", {"Spent": 1}, {"Solvent": recovered}, cost=1)
    return plant


def test_a_loop_is_a_linear_system(cost):
    found = cost(laundry(0.5))  # 10 s = 30 + 10 + 10 × s / 2
    assert (found.unit_costs("Solvent"), found.unit_costs("Clean")) == ([8], [4])
    assert found.sheet("Clean") == approx({"Solvent": 3, "Mill": 1})


@pytest.mark.parametrize(("recovered", "solvent", "left"), [(0.5, 3, -50), (1, 0, -80)])
def test_what_enters_a_closed_loop_is_not_allocated(cost, recovered, solvent, left):
    found = cost(laundry(recovered, ["Clean"]))
    assert (found.unit_costs("Solvent"), found.unit_costs("Clean")) == ([solvent], [9])
    assert found.books.not_allocated == approx({"Used up in a closed loop": left})


def with_cells(result, table, column, cells):
    """The outcome with some values changed, as a solver's noise might."""
    arrays = result._outcome.tables[table]
    values = arrays.columns[column].copy()
    for cell, value in cells.items():
        values[cell] = value
    changed = replace(arrays, columns=arrays.columns | {column: values})
    return replace(result._outcome, tables=result._outcome.tables | {table: changed})


def test_noise_does_not_open_a_closed_loop(cost):
    result = cost(laundry(0.5, ["Clean"])).result
    costing = cost_plan(result._data, with_cells(result, "materials", "inventory", {(0, 0): 1e-12}))
    assert costing.unit_cost[0, 0] == approx(3)


@pytest.mark.parametrize("size", [1e-9, 1, 1e9])
def test_a_run_that_is_only_noise_bears_no_overhead(cost, size):
    plant = Plant("Jan", "Feb")
    plant.material("Part", sell_price=5 / size, sell_max=size)
    plant.add("material_times", material="Part", time="Feb", sell_max=0)
    plant.facility("Mill", overhead=3)
    plant.activity("Make", {}, {"Part": 1})
    result = cost(plant).result
    noisy = with_cells(result, "activities", "level", {(0, 1): 1e-14 * size})
    costing = cost_plan(result._data, noisy)
    assert costing.unit_cost[0] == approx([3 / size, np.nan], nan_ok=True)
    assert costing.books().not_allocated == {"Idle facilities": 3}


def test_set_ups_are_costed_in_a_result_that_kept_no_choices(cost):
    plant = sawmill(allocation="quantity")
    plant.tables["activities"][0]["setup_cost"] = 50
    result = cost(plant).result
    costing = cost_plan(result._data, replace(result._outcome, choices=np.zeros(0)))
    assert costing.unit_cost[1, 0] == approx(25)


def test_a_stale_result_is_not_costed(load):
    plan = load(sawmill().tables)
    plan.solve()
    plan.set("material_times", material="Log", buy_price=16)
    with pytest.raises(millplan.DataError, match="stale"):
        cost_plan(plan.result._data, plan.result._outcome)


def test_an_allocation_must_be_known_and_stay_so(load):
    plant = sawmill(allocation="Fibre")
    plant.add("compositions", material="Board", constituent="Fibre", min=2)
    plan, fibre = load(plant.tables), Place("compositions", ("Board", "Fibre"))
    with pytest.raises(millplan.DataError, match=r"value, price, quantity or a .* \(Fibre\)"):
        plan.set("settings", allocation="weight")
    for change in (lambda edit: edit.delete(fibre), lambda edit: edit.rename(fibre, "Pulp")):
        with pytest.raises(millplan.DataError, match="Set allocation to"), plan.edit() as edit:
            change(edit)


@pytest.mark.parametrize("name", ["csv", "book.xlsx"])
def test_an_allocation_goes_through_files_and_cases(tmp_path, name):
    with millplan.open(REFERENCE / "joint-lumber") as plan:
        plan.set("settings", allocation="value")
        plan.cases.new("By weight")
        plan.case = "By weight"
        plan.set("settings", allocation="quantity")
        plan.case = "base"
        plan.export(tmp_path / name)
    with millplan.open(tmp_path / name) as again:
        assert again.data.settings["allocation"] == "value"
        again.case = "By weight"
        assert again.data.settings["allocation"] == "quantity"


def test_a_refined_period_opens_at_the_cost_that_it_was_left(load, tmp_path):
    plant = Plant("Jan", "Feb", allocation="Wax")
    market = {"buy_price": 20, "buy_min": 10, "buy_max": 10, "sell_price": 50}
    plant.material("Oil", (10, 8), inv_min=10, inv_max=10, inv_loss=0.5, **market)
    plant.add("compositions", material="Oil", constituent="Wax", time="Jan", min=1)
    millplan.refine(load(plant.tables), "Feb", tmp_path / "feb.plan", into=1)
    with millplan.open(tmp_path / "feb.plan") as february:
        assert Costed(february.solve()).unit_costs("Oil") == [18]
