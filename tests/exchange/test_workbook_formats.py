"""Every workbook format gives the same cells, and the same warnings."""

import datetime
import json
import zipfile
from struct import pack

import pytest
import python_calamine
import xlsxwriter

import millplan
from millplan.exchange.grid import BadGrid, shown_text
from millplan.exchange.number_formats import NumberFormats
from millplan.exchange.workbooks import workbook_grids
from tests.exchange.books import Formatted, Record, Sheet, formula, wide, write_book, write_ods
from tests.support.plans import REFERENCE, flour_price

DAY = datetime.date(2027, 1, 31)
PRICES = [["material", "buy_price"], ["Flour", 2]]


@pytest.fixture(params=["xlsx", "xls", "xlsb"])
def path(request, tmp_path):
    return tmp_path / f"a.{request.param}"


def rows_of(path):
    return [cells for _, cells in workbook_grids(path)[0].read().lines]


def rewritten(path, change):
    """`change` takes each part's name and content to new ones."""
    with zipfile.ZipFile(path) as archive:
        parts = [change(name, archive.read(name)) for name in archive.namelist()]
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in parts:
            archive.writestr(name, content)
    return path


@pytest.mark.parametrize("name", ["dates-shown-as-months", "strict-xlsx", "xlsx-part-name-case"])
def test_reference(name):
    expected = json.loads((REFERENCE / name / "expected.json").read_text(encoding="utf-8"))
    with millplan.open(REFERENCE / name / expected["file"]) as plan:
        assert plan.solve().objective == pytest.approx(expected["objective"])


def test_values_agree_with_an_independent_reader(path):
    row = ["Café 鋼", "x" * 300, 7, -7, 0.1, 1e300, True, Formatted(DAY, "d mmm yyyy")]
    write_book(path, {"a": [row]})
    (theirs,) = python_calamine.load_workbook(path).get_sheet_by_index(0).to_python()
    (ours,) = rows_of(path)
    assert [*ours[:-1], ours[-1].date()] == theirs == [*row[:-1], DAY]


@pytest.mark.parametrize(
    ("number", "code", "shown"),
    [
        (3, '"W"00', "W03"),
        (123, '"W"00', "W123"),
        (3, '"Week "0', "Week 3"),
        (3, r"\P0", "P3"),
        (3, '[Blue]"Wk; "#_)', "Wk; 3"),
        (3, '"Day "General', "Day 3"),
        (202703, "0000-00", "2027-03"),
        (2, '[=1]"Spring";[=2]"Autumn";0', "Autumn"),
        (2027, "#,##0.00", "2027"),
        (2027, "0.0E+00", "2027"),
        (2027, '_("$"* #,##0_);_("$"* \\(#,##0\\);_("$"* "-"_)', "2027"),
        (46418, "mmm", "Jan"),
        (46418, "[$-409]MMMM\\ yyyy;@", "January 2027"),
        (46418, '"Q1-"yy', "Q1-27"),
        (46418, "ddd dd/mm", "Sun 31/01"),
        (46418.76, "d mmm h:mm AM/PM", "31 Jan 6:14 PM"),
    ],
)
def test_what_a_format_shows(number, code, shown):
    assert shown_text(NumberFormats({164: code}, [164], False).cell(float(number), 0)) == shown


@pytest.mark.parametrize("code", ['0 "t"', r"0.0\ \h", '#,##0 "days"', "0 [$kr-406]"])
def test_a_number_with_a_unit_is_a_number(bakery, path, code):
    write_book(path, {"a": [PRICES[0], ["Flour", Formatted(12, code)]]})
    millplan.import_data(path, bakery, mode="update")
    assert flour_price(bakery) == 12


@pytest.mark.parametrize(
    ("cell", "fault"),
    [
        (Record(3, b"\x2a"), "holds the error #N/A"),
        (formula(11, b"\x07"), "holds the error #DIV/0!"),
        (formula(9, pack("<d", 0)), "no saved value"),
        (formula(8, wide("")), "no saved value"),
        (Formatted(0.05, "0%"), "5% is a percentage"),
        (Formatted(5, '0"%"'), "shows 5% but holds 5"),
        (Formatted(5, "d-mmm"), "This is the date"),
        (Formatted(0.5, "h:mm"), "12:00"),
        (Formatted(1e9, "mmm"), "in a date's format"),
    ],
)
def test_xlsb_refuses_what_is_no_plain_number(bakery, tmp_path, cell, fault):
    path = write_book(tmp_path / "a.xlsb", {"a": [PRICES[0], ["Flour", cell]]}, uncalculated=True)
    with pytest.raises(millplan.DataError, match=f"row 2, buy_price: .*{fault}"):
        millplan.import_data(path, bakery, mode="update")


def test_each_kind_of_xlsb_cell(tmp_path):
    row = [
        Record(2, pack("<i", -1234 << 2 | 3)),
        Record(2, pack("<d", -2.5)[4:]),
        Record(6, wide("inline")),
        formula(8, wide("text")),
        formula(9, pack("<d", 0)),
        formula(10, b"\1"),
        Formatted(1, "yyyy-mm-dd"),
    ]
    path = write_book(tmp_path / "a.xlsb", {"a": [row]}, from_1904=True)
    (theirs,) = python_calamine.load_workbook(path).get_sheet_by_index(0).to_python()
    (ours,) = rows_of(path)
    assert [*ours[:-1], ours[-1].date()] == theirs
    assert theirs == [-12.34, -2.5, "inline", "text", 0, True, datetime.date(1904, 1, 2)]


