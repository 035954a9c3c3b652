import pytest

from tests.support.loop_plants import loop_plant

ROLL = {"facility": "Mill", "activity": "Roll"}


@pytest.fixture
def plant(mill):
    """Each month the mill makes 30 of Slag, which costs 50 a unit to dump."""
    mill["activity_outputs"].append(ROLL | {"material": "Slag", "amount": 0.2})
    mill["facilities"].append({"facility": "Yard"})
    mill["conversions"] = []
    add_material(mill, "Slag", sell_price=-50)
    return mill


def add_material(tables, name, **market):
    if {"material": name} not in tables["materials"]:
        tables["materials"].append({"material": name})
        tables["material_times"].append({"material": name, "inv_max": 0} | market)


def convert(tables, source, target, share, **cells):
    add_material(tables, target)
    tables["conversions"].append({"from": source, "to": target, "yield": share} | cells)


def add_activity(tables, name, inputs, outputs, **cells):
    key = {"facility": "Yard", "activity": name}
    tables["activities"].append(key | cells)
    for side, amounts in (("inputs", inputs), ("outputs", outputs)):
        for material, amount in amounts.items():
            add_material(tables, material)
            tables[f"activity_{side}"].append(key | {"material": material, "amount": amount})


def vanishing(result):
    assert result.status == "optimal"
    return [each.message for each in result.problems if "vanish" in each.message]


def levels(result, activity):
    return sum(row["level"] for row in result.table("activities") if row["activity"] == activity)


@pytest.mark.parametrize("length", [2, 3, 40])
def test_a_ring_of_conversions(load, plant, length):
    names = ["Slag", *(f"Heap {number}" for number in range(1, length))]
    for source, target in zip(names, [*names[1:], "Slag"], strict=True):
        convert(plant, source, target, 0.99, cost=0.01)
    (found,) = vanishing(load(plant).solve())
    assert "makes 180 of Slag vanish in Jan to Jun" in found
    assert "Slag to Heap 1" in found


@pytest.mark.parametrize("cells", [{}, {"blend": "yes"}, {"batch": 5}])
def test_an_activity_and_a_conversion_fed_from_upstream(load, plant, cells):
    convert(plant, "Slag", "Lump", 1)
    add_activity(plant, "Crush", {"Lump": None}, {"Grit": 0.5}, **cells)
    convert(plant, "Grit", "Lump", 1)
    (found,) = vanishing(load(plant).solve())
    assert "180 of Lump vanish" in found
    assert "nothing: Grit to Lump and Crush (Yard)." in found


def test_a_loop_that_swallows_a_material_from_outside(load, plant):
    add_activity(plant, "Load", {"Slag": 1, "Skip": 1}, {"Full skip": 1})
    convert(plant, "Full skip", "Skip", 1)
    (found,) = vanishing(load(plant).solve())
    assert "180 of Slag vanish" in found


def test_a_loop_with_a_lead_time(load, plant):
    add_activity(plant, "Turn", {"Slag": 1}, {"Slag": 0.5}, lead_time=1, cost=1)
    (found,) = vanishing(load(plant).solve())
    assert "180 of Slag vanish in Jan to Jun" in found


def test_a_loop_that_goes_out_in_one_period_and_back_in_another(load, plant):
    plant["material_times"][1]["inv_max"] = 0
    add_material(plant, "Heap", inv_max=None, inv_cost=30)
    convert(plant, "Slag", "Heap", 0.5, time="Feb")
    convert(plant, "Heap", "Slag", 0.5, time="Mar")
    plant["material_times"].append({"material": "Heap", "time": "Jun", "inv_max": 0})
    (found,) = vanishing(load(plant).solve())
    assert "22.5 of Slag vanish in Feb and Mar" in found


@pytest.mark.parametrize(
    ("inputs", "outputs"),
    [
        ({"Slag": 1}, {"Slab": 0.9}),  # rework
        ({"Slag": 1}, {}),  # disposal
        ({"Slag": 1}, {"Slag": 0.5, "Coil": 0.1}),  # recovery, with a residue
    ],
)
def test_honest_treatment(load, plant, inputs, outputs):
    add_activity(plant, "Treat", inputs, outputs, cost=1)
    result = load(plant).solve()
    assert levels(result, "Treat") > 0
    assert vanishing(result) == []


def test_a_loop_that_gains(load, plant):
    add_activity(plant, "Treat", {"Coil": 1}, {"Seed": 1}, max=100)
    convert(plant, "Seed", "Coil", 1.001)
    result = load(plant).solve()
    assert levels(result, "Treat") == pytest.approx(600)
    assert vanishing(result) == []


def test_lossy_storage_of_something_wanted(load, plant):
    plant["material_times"][0]["inv_max"] = plant["material_times"][1]["inv_max"] = 0
    plant["material_times"].append({"material": "Slab", "time": "Mar", "buy_price": 400})
    add_activity(plant, "Keep", {"Slab": 1}, {"Slab": 0.98}, lead_time=1)
    result = load(plant).solve()
    assert levels(result, "Keep") > 0
    assert vanishing(result) == []


@pytest.mark.parametrize("seed", range(8))
def test_solvent_recovery(load, seed):
    assert vanishing(load(loop_plant(seed, whole=False)).solve()) == []
