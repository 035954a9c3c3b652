"""What a material costs: its cost sheet, and the way upstream, one step at a time."""

from millplan import Place, PlanLine, PlanTable, Result
from millplan_tui.pages.figures import figure_text, unit_of
from millplan_tui.pages.periods import NO_PERIODS, Derived
from millplan_tui.pages.plan_table import FigureRow, Layout, figure_rows_page, footnote, table_page
from millplan_tui.state.intents import OpenTab
from millplan_tui.state.outline import Key
from millplan_tui.state.page import Cell, Heading, Page, notice
from millplan_tui.state.view import View
from millplan_tui.vocabulary import in_screen_words

COST_TAB, UPSTREAM_TAB = "Cost", "Upstream"
FULL_COST = "unit_cost"
_BESIDE_COST = (FULL_COST, "marginal_value", "price", "margin")


def _line_of(costs: PlanTable, key: Key) -> PlanLine:
    return next(line for line in costs.lines if line.key == key)


def full_cost_row(view: View, key: Key) -> Derived:
    """To stand beside the marginal value. In Update mode it follows the rest of the plan."""
    costs = view.tables.named("costs", wait=view.options.mode != "Update")
    line = None if isinstance(costs, str) else _line_of(costs, key)

    def value(time: str) -> float | None:
        cost = line.value(FULL_COST, time) if line else None
        return cost if isinstance(cost, float) else None

    hint = in_screen_words(costs if isinstance(costs, str) else costs.note)
    if view.money.worth_is_present_value and line:
        hint = f"It is not discounted. {hint}"
    sheet = OpenTab("Materials", COST_TAB, key)
    return Derived("", "full cost", value, hint, adds_up=False, action=sheet)


def cost_page(view: View, key: Key) -> Page:
    def work(result: Result) -> tuple[PlanTable, PlanTable]:
        return result.plan_table("costs"), result.cost_sheet(key[0])

    found = view.tables.get((COST_TAB, key), work)
    if isinstance(found, str):
        return notice(in_screen_words(found))
    costs, sheet = found
    line, columns = _line_of(costs, key), {each.name: each for each in costs.columns}
    if line.idle:
        return notice(f"The plan has no {key[0]}, so it has no cost.")
    rows = [
        FigureRow(name, costs, line, columns[name], columns[name].label)
        for name in _BESIDE_COST
        if name in columns and line.value(name) is not None
    ]
    sources = [
        FigureRow((each.key, each.record), sheet, each, sheet.columns[0], each.key[-1])
        for each in sheet.lines
    ]

    def finish(cell: Cell, row: FigureRow, time: str | None) -> Cell:
        if row.table is costs and row.column.name == FULL_COST:
            return cell._replace(action=OpenTab("Materials", UPSTREAM_TAB, key, time))
        return cell

    note = footnote(view, costs.note, beside_list=True)[1:]
    items = [*rows, *note, *([Heading("the full cost, by source"), *sources] if sources else [])]
    page = figure_rows_page(view, costs.times, items, finish)
    unit = unit_of(view, line, columns[FULL_COST])
    page.note = f"{unit}{' · ' * bool(unit)}Enter on full cost walks upstream"
    return page


def upstream_page(view: View, key: Key) -> Page:
    if not view.data.times:
        return notice(NO_PERIODS)
    time = view.options.period or view.data.times[0]

    def work(result: Result) -> tuple[PlanTable, PlanTable]:
        return result.plan_table("costs"), result.cost_sources(key[0], time)

    def finish(cell: Cell, row: FigureRow, _: str | None) -> Cell:
        record = row.line.record
        if record is None or record.field:
            return cell
        step = OpenTab("Materials", UPSTREAM_TAB, record.key, record.time)
        return cell._replace(link=Place(record.table, record.key), action=step)

    found = view.tables.get((UPSTREAM_TAB, key, time), work)
    if isinstance(found, str):
        return notice(in_screen_words(found))
    costs, sources = found
    line, column = _line_of(costs, key), sources.columns[0]
    cost = line.value(FULL_COST, time)
    empty = f"There is no {key[0]} in {time}." if cost is None else f"{key[0]} has cost nothing."
    layout = Layout(empty, grouped_by="way", titles={FULL_COST: "adds to a unit"}, finish=finish)
    page = table_page(view, sources, layout, beside_list=True)
    total = "" if cost is None else f": {figure_text(column, cost)} {unit_of(view, line, column)}"
    page.steps, page.note = True, f"{key[0]} in < {time} >{total}".rstrip()
    return page
