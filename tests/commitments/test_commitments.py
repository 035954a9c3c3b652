"""Committing, releasing, and what a planner is told about it."""

import pytest
from pytest import approx

import millplan
from millplan import DataError, Place
from millplan.data.commitments import commitment_cell
from millplan.explain.infeasibility import releases
from millplan.schema import families as f
from millplan.schema.families import COMMITTED, FAMILIES
from millplan.schema.results import result_column
from tests.support.folders import write_folder
from tests.support.lines import change, line, order_of
from tests.support.plans import all_rows
from tests.support.small_plant import name_of, small_plant


def shop():
    """Ore at 10 makes Coil, which sells at 30. The mill makes 100 t a month, and 80 are wanted."""
    roll = {"facility": "Mill", "activity": "Roll"}
    return {
        "settings": [{"key": "currency", "value": "$"}],
        "times": [{"time": each} for each in ("Jan", "Feb", "Mar")],
        "materials": [{"material": each, "units": "t"} for each in ("Ore", "Coil")],
        "material_times": [
            {"material": "Ore", "buy_price": 10, "buy_max": 200, "inv_cost": 1},
            {"material": "Coil", "sell_price": 30, "sell_max": 80, "inv_cost": 2},
        ],
        "facilities": [{"facility": "Mill", "units": "h"}],
        "facility_times": [{"facility": "Mill", "cap_max": 100}],
        "activities": [roll],
        "activity_inputs": [roll | {"material": "Ore"}],
        "activity_outputs": [roll | {"material": "Coil"}],
    }


def bought(time=None):
    return Place("materials", ("Ore",), "bought", time)


def sold(time=None):
    return Place("materials", ("Coil",), "sold", time)


def hold(plan, values):
    with plan.edit() as edit:
        edit.commit(values)


def apply(plan, repair):
    with plan.edit() as edit:
        for place, value in repair.changes.items():
            edit.put(place, value)


@pytest.fixture
def plan(load):
    plan = load(shop())
    assert plan.solve().objective == approx(4800)
    return plan


def test_every_decision_can_be_committed():
    assert set(COMMITTED) == {each for each in FAMILIES.values() if each.decision}
    for decision, rows in COMMITTED.items():
        ((table, field),) = rows.fields
        results, column = result_column(decision)
        assert (table.name, field.name) == (f"committed_{results}", column)
        assert table.keys == decision.table.keys and field.kind.is_whole == decision.whole
        assert field.unit == decision.result.unit and field.measure is decision.measure


@pytest.mark.parametrize("decision", COMMITTED, ids=name_of)
def test_a_decision_is_committed_explained_and_released(load, decision):
    tables = small_plant()
    tables["materials"][-1]["shelf_life"] = 1
    slow = {"changeovers": f.CHANGE, "project": f.STARTS, "rule": None, "tiers": None}
    unused = [word for word, needs in slow.items() if decision is not needs]
    plan = load({name: rows for name, rows in tables.items() if not any(w in name for w in unused)})
    rows, first = all_rows(plan), plan.solve()
    place = next(at for at in first.decisions() if (at.table, at.field) == result_column(decision))
    hold(plan, {place: 1e6})
    found = plan.solve().explanation
    assert commitment_cell(place) in [each.place for each in found.conflicts[0].limits]
    assert "1,000,000" in found.conflicts[0].text and "{" not in found.text
    apply(plan, found.repairs[0])
    assert all_rows(plan) == rows and plan.solve().objective == approx(first.objective)
    plan.commitments.commit([place])
    assert plan.why(place).startswith("The plan is committed to ")
    assert plan.why(commitment_cell(place)).endswith("Releasing that alone would earn nothing.")


def test_a_commitment_holds_and_has_a_cost(plan):
    assert plan.commitments.commit([bought("jan")]) == {bought("Jan"): 80}
    assert not plan.result.stale and plan.commitments.commit([bought("Jan")]) == {}
    assert plan.history(1)[0].description == "Committed to buy 80 t of Ore in Jan"
    assert plan.commitments.cost().cost == 0

    plan.set("material_times", material="Ore", time="Feb", buy_price=15)
    assert plan.commitments.table().headings == ["name", "time", "decision", "committed"]
    with pytest.raises(DataError, match="stale"):
        plan.commitments.cost()
    result = plan.solve()
    assert result.value(bought("Jan")) == 80 and result.start != "cold"
    assert plan.commitments.cost().text == (
        "The commitments cost 320 $: the profit is 4,400 $ with them, and would be 4,720 $ without."
    )
    assert [row["worth"] for row in result.table("commitments")] == [approx(4)]
    assert plan.why(bought("Jan")) == (
        "The plan is committed to buy 80 t of Ore in Jan. Releasing that alone would earn 320 $ in "
        "Jan's money."
    )
    assert plan.result == result

    assert plan.commitments.release() == {bought("Jan"): 80}
    assert plan.solve().objective == approx(4720)


