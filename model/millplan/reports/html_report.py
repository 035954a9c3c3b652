"""The report as one HTML file, which needs no network and no script, and prints on A4."""

from collections.abc import Iterator

import jinja2

from millplan.reports.cells import FIRST_DARK, HEAT_COLOURS, HEAT_LEVELS
from millplan.reports.contents import ABRIDGED, Contents
from millplan.reports.flow_graph import FlowGraph
from millplan.reports.grids import Grid
from millplan.reports.sections import Extent
from millplan.reports.svg import PAGE_WIDTH, clipped, text_width
from millplan.reports.svg_charts import chart_drawing
from millplan.reports.svg_flows import flow_drawing
from millplan.reports.svg_gantt import gantt_drawings

EXTENT = Extent(lines=40, periods=60, figures=720, draws=True)
MOST_ROOMY_COLUMNS = 10
WIDEST_NAME = 130
WIDEST_HEADING = 70
BOLD = 1.12  # times as wide


def html_report(contents: Contents, flows: FlowGraph) -> bytes:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("millplan.reports"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {
        "blocks": _blocks,
        "is_dense": _is_dense,
        "clipped": clipped,
        "css_string": _css_string,
        "drawing": chart_drawing,
        "gantt_drawings": gantt_drawings,
    }
    environment.tests |= {
        "long_name": lambda text: text_width(text) > WIDEST_NAME,
        "long_heading": lambda text: BOLD * text_width(text) > WIDEST_HEADING,
    }
    page = environment.get_template("report.html").render(
        report=contents,
        flows=flow_drawing(flows) if flows.quantities else None,
        flow_notes=flows.notes,
        abridged=ABRIDGED,
        page_width=PAGE_WIDTH,
        shades=list(zip(HEAT_LEVELS, HEAT_COLOURS, strict=True)),
        first_dark=FIRST_DARK,
    )
    return page.encode()


def _is_dense(grid: Grid) -> bool:
    """Smaller type lets twelve periods of six digits stand side by side."""
    return len(grid.headings) > MOST_ROOMY_COLUMNS


def _blocks(grid: Grid) -> Iterator[Grid]:
    """Long names and headings wrap, and figures cannot."""
    widths, (size, padding) = [], (9, 5) if _is_dense(grid) else (10, 12)
    for column, heading in enumerate(grid.headings):
        widest = max(text_width(row[column].text, size) for row in grid.rows)
        widest *= BOLD if grid.totalled or grid.heat else 1
        above = min(WIDEST_HEADING, text_width(heading, BOLD * size))
        widths.append(
            padding + max(above, min(widest, WIDEST_NAME) if grid.is_text(column) else widest)
        )
    return grid.blocks(widths, PAGE_WIDTH)


def _css_string(text: str) -> str:
    """HTML's escapes do not work inside a style sheet."""
    return "".join(each if each.isalnum() else f"\\{ord(each):06x}" for each in text)
