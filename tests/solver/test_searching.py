"""Stopping the search for whole numbers, and how its plan is then labelled."""

import json
import random
import threading

import pytest

import millplan
from millplan_tui.cli.main import run
from tests.support.audit import audit
from tests.support.folders import read_folder, write_folder


def hard_plant():
    """Sums of batches that must all come close to their targets: easy to plan, hard to prove."""
    rng, shop = random.Random(1), {"facility": "Shop"}
    items, runs = (
        [f"Item {n}" for n in range(6)],
        [shop | {"activity": f"Run {n}"} for n in range(50)],
    )
    return {
        "times": [{"time": "Jan"}],
        "materials": [{"material": item} for item in items],
        "material_times": [
            {"material": item, "sell_price": 1, "sell_max": 1200, "inv_max": 0} for item in items
        ],
        "facilities": [shop],
        "activities": [each | {"batch": 1, "max": 1} for each in runs],
        "activity_outputs": [
            each | {"material": item, "amount": rng.randint(100, 9999) / 100}
            for each in runs
            for item in items
        ],
    }


@pytest.fixture
def plan(load):
    return load(hard_plant())


def on_a_plan(action, told):
    def listen(phase):
        told.append(phase)
        if phase.startswith("best profit") and "gap" in phase:
            action()

    return listen


def test_cancelling_keeps_the_best_plan(plan):
    cancel, told = threading.Event(), []
    result = plan.solve(cancel=cancel, progress=on_a_plan(cancel.set, told))
    assert (result.status, result.reason) == ("stopped", "It was cancelled.")
    assert 0 < result.gap <= (7200 - result.objective) / 7200 + 1e-9
    assert plan.result.gap == result.gap
    audit(hard_plant(), result)


def test_a_process_that_dies_leaves_its_best_plan_and_the_next_solve_works(plan):
    solver, told = plan._solving.solver, []

    def kill_the_search():
        if told[-1] != told[-2] and told[-2].startswith("best"):
            solver._process._process.kill()

    result = plan.solve(progress=on_a_plan(kill_the_search, told), time_limit=60)
    assert result.status == "stopped"
    audit(hard_plant(), result)
    assert "died" in result.reason
    assert plan.solve(settings={"gap": 0.2}).objective > 0.8 * 7200


@pytest.mark.parametrize("limit", [{"time_limit": 1.5}, {"settings": {"time_limit": 1.5}}])
def test_a_time_limit(plan, limit):
    result = plan.solve(**limit)
    assert (result.status, "time limit of 1.5 s" in result.reason) == ("stopped", True)


def test_a_gap_in_a_later_priority_is_not_optimal(plan):
    result = plan.solve(settings={"objective": "cost", "gap": 0.2})
    assert (result.status, result.objective, result.gap) == ("stopped", 0, 0)
    assert "later priorities" in result.reason


def test_a_plan_within_a_gap_is_labelled_everywhere(tmp_path, capsys):
    tables = hard_plant() | {"settings": [{"key": "gap", "value": "20%"}]}
    path, out = str(tmp_path / "a.plan"), tmp_path / "out"
    millplan.import_data(write_folder(tables, tmp_path / "plant"), path)
    for line in (
        ["solve", path, "--out", str(out)],
        ["show", path, "summary"],
        ["show", path, "materials"],
    ):
        assert run(line) == 5
        text = capsys.readouterr().out
        assert "NOT PROVEN OPTIMAL" in text and "choices fixed" in text
    assert run(["show", path, "activities", "--json"]) == 5
    shown = json.loads(capsys.readouterr().out)
    assert shown["status"] == "stopped" and 0 < shown["gap"] <= 0.2
    assert {row["level"] for row in shown["results"]["activities"]} == {0, 1}
    assert read_folder(out)["outcome"][0]["value"] == "not proven optimal"