def test_an_update_is_still_a_patch(plan):
    plan.commitments.commit(until="Jan")
    plan.solve()
    for price in (15, 20):
        plan.set("material_times", material="Ore", time="Feb", buy_price=price)
        assert plan.solve().start == "patched"


def test_committing_a_period_leaves_its_marginal_values_alone(plan):
    plan.commitments.commit(until="Feb")
    assert {place.time for place in plan.commitments.all()} == {"Jan", "Feb"}
    rows = plan.solve(regenerate=True).table("materials")
    assert [row["marginal_value"] for row in rows] == approx([10] * 6)


def test_only_a_current_plan_s_decisions_can_be_committed(plan):
    for place, words in (
        (sold("Jan")._replace(field="inventory"), "inventory is not a decision"),
        (sold("Jan")._replace(field="bought"), "has no price then"),
        (sold("May"), 'no period "May"'),
        (sold()._replace(key=("Coyl",)), "Coil"),
    ):
        with pytest.raises(DataError, match=words):
            plan.commitments.commit([place])
    with pytest.raises(DataError, match=r"negative|0 or more"):
        hold(plan, {sold("Jan"): -1})
    plan.set("material_times", material="Coil", sell_min=150, sell_max=150)
    with pytest.raises(DataError, match="stale"):
        plan.commitments.commit()
    plan.solve(explain=False)
    with pytest.raises(DataError, match="infeasible"):
        plan.commitments.commit()
    assert plan.commitments.all() == {}


def test_a_clash_with_a_limit_names_both(plan):
    plan.commitments.commit([bought("Jan"), sold("Mar")])
    plan.set("material_times", material="Ore", time="Jan", buy_max=50)
    plan.set("material_times", material="Coil", time="Mar", sell_min=90, sell_max=90)
    found = plan.solve().explanation
    assert sorted(each.text for each in found.conflicts) == [
        "Coil must sell 90 t in Mar (sell_min), but the plan is committed to sell only 80 t of "
        "Coil in Mar. That allows only 80 t.",
        "The plan is committed to buy 80 t of Ore in Jan, but at most 50 t of Ore can be bought in "
        "Jan (buy_max). That allows only 50 t.",
    ]
    assert found.repairs[0].text == (
        "Release the 2 commitments to buy 80 t of Ore in Jan and sell 80 t of Coil in Mar. No "
        "fewer will do."
    )
    assert plan.commitments.cost().cost is None


def test_the_fewest_are_not_the_smallest(load):
    """There are 60 t too little: the three small sales would do, and so does the large one."""
    tables = shop()
    tables["times"].append({"time": "Apr"})
    tables["materials"][1]["initial_inventory"] = 80
    tables["facility_times"][0]["cap_max"] = 0
    plan = load(tables)
    hold(plan, {sold("Jan"): 20, sold("Feb"): 80, sold("Mar"): 20, sold("Apr"): 20})
    assert plan.solve().explanation.repairs[0].changes == {commitment_cell(sold("Feb")): None}


def test_a_search_with_no_time_has_an_answer_but_no_proof(plan, monkeypatch):
    monkeypatch.setattr(releases, "PATIENCE", 0.0)
    hold(plan, {sold("Jan"): 90, sold("Feb"): 90, sold("Mar"): 80})
    repair = plan.solve().explanation.repairs[0]
    assert len(repair.changes) == 2 and "could not prove that these are the fewest" in repair.text


def test_a_conflict_of_the_limits_alone_releases_nothing(plan):
    plan.commitments.commit([sold("Mar")])
    plan.set("material_times", material="Coil", time="Jan", sell_min=150, sell_max=150)
    for repair in plan.solve().explanation.repairs:
        assert None not in repair.changes.values()


def test_a_commitment_whose_price_is_blanked(plan):
    hold(plan, {sold("Jan"): 80, sold("Feb"): 0})
    plan.set("material_times", material="Coil", sell_price="", sell_max="")
    (warning,) = (each for each in plan.check() if each.table == "committed_materials")
    assert "sell 80 t of Coil in Jan, but it has no sell_price then" in warning.message
    found = plan.solve().explanation
    assert warning.message in found.notes
    apply(plan, found.repairs[0])
    assert plan.commitments.all() == {sold("Feb"): 0} and plan.solve().objective == 0


