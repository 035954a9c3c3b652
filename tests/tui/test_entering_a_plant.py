"""New records, with their numbers, from a form."""

import re

import pytest

import millplan
from millplan import Place
from millplan_tui.actions.recipe_text import read_terms
from tests.support.plans import all_rows

# <name> is one key, {text} is a name or number of the plant, and any other character is a key.
SHORTEST = """
a <down> <down> <enter>
{Malt} <tab> {kg} <tab> {0.6} <tab> {4000} <enter>
{Hops} <tab> <tab> {12} <tab> {50} <pagedown>
{Wort} <tab> {hl} <pagedown>
{Grain} <tab> {kg} <tab> {0.05} <enter>
{Lager} <tab> {hl} <tab> {95} <tab> {300};{450};{600};{350} <tab> {2} <enter>
{Ale} <tab> <tab> {110} <tab> {250} <tab> {2} <pagedown>
{Brewhouse} <tab> {h} <tab> {160} <enter>
{Cellar} <tab> {hl} <tab> {1200} <pagedown>
{Mash} <tab> {8} <tab> {5} <tab> {18}m <tab> w+{20}g <pagedown>
{Brew lager} <tab> {6} <tab> {0.5} <tab> {1.05}w+{0.1}h <tab> l <enter>
{Brew ale} <tab> {7} <tab> {0.8} <tab> {1.05}w+{0.3}h <tab> a <pagedown>
s
"""
# As the tutorial teaches: a run of periods, and recipes with spaces and two letters of each name.
AS_TAUGHT = """
a {Q1..Q4} <enter>
{Malt} <tab> {kg} <tab> {0.6} <tab> {4000} <enter>
{Hops} <tab> <tab> {12} <tab> {50} <pagedown>
{Wort} <tab> {hl} <pagedown>
{Grain} <tab> {kg} <tab> {0.05} <enter>
{Lager} <tab> {hl} <tab> {95} <tab> {300};{450};{600};{350} <tab> {2} <enter>
{Ale} <tab> <tab> {110} <tab> {250} <tab> {2} <pagedown>
{Brewhouse} <tab> {h} <tab> {160} <enter>
{Cellar} <tab> {hl} <tab> {1200} <pagedown>
{Mash} <tab> {8} <tab> {5} <tab> {18 ma} <tab> {wo + 20 gr} <pagedown>
{Brew lager} <tab> {6} <tab> {0.5} <tab> {1.05 wo + 0.1 ho} <tab> {la} <enter>
{Brew ale} <tab> {7} <tab> {0.8} <tab> {1.05 wo + 0.3 ho} <tab> {al} <pagedown>
s
"""


@pytest.mark.parametrize(
    ("route", "count"), [(SHORTEST, 209), (AS_TAUGHT, 234)], ids=["short", "taught"]
)
async def test_a_brewery_takes_few_keys(start, route, count):
    keys = []
    for named, text, character in re.findall(r"<(.+?)>|\{(.+?)\}|(\S)", route):
        keys += [named] if named else [each.replace(" ", "space") for each in text or character]
    assert len(keys) == count
    millplan.new("brewery.plan").close()
    async with start("brewery.plan") as ui:
        await ui.send(keys)
        assert "optimal  profit 199,338.69" in ui.lines[0]
        data = ui.session.data
        assert [len(data.keys(each)) for each in ("activities", "times")] == [3, 4]
        units = [row["units"] for each in ("materials", "facilities") for row in data.rows(each)]
        assert units == ["kg", "kg", "hl", "kg", "hl", "hl", "h", "hl"]


async def test_the_guide_loses_nothing_that_is_typed_and_can_be_left(start):
    millplan.new("new.plan").close()
    async with start("new.plan") as ui:
        await ui.press("a enter O r e tab t enter")
        assert "What you buy" in ui.screen and "units t " in ui.prose
        await ui.press("tab tab 5 pagedown")
        assert "needs a name" in ui.prose and "buy price 5" in ui.prose
        await ui.press("S a n d enter enter")
        assert "for your own use" in ui.screen and "units t " not in ui.prose
        await ui.press("escape")
        assert not ui.app.is_asking and ui.session.data.keys("materials") == [("Ore",), ("Sand",)]
        await ui.press("1 a X enter")
        assert not ui.app.is_asking and ui.session.data.times[-1] == "X"


