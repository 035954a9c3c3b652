import json
import math
import threading

import pytest

import millplan
from millplan import DataError, Place
from millplan.studies.hedging import two_stage
from tests.support.folders import write_folder
from tests.support.hedging import EVEN, FARMER, farm

ACRES = {"Plant wheat": 170, "Plant corn": 80, "Plant beet": 250}


@pytest.fixture
def farmer(tmp_path):
    with farm(tmp_path / "farm.plan") as plan:
        yield plan


def in_case(plan, case, table, **columns):
    plan.case = case
    plan.set(table, **columns)
    plan.case = "base"


def levels(found):
    return {row["activity"]: row["level"] for row in found.results["activities"]}


def test_the_farmer_gives_the_published_answer(farmer):
    expected = json.loads((FARMER / "expected.json").read_text(encoding="utf-8"))
    found = millplan.hedge(farmer, expected["cases"], until=expected["until"])
    for name in ("objective", "foresight", "unhedged"):
        assert getattr(found, name) == pytest.approx(expected[name], abs=1e-5)
    assert [each.objective for each in found.cases] == pytest.approx([109350, 167000, 48820])
    assert [each.unhedged for each in found.cases] == pytest.approx([118600, 148000, 55120])
    assert levels(found) == pytest.approx(ACRES)
    changes = {e.place.key[1]: e.value - e.unhedged for e in found.decisions if e.differs}
    assert changes == pytest.approx({"Plant wheat": 50, "Plant beet": -50})
    assert found.summary == [
        "With these decisions up to Spring, profit is 108,390 on average.",
        "That is 1,150 better than planning for base alone.",
        "A perfect forecast would be worth at most 7,016.",
    ]


def test_the_worst_case_leaves_the_others_their_best(farmer):
    found = millplan.hedge(farmer, EVEN, until="Spring", worst=True)
    assert (found.objective, found.foresight, found.unhedged) == pytest.approx(
        (59950, 59950, 55120)
    )
    assert [each.objective for each in found.cases] == pytest.approx([86600, 113250, 59950])
    assert found.expected == pytest.approx(86600)


def test_an_unlikely_case_still_does_its_best(farmer):
    found = millplan.hedge(farmer, {"base": 1, "good": 1e-15, "poor": 1e-300}, until="Spring")
    assert [each.objective for each in found.cases] == pytest.approx([118600, 148000, 55120])


def test_the_worst_cost_is_the_highest(farmer):
    farmer.set("settings", objective="cost")
    found = millplan.hedge(farmer, EVEN, until="Spring", worst=True)
    assert found.objective == pytest.approx(100 * 150 + 100 * 230)  # enough in a poor year
    assert found.unhedged == pytest.approx(80 * 150 + 80 * 230 + 40 * 238 + 48 * 210)
    assert "better at worst" in found.summary[1]


def test_records_are_matched_through_renames_and_by_name(farmer):
    for case in ("good", "poor"):
        farmer.case = case
        with farmer.edit() as edit:
            edit.set("activities", facility="Land", activity="Let", cost=-1000, max=10)
            if case == "poor":
                edit.rename(Place("activities", ("Land", "Plant beet")), "Sow beet")
    found = millplan.hedge(farmer, {"good": 1, "poor": 1}, until="Spring")
    assert levels(found)["Let"] == 10 and levels(found)["Plant beet"] == pytest.approx(250)
    lacking = millplan.hedge(farmer, {"good": 1, "poor": 1, "base": 1}, until="Spring")
    assert levels(lacking) == pytest.approx(ACRES | {"Let": 0})
    assert lacking.unhedged is None
    assert "no plan would keep the limits in base" in lacking.summary[1]


