"""The report as a workbook: real numbers with formats, frozen headers and native charts."""

import math
from collections.abc import Sequence
from functools import partial
from typing import Any

from millplan.exchange.xlsx_writing import EscapingSheet, built_workbook
from millplan.reports.cells import FIRST_DARK, HEAT_COLOURS, Cell, cells_of
from millplan.reports.charts import Chart
from millplan.reports.contents import Contents
from millplan.reports.grids import Grid
from millplan.reports.sections import Extent, Section
from millplan.schema.limits import PERIODS

EXTENT = Extent(lines=100_000, periods=PERIODS, figures=100_000, complete=True)
"""A sheet has a million rows, and a line takes one for each of its table's columns."""
A4 = 9
WIDEST_TEXT = 60
OVERVIEW_WIDTHS = (28, 16, 20, *[15] * 5)
CHARTS_WIDTHS = (30, 16, 14, 14, *[11] * 6)
CHART_ROWS = 13
CHARTS = "Charts"
BLUE, RED = "#3F6B99", "#E9B8A8"
TITLE = {"bold": True, "font_size": 15}
SUBTITLE = {"bold": True, "font_size": 12, "font_color": "#27507C"}
NOTE = {"font_color": "#555555"}
WARNING = {"bold": True, "bg_color": "#FDE8B0"}
HEADING = {"bold": True, "bottom": 1, "bg_color": "#E8EEF5", "valign": "bottom"}
TOTAL = {"bold": True, "top": 1}
Style = dict[str, Any]


def workbook_report(contents: Contents) -> bytes:
    return built_workbook(partial(_fill, contents))


def _fill(contents: Contents, book: Any) -> None:
    book.set_properties({"title": contents.title})
    formats = _Formats(book)
    charts = [*contents.overview.charts, *(c for each in contents.sections for c in each.charts)]
    overview = _Sheet(formats, "Overview", contents, OVERVIEW_WIDTHS)
    rows = {}
    if charts:
        rows = _write_charts(_Sheet(formats, CHARTS, contents, CHARTS_WIDTHS), charts)
    _write_overview(overview, contents, rows)
    for section in contents.sections:
        for number, grid in enumerate(section.grids):
            name = f"{section.title} {grid.headings[-1]}" if number else section.title
            _write_table(_Sheet(formats, name, contents, _widths(grid)), section, grid)


class _Formats:
    """A workbook's formats, each made once."""

    def __init__(self, book: Any) -> None:
        self.book = book
        self._made: dict[tuple[Any, ...], Any] = {}

    def of(self, style: Style) -> Any:
        key = tuple(style.items())
        if key not in self._made:
            self._made[key] = self.book.add_format({"valign": "top"} | style)
        return self._made[key]


