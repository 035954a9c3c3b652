import re
import zipfile
from dataclasses import replace
from html.parser import HTMLParser

import openpyxl
import pytest
from rich.cells import cell_len

import millplan
from millplan.results.result import Result
from tests.benchmarks.plants import plant
from tests.support.plans import REFERENCE, files_in, set_flour

ENDINGS = (".html", ".xlsx", ".txt")


class Page(HTMLParser):
    """The tags of an HTML file, its words, and its tables' rows."""

    def __init__(self, path):
        super().__init__()
        self.tags, self.texts, self.rows = [], [], []
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        if tag == "tr":
            self.rows.append([])
        elif tag in ("td", "th"):
            self.rows[-1].append("")

    def handle_data(self, data):
        if data.strip() and self.lasttag != "style":
            self.texts.append(data.strip())
            if self.lasttag in ("td", "th"):
                self.rows[-1][-1] += data.strip()


def words(path):
    if path.suffix == ".html":
        texts = Page(path).texts[1:]  # after the window's title
    elif path.suffix == ".xlsx":
        rows = (row for sheet in openpyxl.load_workbook(path) for row in sheet.values)
        texts = [str(cell) for row in rows for cell in row if cell is not None]
    else:
        texts = path.read_text(encoding="utf-8").splitlines()
        assert max(map(cell_len, texts)) <= 78
    return " ".join(" ".join(texts).split())


@pytest.fixture
def written(tmp_path):
    """Writes all three formats, and gives each one's words."""

    def write(plan):
        for ending in ENDINGS:
            millplan.report(plan, tmp_path / f"report{ending}", force=True)
        return [words(tmp_path / f"report{ending}") for ending in ENDINGS]

    return write


@pytest.fixture(scope="module")
def steel(tmp_path_factory):
    folder = tmp_path_factory.mktemp("steel")
    with millplan.open(millplan.examples()["steel"]) as plan:
        results = [millplan.report(plan, folder / f"steel{ending}") for ending in ENDINGS]
        yield folder, results[0]


def trading(names, times=("Jan",), **settings):
    return {
        "settings": [{"key": key, "value": value} for key, value in settings.items()],
        "times": [{"time": time} for time in times],
        "materials": [{"material": name, "units": name} for name in names],
        "material_times": [
            {"material": name, "buy_price": 1, "buy_max": 2, "sell_price": 3, "sell_max": 4}
            for name in names
        ],
    }


def test_each_format_says_which_plan_it_is(steel):
    for ending in ENDINGS:
        top = words(steel[0] / f"steel{ending}")[:300]
        assert top.startswith("Riverside Steel")
        assert re.search(r"Case:? base Written:? \d{4}-\d\d-\d\d \d\d:\d\d .*Status:? optimal", top)


def test_the_page_has_the_plans_figures_and_needs_nothing_else(steel):
    folder, result = steel
    page, source = Page(folder / "steel.html"), (folder / "steel.html").read_text(encoding="utf-8")
    slab = next(line for line in result.plan_table("make").lines if line.key == ("Slab",))
    made = [f"{each:,.0f}" for each in (slab.value("made"), *slab.values("made"))]
    assert ["Slab", "t", *made] in page.rows
    assert f"{result.objective:,.0f}" in page.texts
    assert not {"script", "link", "img"} & set(page.tags) and "//" not in source
    first_page = " ".join(page.texts[: page.texts.index("Flows")]).lower()
    assert "blast furnace" in first_page
    assert not re.search(r"marginal|dual|bind|constraint|objective|\blp\b", first_page)


def test_the_workbook_has_real_numbers_frozen_headers_and_charts(steel):
    folder, result = steel
    book = openpyxl.load_workbook(folder / "steel.xlsx")
    for name, sheet, column, label, scale in (
        ("buy", "Buy", "cost", "cost", 1),
        ("load", "Load", "percent", "load", 100),
    ):
        rows = {row[0]: row[-12:] for row in book[sheet].values if label in row[1:4]}
        for line in (each for each in result.plan_table(name).lines if not each.idle):
            assert [scale * each for each in rows[line.key[0]]] == pytest.approx(
                line.values(column)
            )
    assert (book["Make"].freeze_panes, book["Make"]["D3"].value) == ("C4", "Jan")
    assert (book["Make"]["D4"].number_format, book["Load"]["F5"].number_format) == (
        "#,##0",
        "#,##0%",
    )
    assert len(book["Overview"]._charts) == 2 and len(book["Charts"]._charts) == 5


def test_odd_names_stay_text(written):
    with millplan.open(REFERENCE / "odd-names") as plan:
        for said in written(plan):
            assert all(name in said for (name,) in plan.data.keys("materials"))


