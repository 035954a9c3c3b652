"""Each template has its effect on a solved plan, and reads back as what was asked for."""

import pytest

import millplan
from millplan import Place, PlanError
from millplan_tui.quantities import Quantity, quantities
from millplan_tui.templates import answers, projects, rules
from tests.support.three_products import TIMES, three_products

A, B, C = SOLD = [Quantity("rule_materials", (each,), "sold") for each in "ABC"]
RUNS_A, RUNS_B, RUNS_C = RUNNING = [
    Quantity("rule_activities", ("Mill", f"Make {each}"), "running") for each in "ABC"
]


def of_project(name, field):
    return Quantity("rule_projects", (name,), field)


class Mill:
    def __init__(self, plan):
        self.plan = plan

    def add(self, template, *arguments, **answers):
        """Gives the sentence of what it added."""
        data = self.plan.data
        with self.plan.edit() as edit:
            name = template(edit, data, *arguments, **answers)
        table = "rules" if template.__module__ == rules.__name__ else "projects"
        return millplan.describe(self.plan.data, Place(table, (name,)))

    def planned(self, *places):
        result = self.plan.solve()
        assert result.status == "optimal"
        places = [each.result if isinstance(each, Quantity) else each for each in places]
        rows = [[round(result.value(p._replace(time=t)), 6) for t in TIMES] for p in places]
        return rows if len(rows) > 1 else rows[0]

    def starts(self, *names):
        return self.planned(*(of_project(each, "starts") for each in names))


@pytest.fixture
def mill():
    with three_products("mill.plan") as plan:
        yield Mill(plan)


def test_only_quantities_that_the_plan_can_have_are_offered(mill):
    offered = [each.words(mill.plan.data) for each in quantities(mill.plan.data)]
    assert {"A sold", "A in stock", "Make B (Mill) running", "Mill capacity used"} < set(offered)
    assert not {"A bought", "Mill extra capacity"} & set(offered)


def test_a_total_counts_only_its_own_periods(mill):
    sentence = mill.add(rules.total, [A], "Quota", most=120, first="Feb", last="Mar")
    assert sentence == "The total of A sold in Feb and Mar is at most 120 t."
    jan, feb, mar, apr = mill.planned(A)
    assert (jan, feb + mar, apr) == (100, 120, 100)


def test_a_contract_may_be_met_in_any_period(mill):
    sentence = mill.add(rules.total, [C], "Contract", least=40)
    assert sentence == "The total of C sold is at least 40 t by the end of Apr."
    mill.plan.set("material_times", material="C", time="Mar", sell_price=5)
    assert mill.planned(C) == [0, 0, 40, 0]


def test_a_resource_in_each_period(mill):
    sentence = mill.add(rules.resource, {A: 2, B: 0.5}, "Crew", most=110, units="h")
    assert sentence == "2 × A sold + 0.5 × B sold is at most 110 h in every period."
    a, b, c = mill.planned(*SOLD)
    assert (a, b, c) == ([30] * 4, [100] * 4, [20] * 4)


def test_an_emission_over_the_whole_plan(mill):
    mill.add(rules.resource, {A: 2}, "CO2", most=200, whole_plan=True)
    mill.plan.set("material_times", material="A", time="Apr", sell_price=20)
    assert mill.planned(A) == [0, 0, 0, 100]


@pytest.mark.parametrize(
    ("whole", "words", "sold"),
    [(SOLD, "(A sold + B sold + C sold)", 30), ([B, C], "(B sold + C sold)", 25)],
)
def test_a_share_of_all_or_of_the_others(mill, whole, words, sold):
    sentence = mill.add(rules.share, A, whole, "Mix", most=0.2)
    assert sentence == f"A sold is at most 20% of {words} in every period."
    assert mill.planned(A) == [sold] * 4


