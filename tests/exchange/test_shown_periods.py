"""A period is matched by what its cell shows, whatever the cell holds."""

import datetime

import pytest

import millplan
from tests.exchange.books import Formatted, write_book

FIRST, MIDDLE, LAST = (1, 1), (15, 15), (31, 28)


def months(code, days=FIRST, year=2027):
    return [Formatted(datetime.date(year, at, day), code) for at, day in enumerate(days, 1)]


def numbers(code):
    return [Formatted(1, code), Formatted(2, code)]


def dates(code, *days):
    return [Formatted(datetime.date.fromisoformat(day), code) for day in days]


def quarters(*days):
    return [dates(f'"Q{at}" yyyy', day)[0] for at, day in enumerate(days, 1)]


def book(path, times, used, across=False):
    """Ore costs 10 in the first of the periods `used`, and 20 in the second."""
    prices = [(time, 10 * at) for at, time in enumerate(used, 1)]
    if across:
        rows = [["material", "field", *used], ["Ore", "buy_price", *(each for _, each in prices)]]
    else:
        rows = [["material", "time", "buy_price"], *(["Ore", *each] for each in prices)]
    sheets = {"times": [["time"], *([time] for time in times)]} if times else {}
    return write_book(path, sheets | {"materials": [["material"], ["Ore"]], "material_times": rows})


def prices_in(plan):
    return {row["time"]: row["buy_price"] for row in plan.data.rows("material_times")}


def periods_in(plan):
    return [row["time"] for row in plan.data.rows("times")]


ISO = ["2027-01-01", "2027-02-01"]
QUARTERS = ["Q1 2027", "Q2 2027"]
JANUARIES = dates("mmm", "2027-01-01", "2028-01-01")
WEEK_AND_MONTH = [Formatted(1, '"W"0'), Formatted(1, '"M"0')]
MATCHES = [
    (["Jan", "Feb"], months("mmm", LAST), None),
    (["January", "February"], months("mmm-yy", MIDDLE), None),
    (["Jan 2027", "Feb 2027"], months("mmm", MIDDLE), None),
    (["2027-01", "2027-02"], months("mm/yyyy", LAST), None),
    (["Jan-27", "Feb-27"], months("dd/mm/yyyy", LAST), None),
    (["Jan 2027", "Feb 2027"], months("mm/yy", MIDDLE), None),
    (["Mär", "Mai"], dates("mmm", "2027-03-31", "2027-05-31"), None),
    (["Jan-27", "Jan-28"], dates("mmm yyyy", "2027-01-28", "2028-01-27"), None),
    (["Jan-27", "Feb-27"], dates("d-mmm", "2026-01-27", "2026-02-27"), None),
    (["4 Jan", "11 Jan"], dates("mmm", "2027-01-04", "2027-01-11"), None),
    (QUARTERS, quarters("2027-03-31", "2027-06-30"), None),
    (["W01", "W02"], numbers('"W"00'), None),
    (["1", "2"], numbers('"W"00'), None),
    (months("mmm", LAST), ["Jan", "Feb"], ["Jan", "Feb"]),
    (months("mmm-yy"), months("mmm-yy"), ISO),
    (months("mmm-yy"), months("mmmm", LAST), ISO),
    (months("mmm-yy"), ["January", "Feb 2027"], ISO),
    (months("mmm", MIDDLE), ["2027-01-15", "2027-02-15"], ["2027-01-15", "2027-02-15"]),
    (months("mmm"), months("dd/mm/yyyy", LAST), ISO),
    (months("dd/mm/yyyy"), months("mmm", LAST), ISO),
    (months("dd/mm/yyyy"), ["01/01/2027", "01/02/2027"], ISO),
    (quarters("2027-01-01", "2027-04-01"), quarters("2027-03-31", "2027-06-30"),
     ["2027-01-01", "2027-04-01"]),
    (numbers('"Week "0'), ["week 1", "Week 2"], ["Week 1", "Week 2"]),
    (numbers(r"\P0"), [1, "2"], ["1", "2"]),
    (numbers('"W"00'), numbers('"Week "0'), ["1", "2"]),
    (numbers('"W"00'), numbers('"W"00'), ["1", "2"]),
    (numbers('"W"00'), numbers('"P"0'), ["1", "2"]),
    (WEEK_AND_MONTH, WEEK_AND_MONTH, ["W1", "M1"]),
    (JANUARIES, JANUARIES, ["2027-01-01", "2028-01-01"]),
]  # fmt: skip


