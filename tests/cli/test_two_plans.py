"""`compare --with` and `report --with`."""

from pathlib import Path

import openpyxl
import pytest


@pytest.fixture(autouse=True)
def rolled(text):
    """next.plan begins on Friday, and pays 2 for flour."""
    text("solve bakery.plan")
    text("roll bakery.plan next.plan")
    text("set next.plan material_times material=Flour buy_price=2")


def test_no_figure_is_stale_and_the_old_file_is_not_written(text, report):
    text("set bakery.plan material_times material=Bread sell_price=4")
    before = Path("bakery.plan").read_bytes()
    found = report("compare next.plan --with bakery.plan")
    lines = [line.split() for line in text("compare next.plan --with bakery.plan").out.splitlines()]
    assert Path("bakery.plan").read_bytes() == before
    assert "edited since its last solve" in found["notes"][0]
    assert found["bridge"]["nominal"]["old"] == report("solve bakery.plan")["objective"] != 1176
    assert found["bridge"]["nominal"]["new"] == report("solve next.plan")["objective"]
    assert ["Bread", "sell", "price,", "$/loaf", "4", "3", "-1", "Fri", "and", "Sat"] in lines


def test_cases_of_either_and_wrong_arguments(text, report):
    def names(options):
        found = report(f"compare next.plan --with bakery.plan {options}")
        return found["old"]["name"], found["new"]["name"]

    text("case new next.plan Rush")
    assert names("--case rush") == ("bakery.plan", "next.plan (Rush)")
    text("case new bakery.plan Rush")
    assert names("--case rush") == ("bakery.plan (Rush)", "next.plan (Rush)")
    assert names("--with-case rush") == ("bakery.plan (Rush)", "next.plan")
    assert "Rash" in text("compare next.plan --with bakery.plan --with-case Rash", status=1).err
    assert "no file" in text("compare next.plan --with lost.plan", status=1).err
    assert "--with" in text("compare next.plan bakery.plan", status=2).err
    assert "--case" in text("compare next.plan Rush --with bakery.plan", status=2).err
    assert "--with" in text("report next.plan r.txt --with-case Rush", status=2).err


def test_reports_have_the_comparison_when_asked(text, report):
    profit = report("solve next.plan")["objective"]
    for name in ("r.html", "r.txt", "r.xlsx"):
        text(f"report next.plan {name} --with bakery.plan")
    text("report next.plan plain.txt")
    assert "Bridge" not in Path("plain.txt").read_text("utf-8")
    assert 'aria-label="From the old profit to the new' in Path("r.html").read_text("utf-8")
    assert all(each in Path("r.txt").read_text("utf-8") for each in ("Thu dropped", "+++", "####"))
    book = openpyxl.load_workbook("r.xlsx")
    *amounts, new = (x for _, x in book["Bridge"].values if isinstance(x, int | float))
    assert amounts[0] == 1176 and sum(amounts) == pytest.approx(new) == profit
    assert ("Flour buy price", "$/kg", 1, 2, 1, "Fri") in book["Data changes"].values
