"""Each entry of docs/how-to/how-do-i-say.md has the effect that it states, and gives no warning."""

import re
from pathlib import Path

import pytest
from pytest import approx

import millplan
from tests.support import plain
from tests.support.folders import read_folder

PAGE = (Path(__file__).parents[2] / "docs/how-to/how-do-i-say.md").read_text("utf-8")
ENTRIES = dict(re.findall(r"^### (.*?)\n.*?```sh\n(.*?)```", PAGE, re.DOTALL | re.MULTILINE))
BREAD, CROISSANTS = "materials sold Bread", "materials sold Croissant"
FLOUR, BUTTER = "materials bought Flour", "materials bought Butter"
EFFECTS = {  # by day, or where the days tie, as a function of them and its value
    "Truckloads": {FLOUR: (lambda days: [each % 25 for each in days], [0, 0, 0])},
    "A delivery charge or a minimum order": {BUTTER: [11, 0, 0]},
    "A supplier's lead time, and orders on their way": {FLOUR: [52, 40, 0]},
    "A penalty for falling short": {"materials short Bread": [50, 50, 90]},
    "Late delivery": {CROISSANTS: [400, 120, 200], "materials backlog Croissant": [80, 0, 0]},
    "A shelf life": {BUTTER: [6, 0, 5]},
    "Stock that shrinks": {FLOUR: [56, 56, 40]},
    "A yearly contract": {BREAD: (sum, 300)},
    "A CO2 cap": {"facilities used Oven": (sum, 20), "rules marginal_value CO2": [0, 0, 8]},
    "A shared crew": {BREAD: [80, 80, 160 / 3]},
    "Safety stock": {"materials inventory Flour": [25, 55, 15]},
    "A share of the total": {BREAD: [120] * 3, CROISSANTS: [80] * 3},
    "A limit on change": {CROISSANTS: [120, 120, 150]},
    "A cost of change": {CROISSANTS: [120] * 3},
    "At most N of these": {BREAD: [150, 150, 0], CROISSANTS: [0, 0, 200]},
    "Only if": {"projects starts Laminator": [0] * 3, CROISSANTS: [0] * 3},
    "An overhaul": {"projects active Overhaul": [0, 1, 0], "facilities used Oven": [8, 4, 8]},
    "A new line": {"projects starts Deck": [1, 0, 0], BREAD: [100, 150, 140]},
    "A closure": {"projects starts Closure": [0, 0, 1]},
    "Cleaning between products": {BREAD: [90, 80, 50]},
    "Delivery rounds": {"changeovers position Van/Cafe/School": [2, 2, 2]},
}


def by_day(result, what):
    table, column, name = what.split()
    key = tuple(name.split("/"))
    return [result.value(millplan.Place(table, key, column, day)) for day in result.times]


def test_the_bakery_left_alone(bakery):
    result = bakery.solve()
    assert by_day(result, BREAD) == approx([100, 100, 60])
    assert by_day(result, CROISSANTS) == approx([120, 120, 200])
    assert list(ENTRIES) == list(EFFECTS)


@pytest.mark.parametrize("wish", ENTRIES)
def test_entry(text, load, tmp_path, wish):
    for line in ENTRIES[wish].splitlines():
        text(line.removeprefix("millplan "))
    text("export bakery.plan csv")
    tables = read_folder(tmp_path / "csv")
    result = load(tables).solve()
    assert (result.status, result.problems) == ("optimal", [])
    assert result.objective == approx(plain.solve(tables).objective)
    for what, effect in EFFECTS[wish].items():
        seen, expected = effect if isinstance(effect, tuple) else (list, effect)
        assert seen(by_day(result, what)) == approx(expected, abs=1e-6), what
