"""Accepting a plan, and what later solves, questions and studies make of it."""

import threading

import pytest
from pytest import approx

import millplan
from millplan import Place
from millplan.lp.distance import Distance
from millplan.optimise import steady
from millplan.solver.control import Stopped
from tests.support.folders import write_folder

TIMES = ("Jan", "Feb", "Mar")
TWO_MILLS = {
    "times": [{"time": each} for each in TIMES],
    "materials": [{"material": "Ore"}, {"material": "Coil"}],
    "material_times": [
        {"material": "Ore", "buy_price": 10, "inv_cost": 1},
        {"material": "Coil", "sell_price": 30, "sell_max": 100, "inv_cost": 1},
    ],
    "facilities": [{"facility": "East"}, {"facility": "West"}],
    "facility_times": [{"facility": each, "cap_max": 150} for each in ("East", "West")],
    "activities": [
        {"facility": "East", "activity": "Roll", "cost": 5},
        {"facility": "West", "activity": "Roll", "cost": 6},
    ],
    **{
        table: [{"facility": at, "activity": "Roll", "material": name} for at in ("East", "West")]
        for table, name in (("activity_inputs", "Ore"), ("activity_outputs", "Coil"))
    },
}
EAST_IN_JAN = Place("activities", ("East", "Roll"), "level", "Jan")


@pytest.fixture
def mills(tmp_path):
    """East makes everything, at a profit of 4,500, and that plan is accepted."""
    millplan.import_data(write_folder(TWO_MILLS, tmp_path / "mills"), tmp_path / "mills.plan")
    with millplan.open(tmp_path / "mills.plan") as plan:
        plan.solve()
        plan.steady.accept()
        yield plan


def west_costs(plan, cost):
    plan.set("activities", facility="West", activity="Roll", cost=cost)


def made(result, mill="East"):
    return result.totals("activities", "level")[mill, "Roll"]


@pytest.mark.parametrize("whole", [{}, {"setup_cost": 20}])
def test_a_tie_goes_to_the_accepted_plan_wherever_the_solver_comes_from(mills, whole):
    for mill in ("East", "West") if whole else ():
        mills.set("activities", facility=mill, activity="Roll", **whole)
    west_costs(mills, 4)
    assert made(mills.solve()) == 0
    west_costs(mills, 5)
    for result in (mills.solve(), mills.solve(regenerate=True)):
        assert (made(result), result.steadiness.decisions, result.caveats[1:]) == (300, 0, [])
    west_costs(mills, 4)
    mills.solve()
    mills.steady.accept()
    west_costs(mills, 5)
    assert made(mills.solve(regenerate=True)) == 0


def test_the_main_solver_keeps_its_program_for_the_next_update(mills):
    for cost in (4, 5, 4.5):
        west_costs(mills, cost)
        assert mills.solve().start == "patched"
    assert mills.solve()._outcome.pivots == 0


def test_a_share_buys_less_change_and_the_marginal_values_stay_the_best_plan_s(mills):
    west_costs(mills, 4.9)  # moving all 300 gains 30
    best = mills.solve()
    trade = mills.steady.trade([0, "0.2%", "1%"])
    assert [each.objective for each in trade] == approx([4530, 4530 - 9.06, 4500])
    assert [each.change for each in trade] == approx([2 / 3, 2 / 3 * (1 - 9.06 / 30), 0])
    assert mills.result == best
    mills.set("settings", steady_share="1%")
    result = mills.solve()
    assert result.objective == result.summary["nominal"]["profit"] == approx(4500)
    assert result.steadiness.given_up == approx({"profit": 30}) and made(result) == approx(300)
    assert "gives up 30 in profit" in result.caveats[0]
    coil = Place("materials", ("Coil",), "marginal_value", "Jan")
    assert result.value(coil) == best.value(coil) == approx(14.9)