def two_paints(**facility):
    """A change of colour is dear, and nothing is made in the first period."""
    colours = ("Red", "Blue")
    return {
        "times": [{"time": "Jan"}, {"time": "Feb"}],
        "materials": [{"material": each} for each in colours],
        "material_times": [{"material": "Red", "time": "Feb", "sell_price": 10, "sell_max": 10}],
        "facilities": [{"facility": "Mixer", **facility}],
        "facility_times": [
            {"facility": "Mixer", "time": time, "cap_max": most}
            for time, most in (("Jan", 0), ("Feb", 10))
        ],
        "activities": [{"facility": "Mixer", "activity": each} for each in colours],
        "activity_outputs": [
            {"facility": "Mixer", "activity": each, "material": each, "amount": 1}
            for each in colours
        ],
        "changeovers": [
            {"facility": "Mixer", "from": a, "to": b, "cost": 40}
            for a, b in (colours, colours[::-1])
        ],
    }


def test_a_free_first_set_up_is_one_for_all_cases(tmp_path):
    with millplan.open(write_folder(two_paints(), tmp_path / "paint")) as plan:
        plan.cases.new("blue")
        in_case(plan, "blue", "material_times", material="Red", time="Feb", sell_price=0)
        in_case(plan, "blue", "material_times", material="Blue", time="Feb", sell_price=10)
        found = millplan.hedge(plan, {"base": 1, "blue": 3}, until="Jan")
    assert [each.objective for each in found.cases] == pytest.approx([60, 100])
    assert (found.foresight, found.unhedged) == pytest.approx((100, 70))


def test_a_free_changeover_that_another_case_needs_is_shown(tmp_path):
    tables = two_paints(initial_activity="Red")
    tables["changeovers"] = [
        {"facility": "Mixer", "from": "Red", "to": "Blue", "time": "Feb", "cost": 40}
    ]
    with millplan.open(write_folder(tables, tmp_path / "paint")) as plan:
        plan.cases.new("blue")
        in_case(plan, "blue", "material_times", material="Blue", time="Feb", sell_price=20)
        found = millplan.hedge(plan, {"base": 1, "blue": 1}, until="Jan")
    assert found.objective == pytest.approx(150)
    assert [(row["from"], row["to"]) for row in found.results["changeovers"]] == [("Red", "Blue")]
    assert [each.place.key for each in found.decisions] == [("Mixer", "Red", "Blue")]


def test_waste_is_each_cases_own(farmer):
    farmer.set("materials", material="Beet", shelf_life=0)
    farmer.set("material_times", material="Beet", time="Autumn", sell_max=4000)
    found = millplan.hedge(farmer, EVEN, until="Autumn")
    sold = {row["material"]: row["sold"] for row in found.results["materials"]}
    assert sold["Beet"] == pytest.approx(4000)


WHEAT = {"facility": "Land", "activity": "Plant wheat", "time": "Spring"}


def test_limits_that_clash_are_named_with_their_cases(farmer):
    in_case(farmer, "good", "activities", **WHEAT, min=300)
    in_case(farmer, "poor", "facility_times", facility="Land", time="Spring", cap_max=250)
    found = millplan.hedge(farmer, EVEN, until="Spring")
    assert (found.status, found.objective, found.results) == ("infeasible", None, None)
    (conflict,) = found.explanation.conflicts
    assert conflict.minimal and conflict.text.startswith("The cases good and poor clash: in good")
    assert [(each.place.field, each.value) for each in conflict.limits] == [
        ("min", 300),
        ("cap_max", 250),
    ]


def test_a_decision_that_a_case_lacks_is_named(farmer):
    spring = {"material": "Corn", "time": "Spring"}
    in_case(farmer, "good", "material_times", **spring, buy_price=100, buy_min=5)
    (conflict,) = millplan.hedge(farmer, EVEN, until="Spring").explanation.conflicts
    assert "base and good clash" in conflict.text and "buy_min" in conflict.text
    assert 'in base, there is no "bought" for Corn in Spring' in conflict.text


