"""Rules and projects, by keys alone."""

import math

import pytest

import millplan
from millplan import Place
from millplan_tui.actions.navigation import go
from tests.support.plans import all_rows
from tests.support.three_products import three_products


@pytest.fixture
def mill():
    three_products("mill.plan").close()
    return "mill.plan"


async def answer(ui, *texts):
    """Each text ends with Enter. A tab in it goes to a form's next line."""
    keys = {"\t": "tab", "\n": "enter"}
    await ui.send([keys.get(each, each) for text in texts for each in f"{text}\n"])


async def test_a_contract_from_an_empty_screen(start, mill):
    async with start(mill) as ui:
        await ui.press("6")
        assert "Press a to add one" in ui.prose
        await ui.press("a")
        await answer(ui, "total", "C sold", "", "40\t\tfeb\tMay")
        assert 'There is no period "May"' in ui.prose
        await answer(ui, "mar\tContract")
        assert "The total of C sold in Feb and Mar is at least 40 t." in ui.prose
        await ui.press("s escape 6 m")
        assert "The plan is at the limit in Mar." in ui.prose
        assert ui.row(" value ")[-2:] == ["40_", "40"]
        assert ui.row("marginal value") == ["0", "0", "-2", "0"]
        await ui.press("right t")
        await answer(ui, "Mar")
        await ui.press("w")
        assert "Why?" in ui.screen and "Contract" in ui.prose


TEMPLATES = {
    "shared": (["A sold", "2", "", "whole", "90\tt"], "is at most 90 t by the end of Apr"),
    "share of": (["A sold", "B sold", "", "", "\t25%"], "25% of (A sold + B sold)"),
    "covers": (["A sold", "", "50%"], "A in stock is at least 50% of A sold"),
    "change": (["Make A level", "", "5"], "is at most 5 in Feb to Apr"),
    "at most N": (["Make A", "Make B", "", ""], "is at most 1 in every period"),
    "only if": (["Make A", "Make C", ""], "Any trace of Make C counts"),
    "expansion": (["Mill", "50\t700"], "it adds 50 h to Mill"),
    "overhaul": (["Mill", "2\t40"], "For 2 periods, it takes 40 h"),
    "closure": (["Mill", "700"], "saves 700 $ a period"),
    "blank project": (["5"], "it changes no capacity"),
}


async def test_every_template_is_one_undo_step(start, mill):
    async with start(mill) as ui:
        await ui.press("6")
        before = all_rows(ui.session.plan)
        for template, (texts, words) in TEMPLATES.items():
            await ui.press("a")
            await answer(ui, template, *texts)
            assert not ui.app.is_asking and words in ui.prose, ui.screen
            await ui.press("u")
            assert all_rows(ui.session.plan) == before


async def test_counting_an_unbounded_activity_is_refused_at_once(start, mill):
    with millplan.open(mill) as plan:
        plan.set("facility_times", facility="Mill", cap_max=None)
    async with start(mill) as ui:
        await ui.press("6 a")
        await answer(ui, "at most N", "Make A")
        assert "Fill in the activity's max, or the capacity max of Mill" in ui.prose
        assert not ui.session.data.keys("rules")


async def test_a_blank_rule_is_filled_in_by_hand(start, mill):
    async with start(mill, size=(160, 45)) as ui:
        await ui.press("6 a")
        await answer(ui, "blank rule", "Mix")
        assert "Mix has no terms yet" in ui.prose
        for quantity, weight in (("Make B level", "1"), ("A sold", "-2")):
            await ui.press("a")
            await answer(ui, quantity, weight)
        assert ui.place == Place("rule_materials", ("Mix", "A"), "sold")
        await ui.press("shift+tab")
        least = Place("rule_times", ("Mix",), "min")
        for text, value in (("-30", -30), ("-inf", -math.inf), ("0", 0)):
            await answer(ui, "", text)
            assert ui.session.data.cell(least) == (value, "typed") and ui.row(" min ")[0] == text
        assert "Make B (Mill) level is at least 2 × A sold in every period." in ui.prose
        await ui.press("down down")
        await answer(ui, "0.5")
        await ui.press("m m")
        assert "The plan is below the min in Jan to Apr." in ui.prose
        assert ui.row(" value ") == ["-150!"] * 4

        await ui.press("tab down r")
        await answer(ui, "Make C")
        assert ui.session.data.keys("rule_activities") == [("Mix", "Mill", "Make C")]
        await ui.press("tab down enter")
        await answer(ui, "cum")
        assert "The total of" in ui.prose


async def test_a_rule_and_a_project_may_share_a_name(start, mill):
    async with start(mill, size=(160, 45)) as ui:
        await ui.press("6 a")
        await answer(ui, "total", "A sold", "", "1\t\t\t\tSame")
        await ui.press("a")
        await answer(ui, "blank project", "5\tSame")
        await ui.press("tab right a")
        await answer(ui, "Mill", "30")
        await ui.press("shift+tab m m")
        assert "Effects" in ui.lines[2] and "The plan starts it in Jan." in ui.prose
        go(ui.session, Place("rule_materials", ("Same", "A"), "sold"))
        await ui.press("escape r")
        await answer(ui, "Quota")
        data = ui.session.data
        assert (data.keys("rules"), data.keys("projects")) == ([("Quota",)], [("Same",)])
        await ui.press("2 d")
        assert "It is used by the rule Quota." in ui.prose
        await ui.press("escape 3 d")
        assert "It is used by the project Same." in ui.prose


async def test_a_case_has_its_own_projects(start):
    async with start("steel") as ui:
        await ui.press("6 k")
        await answer(ui, "Reline timing")
        await ui.press("6 down")
        assert "Reline must start once" in ui.prose
        await ui.press("k")
        await answer(ui, "base")
        assert "Reline" not in ui.screen and "The total of" in ui.prose


async def test_orders_and_shelf_life_are_out_of_sight_until_asked_for(start, mill):
    fields = [each for each in millplan.TABLES["material_times"].fields if each.advanced]
    async with start(mill, size=(160, 45)) as ui:
        assert not any(each.label in ui.screen for each in fields)
        await ui.press("M")
        assert all(each.label in ui.screen for each in fields)
        await ui.press("shift+tab right /")
        await answer(ui, "shelf", "2")
        await ui.press("M")
        assert ui.row("shelf life") == ["›2"] and "opening backlog" not in ui.screen