def test_questions_and_studies_are_about_the_best_plan(mills):
    west_costs(mills, 4.9)
    mills.set("settings", steady_share="1%")
    mills.cases.new("Twin")
    mills.case = "Twin"
    mills.set("settings", steady="no")
    mills.case = "base"
    assert mills.why(EAST_IN_JAN).startswith(
        "East runs 100 of Roll in Jan, to stay near the accepted plan. In the best plan: East does "
        "not run Roll in Jan: at a cost of 5"
    )
    price = Place("material_times", ("Ore",), "buy_price")
    assert mills.range(price).objective == approx(4530)
    assert millplan.sweep(mills, [price], [10], jobs=1).points[0].objective == approx(4530)
    assert millplan.tornado(mills, most=1, jobs=1).objective == approx(4530)
    assert millplan.appraise(mills, "Twin", jobs=1).npv == approx(0, abs=1e-6)
    compared = millplan.compare(mills, ["base", "Twin"], regenerate=True, jobs=1).results
    assert [(each.objective, each.stale) for each in compared] == [
        (approx(4500), False),
        (approx(4530), False),
    ]
    with pytest.raises(millplan.DataError, match="millplan steady"):
        mills.range(Place("settings", (), "steady_share"))


def test_demand_that_is_left_unmet_for_steadiness_says_so(mills):
    mills.set("material_times", material="Coil", time="Feb", sell_max=101)
    mills.set("settings", steady_share="1%")
    (unmet,) = (row for row in mills.solve().table("demand") if row["unmet"])
    assert "the plan is kept steady" in unmet.values()


def test_a_result_is_stale_exactly_when_another_plan_might_be_chosen(mills):
    assert not mills.result.stale and mills.result.steadiness.decisions == 0
    for setting in ({"steady_share": 0.01}, {"steady": "no"}):
        mills.set("settings", **setting)
        assert mills.result.stale
        mills.undo()
        assert not mills.result.stale
    kept = mills.result
    assert not mills.solve(settings={"steady_share": "5%"}).stale and mills.result == kept
    mills.steady.forget()
    assert mills.result.stale and mills.solve().steadiness is None
    mills.set("settings", steady_share=0.01)
    assert not mills.result.stale


def test_a_case_follows_its_parent_s_until_it_has_its_own(mills):
    mills.cases.new("Cheap")
    mills.case = "Cheap"
    west_costs(mills, 4)
    child = mills.solve()
    assert (child.steadiness.decisions, mills.steady.accepted.case) == (6, "base")
    with pytest.raises(millplan.DataError, match="Forget it there"):
        mills.steady.forget()
    with millplan.open(mills.path) as other:
        other.set("material_times", material="Coil", sell_max=90)
        other.solve()
        other.steady.accept()
        other.undo()
    assert child.stale
    mills.solve()
    mills.steady.accept()
    mills.cases.delete("Cheap")
    mills.undo()
    mills.case = "Cheap"
    assert mills.steady.accepted.case == "Cheap"
    mills.cases.promote("Cheap")
    assert (mills.case, mills.solve().steadiness.decisions) == ("base", 0)


def test_it_survives_renames_new_records_and_periods_and_reopening(mills):
    with mills.edit() as edit:
        edit.rename(Place("facilities", ("East",)), "North")
        edit.set("materials", material="Alloy")
        edit.set("times", time="Apr")
        edit.set("material_times", material="Ore", inv_cost=0)
        edit.set("activities", facility="West", activity="Roll", cost=5)
    mills.close()
    with millplan.open(mills.path) as plan:
        result = plan.solve(regenerate=True)
        assert result.steadiness.decisions == 0 and made(result, "North") >= 300
        assert not any(result.totals("materials", "inventory").values())
        assert "Accepted the plan" in [each.description for each in plan.history()]
    assert not result.stale