def test_batches_that_clash(farmer):
    in_case(farmer, "good", "activities", **WHEAT, min=10, batch=70)
    in_case(farmer, "poor", "activities", **WHEAT, batch=90)
    (conflict,) = millplan.hedge(farmer, EVEN, until="Spring").explanation.conflicts
    assert conflict.text.startswith("The cases good and poor clash in their batches")
    assert [each.place.field for each in conflict.limits] == ["min"]


def test_a_case_with_no_plan_of_its_own(farmer):
    in_case(farmer, "poor", "activities", **WHEAT, min=600)
    found = millplan.hedge(farmer, EVEN, until="Spring")
    assert found.summary[0].startswith("The case poor is infeasible even on its own.")
    assert found.explanation.repairs


def test_a_case_that_gains_without_end(farmer):
    in_case(farmer, "good", "material_times", material="Wheat", time="Autumn", sell_price=300)
    found = millplan.hedge(farmer, EVEN, until="Spring", worst=True)
    assert found.status == "unbounded" and "The case good is unbounded" in found.summary[0]


@pytest.mark.parametrize("weight", [0, -1, math.nan, math.inf, "", "often", "1e999"])
def test_a_senseless_weight_is_refused(farmer, weight):
    with pytest.raises(DataError, match="The weight of the case poor"):
        millplan.hedge(farmer, EVEN | {"poor": weight}, until="Spring")


def test_other_refusals(farmer):
    def refused(match, weights=EVEN, until="Spring"):
        with pytest.raises(DataError, match=match):
            millplan.hedge(farmer, weights, until=until)

    refused("needs cases", {})
    refused("good is given twice", {"good": 1, "Good": 1})
    refused("good is 25, but others are percentages", {"base": "50%", "good": "25"})
    refused("fair", {"fair": 1})
    refused("Summer", until="Summer")
    in_case(farmer, "poor", "settings", interest_rate="5%")
    refused("poor has other settings than base: its interest_rate is 5%, against 0%")
    in_case(farmer, "good", "times", time="Winter")
    refused("good has other periods than base")


def test_stopping_and_progress(farmer):
    late = millplan.hedge(farmer, EVEN, until="Spring", time_limit=0)
    assert (late.status, late.objective) == ("stopped", None) and "limit of 0 s" in late.reason
    cancel = threading.Event()

    def progress(phase):
        if phase == "hedging":
            cancel.set()

    found = millplan.hedge(farmer, EVEN, until="Spring", progress=progress, cancel=cancel)
    assert (found.status, found.objective) == ("stopped", pytest.approx(107240))
    assert found.summary[0] == "NOT PROVEN OPTIMAL. It was cancelled."


@pytest.mark.parametrize("first", ["Plant wheat", "Sow wheat"])
def test_a_hedge_that_gains_nothing_advises_no_change(farmer, first):
    with farmer.edit() as edit:
        edit.duplicate(Place("activities", ("Land", "Plant wheat")), "Sow wheat")
    farmer.set("activities", **WHEAT | {"activity": first}, min=70)
    farmer.solve()
    farmer.steady.accept()
    farmer.undo()
    farmer.cases.new("same")
    found = millplan.hedge(farmer, {"base": 1, "same": 1}, until="Spring")
    assert levels(found)[first] >= 70 and not any(each.differs for each in found.decisions)


def test_what_a_steady_plan_gives_up_does_not_count(farmer):
    farmer.solve()
    farmer.steady.accept()
    farmer.set("settings", steady_share="20%")
    assert millplan.compare(farmer, ["good"]).results[0].objective < 160_000
    for weights in (EVEN, {"good": 1, "base": 1, "poor": 1}):
        found = millplan.hedge(farmer, weights, until="Spring")
        assert (found.objective, found.foresight) == pytest.approx((108390, 115405.5556))
        assert found.cases[0].unhedged == pytest.approx(found.cases[0].foresight)


