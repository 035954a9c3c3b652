"""The plan on one screen: profit, products, load, limits, and what needs a look."""

from typing import NamedTuple

from rich.cells import cell_len

from millplan import PlanLine, PlanTable, Result, Steadiness
from millplan_tui.charts import Chart
from millplan_tui.outcomes import gains, no_bottlenecks
from millplan_tui.pages.figures import figure_cell
from millplan_tui.pages.limits import limit_hint, limits_name
from millplan_tui.pages.panels import Panel, PanelRow, stacked
from millplan_tui.pages.problems import cure_hint, with_cure_key
from millplan_tui.pages.sparks import FULL, sparkline
from millplan_tui.pages.statements import statements
from millplan_tui.result_charts import statement_chart
from millplan_tui.state.intents import ApplyRepair, OpenTab
from millplan_tui.state.outline import Key
from millplan_tui.state.page import Caption, Cell, Column, Page, Piece, Spanning, notice
from millplan_tui.state.view import View
from millplan_tui.styles import BAD, FAINT, GOOD, WARNING, Part
from millplan_tui.text import fit, money, one_of, percent, rounded
from millplan_tui.vocabulary import in_screen_words

WIDE, TALL = 140, 39  # from these sizes on, there are four panels in a square, and a chart
AROUND = 7  # lines of the header, the borders and the footer
MOST_ROWS = 30
LONGEST_UNIT = 7
SPARK = "cyan"


class _Tables(NamedTuple):
    sales: PlanTable
    make: PlanTable
    load: PlanTable
    limits: PlanTable


def overview_page(view: View, _: Key) -> Page:
    names = ("sales", "make", "load", limits_name(view))
    tables = view.tables.get(names, lambda result: _Tables(*map(result.plan_table, names)))
    result = view.result
    if isinstance(tables, str) or result is None:
        return notice(str(tables))
    width, height = view.options.width - 2, view.options.height - AROUND
    if view.options.height >= TALL:
        height -= (height + 2) // 3 + 1
    is_wide = view.options.width >= WIDE
    left = width // 2 if is_wide else width * 4 // 7
    first = _sells(view, tables.sales, left) or _makes(view, tables.make, left)
    bands = [[first, _load(view, tables.load, width - left)]]
    limits = _limits(view, result, tables.limits, left if is_wide else width)
    concerns = _concerns(view, width - left if is_wide else width)
    bands += [[limits, concerns]] if is_wide else [[limits], [concerns]]
    top: list[object] = [_totals(view, result, width)]
    if result.status == "stopped":
        top.append(Caption("", pieces=[Piece(f" {result.caveats[0]}", WARNING)]))
    if result.steadiness and result.steadiness.change is not None:
        top.append(_steadiness(result.steadiness))

    def chart(row: Spanning, column: int) -> Chart | None:
        has_own = row.cell(column).place
        return None if has_own else statement_chart(result, "profit", view.money.kind)

    return Page(
        [Column("", names=True)] * 2,
        [*top, *stacked(bands, height - len(top))],
        lambda *_: Cell(),
        frozen=0,
        has_results=True,
        chart=chart,
    )


def _totals(view: View, result: Result, width: int) -> Spanning:
    periods = statements(result, view.money.kind)
    total = periods.pop(None)
    revenue, profit = total["revenue"], total["profit"]
    sums = {"Revenue": revenue, "costs": revenue - profit, "profit": profit}
    sign = 1 if revenue else -1  # with no sales, it is the costs that matter
    sums = sums if revenue else {"Costs": -profit}
    currency = f" {view.data.settings['currency'] or ''}".rstrip()
    discounted = view.money.kind == "discounted"
    exact = ", ".join(f"{name} {money(value)}{currency}" for name, value in sums.items())
    hint = f"{exact}, over all periods{', in present value' * discounted}. Enter has the statement."
    stop: Cell | None = Cell(hint=hint, action=OpenTab("Plan", "Statement"))
    pieces = []
    for name, value in sums.items():
        style = "bold" if name != "profit" else GOOD if value >= 0 else BAD
        pieces += [Piece(f" {name}", "", stop), Piece(f" {rounded(value, 4)}  ", style)]
        stop = None
    pieces += [Piece("PV  ", FAINT)] * discounted
    if len(periods) > 1:
        span = f"  {result.times[0]} to {result.times[-1]}"
        room = width - sum(cell_len(each.text) for each in pieces) - 2
        span = span if room - cell_len(span) >= min(len(periods), 10) else ""
        trend = [sign * each["profit"] for each in periods.values()]
        spark = sparkline(trend, max(1, room - cell_len(span)))
        pieces += [Piece(f" {spark}", SPARK), Piece(span, FAINT)]
    return Spanning.of(pieces, 0)


def _steadiness(steadiness: Steadiness) -> Spanning:
    text, lost = steadiness.text, list(steadiness.given_up.values())
    text += f" Given up: {rounded(lost[0], 3)}." if lost else ""
    hint = " ".join([*steadiness.caveats, "% shows the trade, and Y accepts this plan."])
    style = WARNING if steadiness.reason else FAINT
    return Spanning.of([Piece(f" {text}", style, Cell(hint=hint))], 0)


def _cell(view: View, table: PlanTable, line: PlanLine) -> Cell:
    return figure_cell(view, table, line, table.columns[0])._replace(style="")