def test_markup_in_any_name_stays_text(load, written, tmp_path):
    names = ["<script>x", "=1+1", "<r>&amp;</r>", "{{7*7}}"]
    title = '</style><script>"&P'
    tables = trading(names, ["=A1", "<b>"], name=title, currency="<i>")
    tables["conversions"] = [{"from": names[0], "to": names[1], "yield": 2}]
    for said in written(load(tables)):
        assert all(name in said for name in (title, "=A1", "<b>", "<i>", *names[:2], names[3]))
    assert not {"script", "r", "b", "i"} & set(Page(tmp_path / "report.html").tags)
    with zipfile.ZipFile(tmp_path / "report.xlsx") as book:
        sheets = [book.read(each) for each in book.namelist() if "worksheets/sheet" in each]
    assert sheets and not any(b"<f>" in sheet or b"<r>" in sheet for sheet in sheets)


def test_long_and_wide_names_keep_to_the_width(load, written):
    names = ["鋼板" * 40, "x" * 200, "a few words " * 15 + "more"]
    times = [f"{'第' * 30}{number}" for number in range(14)]
    _, _, text = written(load(trading(names, times, name="名" * 100, currency="c" * 90)))
    assert "These are the first 12 of 14 periods." in text


def test_a_plan_with_no_sales_and_one_in_which_nothing_happens(load, written):
    tables = trading(["Ore"], ["Jan", "Feb"], name="Idle")
    for least, profit in ((5, "-10"), (0, "0")):
        tables["material_times"] = [{"material": "Ore", "buy_price": 1, "buy_min": least}]
        for said in written(load(tables)):
            assert "Nothing is sold." in said and f"Profit {profit}" in said
            assert "Load" not in said and "do not meet" not in said


@pytest.mark.parametrize("times", ["A", "AB"])
def test_a_rule_is_shown_with_a_limit_of_0(load, written, tmp_path, times):
    tables = trading(["Ore", "Coal"], times, name="Ruled")
    tables["material_times"][0]["buy_max"] = 3
    tables["rules"] = [{"rule": "Even"}]
    tables["rule_times"] = [{"rule": "Even", "max": 0}]
    tables["rule_materials"] = [
        {"rule": "Even", "material": name, "sold": sign}
        for name, sign in (("Ore", 1), ("Coal", -1))
    ]
    written(load(tables))
    rows = [row for row in Page(tmp_path / "report.html").rows if row[0] == "Even"][-3:]
    if len(times) == 1:
        assert rows[-1] == ["Even", "0", "", "0", "2.00"]
    else:
        assert rows == [["Even", "0", "0"], ["Even", "0", "0"], ["Even", "2.00", "2.00"]]


def test_a_large_plant_is_abridged_but_for_the_workbook(load, written):
    plan = load(plant(8, 2, 3200))
    page, book, text = written(plan)
    made = [line for line in plan.result.plan_table("make").lines if not line.idle]
    assert f"the 40 of {len(made)} lines" in page and f"the 20 of {len(made)} lines" in text
    assert "workbook" in page and "workbook" in text
    assert "These are the" not in book and all(line.key[0] in book for line in made)


@pytest.mark.parametrize(
    ("settings", "sentence"),
    [
        ({"interest_rate": 0.1, "discounted": "yes"}, "These sums are in present value."),
        ({"interest_rate": 0.1, "discounted": "yes"}, "here are in each period's own money"),
        ({"objective": "production"}, "Marginal values are gains in production."),
    ],
)
def test_it_says_how_to_read_marginal_values(load, written, settings, sentence):
    assert all(sentence in said for said in written(load(trading(["Ore"], "AB", **settings))))


def test_an_unproven_plan_says_so_on_top(written, monkeypatch):
    with millplan.open(REFERENCE / "lot-sizing") as plan:
        solved = plan.solve()
        outcome = replace(solved._outcome, status="stopped", gap=0.02, reason="Time ran out.")
        stopped = Result(outcome, solved._data, solved._latest)
        monkeypatch.setattr(millplan.Plan, "result", stopped)
        for said in written(plan):
            assert said.startswith("NOT PROVEN OPTIMAL: a plan up to 2% better may exist.")
            assert "not proven optimal" in said and "whole-number choices fixed" in said


def test_refusals_write_nothing(bakery, tmp_path):
    def refused(name, message, force=True):
        before = set(files_in(tmp_path)), (tmp_path / "old.txt").read_text()
        with pytest.raises(millplan.PlanError, match=message):
            millplan.report(bakery, tmp_path / name, force)
        assert (set(files_in(tmp_path)), (tmp_path / "old.txt").read_text()) == before

    (tmp_path / "old.txt").write_text("old")
    refused("old.txt", "not been solved. Run `millplan solve ")
    bakery.solve()
    bakery.export(tmp_path / "data.xlsx")
    (tmp_path / "link.txt").symlink_to(bakery.path)
    refused("old.txt", "exists already", force=False)
    refused("new.pdf", r"End it in \.html, \.xlsx or \.txt")
    refused("nowhere/new.txt", "There is no folder")
    refused("data.xlsx", "is a scenario")
    refused("link.txt", "the plan itself")
    set_flour(bakery, buy_price=0.5)
    refused("old.txt", "stale.*millplan solve")