class _Sheet:
    """A worksheet that is set up for A4, and written from the top down."""

    def __init__(
        self, formats: _Formats, name: str, contents: Contents, widths: Sequence[float]
    ) -> None:
        self.formats, self.widths, self.row = formats, widths, 0
        self.sheet = sheet = formats.book.add_worksheet(name, EscapingSheet)
        for column, width in enumerate(widths):
            sheet.set_column(column, column, width)
        sheet.hide_gridlines(2)
        sheet.set_paper(A4)
        sheet.set_margins(0.5, 0.5, 0.5, 0.7)
        sheet.set_footer(f"&L&8 {contents.footer.replace('&', '&&')[:220]}&R&8&A, &P / &N")
        self.warning = contents.warning
        sheet.fit_to_pages(1, 0)

    def paragraph(
        self, text: str, style: Style, first: int = 0, last: int | None = None, lines: int = 1
    ) -> None:
        """Text across columns, in a row as high as it needs and of at least so many `lines`."""
        last = len(self.widths) - 1 if last is None else last
        size, format_ = style.get("font_size", 11), self.formats.of(style | {"text_wrap": True})
        needed = math.ceil(len(text) * size / 11 / sum(self.widths[first : last + 1]))
        self.sheet.set_row(self.row, max(lines, needed) * (size + 4))
        if last > first:
            self.sheet.merge_range(self.row, first, self.row, last, "", format_)
        self.sheet.write_string(self.row, first, text, format_)
        self.row += 1

    def cell(self, column: int, cell: Cell, style: Style, heat: bool = False) -> None:
        if isinstance(cell.value, float):
            digits, value = (
                "#,##0" + (f".{'0' * cell.decimals}" if cell.decimals else ""),
                cell.value,
            )
            if cell.kind == "percent":
                digits, value = f"{digits}%", value / 100
            style = style | {"num_format": digits}
            if heat and (shade := cell.heat):
                style["bg_color"] = HEAT_COLOURS[shade]
                style |= {"font_color": "#FFFFFF", "bold": True} if shade >= FIRST_DARK else {}
            self.sheet.write_number(self.row, column, value, self.formats.of(style))
        elif cell.value:
            style = style | {"num_format": "@", "text_wrap": True}
            self.sheet.write_string(self.row, column, cell.value, self.formats.of(style))
        elif style:
            self.sheet.write_blank(self.row, column, None, self.formats.of(style))

    def grid(self, grid: Grid, spreading: bool = False) -> None:
        """With `spreading`, a last column of text takes the rest of the sheet's width."""
        columns = range(len(grid.headings))
        is_text = [grid.is_text(column) for column in columns]
        styles: list[Style] = [
            {"align": "left", "indent": 1} if is_text[at] and at and not is_text[at - 1] else {}
            for at in columns
        ]
        rows = [[Cell(heading) for heading in grid.headings], *grid.rows]
        for number, row in enumerate(rows):
            own = TOTAL if grid.totalled and row is rows[-1] else {} if number else HEADING
            for column, cell in enumerate(row[:-1] if spreading and is_text[-1] else row):
                align = {} if number or is_text[column] else {"align": "right"}
                self.cell(column, cell, styles[column] | own | align, grid.heat)
            if spreading and is_text[-1]:
                lines = math.ceil(len(row[0].text) / self.widths[0])
                self.paragraph(row[-1].text, styles[-1] | own, columns[-1], lines=max(1, lines))
            else:
                self.row += 1


def _widths(grid: Grid) -> list[float]:
    """In characters. A heading has room for the filter's button, and may take two lines."""
    widths = []
    for column, heading in enumerate(grid.headings):
        widest = max(len(row[column].text) for row in grid.rows)
        widths.append(min(WIDEST_TEXT, max(8, 1.1 * widest + 2, min(len(heading), 18) + 3)))
    return widths


def _write_overview(page: _Sheet, contents: Contents, chart_rows: dict[str, int]) -> None:
    overview = contents.overview
    if contents.warning:
        page.paragraph(contents.warning, WARNING)
    page.paragraph(f"{contents.title}: production plan", TITLE)
    for label, fact in contents.facts.items():
        page.cell(0, Cell(label), NOTE)
        page.paragraph(fact, {}, first=1)
    page.row += 1
    for label, cell, unit in overview.figures:
        for column, each in enumerate((Cell(label), cell, Cell(unit))):
            page.cell(column, each, {"bold": True} if column < 2 else {"indent": 1})
        page.row += 1
    column = 0
    for chart in overview.charts:
        width = 560 if chart.upright else 435
        native = _native_chart(page.formats.book, chart, chart_rows[chart.title], width)
        page.sheet.insert_chart(page.row + 1, column, native)
        column += 4
    page.row += CHART_ROWS + 1 if overview.charts else 0
    for grid in (grid for row in overview.grids for grid in row):
        page.row += 1
        page.paragraph(grid.title, SUBTITLE)
        if grid.rows:
            page.grid(grid, spreading=True)
        if grid.notes:
            page.paragraph(" ".join(grid.notes), NOTE)
    if overview.concerns:
        page.row += 1
        page.paragraph("Needs a look", SUBTITLE)
        for concern in overview.concerns:
            page.paragraph(concern, {})
    page.sheet.fit_to_pages(1, 1)


