"""HiGHS: its interior point method finds a basis for CBC, and its search runs beside CBC's."""

from collections.abc import Callable
from typing import Any

import highspy
import numpy as np

from millplan.common.arrays import Statuses
from millplan.solver.messages import Search, SearchAnswer, beats
from millplan.solver.program import AT_LOWER, AT_UPPER, BASIC, FREE, Program, Status
from millplan.solver.search_state import SearchState

# In the order of HighsBasisStatus. COIN-OR describes a row by its slack, which runs the other way.
_COLUMN = np.array([AT_LOWER, BASIC, AT_UPPER, FREE, AT_LOWER], np.int8)
_ROW = np.array([AT_UPPER, BASIC, AT_LOWER, FREE, AT_LOWER], np.int8)
_STATUSES: dict[highspy.HighsModelStatus, Status] = {
    highspy.HighsModelStatus.kOptimal: "optimal",
    highspy.HighsModelStatus.kInfeasible: "infeasible",
    highspy.HighsModelStatus.kUnbounded: "unbounded",
    highspy.HighsModelStatus.kUnboundedOrInfeasible: "unbounded",  # settled by the caller
}

BRIEF_OPTIONS: dict[str, bool | int | float] = {
    "mip_heuristic_effort": 0.0,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_allow_restart": False,
    "mip_detect_symmetry": False,
    "mip_find_analytic_centre": False,
    "mip_allow_cut_separation_at_nodes": False,
    "mip_pscost_minreliable": 0,
}


def load(program: Program) -> highspy.Highs:
    highs = highspy.Highs()  # type: ignore[no-untyped-call]
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("threads", 1)
    highs.setOptionValue("small_matrix_value", 1e-12)  # it drops entries up to this size
    starts, rows, values = program.by_column()
    highs.passModel(
        program.width, program.height, len(values), int(highspy.MatrixFormat.kColwise),
        int(highspy.ObjSense.kMinimize), 0.0, -program.objective, program.lower, program.upper,
        program.row_lower, program.row_upper, starts.astype(np.int32), rows.astype(np.int32),
        values, np.zeros(program.width, np.int32),
    )  # fmt: skip
    return highs


def find_basis(program: Program) -> tuple[Status, Statuses | None]:
    highs = load(program)
    highs.setOptionValue("solver", "ipm")
    highs.run()
    status = _STATUSES.get(highs.getModelStatus(), "stopped")
    basis = highs.getBasis()
    if status != "optimal" or not basis.valid:
        return status, None
    columns = _COLUMN[[int(each) for each in basis.col_status]]
    return status, np.concatenate((columns, _ROW[[int(each) for each in basis.row_status]]))


def search(state: SearchState) -> SearchAnswer:
    """Branch and bound that gives each plan to `state`, and takes any better one from it."""

    def give_best_plan(event: Any) -> None:
        state.should_stop()
        if state.best and beats(state.best.objective, -event.data_out.mip_primal_bound):
            event.data_in.setSolution(state.best.x)

    highs = load(state.job.program)
    highs.cbMipUserSolution.subscribe(give_best_plan)
    highs.cbMipImprovingSolution.subscribe(
        lambda event: state.offer(np.array(event.data_out.mip_solution))
    )
    return _search(highs, state.job, state.should_stop)


def search_briefly(job: Search, should_stop: Callable[[float], bool]) -> SearchAnswer:
    """For a small part of a plan, where heuristics and restarts cost more than they save."""
    highs = load(job.program)
    for name, value in BRIEF_OPTIONS.items():
        highs.setOptionValue(name, value)
    return _search(highs, job, should_stop)


def _search(
    highs: highspy.Highs, job: Search, should_stop: Callable[[float], bool]
) -> SearchAnswer:
    def listen(event: Any) -> None:
        if should_stop(-event.data_out.mip_dual_bound):
            event.interrupt()

    for column in job.integers.tolist():
        highs.changeColIntegrality(column, highspy.HighsVarType.kInteger)
    highs.setOptionValue("mip_rel_gap", job.gap)
    highs.setOptionValue("mip_abs_gap", 1e-7)
    highs.setOptionValue("mip_feasibility_tolerance", 1e-8)
    highs.cbMipInterrupt.subscribe(listen)
    if job.start is not None:
        known = np.flatnonzero(~np.isnan(job.start))
        highs.setSolution(len(known), job.integers[known].astype(np.int32), job.start[known])
    highs.run()
    status, solution = _STATUSES.get(highs.getModelStatus(), "stopped"), highs.getSolution()
    has_plan = highs.getInfo().primal_solution_status == highspy.kSolutionStatusFeasible
    if status not in ("optimal", "stopped") or not has_plan:
        return SearchAnswer(status, None, np.inf)
    return SearchAnswer(status, np.array(solution.col_value), -highs.getInfo().mip_dual_bound)
