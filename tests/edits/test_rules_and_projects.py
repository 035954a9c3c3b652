"""An edit carries into the rules and projects that use what it changes."""

import json
from itertools import permutations
from math import inf

import pytest

import millplan
from millplan import Place
from millplan_tui.cli.main import run
from tests.support.plans import all_rows, rows_in

RULE, DECK = {"rule": "Cap"}, {"project": "Deck"}
BAKE = {"facility": "Oven", "activity": "Bake bread"}
CRUMBLE = {"from": "Bread", "to": "Flour"}
PLACES = {
    "material": Place("materials", ("Butter",)),
    "conversion": Place("conversions", ("Bread", "Flour")),
    "activity": Place("activities", ("Oven", "Bake bread")),
    "facility": Place("facilities", ("Oven",)),
    "project": Place("projects", ("Deck",)),
    "rule": Place("rules", ("Cap",)),
    "period": Place("times", ("Sat",)),
}
USES = {
    "Cap Butter", "Cap Bread Flour", "Cap Oven Bake bread", "Cap Oven", "Cap Deck Sat", "Deck Oven"
}  # fmt: skip


@pytest.fixture(params=["base", "Case"])
def plan(request, bakery):
    with bakery.edit() as edit:
        edit.set("conversions", **CRUMBLE)
        edit.set("projects", **DECK)
        edit.set("project_times", **DECK, cost=9)
        edit.set("project_facilities", **DECK, facility="Oven", capacity=2)
        edit.set("rules", **RULE)
        edit.set("rule_times", **RULE, min=-5, max=900)
        edit.set("rule_materials", **RULE, material="Butter", bought=-1)
        edit.set("rule_conversions", **RULE, **CRUMBLE, quantity=2)
        edit.set("rule_activities", **RULE, **BAKE, level=3)
        edit.set("rule_facilities", **RULE, facility="Oven", used=4)
        edit.set("rule_projects", **RULE, **DECK, time="Sat", active=5)
    bakery.cases.new("Case")
    bakery.case = request.param
    return bakery


def uses(plan):
    """The names in each row of terms or of a project's effects."""
    tables = [
        each for each in millplan.TABLES.values() if each.name.startswith(("rule_", "project_"))
    ]
    rows = (row for each in tables if len(each.keys) > 1 for row in plan.data.rows(each.name))
    return {" ".join(each for each in row.values() if isinstance(each, str)) for row in rows}


def check(plan, change, gone, new):
    """Also that it is saved, undone and redone whole, and that a case's edit leaves base alone."""
    before, case = all_rows(plan), plan.case
    base = rows_in(plan.path)
    with plan.edit(unfinished=True) as edit:
        change(edit)
    assert uses(plan) == USES - gone | new
    after = all_rows(plan)
    with millplan.open(plan.path, case="Case") as again:
        assert all_rows(again) == after
        again.case = "base"
        assert all_rows(again) == (after if case == "base" else base)
    plan.undo()
    assert all_rows(plan) == before
    plan.redo()
    assert all_rows(plan) == after


def naming(place):
    return {each for each in USES if " ".join(place.key) in each}


@pytest.mark.parametrize("kind", PLACES)
def test_delete(plan, kind):
    check(plan, lambda edit: edit.delete(PLACES[kind]), naming(PLACES[kind]), set())
    assert any("Removed rule term" in each for each in plan.history()[2].details)


@pytest.mark.parametrize("kind", PLACES)
def test_rename(plan, kind):
    place, name = PLACES[kind], "Croissant" if kind == "conversion" else "New"
    renamed = {each.replace(place.key[-1], name) for each in naming(place)}
    check(plan, lambda edit: edit.rename(place, name), naming(place), renamed)


@pytest.mark.parametrize(
    ("kind", "new"),
    [
        ("material", {"Cap New"}),
        ("conversion", {"Cap Bread Croissant"}),
        ("activity", {"Cap Oven New"}),
        ("facility", {"Cap New", "Cap New Bake bread"}),
        ("project", {"Cap New Sat", "New Oven"}),
        ("rule", {each.replace("Cap", "New") for each in USES}),
        ("period", {"Cap Deck New"}),
    ],
)
def test_copy(plan, kind, new):
    name = "Croissant" if kind == "conversion" else "New"
    check(plan, lambda edit: edit.duplicate(PLACES[kind], name), set(), new)


@pytest.mark.parametrize(
    "last", [Place("times", ("Thu",)), PLACES["conversion"]._replace(time="Thu")]
)
def test_a_term_goes_with_the_last_period_of_its_conversion(plan, last):
    for time in ("Fri", "Sat"):
        with plan.edit() as edit:
            edit.delete(PLACES["conversion"]._replace(time=time))
    assert uses(plan) == USES
    check(plan, lambda edit: edit.delete(last), {"Cap Bread Flour"}, set())


def test_a_rule_that_loses_its_last_term_says_so(bakery):
    bakery.set("rules", **RULE)
    bakery.set("rule_activities", **RULE, **BAKE, level=1)
    with bakery.edit() as edit:
        edit.delete(PLACES["activity"])
    assert ["has no terms" in each.message for each in edit.problems] == [True]
    assert bakery.solve().status == "invalid"


@pytest.mark.parametrize(
    "rows",
    [
        [
            ("rules", RULE | {"span": "cumulative"}),
            ("rule_times", RULE | {"time": "Sat", "max": 100}),
            ("rule_times", RULE | {"over_cost": 7}),
            ("rule_activities", RULE | BAKE | {"level": 1}),
        ],
        [
            ("projects", DECK),
            ("projects", DECK | {"min_starts": 1, "duration": 1}),
            ("project_times", DECK | {"cost": 0}),
            ("project_facilities", DECK | {"facility": "Oven", "capacity": -4}),
        ],
    ],
)
def test_rows_can_come_in_any_order_after_the_name(bakery, rows):
    for rest in permutations(rows[1:]):
        for table, columns in (rows[0], *rest):
            bakery.set(table, **columns)
        assert bakery.check() == []
        while bakery.undo():
            pass


def test_signs_and_no_limit_survive(plan, tmp_path, capsys):
    def command(line):
        assert run([*line.split(), "--case", plan.case, "--json"]) == 0
        return json.loads(capsys.readouterr().out, parse_constant=pytest.fail)

    (change,) = command(f"set {plan.path} rule_times rule=Cap time=Fri min=-inf")["changes"]
    assert (change["before"], change["after"]) == (-5, None)
    assert "min of Cap in Fri: -5 to no limit" in plan.history()[0].description
    shown = command(f"show {plan.path} rule_times")["data"]["rule_times"]
    assert [row["min"] for row in shown] == [-5, "-inf"]
    command(f"set {plan.path} rules rule=Cap span=Change initial=-7")
    command(f"set {plan.path} rule_materials rule=Cap material=Butter bought=-30%")
    rows, plan.case = all_rows(plan), "base"
    assert rows["rules"] == [RULE | {"units": None, "span": "change", "initial": -7}]
    assert (rows["rule_times"][1]["min"], rows["rule_materials"][0]["bought"]) == (-inf, -0.3)
    for name, mark in (("csv", "."), ("commas", ","), ("book.xlsx", ".")):
        plan.export(tmp_path / name, decimal=mark)
        with millplan.open(tmp_path / name, case="Case") as again:
            assert all_rows(again) == rows
    plan.undo_saved()
    plan.undo_saved()
    plan.undo_saved()
    plan.redo_saved()
    plan.case = "Case"
    assert plan.data.rows("rule_times") == rows["rule_times"]
