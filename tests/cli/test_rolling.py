from dataclasses import replace
from pathlib import Path

import pytest

import millplan
from tests.support.plans import files_in
from tests.support.rolling import value

ROLL = "roll bakery.plan next.plan"


@pytest.fixture
def solved(text):
    text("solve bakery.plan")


def test_a_stock_count_needs_one_map_once(text, report, solved):
    count = Path("count.csv")
    count.write_text("material;counted\nFlour;12,5\nBread;0\n")
    before = Path("bakery.plan").read_bytes()
    assert '--map "counted=initial_inventory"' in text(f"{ROLL} --actuals count.csv", status=1).err
    out, err = text(f"{ROLL} --actuals count.csv --map counted=initial_inventory --decimal ,")
    assert Path("bakery.plan").read_bytes() == before
    assert out.startswith("Drops Thu, and adds ") and "millplan solve next.plan" in err
    flour = next(line for line in out.splitlines() if "Flour, opening stock" in line).split()
    plan, actual, difference = (float(each.replace(",", "")) for each in flour[-3:])
    assert (actual, difference) == (12.5, 12.5 - plan)

    text("solve next.plan")
    count.write_text("material,counted\nFlour,3\n")
    found = report("roll next.plan third.plan --actuals count.csv")
    assert (found["status"], found["dropped"], found["solvable"]) == ("done", ["Fri"], True)
    assert [(each["keys"], each["after"]) for each in found["actuals"]] == [
        ({"material": "Flour"}, 3)
    ]
    with millplan.open("third.plan") as plan:
        assert value(plan, "materials", "initial_inventory", "Flour") == 3
        assert plan.mappings == {"counted": "initial_inventory"}
        assert plan.history()[-1].description == "Rolled next.plan past Fri"


def test_refusals_leave_everything_as_it_was(text, solved, tmp_path):
    Path("taken.plan").write_text("mine")
    counts = {
        "negative": "material,initial_inventory\nFlour,-1\n",
        "misspelt": "material,initial_inventory\nFlower,1\nFlours,1\n",
        "unnamed": "material,Qty\nFlour,1\n",
        "unread": "material,type,Qty\nFlour,,1\n",
    }
    for name, content in counts.items():
        Path(f"{name}.csv").write_text(content)
    before = files_in(tmp_path)
    for line, words in {
        "roll bakery.plan taken.plan": "--force",
        "roll bakery.plan bakery.plan --force": "is the plan itself",
        "roll bakery.plan unread.csv --force --actuals unread.csv": "is the actuals",
        "roll bakery.plan nowhere/next.plan": "There is no folder",
        f"{ROLL} --by 9": "can be dropped, not 9",
        f"{ROLL} --like 9": "not 9",
        f"{ROLL} --by 3 --add 0": "would leave no period",
        f"{ROLL} --add -1": "can be added",
        f"{ROLL} --add Fri": "exists already",
        f"{ROLL} --add a..b": "is not a run",
        f"{ROLL} --map a=buy_max": "--actuals",
        f"{ROLL} --actuals missing.csv": "missing.csv",
        f"{ROLL} --actuals negative.csv": "row 2",
        f"{ROLL} --actuals misspelt.csv": 'Did you mean "Flour"?',
        f"{ROLL} --actuals unnamed.csv": '--map "unnamed=materials"',
        f"{ROLL} --actuals unread.csv": "--map",
    }.items():
        assert words in text(line, status=1).err, line
    assert "Nothing was written" in text(f"{ROLL} --dry-run").err
    assert files_in(tmp_path) == before
    text("roll bakery.plan taken.plan --force")
    text("check taken.plan")


def test_only_a_current_plan_is_rolled(text, report):
    assert "has not been solved" in text(ROLL, status=1).err
    text("solve bakery.plan")
    text("set bakery.plan material_times material=Bread sell_min=1e6 sell_max=1e6")
    assert "stale" in text(ROLL, status=1).err
    text("solve bakery.plan", status=3)
    assert "is infeasible" in text(ROLL, status=3).err
    assert report(ROLL, status=3)["status"] == "infeasible"
    assert not Path("next.plan").exists()


def test_a_plan_that_was_not_proven_is_rolled_with_a_warning(text, solved):
    with millplan.open("bakery.plan") as plan:
        plan._solving.outcomes.put(replace(plan.result._outcome, status="stopped"))
    assert "not proven optimal" in text(ROLL).out


def test_a_failure_while_writing_leaves_no_file(text, solved, tmp_path, monkeypatch):
    def disk_full(_):
        raise OSError(28, "No space left on device")

    before = files_in(tmp_path)
    monkeypatch.setattr("os.fsync", disk_full)
    assert "the disk is full" in text(ROLL, status=1).err
    assert files_in(tmp_path) == before
