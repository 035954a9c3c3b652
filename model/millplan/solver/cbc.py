"""A program held in python-mip's CBC model.

This is the one file on private ground: it calls functions of CBC's library that mip does not
declare, because adding variables one at a time is a hundred times slower than loading arrays.
"""

import sys
from collections.abc import Callable
from typing import Any

import mip
import numpy as np
from mip.cbc import cbclib, ffi
from numpy.typing import NDArray

from millplan.common.arrays import Floats, Statuses
from millplan.solver.messages import Search, SearchAnswer
from millplan.solver.patch import Patch
from millplan.solver.program import Program, Status

# Methods of CBC's OsiClpSolverInterface, by their C++ names. The C interface passes a basis only
# as a .bas file, which takes longer than a re-solve, and may then solve from nothing all the same.
_GET_BASIS = "_ZNK21OsiClpSolverInterface14getBasisStatusEPiS0_"
_SET_BASIS = "_ZN21OsiClpSolverInterface14setBasisStatusEPKiS1_"
_RESOLVE = "_ZN21OsiClpSolverInterface7resolveEv"
_IS_INFEASIBLE = "_ZNK21OsiClpSolverInterface24isProvenPrimalInfeasibleEv"
_IS_UNBOUNDED = "_ZNK21OsiClpSolverInterface22isProvenDualInfeasibleEv"
_PIVOTS = "_ZNK21OsiClpSolverInterface17getIterationCountEv"
_SIMPLEX = "_ZNK21OsiClpSolverInterface11getModelPtrEv"
_RAY = "_ZNK8ClpModel16infeasibilityRayEb"
_DUAL = "_ZN10ClpSimplex4dualEii"
_VALUES = "_ZNK21OsiClpSolverInterface14getColSolutionEv"
_DUALS = "_ZNK21OsiClpSolverInterface11getRowPriceEv"
_DELETE_ARRAY = "_ZdaPv"
ffi.cdef(
    f"""
    void Cbc_loadProblem(void *model, int columns, int rows, const int *start, const int *index,
        const double *value, const double *lower, const double *upper, const double *objective,
        const double *row_lower, const double *row_upper);
    void Cbc_modifyCoefficient(void *model, int row, int column, double value);
    typedef struct {{
        int size, kind; double seconds, best, bound, gap; int nodes, has_best, has_bound;
    }} MillplanProgress;
    void Cbc_setProgressCallback(
        void *model, int (*callback)(void *, const MillplanProgress *, void *), void *data);
    void Cbc_setRowLower(void *model, int row, double value);
    void Cbc_setRowUpper(void *model, int row, double value);
    void {_GET_BASIS}(void *solver, int *columns, int *rows);
    int {_SET_BASIS}(void *solver, const int *columns, const int *rows);
    void {_RESOLVE}(void *solver);
    bool {_IS_INFEASIBLE}(void *solver);
    bool {_IS_UNBOUNDED}(void *solver);
    int {_PIVOTS}(void *solver);
    void *{_SIMPLEX}(void *solver);
    double *{_RAY}(void *simplex, bool with_columns);
    int {_DUAL}(void *simplex, int values_pass, int start_finish_options);
    double *{_VALUES}(void *solver);
    double *{_DUALS}(void *solver);
    void {_DELETE_ARRAY}(void *array);
    """,
    override=True,
)

# cffi holds a lock while it looks a name up. If a model were collected just then, its __del__ would
# wait for that lock for ever, unless the name that it needs has been looked up already.
_DELETE_MODEL = cbclib.Cbc_deleteModel
_COUNTS_PIVOTS = hasattr(cbclib, _PIVOTS)

SEARCH_SETTINGS = {
    "progressInterval": "0.1",
    "increment": "1e-7",  # the least gain that it looks for
    # Bound propagation takes a bound that keeps moving, as in a recycle loop, for infeasibility.
    "boundPropLevel": "off",
    "nodeBoundProp": "off",
}
BRIEF_SETTINGS = {"cuts": "off", "heuristicsOnOff": "off"}

