"""The tables of cases as people type them, and importing into a plan that has cases."""

import pytest

import millplan
from tests.cases.books import in_case, rows_of, whole
from tests.support.folders import read_folder
from tests.support.plans import flour_price, set_flour

HEADER = "case,action,table,material,facility,time,field,value"


@pytest.fixture
def plan(bakery):
    bakery.cases.new("Dear")
    bakery.cases.set_outlays("Dear", [(10, None), (20, "Fri")])
    with in_case(bakery, "Dear"):
        set_flour(bakery, buy_price=2)
    return bakery


@pytest.fixture
def merge(plan, tmp_path):
    def merged(case=None, **files):
        (folder := tmp_path / "typed").mkdir(exist_ok=True)
        for name, text in files.items():
            (folder / f"{name}.csv").write_text(text)
        return millplan.import_data(folder, plan, mode="update", case=case)

    return merged


def test_an_update_adds_to_a_case_that_it_lists(plan, merge):
    imported = merge(
        cases="case\nDear\nOther",
        case_changes=f"{HEADER}\ndear,,material_times,Flour,,Fri,buy_price,4",
        outlays="case,amount,time\nDear,1,fri\nDear,2,Fri",
    )
    assert list(map(str, imported.differences)) == ["Changed case Dear", "Added case Other"]
    assert plan.cases.all()[1].outlays == ((10, None), (3, "Fri"))
    plan.case = "Dear"
    assert [flour_price(plan, time) for time in plan.data.times] == [2, 4, 1.5]


def test_decimal_commas_a_title_and_a_tier(plan, merge):
    merge(
        case_changes="Case\nCase;Table;Material;Side;Above;Field;Value\n"
        "Dear;price_tiers;Flour;buy;1.000;price;2,5\nDear;settings;;;;name;1.5"
    )
    (tier,) = rows_of(plan, "Dear")["price_tiers"]
    assert (tier["above"], tier["price"]) == (1000, 2.5)


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ("Daer,set,material_times,Flour,,,buy_price,3", 'Did you mean "Dear"'),
        ("base,set,material_times,Flour,,,buy_price,3", "own table"),
        ("Dear,sett,material_times,Flour,,,buy_price,3", 'Did you mean "set"'),
        ("Dear,set,material_time,Flour,,,buy_price,3", "no table"),
        ("Dear,set,material_times,Flower,,,buy_price,3", 'Did you mean "Flour"'),
        ("Dear,set,material_times,Flour,,Sun,buy_price,3", "no period"),
        ("Dear,set,material_times,Flour,,,buy_prize,3", 'Did you mean "buy_price"'),
        ("Dear,set,material_times,Flour,,,buy_max,-3", "negative"),
        ("Dear,set,material_times,Flour,,,buy_max,#N/A", "#N/A"),
        ('Dear,set,material_times,Flour,,,buy_max,"1,234"', "1234"),
        ("Dear,set,material_times,Flour,,,buy_max,1,5", "no header"),
        ("Dear,set,material_times,Flour,,,,3", "Name the field"),
        ("Dear,set,material_times,Butter,,,buy_price,3", "row 2 already"),
        ("Dear,set,material_times,Flour,Oven,,buy_price,3", "leave facility blank"),
        ("Dear,set,materials,Flour,,Fri,initial_inventory,3", "leave time blank"),
        ("Dear,delete,material_times,Flour,,,buy_price,", "leave field blank"),
        ("Dear,delete,materials,Rye,,,,", "no material"),
        ("Dear,delete,facility_inputs,Bread,Oven,,,", "no facility input"),
        ("Dear,drop,materials,Flour,,,,", "Use delete"),
        ("Dear,rename,materials,Flour,,,,bread", "exists already"),
        ("Dear,rename,material_times,Flour,,,,Rye", "can be renamed"),
        ("Dear,move,times,,,Fri,,1.5", "whole number"),
    ],
)
def test_a_wrong_row_is_named(plan, merge, row, words):
    before = whole(plan)
    with pytest.raises(millplan.DataError, match=words) as refusal:
        merge(case_changes=f"{HEADER}\nDear,set,material_times,Butter,,,buy_price,9\n{row}")
    assert [(each.table, each.row) for each in refusal.value.problems] == [("case_changes", 3)]
    assert whole(plan) == before