def test_a_share_between_two_limits_takes_two_rules(mill):
    sentence = mill.add(rules.share, C, SOLD, "Mix", least=0.1, most=0.4)
    assert sentence.startswith("C sold is at least 10% of")
    assert mill.planned(C) == [15] * 4
    mill.plan.set("material_times", material="C", sell_price=50)
    assert mill.planned(C) == [60] * 4


def test_each_material_covers_its_own_sales(mill):
    sentence = mill.add(rules.cover, ["A", "B"], "Cover", 0.1)
    assert sentence == "A in stock is at least 10% of A sold in every period."
    for sales in (A, B):
        sold, stock = mill.planned(sales, sales._replace(field="inventory"))
        assert min(sold) > 0 and stock == pytest.approx([0.1 * each for each in sold])


def test_a_limit_on_change(mill):
    sentence = mill.add(rules.change, [A], "Ramp", rise=30, fall=80, before=10)
    assert sentence == (
        "The change in A sold from one period to the next, from 10 t before the plan, is between "
        "-80 and 30 t in every period."
    )
    mill.plan.set("material_times", material="A", time="Apr", sell_max=0)
    assert mill.planned(A) == [40, 70, 80, 0]


def test_a_cost_on_change_leaves_the_first_period_free(mill):
    mill.plan.set("material_times", material="A", time="Feb", sell_max=80)
    profit = mill.plan.solve().objective
    sentence = mill.add(rules.change, [A], "Ramp", rise_cost=2)
    assert sentence.endswith("is at most 0 t in Feb to Apr. But it may rise at 2 $/t.")
    assert mill.plan.solve().objective == pytest.approx(profit - 2 * 20)


def test_at_most_one_activity_runs(mill):
    sentence = mill.add(rules.at_most, [RUNS_A, RUNS_B], "One", 1)
    assert sentence == (
        "The count of Make A (Mill) running and Make B (Mill) running is at most 1 in every period."
    )
    assert mill.planned(*SOLD) == [[100] * 4, [0] * 4, [50] * 4]


def test_at_most_one_project_starts_in_the_whole_plan(mill):
    for name, cost in (("East", 10), ("West", 20)):
        mill.add(projects.expansion, "Mill", name, capacity=20, cost=cost)
    assert mill.starts("East", "West") == [[1, 0, 0, 0]] * 2
    mill.add(rules.at_most, [of_project(each, "starts") for each in ("East", "West")], "One", 1)
    assert mill.starts("East", "West") == [[1, 0, 0, 0], [0] * 4]


def test_an_activity_only_if_another_runs(mill):
    mill.plan.set("activities", facility="Mill", activity="Make C", min_run=20)
    sentence = mill.add(rules.only_if, RUNS_A, RUNS_C, "Needs")
    assert sentence == (
        "Make A (Mill) is running only in a period in which Make C (Mill) is running."
    )
    assert mill.planned(A, C) == [[100] * 4, [20] * 4]


def test_an_activity_only_if_a_project_is_in_effect(mill):
    mill.add(projects.project, "Licence", cost=100)
    mill.plan.set("projects", project="Licence", lead_time=1)
    mill.add(rules.only_if, RUNS_A, of_project("Licence", "active"), "Needs")
    assert mill.planned(A) == [0, 100, 100, 100]


def test_one_start_allows_every_later_start_of_another(mill):
    mill.add(projects.expansion, "Mill", "Shed", capacity=20, cost=1)
    mill.plan.set("projects", project="Shed", max_starts=2)
    mill.add(projects.project, "Permit", cost=1000)
    mill.plan.set("project_times", project="Permit", time="Feb", cost=1)
    mill.plan.set("project_times", project="Shed", time="Feb", cost=1000)
    starts = [of_project(each, "starts") for each in ("Shed", "Permit")]
    assert mill.add(rules.only_if, *starts, "Needs") == (
        "Shed starts only if Permit starts then or earlier."
    )
    assert mill.starts("Shed", "Permit") == [[0, 0, 2, 0], [0, 1, 0, 0]]
    mill.plan.set("projects", project="Shed", max_starts=3)  # the rule now also limits them to 2
    assert "2 × Permit starts" in millplan.describe(mill.plan.data, Place("rules", ("Needs",)))