@pytest.mark.parametrize("across", [False, True])
@pytest.mark.parametrize(("times", "used", "names"), MATCHES)
def test_a_cell_finds_its_period(tmp_path, times, used, names, across):
    with millplan.open(book(tmp_path / "a.xlsb", times, used, across)) as plan:
        assert prices_in(plan) == dict(zip(names or times, (10, 20), strict=True))


@pytest.mark.parametrize(
    ("times", "used", "fault"),
    [
        (["Jan 2027", "Feb 2027"], months("mmm", year=2028), "matches no period"),
        (["Jan-27"], dates("mmm-yy", "2028-01-27"), r"\(shown as Jan-28\), which matches no"),
        (months("mmm"), months("mmm", year=2028), "matches no period"),
        (["Jan 2027", "January 2027"], dates("mmm", "2027-01-31"), "could be Jan 2027 or January"),
        (["Jan 2027", "Feb 2027"], months("d mmm yyyy", MIDDLE), "matches no period"),
        (JANUARIES, ["Jan"], "could be 2027-01-01 or 2028-01-01"),
        (dates("d mmm", "2027-01-18", "2027-01-25", "2027-02-01"), ["Feb"], "Feb"),
        (["1", "W01"], [Formatted(1, '"W"00')], "could be W01 or 1"),
        (numbers('"W"00'), numbers('"Q"0'), 'no period "Q1"'),
        (["W01", "W02"], [Formatted(3, '"W"00')], 'no period "W03"'),
    ],
)
def test_a_doubtful_cell_is_refused(tmp_path, times, used, fault):
    with pytest.raises(millplan.DataError, match=f"material_times, row 2, time: .*{fault}"):
        millplan.open(book(tmp_path / "a.xlsx", times, used))


@pytest.mark.parametrize("mode", ["update", "replace"])
@pytest.mark.parametrize(
    ("names", "cells"),
    [
        (["2027-01-31", "2027-02-28", "2027-03-31"], months("mmm", (31, 28, 31))),
        (["1", "2", "3"], [*numbers('"W"00'), Formatted(3, '"W"00')]),
    ],
)
def test_periods_named_for_what_their_cells_hold_keep_their_names(tmp_path, names, cells, mode):
    with millplan.new(tmp_path / "a.plan") as plan:
        millplan.import_data(book(tmp_path / "a.xlsx", names[:2], names[:1]), plan, mode="replace")
        millplan.import_data(book(tmp_path / "b.xlsx", cells, cells[:2]), plan, mode=mode)
        assert periods_in(plan) == names
        assert prices_in(plan) == {names[0]: 10, names[1]: 20}
        millplan.import_data(book(tmp_path / "c.xlsx", [], cells[1::-1]), plan, mode="update")
        assert prices_in(plan) == {names[0]: 20, names[1]: 10}


@pytest.mark.parametrize("mode", ["update", "replace"])
def test_periods_named_as_their_cells_show_keep_their_names(tmp_path, mode):
    cells = [*numbers('"W"00'), Formatted(3, '"W"00')]
    with millplan.new(tmp_path / "a.plan") as plan:
        millplan.import_data(book(tmp_path / "a.xlsx", cells[:2], ["W01"]), plan, mode="replace")
        millplan.import_data(book(tmp_path / "b.xlsx", cells, cells[:2]), plan, mode=mode)
        assert periods_in(plan) == ["W01", "W02", "W03"]


def test_an_update_may_hold_other_days_of_the_same_months(tmp_path):
    times = months("mmm-yy", (31, 28, 31))
    with millplan.new(tmp_path / "a.plan") as plan:
        millplan.import_data(
            book(tmp_path / "a.xls", months("mmm yyyy"), ["Jan 2027"]), plan, mode="replace"
        )
        millplan.import_data(book(tmp_path / "b.xls", times, times[1:]), plan, mode="update")
        assert periods_in(plan) == ["Jan 2027", "Feb 2027", "Mar-27"]
        assert prices_in(plan) == {"Jan 2027": 10, "Feb 2027": 10, "Mar-27": 20}