async def test_a_blank_among_the_periods_values_is_refused(start):
    async with start("bakery") as ui:
        before = all_rows(ui.session.plan)
        await ui.press("a P i e tab tab tab 9 tab 3 ; ; 6 enter")
        assert f"Sell max has no value for {ui.session.data.times[1]}" in ui.prose
        assert all_rows(ui.session.plan) == before


async def test_a_refused_form_saves_nothing_and_goes_to_the_line_at_fault(start):
    async with start("bakery") as ui:
        before = all_rows(ui.session.plan)
        await ui.press("a R y e tab tab 1 ; 2 tab 5 enter")
        assert "Buy price has 2 values for 3 periods" in ui.prose
        await ui.press("x enter")
        assert '"x" is not a number' in ui.prose and all_rows(ui.session.plan) == before
        await ui.press("2 enter right")
        assert ui.row("buy price") == ["2"] * 4 and ui.row("sell price") == ["5"] * 4
        await ui.press("u")
        assert all_rows(ui.session.plan) == before


async def test_a_recipe_line_is_read_back_and_names_its_new_materials(start):
    async with start("bakery") as ui:
        await ui.press("4 a P i e tab tab tab 2 f + 3 space J a m")
        assert "One unit uses 2 Flour + 3 Jam (a new material)." in ui.prose
        await ui.press("enter")
        assert "as new materials Jam" in ui.status and ui.row("Jam")[:2] == ["amount", "3"]


@pytest.mark.parametrize(
    ("text", "read"),
    [
        ("2 coke + ore", "2 Coke + 1 Ore"),
        ("304 Steel", "1 304 Steel"),
        ("0,5 304 st", "0,5 304 Steel"),
        ("Coke o", "1 Coke oven gas"),
    ],
)
def test_recipe_lines(text, read):
    terms = read_terms(text, ["Coke", "Coke oven gas", "Ore", "304 Steel"])
    assert " + ".join(map(str, terms)) == read


@pytest.mark.parametrize("text", ["2 co", "304 st", "1 000 Ore", "1e3 Ore", "Ore + 2 Ore", "5"])
def test_a_recipe_line_is_never_guessed_at(text):
    with pytest.raises(millplan.PlanError):
        read_terms(text, ["Coke", "Coal", "Ore", "304 Steel", "Stone"])


async def test_a_recipe_is_edited_on_one_page(start):
    async with start("bakery") as ui:
        await ui.press("4 right 0 . 3 down 2 5 down 0 . 6 down 2 enter")
        assert [ui.row(each)[-1] for each in ("cost", "rate", "Flour")] == ["0.3", "25", "0.6"]
        assert ui.place == Place("activity_outputs", ("Oven", "Bake bread", "Bread"), "amount")
        assert "a add output" in ui.lines[-1]
        await ui.press("d y")
        assert "nothing yet" in ui.screen and len(ui.session.data.keys("activities")) == 2


async def test_a_stock_count_is_typed_in_one_go(start):
    async with start("bakery") as ui:
        await ui.press("@ 5 down 6 down 7 enter")
        counts = [row["initial_inventory"] for row in ui.session.data.rows("materials")]
        assert counts[:3] == [5, 6, 7]


@pytest.mark.parametrize(
    "text",
    [
        *("2 Ore, 3 Coke", "2 Ore 3 Coke", "Ore; Coke", "2 Ore and Coke", "Ore 2", "Ore x2"),
        *("2 x Ore", "2 t Ore", "2 bags Lime", "2 Steel", "25", "30"),
    ],
)
def test_a_recipe_written_another_way_makes_no_odd_material(text):
    with pytest.raises(millplan.PlanError):
        read_terms(text, ["Coke", "Ore", "Steel scrap", "5mm plate", "304 bar"], ["bags"])


def test_names_with_signs_and_digits_are_read_whole():
    terms = read_terms("2 c5+ cut+Grade 2 + 3 CO2 + Cold ore", ["C5+ cut", "Grade 2", "Ore"])
    assert [(each.amount, each.material, each.is_new) for each in terms] == [
        ("2", "C5+ cut", False),
        ("", "Grade 2", False),
        ("3", "CO2", True),
        ("", "Cold ore", True),
    ]


async def test_a_refused_recipe_line_gives_its_cure_once(start):
    async with start("bakery") as ui:
        await ui.press("4 a P i e tab tab tab 2 space k g space F l o u r enter")
        assert ui.prose.count("with no units") == 1 and "Materials screen first" in ui.prose