@pytest.mark.parametrize(("cost", "starts"), [(700, [1, 0, 0, 0]), (730, [0] * 4)])
def test_an_expansion_is_built_if_it_pays(mill, cost, starts):
    sentence = mill.add(projects.expansion, "Mill", "Line", 50, cost, lead_time=1, running_cost=10)
    assert sentence == (
        f"Line may start once, in any period, for {cost} $. From 1 period later, it adds 50 h to "
        "Mill and costs 10 $ a period."
    )
    assert mill.starts("Line") == starts


def test_an_overhaul_takes_all_capacity_and_ends_within_the_plan(mill):
    mill.plan.set("facility_times", facility="Mill", time="Apr", cap_max=60)
    sentence = mill.add(projects.overhaul, "Mill", "Stop", duration=2)
    assert sentence == (
        "Stop must start once, in Jan to Mar, at no cost. For 2 periods, it takes 60 to 150 h from "
        "Mill."
    )
    assert mill.planned(Place("facilities", ("Mill",), "used")) == [150, 150, 0, 0]


def test_an_overhaul_takes_no_more_than_a_period_has(mill):
    mill.plan.set("facility_times", facility="Mill", time="Mar", cap_max=10)
    mill.add(projects.overhaul, "Mill", "Stop", duration=1, lost=50, first="Feb")
    assert mill.starts("Stop") == [0, 0, 1, 0]


def test_a_closure_comes_when_the_saving_is_worth_more(mill):
    for time in ("Mar", "Apr"):
        mill.plan.set("material_times", material="A", time=time, sell_max=0)
    sentence = mill.add(projects.closure, "Mill", "Close", saving=700, cost=20)
    assert sentence.endswith("From then on, it takes 150 h from Mill and saves 700 $ a period.")
    assert mill.starts("Close") == [0, 0, 1, 0]


@pytest.mark.parametrize(
    ("limits", "template", "arguments", "words"),
    [
        ({}, rules.total, ([A], "X"), "at least"),
        ({}, rules.total, ([A], "X", 5, 4), "is above"),
        ({}, rules.total, ([A], "X", 5, None, "Mar", "Feb"), "Feb comes before Mar"),
        ({}, rules.share, (A, SOLD, "X", 1.5), "more than the whole"),
        ({}, rules.change, ([A], "X"), "a limit or a cost"),
        ({}, projects.overhaul, ("Mill", "X", 5), "from 1 to 4 periods"),
        ({"cap_max": None}, rules.at_most, (RUNNING, "X", 1), "or the cap_max of Mill"),
        ({"cap_max": None}, projects.closure, ("Mill", "X", 1), "Fill in its cap_max"),
        ({"cap_min": 10}, projects.closure, ("Mill", "X", 1), "has a cap_min"),
        ({"cap_min": 120}, projects.overhaul, ("Mill", "X", 1, 40), "has a cap_min"),
    ],
)
def test_a_refusal_names_the_cure(mill, limits, template, arguments, words):
    mill.plan.set("facility_times", facility="Mill", **limits)
    with pytest.raises(PlanError, match=words):
        mill.add(template, *arguments)
    assert not mill.plan.data.keys("rules") and not mill.plan.data.keys("projects")


def test_a_name_that_is_taken_is_not_written_over(mill):
    mill.add(rules.total, [A], "Quota", most=1)
    with pytest.raises(PlanError, match="exists already"):
        mill.add(rules.total, [B], "quota", most=2)


def test_a_share_is_never_guessed():
    assert [answers.fraction(each) for each in ("30%", "0.3", "250 %")] == [0.3, 0.3, 2.5]
    with pytest.raises(PlanError, match="Write 30%"):
        answers.fraction("30")
