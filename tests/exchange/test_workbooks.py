import datetime

import openpyxl
import pytest
import xlsxwriter
import xlwt

import millplan
from millplan.exchange.grid import BadGrid, Unreadable
from millplan.exchange.workbooks import workbook_grids
from millplan.schema import limits
from tests.exchange.books import Formatted, write_book, write_ods

DAY = datetime.datetime(2027, 1, 1)


def xlsx(path):
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet()
        sheet.merge_range(0, 0, 1, 0, "Ore")
        sheet.write(0, 1, 1, book.add_format({"num_format": "0000"}))
        sheet.write(0, 2, DAY, book.add_format({"num_format": "mmm-yy"}))
        sheet.write_formula(1, 1, "=NA()", None, "#N/A")
        sheet.write_formula(1, 2, "=1+1")


def xls(path):
    book = xlwt.Workbook()
    sheet = book.add_sheet("a")
    sheet.write_merge(0, 1, 0, 0, "Ore")
    sheet.write(0, 1, 1, xlwt.easyxf(num_format_str="0000"))
    sheet.write(0, 2, DAY, xlwt.easyxf(num_format_str="mmm-yy"))
    sheet.row(1).set_cell_error(1, 0x2A)
    sheet.write(1, 2, xlwt.Formula("1+1"))
    book.save(path)


def ods(path, repeat=1):
    rows = f"""<t:table-row>
    <t:table-cell t:number-rows-spanned="2"><x:p>Ore</x:p></t:table-cell>
    <t:table-cell o:value-type="float" o:value="1"><x:p>0001</x:p></t:table-cell>
    <t:table-cell o:value-type="date" o:date-value="2027-01-01"/></t:table-row>
    <t:table-row t:number-rows-repeated="{repeat}"><t:covered-table-cell/>
    <t:table-cell t:formula="of:=NA()" o:value-type="float" o:value="0"><x:p>#N/A</x:p>
    </t:table-cell><t:table-cell t:formula="of:=1+1"/></t:table-row>"""
    write_ods(path, rows)


@pytest.fixture(params=[xlsx, xls, ods])
def book(request, tmp_path):
    path = tmp_path / f"a.{request.param.__name__}"
    request.param(path)
    return path


def test_cells_are_read_as_the_user_sees_them(book):
    (_, first), (_, second) = workbook_grids(book)[0].read().lines
    assert first == ["Ore", "0001", DAY]
    assert second[0] == "Ore"
    assert "#N/A" in second[1].why
    assert "no saved value" in second[2].why


def one_formatted_number(path, field, number, number_format):
    """A sheet of one row, to update the bakery with. Each writer takes the same cells."""
    header, names = {
        "inv_cost": (["material", "inv_cost"], ["Flour"]),
        "interest_rate": (["key", "value"], ["interest_rate"]),
    }[field]
    if path.suffix == ".ods":
        kind = "percentage" if number_format == "0%" else "float"
        shown = f"{100 * number:g}%" if kind == "percentage" else f"{number}%"
        first, second = (
            "".join(f"<t:table-cell><x:p>{text}</x:p></t:table-cell>" for text in row)
            for row in (header, names)
        )
        second += f'<t:table-cell o:value-type="{kind}" o:value="{number}">'
        second += f"<x:p>{shown}</x:p></t:table-cell>"
        write_ods(path, f"<t:table-row>{first}</t:table-row><t:table-row>{second}</t:table-row>")
    else:
        write_book(path, {"a": [header, [*names, Formatted(number, number_format)]]})
    return path


@pytest.mark.parametrize("suffix", ["xlsx", "xls", "xlsb", "ods"])
def test_a_percent_format_counts_as_a_typed_percent_sign(bakery, tmp_path, suffix):
    def update(*cell):
        path = one_formatted_number(tmp_path / f"a.{suffix}", *cell)
        millplan.import_data(path, bakery, mode="update")

    with pytest.raises(millplan.DataError, match="row 2, inv_cost: 5% is a percentage"):
        update("inv_cost", 0.05, "0%")
    with pytest.raises(millplan.DataError, match=r"shows 0\.5% but holds 0\.5\."):
        update("interest_rate", 0.5, '0.0"%"')
    for rate in (0.07, 1.5):
        update("interest_rate", rate, "0%")
        assert bakery.data.settings["interest_rate"] == rate


def test_a_truncated_workbook_is_refused(book):
    book.write_bytes(book.read_bytes()[:300])
    with pytest.raises(millplan.FileError, match="damaged"):
        millplan.open(book)


def test_a_formula_with_no_value_and_a_far_off_cell(tmp_path):
    book = openpyxl.Workbook()
    book.active["A1"] = "=1+1"
    book.create_sheet()["XFD1048576"] = 1
    book.save(tmp_path / "a.xlsx")
    near, far = workbook_grids(tmp_path / "a.xlsx")
    assert isinstance(near.read().lines[0][1][0], Unreadable)
    with pytest.raises(BadGrid, match="limit"):
        far.read()


def test_sizes_are_refused_before_they_are_expanded(tmp_path, monkeypatch):
    ods(tmp_path / "a.ods", repeat=10**9)
    with pytest.raises(BadGrid, match="limit"):
        workbook_grids(tmp_path / "a.ods")[0].read()
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 100)
    with pytest.raises(millplan.FileError, match="unpacked"):
        millplan.open(tmp_path / "a.ods")


def test_the_export_of_an_empty_plan_is_a_template(tmp_path):
    with millplan.new(tmp_path / "a.plan") as plan:
        plan.export(tmp_path / "a.xlsx")
    book = openpyxl.load_workbook(tmp_path / "a.xlsx")
    assert all(cell.comment.text for sheet in book for cell in sheet[1])
    assert book["materials"].column_dimensions["A"].number_format == "@"
    book["times"].append(["Jan-27"])
    book["materials"].append(["Ore"])
    book["material_times"].append(["Ore", DAY, 2, None, 10, "=1+2"])
    book.save(tmp_path / "a.xlsx")
    with pytest.raises(millplan.DataError, match="row 2, sell_price: This formula has no saved"):
        millplan.open(tmp_path / "a.xlsx")
    book["material_times"]["F2"] = 3
    book.save(tmp_path / "a.xlsx")
    with millplan.open(tmp_path / "a.xlsx") as plan:
        assert plan.solve().objective == pytest.approx(10)
