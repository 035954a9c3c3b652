"""The cron script, for a year of the steel example in which nothing goes quite as planned."""

import os
import random
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from pytest import approx

import millplan
from tests.support.plans import files_in
from tests.support.rolling import series, value

DOCS = Path(__file__).parents[2] / "docs" / "tutorial"
SCRIPT = DOCS / "monthly.sh"
COUNTED = ["Iron ore", "Coking coal", "Hot coil"]
ON_ORDER = {"Pellets": [100_000, 100_000], "Zinc": [1_500]}


@pytest.fixture
def steel(text):
    """Ships take time, and a customer may wait."""
    with millplan.new("current.plan", example="steel") as plan:
        for material, amounts in ON_ORDER.items():
            plan.set("material_times", material=material, order_lead_time=len(amounts))
            for time, amount in zip(plan.data.times, amounts, strict=False):
                plan.set("material_times", material=material, time=time, receipt=amount)
        plan.set("material_times", material="Galvanized coil", late_cost=4)
        plan.set("material_times", material="Slab", inv_loss=0.01)
        assert plan.solve().status == "optimal"
    Path("inbox").mkdir()


def run_script():
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    return subprocess.run(
        ["sh", SCRIPT, "."], env=os.environ | {"PATH": path}, capture_output=True, text=True
    )


def run_its_commands(text):
    """In this process, which saves starting six of them a month."""
    lines = re.findall(r"^millplan (.*\$work.*)", SCRIPT.read_text("utf-8"), re.MULTILINE)
    assert [shlex.split(each)[0] for each in lines] == [
        "roll",
        "import",
        "import",
        "solve",
        "report",
    ]
    for line in lines:
        text(line.replace("$work", "inbox"))
    for name, target in (("new.plan", "current.plan"), ("report.html", "report.html")):
        shutil.move(f"inbox/{name}", target)


def fill_inbox(plan, rng):
    """Returns the count, and the price that was sent for the month after next."""
    first, _, later = plan.data.times[:3]
    planned = {row["material"]: row["inventory"] for row in plan.result.table("materials", first)}
    count = {each: round(planned[each] * rng.uniform(0.97, 1.02)) + 1 for each in COUNTED}
    price, demand = rng.randrange(85, 100), rng.randrange(45_000, 70_000)
    files = {
        "count": ["material,initial_inventory", *(f"{k},{v}" for k, v in count.items())],
        "prices": ["material,time,buy_price", f"Iron ore,{later},{price}"],
        "demand": ["material,time,sell_max", f"Galvanized coil,{later},{demand}"],
    }
    for name, lines in files.items():
        Path(f"inbox/{name}.csv").write_text("\n".join(lines))
    return count, price


def test_no_stock_or_order_is_lost_in_twelve_months(text, steel):
    rng, owed, emitted = random.Random(1), [], 0.0
    due = {
        material: own + [0] * 24 for material, own in ON_ORDER.items()
    }  # by month from the first
    for month in range(12):
        with millplan.open("current.plan") as plan:
            times, weights = plan.data.times, plan.data.rows("rule_activities")
            ended = {row["material"]: row for row in plan.result.table("materials", times[0])}
            levels = {e["activity"]: e["level"] for e in plan.result.table("activities", times[0])}
            emitted += sum(each["level"] * levels[each["activity"]] for each in weights)
            count, price = fill_inbox(plan, rng)
        for material, own in ON_ORDER.items():
            due[material][month + len(own)] += ended[material]["bought"]

        if month == 0:
            done = run_script()
            assert done.returncode == 0, done.stderr
            assert "Plan against actual" in done.stdout and not os.listdir("inbox")
        else:
            run_its_commands(text)

        with millplan.open("current.plan") as plan:
            assert plan.data.times == [*times[1:], times[0]]
            assert plan.result.status == "optimal" and not plan.result.stale
            for material, row in ended.items():
                stock = count.get(material, row["inventory"] * (0.99 if material == "Slab" else 1))
                opening = [
                    value(plan, "materials", each, material)
                    for each in ("initial_inventory", "initial_backlog")
                ]
                assert opening == approx([stock, row["backlog"]], abs=1e-5), (month, material)
            for material, amounts in due.items():
                receipts = series(plan, "material_times", "receipt", material)
                assert receipts == approx(amounts[month + 1 : month + 13]), (month, material)
            assert value(plan, "rules", "initial", "CO2 cap") == approx(emitted)
            assert value(plan, "material_times", "buy_price", "Iron ore", time=times[2]) == price
            assert len(plan.cases.all()) == 7
        owed.append(ended["Galvanized coil"]["backlog"])
        assert times[1] in Path("report.html").read_text("utf-8")
    assert any(owed) and all(map(any, due.values()))


def test_the_script_fails_loudly_and_changes_nothing(steel, tmp_path):
    with millplan.open("current.plan") as plan:
        fill_inbox(plan, random.Random(1))
    Path("inbox/prices.csv").write_text("material,buy_price\nIron ore,n/a\n")
    before = files_in(tmp_path)
    done = run_script()
    assert done.returncode == 1
    assert "THE PLAN WAS NOT ROLLED: importing the prices failed" in done.stderr
    assert files_in(tmp_path) == before and not list(tmp_path.glob("rolling.*"))


def test_the_tutorial_is_true(text):
    page = (DOCS / "monthly.md").read_text("utf-8")
    Path("count.csv").write_text(re.findall(r"```csv\n(.*?)```", page, re.DOTALL)[0])
    for line in "".join(re.findall(r"```console\n(.*?)```", page, re.DOTALL)).splitlines():
        if line.startswith("$ millplan "):
            printed = text(line.removeprefix("$ millplan ")).out
        else:
            assert line.strip() in printed  # the page wraps long lines
    assert Path("feb.html").exists()