def _write_table(page: _Sheet, section: Section, grid: Grid) -> None:
    """Notes stay within a screen's width, however many periods there are."""
    sheet, widths = page.sheet, page.widths
    last = max(at for at in range(len(widths)) if sum(widths[:at]) < 110)
    if page.warning:
        page.paragraph(page.warning, WARNING, last=last)
    page.paragraph(section.title, TITLE, last=last)
    if notes := [*section.notes, *grid.notes]:
        page.paragraph(" ".join(notes), NOTE, last=last)
    header = page.row
    page.grid(grid)
    sheet.autofilter(header, 0, page.row - (2 if grid.totalled else 1), len(widths) - 1)
    sheet.freeze_panes(header + 1, grid.labels if sum(widths[: grid.labels]) < 70 else 0)
    sheet.repeat_rows(header)
    sheet.repeat_columns(0, grid.labels - 1)
    if sum(widths) > 110:
        sheet.set_landscape()
        labels = min(150, sum(widths[: grid.labels]))
        sheet.fit_to_pages(math.ceil((sum(widths) - labels) / (240 - labels)), 0)


def _write_charts(page: _Sheet, charts: Sequence[Chart]) -> dict[str, int]:
    """Each chart beside its figures. Gives the row at which these begin, by the chart's title."""
    firsts = {}
    for chart in sorted(charts, key=lambda each: each.upright):  # periods may run over pages
        page.paragraph(chart.title, HEADING, last=1)
        firsts[chart.title] = first = page.row
        columns = [cells_of(chart.values, "money")]
        if chart.ends:  # two more columns say where each bar begins and ends
            columns += [cells_of(each, "money") for each in zip(*chart.ends, strict=True)]
            native = _native_waterfall(page.formats.book, chart, chart.ends, first)
            page.sheet.insert_chart(first + len(chart.labels), 0, native)
        else:
            native = _native_chart(page.formats.book, chart, first, 560)
            page.sheet.insert_chart(first - 1, 3, native)
        for label, *cells in zip(chart.labels, *columns, strict=True):
            for column, cell in enumerate((Cell(label), *cells)):
                page.cell(column, cell, NOTE if column > 1 else {})
            page.row += 1
        page.row = max(page.row + 1, (page.row + 1 if chart.ends else first) + CHART_ROWS)
    return firsts


def _native_waterfall(book: Any, chart: Chart, ends: list[tuple[float, float]], first: int) -> Any:
    """Two unseen lines with bars between them, which unlike stacked bars may cross 0."""
    native, last = book.add_chart({"type": "line"}), first + len(ends) - 1
    for column, values in enumerate(zip(*ends, strict=True), 2):
        native.add_series(
            {
                "categories": [CHARTS, first, 0, last, 0],
                "values": [CHARTS, first, column, last, column],
                "categories_data": chart.labels,
                "values_data": list(values),
                "line": {"none": True},
                "marker": {"type": "long_dash", "fill": {"color": BLUE}, "border": {"color": BLUE}},
            }
        )
    native.set_up_down_bars({"up": {"fill": {"color": BLUE}}, "down": {"fill": {"color": RED}}})
    lines = {"visible": True, "line": {"color": "#E1E5EA"}}
    native.set_x_axis({"label_position": "low"})
    native.set_y_axis({"min": min(map(min, ends)), "num_format": "#,##0", "major_gridlines": lines})
    native.set_title({"name": chart.title, "name_font": {"size": 11}})
    native.set_legend({"none": True})
    native.set_size({"width": 860, "height": 20 * CHART_ROWS - 10})
    return native


def _native_chart(book: Any, chart: Chart, first: int, width: int) -> Any:
    native = book.add_chart({"type": "column" if chart.upright else "bar"})
    last, largest = first + len(chart.values) - 1, max(map(abs, chart.values))
    digits = "#,##0" if largest >= 20 else "#,##0.00"
    native.add_series(
        {
            "categories": [CHARTS, first, 0, last, 0],
            "values": [CHARTS, first, 1, last, 1],
            "categories_data": chart.labels,  # for viewers that calculate nothing
            "values_data": chart.values,
            "fill": {"color": BLUE},
            "gap": 40,
            "data_labels": {"value": not chart.upright, "num_format": digits},
        }
    )
    labels = {"reverse": not chart.upright, "label_position": "low"}
    lines = {"visible": chart.upright, "line": {"color": "#E1E5EA"}}
    values = {"visible": chart.upright, "num_format": digits, "major_gridlines": lines}
    native.set_x_axis(labels if chart.upright else values)
    native.set_y_axis(values if chart.upright else labels)
    native.set_title({"name": chart.title, "name_font": {"size": 11}})
    native.set_legend({"none": True})
    native.set_size({"width": width, "height": 20 * CHART_ROWS - 10})
    return native