def _active(table: PlanTable) -> list[PlanLine]:
    return [line for line in table.lines if not line.idle]


def _figure(value: float | str | None, unit: str = "") -> Part:
    return (f"{rounded(value, 3)}{unit}", "") if isinstance(value, float) else ("·", FAINT)


def _amount(line: PlanLine, column: str) -> Part:
    return _figure(line.value(column), f" {fit(line.units, LONGEST_UNIT)}".rstrip())


def _sells(view: View, sales: PlanTable, width: int) -> Panel | None:
    lines = _active(sales)
    if not lines:
        return None
    margins = view.tables.named("margins")
    margin_of = {} if isinstance(margins, str) else {each.key: each for each in margins.lines}
    unit, *others = {line.units for line in lines[:MOST_ROWS]}
    is_shared = not others and 0 < len(unit) <= 2

    def figures(line: PlanLine) -> dict[str, Part]:
        met, costed = line.value("met"), margin_of.get(line.key)
        margin = costed.value("margin") if costed else None
        sold = _figure(line.value("sold")) if is_shared else _amount(line, "sold")
        own = {"sold": sold, "of demand": ("·", FAINT)}
        if isinstance(met, float):
            own["of demand"] = percent(met), "" if met >= FULL else WARNING
        if width >= WIDE // 2 - 1:
            own |= {name: _figure(line.value(name)) for name in ("revenue", "price")}
        loses = isinstance(margin, float) and margin < 0
        heading = f"margin/{unit}" if is_shared else "margin"
        return own | {heading: (_figure(margin)[0], BAD) if loses else _figure(margin)}

    rows = [
        PanelRow(line.key[0], _cell(view, sales, line), list(figures(line).values()))
        for line in lines[:MOST_ROWS]
    ]
    return Panel("Sells", width, list(figures(lines[0])), rows, len(lines))


def _makes(view: View, make: PlanTable, width: int) -> Panel:
    lines = _active(make)
    rows = [
        PanelRow(line.key[0], _cell(view, make, line), [_amount(line, "made")])
        for line in lines[:MOST_ROWS]
    ]
    return Panel("Makes", width, ["made"], rows, len(lines), empty="Nothing is made or sold.")


def _load(view: View, load: PlanTable, width: int) -> Panel:
    """The fullest first."""
    means = {line: line.value("percent") for line in _active(load)}
    loads = {line: mean for line, mean in means.items() if isinstance(mean, float)}
    lines = sorted(loads, key=lambda line: -loads[line])
    room = max(12, width - 26)
    rows = []
    for line in lines[:MOST_ROWS]:
        spark = sparkline(line.values("percent"), room, 100)
        mean = percent(loads[line]), WARNING if loads[line] >= FULL else ""
        rows.append(PanelRow(line.key[0], _cell(view, load, line), [(spark, SPARK), mean]))
    first, last = load.times[0], load.times[-1]
    spare = (len(rows[0].figures[0][0]) if rows else 0) - cell_len(first + last)
    headings = [f"{first}{' ' * spare}{last}" if spare > 0 else "", "avg"]
    return Panel("Load", width, headings, rows, len(lines), empty="No capacity limit is in use.")


def _limits(view: View, result: Result, limits: PlanTable, width: int) -> Panel:
    mark = " PV" if view.money.worth_is_present_value else ""
    lines = _active(limits)
    names = max((cell_len(" ".join(line.key)) for line in lines[:MOST_ROWS]), default=0)
    room = width - max(names, 24) - 38 - 2 * len(mark)  # what the figures leave for the periods

    def figures(line: PlanLine) -> list[Part]:
        worths = dict.fromkeys(_figure(line.value(end))[0] for end in ("worth_from", "worth_to"))
        per = f"/{fit(one_of(line.units), LONGEST_UNIT)}".rstrip() if line.units else ""
        periods = fit(str(line.value("periods")), max(13, room)).rstrip()
        return [
            (periods, FAINT),
            (" to ".join(worths) + per, ""),
            _figure(line.value("one_percent")),
        ]

    rows = [
        PanelRow(
            " ".join(line.key),
            _cell(view, limits, line)._replace(hint=limit_hint(view, line)),
            figures(line),
        )
        for line in lines[:MOST_ROWS]
    ]
    title = f"What holds {'profit' if result.measure == 'profit' else 'the plan'} back"
    headings = ["in", f"one more {gains(result)} up to{mark}", f"1% more{mark}"]
    return Panel(title, width, headings, rows, len(lines), empty=no_bottlenecks(result))


def _concerns(view: View, width: int) -> Panel:
    """They need the costing, which the other panels do not wait for."""
    concerns, rows = view.tables.named("concerns"), []
    if isinstance(concerns, str):
        return Panel("Needs a look", width, [], [], 0, empty=concerns)
    for line in concerns.lines[:MOST_ROWS]:
        text, place = in_screen_words(str(line.value("message"))), line.record
        action = None if place else OpenTab("Plan", "Problems")
        cell = Cell(place=place, link=place, hint=text, action=action)
        if line.cure:
            text, hint = with_cure_key(text), cure_hint(line.cure)
            cell = cell._replace(hint=hint, action=ApplyRepair(line.cure))
        rows.append(PanelRow(text, cell))
    return Panel("Needs a look", width, [], rows, len(concerns.lines), ": ! lists all", "Nothing.")
