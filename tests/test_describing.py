"""Rules and projects that no template made, read back as sentences."""

import pytest

import millplan
from millplan import Place, describe
from tests.support.plans import REFERENCE
from tests.support.three_products import TIMES, three_products

RULE = Place("rules", ("R",))


@pytest.mark.parametrize(
    ("case", "table", "name", "sentence"),
    [
        (
            "red-tomato", "rules", "Hiring",
            "The change in Employ (Crew) level from one period to the next, from 80 before the "
            "plan, is exactly 0 in every period. But it may rise at 300 per unit, or fall at 500 "
            "per unit.",
        ),
        (
            "red-tomato", "rules", "Overtime per worker",
            "Overtime (Crew) level is at most 10 × Employ (Crew) level in every period.",
        ),
        (
            "mining", "projects", "Royalties",
            "Royalties cannot start, as it has no start cost in any period. While in effect, it "
            "costs 18 $m a period. Under way already: 1 in every period.",
        ),
    ],
)  # fmt: skip
def test_published_plants(case, table, name, sentence):
    with millplan.open(REFERENCE / case) as plan:
        assert describe(plan.data, Place(table, (name,))) == sentence


@pytest.mark.parametrize(
    ("weights", "limits", "sentence"),
    [
        ({}, [], "It has no terms yet, so it limits nothing."),
        ({("A", None): -1}, [], "- A sold has no limit yet."),
        (
            {("A", None): 1, ("A", "Feb"): 2, ("B", "Apr"): -3},
            [{"min": -5}, {"time": "Jan", "max": 9, "over_cost": 4}],
            "(1 to 2) × A sold - 3 × B sold (in Apr) is between -5 and 9 in Jan; at least -5 in "
            "Feb to Apr. But it may go over at 4 $/unit.",
        ),
        (
            {("A", None): 1},
            [{"time": time, "max": size} for size, time in enumerate(TIMES)],
            "A sold is at most 0 to 3 in every period, depending on the period.",
        ),
        (
            {("A", None): 1, ("B", None): -0.5},
            [{"max": 0}, {"time": "Mar", "max": 1}],  # no longer a share
            "A sold - 0.5 × B sold is at most 0 in Jan, Feb and Apr; at most 1 in Mar.",
        ),
    ],
)
def test_weights_and_limits_that_vary(tmp_path, weights, limits, sentence):
    with three_products(tmp_path / "mill.plan") as plan:
        with plan.edit(unfinished=True) as edit:
            edit.set("rules", rule="R")
            for (material, time), weight in weights.items():
                edit.set("rule_materials", rule="R", material=material, time=time, sold=weight)
            for row in limits:
                edit.set("rule_times", rule="R", **row)
        assert describe(plan.data, RULE) == sentence


def test_what_cannot_be_described_is_refused(tmp_path):
    with three_products(tmp_path / "mill.plan") as plan:
        for place, words in ((RULE, "no rule"), (Place("materials", ("A",)), "Only a rule")):
            with pytest.raises(millplan.DataError, match=words):
                describe(plan.data, place)


def test_plan_tables_and_reports_have_the_sentences(tmp_path):
    with millplan.open(REFERENCE / "factory-maintenance") as plan:
        plan.set("settings", gap=0.5)
        with plan.edit() as edit:
            edit.set("rules", rule="R")
            edit.set("rule_projects", rule="R", project="Service borer", active=1)
        result = plan.solve()
        borer = describe(plan.data, Place("projects", ("Service borer",)))
        lines = {each.key[0]: each.sentence for each in result.plan_table("project_starts").lines}
        assert lines["Service borer"] == borer
        millplan.report(plan, tmp_path / "it.txt")
    text = " ".join((tmp_path / "it.txt").read_text(encoding="utf-8").split())
    assert borer in text and "R: Service borer in effect has no limit yet." in text