_STATUSES: dict[Any, Status] = {
    mip.OptimizationStatus.OPTIMAL: "optimal",
    mip.OptimizationStatus.INFEASIBLE: "infeasible",
    mip.OptimizationStatus.UNBOUNDED: "unbounded",
}
_CLP_STATUSES: dict[int, Status] = {0: "optimal", 1: "infeasible", 2: "unbounded"}
_KEEP, _REUSE = 1, 2 | 4  # Clp's options for its work arrays and factorisation


def _finite(values: Floats) -> Floats:
    return values.clip(-sys.float_info.max, sys.float_info.max)


def _doubles(values: Floats) -> Any:
    return ffi.from_buffer("double[]", _finite(values))


def _ints(values: NDArray[np.integer[Any]]) -> Any:
    return ffi.from_buffer("int[]", np.ascontiguousarray(values, np.intc))


def _read(pointer: Any, count: int) -> Floats:
    return np.frombuffer(ffi.buffer(pointer, 8 * count)).copy() if count else np.zeros(0)


class CbcModel:
    """A program loaded in CBC, which minimises: objectives go in, and duals come out, negated."""

    def __init__(self, program: Program) -> None:
        self._program = program  # for its shape: patches do not reach its numbers
        self.pivots = 0
        self._at_optimum = self._reusable = False
        self.model = mip.Model(solver_name=mip.CBC)
        self.model.verbose = 0
        self.model.lp_method = mip.LP_Method.DUAL
        self._handle = self.model.solver._model
        starts, rows, values = program.by_column()
        cbclib.Cbc_loadProblem(
            self._handle, program.width, program.height, _ints(starts), _ints(rows),
            _doubles(values), _doubles(program.lower), _doubles(program.upper),
            _doubles(-program.objective), _doubles(program.row_lower), _doubles(program.row_upper),
        )  # fmt: skip
        self._osi = cbclib.Cbc_getSolverPtr(self._handle)

    def apply(self, patch: Patch) -> None:
        values = _finite(-patch.values if patch.array == "objective" else patch.values).tolist()
        if patch.array == "values":
            self._reusable = False
            rows, columns = self._program.rows[patch.where], self._program.columns[patch.where]
            for row, column, value in zip(rows.tolist(), columns.tolist(), values, strict=True):
                cbclib.Cbc_modifyCoefficient(self._handle, row, column, value)
            return
        change = {
            "objective": cbclib.Cbc_setObjCoeff,
            "lower": cbclib.Cbc_setColLower,
            "upper": cbclib.Cbc_setColUpper,
            "row_lower": cbclib.Cbc_setRowLower,
            "row_upper": cbclib.Cbc_setRowUpper,
        }[patch.array]
        for index, value in zip(patch.where.tolist(), values, strict=True):
            change(self._handle, index, value)

    def solve(self, basis: Statuses | None = None) -> Status:
        """Starts from `basis`, or else from where the last solve ended if that was optimal."""
        self.pivots = 0
        status = self._hot_start() if basis is None and self._at_optimum else None
        self._reusable = status == "optimal"
        status = status or self._set_up_and_solve(basis)
        self._at_optimum = status == "optimal"
        return status

    def search(
        self,
        job: Search,
        should_stop: Callable[[float], bool],
        found: Callable[[Floats], object] | None = None,
        settings: dict[str, str] | None = None,
    ) -> SearchAnswer:
        """`should_stop` is given the bound, and `found` each better plan."""

        def listen(_model: Any, now: Any, _data: Any) -> int:
            return should_stop(-now.bound if now.has_bound else np.inf)

        def take(_model: Any, _best: float, count: int, names: Any, values: Any, _data: Any) -> int:
            x = np.zeros(self._program.width)
            x[[int(ffi.string(names[each])[1:]) for each in range(count)]] = _read(values, count)
            if found:
                found(x)
            return 0

        taker = ffi.callback("int(void *, double, int, char **, double *, void *)", take)
        cbclib.Cbc_addIncCallback(self._handle, taker, ffi.NULL)
        for column in job.integers.tolist():
            cbclib.Cbc_setInteger(self._handle, column)
        listener = ffi.callback("int(void *, const MillplanProgress *, void *)", listen)
        cbclib.Cbc_setProgressCallback(self._handle, listener, ffi.NULL)
        for name, value in (SEARCH_SETTINGS | (settings or {})).items():
            cbclib.Cbc_setParameter(self._handle, name.encode(), value.encode())
        if job.start is not None:
            known = ~np.isnan(job.start)
            columns, values = _ints(job.integers[known]), _doubles(job.start[known])
            cbclib.Cbc_setMIPStartI(self._handle, int(known.sum()), columns, values)
        self.model.max_mip_gap, self.model.max_mip_gap_abs = max(job.gap, 1e-10), 1e-9
        self.model.integer_tol = 1e-8  # times a big-M, a binary's residue is a real quantity
        self.model.preprocess = 0  # it can lose every plan, or return one that breaks the limits
        self.model.cuts = 0 if job.method == "cbc without cuts" else -1
        status = self.model.optimize()
        if status not in (mip.OptimizationStatus.OPTIMAL, mip.OptimizationStatus.FEASIBLE):
            return SearchAnswer(_STATUSES.get(status, "stopped"), None, np.inf)
        x = _read(cbclib.Cbc_getColSolution(self._handle), self._program.width)
        best = float((self._program.objective * x).sum())
        bound = -cbclib.Cbc_getBestPossibleObjValue(self._handle)
        if status == mip.OptimizationStatus.OPTIMAL and not job.gap:
            return SearchAnswer("optimal", x, best)
        return SearchAnswer("stopped", x, max(best, bound))

    def _hot_start(self) -> Status | None:
        """Dual simplex from the last basis. It skips scaling and factorising: half a re-solve."""
        options = _KEEP | _REUSE if self._reusable else _KEEP
        code = getattr(cbclib, _DUAL)(self._call(_SIMPLEX), 0, options)
        self.pivots = self._pivots()
        return _CLP_STATUSES.get(code)

    def _set_up_and_solve(self, basis: Statuses | None) -> Status:
        if basis is not None:
            width = self._program.width
            self._call(_SET_BASIS, _ints(basis[:width]), _ints(basis[width:]))
            self._call(_RESOLVE)
            self.pivots = self._pivots()
            if self._call(_IS_INFEASIBLE):
                return "infeasible"
            if self._call(_IS_UNBOUNDED):
                return "unbounded"
        status = self.model.optimize(relax=True)  # without relax, mip resets CBC first
        self.pivots += self._pivots()
        return _STATUSES.get(status, "stopped")

    def _pivots(self) -> int:
        """Only informative, so 0 where the library does not export the count, as on macOS."""
        return int(self._call(_PIVOTS)) if _COUNTS_PIVOTS else 0

    def _call(self, method: str, *arguments: Any) -> Any:
        return getattr(cbclib, method)(self._osi, *arguments)

    def values(self) -> Floats:
        return _read(self._call(_VALUES), self._program.width)

    def duals(self) -> Floats:
        return -_read(self._call(_DUALS), self._program.height)

    def ray(self) -> Floats | None:
        pointer = getattr(cbclib, _RAY)(self._call(_SIMPLEX), False)
        if pointer == ffi.NULL:
            return None
        ray = _read(pointer, self._program.height)
        getattr(cbclib, _DELETE_ARRAY)(pointer)
        return ray

    def basis(self) -> Statuses:
        width = self._program.width
        basis = np.zeros(width + self._program.height, np.intc)
        self._call(_GET_BASIS, _ints(basis[:width]), _ints(basis[width:]))
        return basis.astype(np.int8)


def search_briefly(job: Search, should_stop: Callable[[float], bool]) -> SearchAnswer:
    """For a small part of a plan, where cuts and heuristics cost more than they save."""
    return CbcModel(job.program).search(job, should_stop, settings=BRIEF_SETTINGS)
