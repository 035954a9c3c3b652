"""The commands for cases and studies, and --case on the others."""

from pathlib import Path

import highspy
import pytest
from pytest import approx

import millplan
from millplan_tui.study_input import read_ends
from tests.support.plans import rows_in

FLOUR = "material_times buy_price material=Flour"


@pytest.fixture(autouse=True)
def dear(text):
    """A case in which flour costs 2 and the profit is 1,048, where base has 1,176."""
    text("case new bakery.plan Dear")
    text("set bakery.plan material_times material=Flour buy_price=2 --case dear")


def test_making_listing_promoting_and_deleting(text, report):
    report("case new bakery.plan Child --from Dear")
    assert [
        (c["case"], c["parent"], c["changes"]) for c in report("case list bakery.plan")["cases"]
    ] == [
        ("base", None, 0),
        ("Dear", "base", 1),
        ("Child", "Dear", 0),
    ]
    assert "1 to 2" in text("case list bakery.plan Dear").out
    assert report("case delete bakery.plan Dear", status=1)["status"] == "invalid"
    report("case promote bakery.plan Dear")
    report("case delete bakery.plan Child")
    assert len(text("case list bakery.plan").out.splitlines()) == 2
    assert rows_in("bakery.plan")["material_times"][0]["buy_price"] == 2


def test_every_command_works_in_the_case(text, report):
    for line in ("solve", f"range {FLOUR}", "tornado --top 1"):
        command, _, rest = line.partition(" ")
        assert report(f"{command} bakery.plan {rest} --case Dear")["objective"] == approx(1048)
    assert "1,048" in text("show bakery.plan summary --case Dear").out
    text("show bakery.plan summary", status=1)
    swept = report("sweep bakery.plan activities cost --from 0% --to 0% --steps 1 --case Dear")
    assert swept["points"][0]["objective"] == approx(1048)

    text("refine bakery.plan Fri day.plan --into 2 --case Dear")
    text("export bakery.plan dear.xlsx --case Dear")
    for source in ("day.plan", "dear.xlsx"):
        assert rows_in(source)["material_times"][0]["buy_price"] == 2
        assert len(report(f"case list {source}")["cases"]) == 1
    assert report("import dear.xlsx bakery.plan --replace --case Dear")["changes"] == []

    text("set bakery.plan material_times material=Bread buy_max=5 --unfinished --case Dear")
    report("check bakery.plan")
    report("check bakery.plan --case Dear", status=1)
    assert (
        "In the case Dear"
        in report("compare bakery.plan base Dear", status=1)["problems"][0]["message"]
    )
    assert "buy_price" in text("appraise bakery.plan Dear", status=1).err


@pytest.mark.parametrize("name", ["dear.lp", "dear.mps"])
def test_a_case_as_a_program(text, name):
    text(f"export bakery.plan {name} --case Dear")
    assert "--force" in text(f"export bakery.plan {name}", status=1).err
    solver = highspy.Highs()
    solver.silent()
    solver.readModel(name)
    solver.run()
    assert solver.getObjectiveValue() == approx(1048)


def test_a_workbook_keeps_the_cases(text, report):
    text("export bakery.plan all.xlsx")
    text("import all.xlsx back.plan")
    assert report("case list back.plan Dear") == report("case list bakery.plan Dear")


def test_the_json_of_compare_and_appraise(report):
    compared = report("compare bakery.plan Dear base --jobs 1")
    assert [(c["case"], c["status"], c["objective"]) for c in compared["cases"]] == [
        ("Dear", "optimal", approx(1048)),
        ("base", "optimal", approx(1176)),
    ]
    assert compared["cases"][0]["summary"]["nominal"]["profit"] == approx(1048)
    assert [(each["before"], each["after"]) for each in compared["data_changes"]] == [(2, 1)]
    assert compared["plan_changes"] == []  # the same flour, on other days

    found = report("appraise bakery.plan Dear --outlay 10 --outlay 5@sat")
    assert (found["npv"], found["irr"], found["payback"]) == (approx(-143), None, None)
    assert [each["time"] for each in found["periods"]] == ["Thu", "Fri", "Sat"]
    assert report("appraise bakery.plan Dear")["npv"] == approx(-143)


def test_a_sweep_as_text_json_and_csv(text, report):
    watch = '--watch "materials bought material=Flour"'
    line = f"sweep bakery.plan {FLOUR} --from 1 --to 2 --steps 2 {watch}"
    out, err = text(f"{line} --out points.csv")
    assert "1,176" in out and "1,048" in out and "keep their own buy_price: Sat" in err
    assert len(Path("points.csv").read_text().splitlines()) == 3
    points = report(f"{line} --time-limit 0", status=5)["points"]
    assert [(p["value"], p["status"], p["objective"]) for p in points] == [
        (1, "stopped", None),
        (2, "stopped", None),
    ]


