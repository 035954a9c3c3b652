"""A stock count in the planner's own words is offered as the opening stock."""

import pytest

import millplan


def roll(bakery, path, **options):
    bakery.solve()
    millplan.roll(bakery, path.with_name("next.plan"), actuals=path, **options)


def asked_about(bakery, path):
    with pytest.raises(millplan.DataError) as refusal:
        roll(bakery, path)
    return next(each.unknown for each in refusal.value.problems if each.unknown)


@pytest.mark.parametrize(
    ("name", "header"),
    [
        ("count", "Item;Counted"),
        ("count", "Item;Stock"),
        ("stock count", "Product;Quantity"),
        ("stocktake", "Material;On hand"),
        ("inventory", "Item;Qty"),
        ("2027-01", "material;closing stock"),
    ],
)
def test_one_answer_reads_it(bakery, tmp_path, name, header):
    (path := tmp_path / f"{name}.csv").write_text(f"{header}\nFlour;12,5\nButter;4\n")
    unknown = asked_about(bakery, path)
    assert unknown.likely[0] == "initial_inventory"
    roll(bakery, path, mappings={unknown.name: "initial_inventory"})
    with millplan.open(tmp_path / "next.plan") as plan:
        place = plan.data.place("materials", "initial_inventory", material="Flour")
        assert plan.data.cell(place).value == 12.5


@pytest.mark.parametrize(
    "text", ["Item;Safety stock\nFlour;5\n", "Stock;Fri;Sat\nFlour;5;6\n", "Item;Price\nFlour;5\n"]
)
def test_other_numbers_are_not_offered_as_one(bakery, tmp_path, text):
    (path := tmp_path / "list.csv").write_text(text)
    assert asked_about(bakery, path).likely[:1] != ("initial_inventory",)
