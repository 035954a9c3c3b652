"""However a plan got to its data, it has the answer that a fresh solve has."""

import random
from collections import Counter
from itertools import pairwise

import pytest

import millplan
from millplan import Place
from tests.solver.programs import close_to
from tests.solver.random_edits import Editor
from tests.support import plain
from tests.support.folders import read_folder, write_folder
from tests.support.random_plants import feasible_plant


def edit_and_compare(seed, folder, steps):
    """Returns the result after each edit."""
    rng, path = random.Random(seed), folder / f"{seed}.plan"
    millplan.import_data(write_folder(feasible_plant(seed), folder / f"{seed}"), path)
    results, done = [], []
    with millplan.open(path) as plan, millplan.open(path) as other, millplan.open(path) as fresh:
        for step in range(steps):
            stuck = bool(results) and results[-1].status != "optimal"
            done.append(Editor(other if rng.random() < 0.15 else plan, rng).any_edit(stuck))
            updated = plan.solve(explain=False)
            if updated.status == "invalid":
                continue
            plan.export(export := folder / f"{seed}-{step}")
            expected = plain.solve(read_folder(export))
            checked = (
                [updated, fresh.solve(regenerate=True, explain=False)]
                if step % 3 == 2
                else [updated]
            )
            for result in checked:
                assert result.status == expected.status, (seed, done, result.reason)
                assert result.objective == close_to(expected.objective), (seed, done)
            results.append(updated)
    return results


def test_any_sequence_of_edits_gives_the_answer_of_a_fresh_solve(tmp_path):
    runs = [edit_and_compare(seed, tmp_path, steps=30) for seed in range(4)]
    moves = Counter((a.status, b.status) for run in runs for a, b in pairwise(run))
    for status in ("infeasible", "unbounded"):
        assert moves["optimal", status] and moves[status, "optimal"]
    assert {result.start for run in runs for result in run} == {"cold", "warm", "patched"}


def test_numbers_patch_and_records_start_warm(tmp_path):
    with millplan.new(tmp_path / "steel.plan", example="steel") as plan:
        editor = Editor(plan, random.Random(1))
        assert plan.solve().start == "cold"
        material = plan.data.rows("materials")[0]["material"]
        for edit in (
            editor.rate,
            editor.opening_stock,
            lambda: editor.set("activities", cost=7),
            lambda: editor.set("facility_times", cap_max="inf"),
            lambda: editor.set("activity_inputs", amount=0),
            plan.undo,
            lambda: plan.set("settings", interest_rate="3%", discounted="yes"),
        ):
            edit()
            result = plan.solve()
            assert (result.status, result.start) == ("optimal", "patched")
        with plan.edit() as edit:
            edit.rename(Place("materials", (material,)), "Another name")
        assert not plan.result.stale
        editor.add_period()
        assert plan.solve().start == "warm"
        assert plan.solve(regenerate=True).start == "cold"


def test_reopening_starts_from_the_saved_basis(tmp_path):
    with millplan.new(tmp_path / "steel.plan", example="steel") as plan:
        first = plan.solve()
    with millplan.open(tmp_path / "steel.plan") as plan:
        again = plan.solve()
    assert (again.start, again._outcome.pivots) == ("warm", 0)
    assert again.objective == pytest.approx(first.objective)


def test_an_ordinary_edit_keeps_the_units_and_a_change_of_units_does_not(bakery):
    bakery.solve()
    scaling = bakery._solving.solver._scaling
    bakery.set("material_times", material="Flour", buy_price=1.9)
    bakery.solve()
    assert bakery._solving.solver._scaling is scaling
    Editor(bakery, random.Random(1)).set("activity_inputs", amount=1e-9)
    assert bakery.solve().status == "optimal"
    assert bakery._solving.solver._scaling is not scaling


def test_a_rule_keeps_updates_patched(bakery):
    bakery.set("rules", rule="CO2", span="cumulative", initial=0)
    bakery.set("rule_facilities", rule="CO2", facility="Oven", used=5)
    bakery.set("rule_times", rule="CO2", time="Sat", max=100, over_cost=50)
    bakery.solve()
    for table, columns, hours in (
        ("rule_times", {"time": "Sat", "max": 90}, 18),
        ("rule_facilities", {"facility": "Oven", "used": 6}, 15),
        ("rules", {"initial": 6}, 14),
        ("rule_times", {"time": "Sat", "over_cost": 1}, 24),
    ):
        bakery.set(table, rule="CO2", **columns)
        result = bakery.solve()
        assert result.start == "patched"
        assert result.totals("facilities", "used") == {("Oven",): pytest.approx(hours)}
