"""Commitments, frozen periods, accepted plans and closing stocks, across a roll."""

import pytest
from pytest import approx

import millplan
from millplan import Place
from tests.support.rolling import mill, said


def bought(time):
    return Place("materials", ("Ore",), "bought", time)


def commit(plan, values):
    with plan.edit() as edit:
        edit.commit(values)


def times_of(commitments):
    return {at.time for at in commitments}


def test_commitments_stay_in_their_periods_and_are_never_copied(load, roll):
    plan = load(mill())
    commit(plan, {bought("Jan"): 7, bought("Apr"): 4})
    rolled, new = roll(plan, add="Jan", like=4)
    assert new.commitments.all() == rolled.commitments == {bought("Apr"): 4}
    assert said(rolled) == ""
    assert said(roll(plan, add="Jan")[0]) == ""


def test_freezing_commits_the_first_periods_as_planned(load, roll):
    plan = load(mill())
    rolled, new = roll(plan, freeze=2, like=3)
    assert rolled.frozen == ["Feb", "Mar"] and not plan.commitments.all()
    assert times_of(new.commitments.all()) == {"Feb", "Mar"}
    new.set("material_times", material="Ore", buy_price=20)
    result = new.solve()
    assert [result.value(bought(each)) for each in result.times] == approx([10, 10, 0, 0])


@pytest.mark.parametrize("freeze", [-1, 4, 1.5])
def test_only_planned_periods_can_be_frozen(load, roll, tmp_path, freeze):
    with pytest.raises(millplan.DataError, match="From 0 to 3 periods can be frozen"):
        roll(load(mill()), freeze=freeze)
    assert not list(tmp_path.iterdir())


def test_a_case_is_frozen_alone_and_loses_nothing_by_it(bakery, roll):
    bakery.cases.new("Rush")
    bakery.case = "Rush"
    bakery.solve()
    bakery.commitments.commit(until="Thu")
    rolled, new = roll(bakery, freeze=1, like=3)
    assert times_of(new.commitments.all()) == {"Fri"} and "Rush" not in said(rolled)
    new.case = "base"
    assert not new.commitments.all()


def test_a_count_that_breaks_a_commitment_names_it_and_one_release_mends_it(load, roll, tmp_path):
    tables = mill(material_times=[{"material": "Ore", "time": "Feb", "buy_price": 5}])
    (count := tmp_path / "count.csv").write_text("material,initial_inventory\nOre,6\n")
    _, new = roll(load(tables), freeze=2, actuals=count)
    found = new.solve().explanation
    assert "committed to buy 0 of Ore in Feb" in found.conflicts[0].text
    assert found.repairs[0].changes == {bought("Feb")._replace(table="committed_materials"): None}
    new.commitments.release(found.repairs[0].changes)
    assert new.solve().value(bought("Feb")) == approx(4)


def test_a_closing_stock_moves_to_the_new_last_period(load, roll):
    plan = load(mill())
    plan.set("materials", material="Ore", closing_min=5)
    result = roll(plan)[1].solve()
    stock = [result.value(Place("materials", ("Ore",), "inventory", t)) for t in result.times]
    assert dict(zip(result.times, stock, strict=True)) == {"Feb": 0, "Mar": 0, "Apr": 0, "May": 5}


def test_the_plan_that_is_rolled_becomes_the_accepted_one_if_there_was_any(bakery, roll):
    rolled, new = roll(bakery)
    assert not rolled.accepted and new.steady.accepted is None
    bakery.steady.accept()
    bakery.set("material_times", material="Bread", sell_max=20)
    assert bakery.solve().steadiness.decisions
    rolled, new = roll(bakery, add=0)
    assert rolled.accepted and new.solve().steadiness.decisions == 0
    assert not roll(bakery, by=3)[0].accepted


def test_other_cases_keep_their_own_accepted_plans(bakery, roll):
    bakery.cases.new("Rush")
    bakery.case = "Rush"
    bakery.solve()
    bakery.steady.accept()
    bakery.case = "base"
    _, new = roll(bakery)
    assert new.steady.accepted is None
    new.case = "Rush"
    assert new.steady.accepted.case == "Rush"