def test_one_period_of_a_commitment_for_every_period_is_released(plan):
    plan.set("committed_materials", material="Ore", bought=70)
    plan.set("committed_materials", material="Ore", time="Mar", bought=60)
    with plan.edit() as edit:
        edit.put(commitment_cell(bought("Feb")), None)
    assert plan.commitments.all() == {bought("Jan"): 70, bought("Mar"): 60}
    assert plan.commitments.release([bought()], until="Feb") == {bought("Jan"): 70}


def test_they_follow_their_records_but_not_into_copies(plan):
    plan.commitments.commit([bought()])
    with plan.edit() as edit:
        edit.duplicate(Place("materials", ("Ore",)), "Pellets")
        edit.duplicate(Place("times", ("Mar",)), "Apr")
        edit.delete(Place("times", ("Feb",)))
        edit.rename(Place("materials", ("Ore",)), "Lump")
    assert [(*at.key, at.time) for at in plan.commitments.all()] == [
        ("Lump", "Jan"),
        ("Lump", "Mar"),
    ]


def test_a_case_has_commitments_of_its_own(bakery):
    bakery.solve()
    held = bakery.commitments.commit(until=bakery.data.times[0])
    bakery.cases.new("Free")
    bakery.case = "Free"
    assert bakery.commitments.release() == held and bakery.commitments.all() == {}
    bakery.case = "base"
    assert bakery.commitments.all() == held and not bakery.result.stale
    bakery.undo()
    bakery.case = "Free"
    assert bakery.commitments.all() == held


def test_a_sheet_of_past_sales_is_never_read_as_commitments(plan, tmp_path):
    sales = [{"material": "Coil", "time": "Jan", "sold": 70}]
    with pytest.raises(DataError):
        millplan.import_data(write_folder({"Actuals": sales}, tmp_path / "a"), plan, mode="update")
    misspelt = {"committed_materials": [{"material": "Coil", "time": "Jan", "sould": 70}]}
    with pytest.raises(DataError, match="sould"):
        millplan.import_data(write_folder(misspelt, tmp_path / "b"), plan, mode="update")
    assert plan.commitments.all() == {}


def test_a_needless_change_or_extra_capacity_stays_if_it_is_committed(load):
    tables = line({"Mon": "AB"}, [change("A", "B")], start="A")
    tables["settings"] = [{"key": "soft_capacities", "value": "yes"}]
    tables["facility_times"][0] |= {"vendor_cost": 0, "vendor_max": 9}
    plan, extra = load(tables), Place("facilities", ("Line",), "vendored", "Mon")
    hold(plan, {Place("changeovers", ("Line", "B", "C"), "made", "Mon"): 1, extra: 5})
    result = plan.solve()
    assert "BC" in "".join(order_of(result, "Mon")) and result.value(extra) == 5


def test_a_committed_sale_is_the_cause_of_its_shortfall(plan):
    hold(plan, {sold("Feb"): 50})
    causes = [row["cause"] for row in plan.solve().table("demand")]
    assert causes == [None, "the sale is committed", None]


def test_studies_keep_them(plan):
    hold(plan, {sold("Feb"): 50})
    price = Place("material_times", ("Coil",), "sell_price", "Feb")
    assert plan.range(price).slope_up == approx(50)
    assert plan.range(commitment_cell(sold("Feb"))).slope_up == approx(20)
    points = millplan.sweep(plan, [price._replace(field="sell_max")], [40, 60], jobs=1).to_json()
    assert [each["objective"] for each in points["points"]] == [None, approx(4200)]
    swings = millplan.tornado(plan, most=50, jobs=1).swings
    assert swings and not any(each.place.table.startswith("committed") for each in swings)


def test_refine_divides_them_unless_they_come_in_batches(plan, tmp_path):
    plan.set("activities", facility="Mill", activity="Roll", batch=10)
    hold(plan, {sold("Feb"): 40, Place("activities", ("Mill", "Roll"), "level", "Feb"): 40})
    (note,) = millplan.refine(plan, "Feb", tmp_path / "weeks.plan", into=2)
    assert "Roll (Mill) comes in whole batches" in note
    with millplan.open(tmp_path / "weeks.plan") as weeks:
        assert weeks.commitments.all() == {sold("Feb #1"): 20, sold("Feb #2"): 20}
        assert weeks.solve().objective == approx(800)


def test_the_report_lists_them_only_if_there_are_any(plan, tmp_path):
    millplan.report(plan, path := tmp_path / "a.txt")
    assert "ommit" not in path.read_text()
    hold(plan, {sold("Feb"): 50})
    for name in ("b.txt", "b.html", "b.xlsx"):
        millplan.report(plan, tmp_path / name)
    assert "The commitments cost 600 $" in (tmp_path / "b.txt").read_text()