def test_only_a_current_plan_that_was_seen_can_be_accepted(mills):
    seen = mills.result
    west_costs(mills, 4)
    with pytest.raises(millplan.DataError, match="it is stale"):
        mills.steady.accept()
    mills.solve()
    with pytest.raises(millplan.ConflictError, match="solved again"):
        mills.steady.accept(seen)
    mills.set("material_times", material="Coil", sell_min=900, sell_max=900)
    mills.solve(explain=False)
    for attempt in (mills.steady.accept, mills.steady.trade):
        with pytest.raises(millplan.DataError, match="it is infeasible"):
            attempt()
    with pytest.raises(millplan.DataError, match=r"written as 0\.1%"):
        mills.steady.trade(["lots"])


def test_a_stop_keeps_the_best_plan_and_says_so(mills):
    west_costs(mills, 4)
    cancel = threading.Event()
    result = mills.solve(cancel=cancel, progress=lambda now: "steady" in now and cancel.set())
    assert (result.status, result.objective) == ("optimal", approx(4800))
    assert result.caveats == [
        "A plan that is nearer to the accepted one may exist. It was cancelled."
    ]


def test_a_search_that_is_cut_short_keeps_the_optimum_s_whole_numbers(mills, monkeypatch):
    def stopped(*_, **__):
        raise Stopped("Out of time.")

    monkeypatch.setattr(steady, "branch_and_bound", stopped)
    mills.set("activities", facility="West", activity="Roll", cost=4, setup_cost=20)
    result = mills.solve()
    assert result.objective == approx(4740) and result.steadiness.reason == "Out of time."


def commit(plan, values):
    with plan.edit() as edit:
        edit.commit(values)


def test_what_is_given_up_to_stay_steady_is_no_cost_of_the_commitments(mills):
    west_costs(mills, 4.9)
    mills.set("settings", steady_share="1%")
    commit(mills, {EAST_IN_JAN: 100})
    result, cost = mills.solve(), mills.commitments.cost()
    assert (result.objective, result.steadiness.best) == approx((4500, 4520))
    assert (cost.objective, cost.without, cost.cost) == approx((4520, 4530, 10))
    assert "before anything is given up" in cost.text


def test_committing_to_a_plan_that_gives_up_profit_lowers_the_best(mills):
    west_costs(mills, 4.9)
    mills.set("settings", steady_share="1%")
    assert mills.solve().steadiness.best == approx(4530)
    mills.commitments.commit(until="Jan")
    assert mills.result.stale
    assert mills.solve().steadiness.best == approx(4520)


@pytest.mark.parametrize("whole", [{}, {"setup_cost": 20}])
def test_a_steady_plan_puts_no_price_on_commitments_that_cost_nothing(mills, whole):
    for mill in ("East", "West") if whole else ():
        mills.set("activities", facility=mill, activity="Roll", **whole)
    mills.solve()
    mills.commitments.commit(until="Jan")
    for cost in (5.5, 5):
        for time in TIMES[1:]:  # the solver comes from West, and is then steadied back to East
            mills.set("activities", facility="West", activity="Roll", time=time, cost=4)
        mills.solve()
        for time in TIMES[1:]:
            mills.set("activities", facility="West", activity="Roll", time=time, cost=cost)
        result = mills.solve()
        assert (made(result), result.objective) == approx((300, 4500 - 60 * bool(whole)))
        assert not any(row["worth"] for row in mills.commitments.table().rows())
        values = {
            row["material"]: row["marginal_value"] for row in result.table("materials", "Jan")
        }
        assert values == approx({"Ore": 10, "Coil": 15})


def test_with_a_share_the_nearest_plan_is_found_from_the_last_one(mills, monkeypatch):
    mills.set("settings", steady_share="1%")
    mills.solve()
    monkeypatch.setattr(Distance, "as_accepted", None)  # the start from nothing
    west_costs(mills, 4.7)
    result = mills.solve()
    assert (result.steadiness.best, result.objective) == approx((4590, 0.99 * 4590))