@pytest.mark.parametrize(
    ("table", "text", "row", "words"),
    [
        ("cases", "case,parent\nA,B\nB,base", 2, "no case"),
        ("cases", "case,parent\nA,base\na,base", 3, "twice"),
        ("cases", "case,parent\nA,base\nDear,A", 3, "--replace"),
        ("cases", "case,parnet\nA,Dear", 1, 'Did you mean "parent"'),
        ("outlays", "case,amount,amount\nDear,1,2", 1, "two columns"),
        ("outlays", "case,amount,time\nDear,,Fri", 2, "needs an amount"),
        ("outlays", "case,amount,time\nDear,1,Sun\nDear,1,Fri", 2, "no period"),
        ("outlays", "case,amount\n,1", 2, "case is missing"),
        ("case_changes", "case,table,field\nDear,settings,name", 1, "no column value"),
        ("outlays", "Dear,1", None, "no header"),
        ("outlay", "case,amount\nDear,1", None, 'Did you mean "outlays"'),
    ],
)
def test_other_wrong_tables(merge, table, text, row, words):
    with pytest.raises(millplan.DataError, match=words) as refusal:
        merge(**{table: text, "times": "time\nFri"})
    assert [(each.table, each.row) for each in refusal.value.problems] == [(table, row)]


def test_importing_into_a_case_leaves_base_alone(plan, merge):
    base = rows_of(plan, "base")
    merge("Dear", material_times="material,time,buy_price\nFlour,Thu,6")
    with in_case(plan, "Dear"):
        assert [flour_price(plan, time) for time in plan.data.times] == [6, 2, 1.5]
    steel = millplan.examples()["steel"]
    imported = millplan.import_data(steel, plan, mode="replace", case="Dear")
    assert "cases were skipped" in str(imported.warnings[-1])
    with millplan.open(steel) as original:
        assert rows_of(plan, "Dear") == rows_of(original, "base")
    assert (plan.case, rows_of(plan, "base")) == ("base", base)


def test_replacing_resets_the_listed_cases_and_keeps_the_others(plan, tmp_path):
    plan.export(tmp_path / "out")
    exported = whole(plan)
    plan.cases.new("Later")
    for name in ("Dear", "Later"):
        with in_case(plan, name):
            set_flour(plan, inv_max=5)
    before = whole(plan)
    imported = millplan.import_data(tmp_path / "out", plan, mode="replace")
    assert whole(plan) == exported | {"Later": before["Later"]}
    with millplan.open(imported.backup) as backup:
        assert whole(backup) == before


def test_a_name_that_a_case_frees_and_uses_again(plan, tmp_path):
    plan.export(tmp_path / "out")
    with (tmp_path / "out/case_changes.csv").open("a") as file:
        file.write("Dear,rename,materials,Butter,,,Lard\nDear,add,materials,Butter,,,\n")
    millplan.import_data(tmp_path / "out", plan, mode="replace")
    names = [row["material"] for row in rows_of(plan, "Dear")["materials"]]
    assert names == ["Flour", "Lard", "Bread", "Croissant", "Butter"]


def test_an_export_holds_only_what_the_plan_uses(plan, tmp_path):
    plan.export(tmp_path / "out")
    plan.cases.delete("Dear")
    plan.export(tmp_path / "out", force=True)
    with millplan.open(tmp_path / "out") as back:
        assert len(back.cases.all()) == 1
    plan.export(tmp_path / "plain")
    tables = read_folder(tmp_path / "plain")
    assert tables.keys() == {name for name, each in millplan.TABLES.items() if not each.advanced}
    assert ",".join(tables["activities"][0]) == "facility,activity,time,min,max,cost,rate"
    assert ",".join(tables["activity_inputs"][0]) == "facility,activity,material,time,amount"
