"""On random plants with every feature: a plan keeps to itself, and a repair releases the fewest."""

import os
import random
from itertools import combinations

import pytest
from pytest import approx

import millplan
from millplan.data.commitments import commitment_cell
from tests.support import plain
from tests.support.real_plants import real_plant
from tests.support.restating import Restated

FIRST = int(os.environ.get("FIRST", 0))
SEEDS = range(FIRST, FIRST + int(os.environ.get("SEEDS", 4)))


def solved(load, seed, linear, in_other_units=False):
    tables = real_plant(seed, linear)
    plan = load(Restated(tables, seed, 8).tables if in_other_units else tables)
    result = plan.solve(explain=False)
    if result.status != "optimal":
        pytest.skip(f"this plant is {result.status}")
    return plan, result, tables


def check_kept(plan, first, committed):
    again = plan.solve(regenerate=True, explain=False)
    assert again.status == "optimal", again.reason
    size = abs(first.summary["nominal"]["revenue"]) if first.measure == "profit" else 0
    assert again.objective == approx(first.objective, rel=1e-7, abs=1e-9 * size)
    assert {at: again.value(at) or 0.0 for at in committed} == approx(committed, rel=1e-7, abs=0)
    return again


@pytest.mark.parametrize("linear", [True, False], ids=["linear", "whole"])
@pytest.mark.parametrize("seed", SEEDS)
def test_a_plan_can_keep_its_own_decisions(load, tmp_path, seed, linear):
    plan, first, _ = solved(load, seed, linear, in_other_units=seed % 2)
    rng, decisions = random.Random(seed), first.decisions()
    some = rng.sample(list(decisions), rng.randint(1, len(decisions)))
    check_kept(plan, first, plan.commitments.commit(some))
    plan.commitments.commit()
    committed = plan.commitments.all()
    assert committed.keys() == decisions.keys()
    check_kept(plan, first, committed)
    if linear:
        assert not any(row["worth"] for row in plan.commitments.table().rows())

    plan.export(exported := tmp_path / ("a.xlsx" if seed % 4 < 2 else "csv"))
    millplan.import_data(exported, plan, mode="replace")
    assert plan.commitments.all() == committed
    check_kept(plan, first, committed)
    assert plan.commitments.cost().without == approx(first.objective, rel=1e-7, abs=1e-9)


@pytest.mark.parametrize("seed", SEEDS)
def test_what_one_commitment_costs_is_what_the_same_limits_would(load, seed):
    """The oracle knows no commitments. It is given the bounds that they amount to."""
    plan, first, tables = solved(load, seed, linear=True)
    trades = {at: v for at, v in first.decisions().items() if at.field == "sold" and v > 1}
    if not trades:
        pytest.skip("nothing is sold")
    place = random.Random(seed).choice(list(trades))

    def best(amount):
        program = plain.formulate(tables, {})
        name = ("sell", plain.fold(place.key[0]), plain.fold(place.time))
        if not program.bounds[name][0] <= amount <= program.bounds[name][1]:
            return None
        program.bounds[name] = amount, amount
        return (found := program.maximise(program.objective)) and found.objective

    with plan.edit() as edit:
        edit.commit({place: (amount := 0.9 * trades[place])})
    result = plan.solve(explain=False)
    assert result.objective == (best(amount) and approx(best(amount), rel=1e-7))
    if result.objective is not None:
        assert plan.commitments.cost().cost == approx(first.objective - best(amount), abs=1e-4)
        (row,) = plan.commitments.table().rows()
        factor = result.discount_factors[result.times.index(place.time)] if result.discounted else 1
        slope = (best(amount + 1e-3) - best(amount)) / 1e-3
        assert (row["worth"] or 0) * factor == approx(slope, rel=1e-3, abs=1e-3)


@pytest.mark.parametrize("linear", [True, False], ids=["linear", "whole"])
@pytest.mark.parametrize("seed", SEEDS)
def test_a_repair_releases_the_fewest(load, seed, linear):
    plan, first, _ = solved(load, seed, linear)
    rng, decisions = random.Random(seed), first.decisions()
    used = [at for at, value in decisions.items() if value]
    some = rng.sample(used, min(len(used), 6))
    with plan.edit() as edit:
        edit.commit({at: round(decisions[at] * rng.choice([0, 1, 1, 2, 3])) for at in some})
    found = plan.solve().explanation
    if found is None:
        pytest.skip("these commitments can be kept")

    def has_plan(released):
        plan.commitments.release(released)
        status = plan.solve(explain=False).status
        plan.undo()
        return status != "infeasible"

    repair, cells = found.repairs[0], set(map(commitment_cell, some))
    assert set(repair.changes.values()) == {None} and has_plan(repair.changes)
    assert "could not prove" not in repair.text
    fewer = len(repair.changes) - 1
    assert not (fewer and any(map(has_plan, combinations(some, fewer))))
    for conflict in found.conflicts:
        assert cells & {each.place for each in conflict.limits} and "committed to" in conflict.text