def test_studies_of_an_infeasible_case(text, report):
    text("set bakery.plan material_times material=Bread sell_min=150 --case Dear")
    text("set bakery.plan facility_times facility=Oven cap_max=1 --case Dear")
    assert report("compare bakery.plan base Dear")["cases"][1]["status"] == "infeasible"
    for line in (
        "appraise bakery.plan Dear",
        "tornado bakery.plan --case Dear",
        "refine bakery.plan Fri day.plan --into 2 --case Dear",
    ):
        assert report(line, status=3)["status"] == "infeasible"


@pytest.mark.parametrize(
    ("line", "status"),
    [
        ("compare bakery.plan base", 2),
        ("compare bakery.plan base Daer", 1),
        ("compare bakery.plan base Dear --jobs 2 --scheduler tcp://127.0.0.1:1", 2),
        ("appraise bakery.plan Dear --outlay @Fri", 1),
        ("appraise bakery.plan Dear --outlay 1,234", 1),
        ("solve bakery.plan --case Daer", 1),
        ("tornado bakery.plan --by nan", 2),
        ("refine bakery.plan Fri bakery.plan --into 2", 1),
        (f"sweep bakery.plan {FLOUR} --from 1 --to 20%", 2),
        (f"sweep bakery.plan {FLOUR} --from 1 --to two", 2),
        (f"sweep bakery.plan {FLOUR} --from 1 --to 2 --watch sold", 2),
        (f"sweep bakery.plan {FLOUR} --from 1 --to 2 --out nowhere/points.csv", 1),
        ("sweep bakery.plan material_times buy_prize --from 1 --to 2", 1),
    ],
)
def test_a_refusal_changes_nothing(report, line, status):
    before = Path("bakery.plan").read_bytes()
    assert report(line, status=status)["problems"]
    assert Path("bakery.plan").read_bytes() == before


@pytest.mark.parametrize(
    ("table", "field", "first", "last", "expected"),
    [
        ("material_times", "buy_price", "-20%", "20%", (-0.2, 0.2, True)),
        ("material_times", "buy_price", "0", "20%", (0, 0.2, True)),
        ("material_times", "buy_price", "0%", "500", (0, 500, False)),
        ("conversions", "yield", "90%", "95%", (0.9, 0.95, False)),
        ("conversions", "yield", "0%", "+5%", (0, 0.05, True)),
        ("settings", "interest_rate", "-1%", "2%", (-0.01, 0.02, False)),
    ],
)
def test_when_a_percentage_is_a_change(table, field, first, last, expected):
    assert read_ends(first, last, millplan.TABLES[table].by_name[field], table) == expected


def test_an_appraisal_says_why_a_case_is_invalid(text, report):
    text("case new bakery.plan firm")
    text("set bakery.plan material_times material=Bread sell_min=140 --case firm")
    text("set bakery.plan material_times material=Bread sell_max=100")
    (first, *_) = report("appraise bakery.plan firm", status=1)["problems"]
    assert first["message"].startswith("In the case firm: ") and "sell_m" in first["field"]


def test_each_objective_is_best_at_its_own_measure(text, report):
    rows = {each["objective"]: each for each in report("objectives bakery.plan")["objectives"]}
    assert rows["profit"]["measures"]["profit"] == pytest.approx(1176)
    planned = [each["measures"] for each in rows.values() if each["measures"]]
    assert rows["revenue"]["measures"]["revenue"] == max(each["revenue"] for each in planned)
    assert rows["cost"]["measures"]["cost"] == min(each["cost"] for each in planned)
    assert "1,176" in text("objectives bakery.plan").out


def test_a_sweep_says_which_rule_a_point_breaks(text, report):
    line = "sweep bakery.plan material_times sell_min material=Bread --from -9e5 --to 9e5 --steps 3"
    negative, sound, crossed = (each["reason"] for each in report(line)["points"])
    assert "is negative" in negative and sound is None and "sell_max" in crossed
    assert "At -900,000: -900000 is negative" in text(line).out


def test_an_appraisal_of_an_invalid_case_tells_each_problem_once(text):
    text("set bakery.plan material_times material=Bread buy_max=5 --unfinished --case Dear")
    out, err = text("appraise bakery.plan Dear", status=1)
    assert "no plan to appraise" in out and (out + err).count("if it is free") == 1
