"""Writing a plan's report to a file, in the format that the file's name asks for."""

import os
import shlex
from pathlib import Path
from typing import Unpack

from millplan.api.control_options import ControlOptions, control_from
from millplan.api.plan import Plan
from millplan.api.questions import cost_of_commitments
from millplan.common.wording import listed
from millplan.data.case_tree import BASE_NAME
from millplan.data.view import Data
from millplan.exchange.export import holds_data
from millplan.files.writing import refuse_to_overwrite, replacing
from millplan.reports import html_report, text_report, workbook_report
from millplan.reports.comparison import comparison_sections
from millplan.reports.contents import contents_of
from millplan.reports.flow_graph import flow_graph
from millplan.reports.hedging import hedge_section
from millplan.results.result import Result
from millplan.schema.problems import DataError, FileError, StoppedError
from millplan.studies.compare_plans import compare_plans
from millplan.studies.hedging.findings import STALE, Hedge

EXTENTS = {".html": html_report.EXTENT, ".xlsx": workbook_report.EXTENT, ".txt": text_report.EXTENT}


def report(
    plan: Plan,
    destination: str | os.PathLike[str],
    force: bool = False,
    *,
    compared_with: Plan | None = None,
    hedge: Hedge | None = None,
    **control: Unpack[ControlOptions],
) -> Result:
    """Writes the solved plan as .html, .xlsx or .txt, and returns the result that it shows.

    A plan file must have a current result. A folder or workbook is solved if it has none.
    `compared_with` is an older plan. The report then adds what `compare_plans` finds.
    A `hedge` of this plan gets a section of its own.
    """
    path = Path(destination)
    suffix = _checked_suffix(path, plan, force)
    if compared_with:
        _checked_suffix(path, compared_with, force)
    if plan.path is None and (plan.result is None or plan.result.stale):
        _refuse_without_plan(plan, plan.solve(explain=False, **control))
    data, result = _current(plan)
    name = data.settings["name"] or (plan._source.resolve().stem if plan._source else "Plan")
    leads = {}
    if result.plan_table("commitments").lines:
        leads["commitments"] = cost_of_commitments(
            plan._solving, result, control_from(control)
        ).text
    contents = contents_of(name, data, result, EXTENTS[suffix], leads)
    if compared_with:
        found = compare_plans(compared_with, plan, **control)
        if found.new != result:
            raise DataError("The plan changed while it was compared. Write the report again.")
        if found.old.status == "stopped" and found.old.objective is None:
            raise StoppedError(f"The solve of {found.names[0]} was stopped, so nothing is written.")
        contents.sections[:0] = comparison_sections(found, EXTENTS[suffix])
    if hedge:
        if hedge.stale or hedge.objective is None:
            raise DataError(STALE if hedge.stale else f"There is no hedge: it is {hedge.status}.")
        contents.sections.insert(0, hedge_section(hedge, data.case, EXTENTS[suffix]))
    with replacing(path) as scratch:
        if suffix == ".html":
            scratch.write_bytes(html_report.html_report(contents, flow_graph(data, result)))
        elif suffix == ".xlsx":
            scratch.write_bytes(workbook_report.workbook_report(contents))
        else:
            scratch.write_bytes(text_report.text_report(contents))
    return result


def _checked_suffix(path: Path, plan: Plan, force: bool) -> str:
    suffix = path.suffix.lower()
    if suffix not in EXTENTS:
        endings = listed(list(EXTENTS), last="or")
        raise FileError(f"{path} is no name for a report. End it in {endings}.")
    refuse_to_overwrite(path, force)
    if path.exists() and plan._source and plan._source.exists() and path.samefile(plan._source):
        raise FileError(f"{path} is the plan itself. Choose another name for the report.")
    if path.exists() and suffix == ".xlsx" and holds_data(path):
        raise FileError(
            f"{path} is a scenario: a report would overwrite its data. Choose another name."
        )
    return suffix


def _current(plan: Plan) -> tuple[Data, Result]:
    with plan._session.file.lock:  # both of one case, though another thread may switch
        data, result = plan.data, plan.result
    if result is None:
        raise DataError(f"The plan has not been solved. Run `{_solve_command(plan)}` first.")
    if result.stale:
        raise DataError(
            "The results are stale: the data has changed since. "
            f"Run `{_solve_command(plan)}` first."
        )
    _refuse_without_plan(plan, result)
    return data, result


def _solve_command(plan: Plan) -> str:
    case = [] if plan.case == BASE_NAME else ["--case", plan.case]
    return shlex.join(["millplan", "solve", str(plan._source or "SOURCE"), *case])


def _refuse_without_plan(plan: Plan, result: Result) -> None:
    if result.objective is not None:
        return
    if result.status == "invalid":
        raise DataError(result.problems)
    if result.status == "stopped":
        raise StoppedError(f"There is no plan to report. {result.reason}")
    raise DataError(
        f"There is no plan to report: the data is {result.status}. "
        f"`{_solve_command(plan)}` says why, and what to change."
    )