def test_the_plans_own_time_limit_is_for_all_the_hedges_searches(farmer, monkeypatch):
    farmer.set("activities", **WHEAT, batch=10)
    farmer.set("settings", time_limit=600)
    ends, optimise = [], two_stage.optimise

    def noting(model, solver, control, *rest):
        ends.append((control.started, control.time_limit))
        return optimise(model, solver, control, *rest)

    monkeypatch.setattr(two_stage, "optimise", noting)
    assert millplan.hedge(farmer, EVEN, until="Spring").objective == pytest.approx(108390)
    starts, limits = zip(*ends, strict=True)
    assert len(set(starts)) == 1 and max(limits) == 600


def test_it_is_stale_when_any_of_its_cases_changes(farmer, tmp_path):
    found = millplan.hedge(farmer, EVEN, until="Spring")
    in_case(farmer, "poor", "activities", **WHEAT, max=100)
    assert found.stale
    for use in (found.commit, lambda: millplan.report(farmer, tmp_path / "a.txt", hedge=found)):
        with pytest.raises(DataError, match="hedge is stale"):
            use()
    farmer.undo()
    assert not found.stale


def test_commitments_go_where_all_the_cases_inherit_them(farmer):
    in_case(farmer, "poor", "activities", facility="Land", activity="Let", cost=-1000, max=10)
    found = millplan.hedge(farmer, {"poor": 1, "good": 1}, until="Spring")
    changes = [each.changes for each in farmer.cases.all()]
    assert found.commit() == 4
    assert {at.key[1]: value for at, value in farmer.commitments.all().items()} == pytest.approx(
        {name: level for name, level in levels(found).items() if name != "Let"}
    )
    assert [each.changes for each in farmer.cases.all()] == [0, changes[1], changes[2] + 1]
    solved = millplan.compare(farmer, ["poor", "good"]).results
    assert [e.objective for e in solved] == pytest.approx([e.objective for e in found.cases])
    farmer.undo()
    assert not found.stale


def test_futures_are_three_cases_and_one_undo_step(bakery):
    times, flour = bakery.data.times, Place("material_times", ("Flour",), "buy_price")
    before = [bakery.data.cell(flour._replace(time=each)).value for each in times]
    names = millplan.add_futures(bakery, [flour], low="-50%", high=9, start=times[1], name="flour")
    assert names == ["flour low", "flour likely", "flour high"]
    later = ([each / 2 for each in before[1:]], before[1:], [9] * len(before[1:]))
    for bakery.case, values in zip(names, later, strict=True):
        prices = [bakery.data.cell(flour._replace(time=each)).value for each in times]
        assert prices == pytest.approx([before[0], *values])
    bakery.case = "base"
    bakery.undo()
    assert len(bakery.cases.all()) == 1


def test_for_a_share_0_percent_is_a_value(bakery):
    bakery.set("material_times", material="Flour", inv_loss="2%")
    loss = Place("material_times", ("Flour",), "inv_loss", bakery.data.times[0])
    bakery.case = millplan.add_futures(bakery, [loss], low="0%", high="5%")[0]
    assert bakery.data.cell(loss).value == 0


@pytest.mark.parametrize(
    ("field", "values", "match"),
    [
        ("sell_max", {"low": "cheap", "high": 5}, "cheap"),
        ("sell_max", {"low": "-x%", "high": 5}, "The low value"),
        ("sell_price", {"low": "-1", "high": "+1"}, "a value or a change"),
        ("sell_price", {"low": "-5%", "high": "5%"}, "needs a sign"),
        ("sell_min", {"low": 0, "high": 1e7}, "At high"),
        ("buy_price", {"low": "-5%", "high": "+5%"}, "no number to change"),
        ("sell_price", {"low": "0%", "high": "0%"}, "would be the same"),
        ("sell_price", {"low": 1, "high": 5, "start": "Never"}, "Never"),
    ],
)
def test_futures_that_make_no_sense_leave_nothing(bakery, field, values, match):
    with pytest.raises(DataError, match=match):
        millplan.add_futures(bakery, [Place("material_times", ("Bread",), field)], **values)
    assert len(bakery.cases.all()) == 1
