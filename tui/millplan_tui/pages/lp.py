"""The paper's Variables and Constraints files, to read only."""

import math

from millplan import LinearProgram, Member, PlanError, format_number
from millplan_tui.pages.cells import DIGITS, number_cell
from millplan_tui.state.intents import ListCoefficients
from millplan_tui.state.outline import Key
from millplan_tui.state.page import Cell, Column, Page, notice
from millplan_tui.state.view import View
from millplan_tui.text import signed

_SORTED_BY = ("number", "kind", "name", "time", "low", "high", "objective", "value", "marginal")
_OTHER = {"variables": "constraints", "constraints": "variables"}


def _program(view: View) -> LinearProgram | str:
    """The LP, or why there is none to show yet."""
    found = view.answers.get("Generating the LP", view.plan.lp, (view.data, view.result))
    if isinstance(found, PlanError):
        return f"There is no LP to show. {found.problems[0]}"
    return found or "Generating the LP…"


def _marginal_title(view: View, side: str) -> str:
    """The LP's own figures are in the objective's money, whichever is shown elsewhere."""
    title = "margin" if side == "variables" else "dual"
    return f"{title} PV" if view.result and view.result.present_value else title


def _member_cell(view: View, side: str, member: Member, field: str) -> Cell:
    hint = f"{member}. {member.help} Enter lists its coefficients; j jumps to its data."
    value = getattr(member, field)
    if field in ("value", "marginal"):
        cell = number_cell(view, value)
    elif isinstance(value, float):
        cell = Cell(
            format_number(value, DIGITS) if math.isfinite(value) else str(value), number=value
        )
    else:
        cell = Cell(
            str(value + 1) if field == "number" else value or "", "dim" if field == "number" else ""
        )
    return cell._replace(hint=hint, link=member.place, action=ListCoefficients(side, member.number))


def members_page(side: str, view: View, _: Key) -> Page:
    program = _program(view)
    if isinstance(program, str):
        return notice(program)
    members = getattr(program, side)
    fields = [each for each in _SORTED_BY if side == "variables" or each != "objective"]
    titles = {
        "number": "no.",
        "kind": "type",
        "time": "period",
        "low": "min",
        "high": "max",
        "marginal": _marginal_title(view, side),
    }

    def details(number: int) -> list[str]:
        terms = members.coefficients(number)
        return [f"{signed(value):>12}  {other}" for other, value in terms[:60]]

    return Page(
        [
            Column(titles.get(each, each), each in ("kind", "name", "time"), widest=14)
            for each in fields
        ],
        range(len(members)),
        lambda number, column: _member_cell(view, side, members[number], fields[column]),
        frozen=3,
        has_results=program.solved,
        details=details,
        select=lambda text, column, down: members.select(text, fields[column or 0], down),
    )


def coefficients_page(view: View, _: Key) -> Page:
    program = _program(view)
    if isinstance(program, str):
        return notice(program)
    side, number = view.options.member
    if number >= len(getattr(program, side)):
        return notice("Press Enter on a variable or a constraint to list its coefficients here.")
    terms = getattr(program, side).coefficients(number)
    fields = ("kind", "name", "time", "value", "marginal")

    def cell(index: int, column: int) -> Cell:
        other, value = terms[index]
        cell = _member_cell(view, _OTHER[side], other, fields[max(0, column - 1)])
        return cell if column else cell._replace(text=signed(value), number=value)

    titles = ("type", "name", "period", "value", _marginal_title(view, _OTHER[side]))
    return Page(
        [
            Column("coefficient"),
            *(Column(title, names=index < 3) for index, title in enumerate(titles)),
        ],
        range(len(terms)),
        cell,
        empty="It has no coefficients.",
        note=str(getattr(program, side)[number]),
        has_results=program.solved,
    )