def test_an_xlsb_sheet_that_is_cut_off_is_never_read_in_part(tmp_path):
    for lost in range(1, 60):
        path = rewritten(
            write_book(tmp_path / "a.xlsb", {"a": PRICES}),
            lambda name, content, lost=lost: (name, content[: -lost if "sheet1" in name else None]),
        )
        with pytest.raises(BadGrid, match="damaged"):
            rows_of(path)


@pytest.mark.parametrize("suffix", ["xlsx", "xlsb"])
@pytest.mark.parametrize("spell", [str.upper, lambda name: name.replace("/", "\\")])
def test_parts_are_found_however_their_names_are_spelt(tmp_path, suffix, spell):
    path = write_book(tmp_path / f"a.{suffix}", {"a": [["Ore", Formatted(1, '"W"00')]]})
    rewritten(path, lambda name, content: (spell(name), content))
    assert list(map(shown_text, rows_of(path)[0])) == ["Ore", "W01"]


def test_the_strict_form_holds_dates_as_text(tmp_path):
    def strict(name, content):
        usual = b"schemas.openxmlformats.org/spreadsheetml/2006"
        content = content.replace(usual, b"purl.oclc.org/ooxml/spreadsheetml")
        return name, content.replace(b"><v>46418<", b' t="d"><v>2027-01-31<')

    path = write_book(tmp_path / "a.xlsx", {"a": [[Formatted(DAY, "mmm"), Formatted(0.05, "0%")]]})
    date, share = rows_of(rewritten(path, strict))[0]
    assert (date.date(), date.shown, share.shown) == (DAY, "Jan", "5%")


def test_inline_strings_charts_and_dates_from_1904(tmp_path):
    options = {"constant_memory": True, "date_1904": True}
    with xlsxwriter.Workbook(tmp_path / "a.xlsx", options) as book:
        sheet, chart = book.add_worksheet("a"), book.add_chart({"type": "line"})
        sheet.write(0, 0, "Ore _x0041_")
        sheet.write(0, 1, DAY, book.add_format({"num_format": 17}))
        chart.add_series({"values": "=a!$B$1:$B$1"})
        book.add_chartsheet().set_chart(chart)
    assert [grid.name for grid in workbook_grids(tmp_path / "a.xlsx")] == ["a"]
    ((text, date),) = rows_of(tmp_path / "a.xlsx")
    assert (text, date.date(), date.shown) == ("Ore _x0041_", DAY, "Jan-27")


def test_a_merged_title_is_one_cell_and_a_merged_header_covers_its_columns(path):
    rows = [["Prices"], [None, "buy_price"], ["material", "Jan", "Feb"]]
    write_book(path, {"a": Sheet(rows, merges=[(0, 0, 0, 2), (1, 1, 1, 2)])})
    assert rows_of(path) == [["Prices"], [None, "buy_price", "buy_price"], rows[2]]


def test_hidden_data_is_read_with_one_warning_for_each_sheet(path):
    names = [["material", "inv_cost"], *([name, 1] for name in "ABCDE")]
    sheets = {
        "times": Sheet([["time"], ["Jan"]], hidden_rows=[5], hidden_columns=[3]),
        "materials": Sheet([row[:1] for row in names], hidden=True),
        "material_times": Sheet(names, hidden_rows=[1, 3, 4, 5], hidden_columns=[1]),
        "notes": Sheet([["Not read"]], hidden=True),
    }
    with millplan.new(path.with_suffix(".plan")) as plan:
        warnings = millplan.import_data(write_book(path, sheets), plan, mode="replace").warnings
        assert len(plan.data.rows("material_times")) == 5
    hidden = [(each.table, each.message) for each in warnings if "hidden" in each.message]
    assert [table for table, _ in hidden] == ["materials", "material_times"]
    assert ": this whole sheet." in hidden[0][1]
    assert ": rows 2 and 4-6; column B." in hidden[1][1]


def test_ods_has_shown_text_and_hidden_cells_too(tmp_path):
    write_ods(
        tmp_path / "a.ods",
        """<t:table-column/><t:table-column t:visibility="collapse" t:number-columns-repeated="9"/>
        <t:table-row t:visibility="filter" t:number-rows-repeated="2">
        <t:table-cell o:value-type="float" o:value="1"><x:p>W01</x:p></t:table-cell>
        <t:table-cell o:value-type="date" o:date-value="2027-01-31"><x:p>Jan</x:p></t:table-cell>
        </t:table-row><t:table-row t:visibility="collapse" t:number-rows-repeated="999999999"/>""",
    )
    cells = workbook_grids(tmp_path / "a.ods")[0].read()
    assert [cell.shown for cell in cells.lines[0][1]] == ["W01", "Jan"]
    assert ": rows 1-2; column B." in cells.warning
