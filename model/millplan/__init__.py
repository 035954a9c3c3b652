"""Production planning for process industries. The names below are the whole public API."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from millplan.cases import Case as Case
    from millplan.cases import Cases as Cases
    from millplan.cases import Outlay as Outlay
    from millplan.data.view import Cell as Cell
    from millplan.data.view import Data as Data
    from millplan.edits.differences import Difference as Difference
    from millplan.edits.edit import Edit as Edit
    from millplan.explain.ranging import Range as Range
    from millplan.importing import Imported as Imported
    from millplan.library import examples as examples
    from millplan.opening import import_data as import_data
    from millplan.opening import is_scenario as is_scenario
    from millplan.opening import new as new
    from millplan.opening import open as open
    from millplan.plan import Plan as Plan
    from millplan.problems import ConflictError as ConflictError
    from millplan.problems import DataError as DataError
    from millplan.problems import FileError as FileError
    from millplan.problems import Place as Place
    from millplan.problems import PlanError as PlanError
    from millplan.problems import Problem as Problem
    from millplan.problems import StoppedError as StoppedError
    from millplan.results.explanation import Conflict as Conflict
    from millplan.results.explanation import Explanation as Explanation
    from millplan.results.explanation import Finding as Finding
    from millplan.results.explanation import Repair as Repair
    from millplan.results.listing import LinearProgram as LinearProgram
    from millplan.results.listing import Member as Member
    from millplan.results.result import Bottleneck as Bottleneck
    from millplan.results.result import Result as Result
    from millplan.schema.fields import Field as Field
    from millplan.schema.results import RESULT_TABLES as RESULT_TABLES
    from millplan.schema.tables import TABLES as TABLES
    from millplan.schema.values import format_value as format_value
    from millplan.schema.values import read_numbers as read_numbers
    from millplan.scratch import remove_scratch_files as remove_scratch_files
    from millplan.store.history import HistoryEntry as HistoryEntry
    from millplan.studies.appraise import Appraisal as Appraisal
    from millplan.studies.appraise import appraise as appraise
    from millplan.studies.compare import Comparison as Comparison
    from millplan.studies.compare import compare as compare
    from millplan.studies.measures import under_each_objective as under_each_objective
    from millplan.studies.refine import refine as refine
    from millplan.studies.selection import select as select
    from millplan.studies.sweep import Sweep as Sweep
    from millplan.studies.sweep import sweep as sweep
    from millplan.studies.tornado import Tornado as Tornado
    from millplan.studies.tornado import tornado as tornado
    from millplan.wording import format_number as format_number
    from millplan.wording import printable as printable

# Loaded on first use, so that `millplan --help` and the solver's process start at once.
_HOMES = {
    "cases": ("Case", "Cases", "Outlay"),
    "data.view": ("Cell", "Data"),
    "edits.differences": ("Difference",),
    "edits.edit": ("Edit",),
    "explain.ranging": ("Range",),
    "importing": ("Imported",),
    "library": ("examples",),
    "opening": ("import_data", "is_scenario", "new", "open"),
    "plan": ("Plan",),
    "problems": (
        "ConflictError",
        "DataError",
        "FileError",
        "Place",
        "PlanError",
        "Problem",
        "StoppedError",
    ),
    "results.explanation": ("Conflict", "Explanation", "Finding", "Repair"),
    "results.listing": ("LinearProgram", "Member"),
    "results.result": ("Bottleneck", "Result"),
    "schema.fields": ("Field",),
    "schema.results": ("RESULT_TABLES",),
    "schema.tables": ("TABLES",),
    "schema.values": ("format_value", "read_numbers"),
    "scratch": ("remove_scratch_files",),
    "store.history": ("HistoryEntry",),
    "studies.appraise": ("Appraisal", "appraise"),
    "studies.compare": ("Comparison", "compare"),
    "studies.measures": ("under_each_objective",),
    "studies.refine": ("refine",),
    "studies.selection": ("select",),
    "studies.sweep": ("Sweep", "sweep"),
    "studies.tornado": ("Tornado", "tornado"),
    "wording": ("format_number", "printable"),
}
_MODULE_OF = {name: module for module, names in _HOMES.items() for name in names}

if not TYPE_CHECKING:
    __all__ = sorted(_MODULE_OF)

    def __getattr__(name: str) -> Any:
        if name not in _MODULE_OF:
            raise AttributeError(f"module 'millplan' has no attribute {name!r}")
        globals()[name] = getattr(import_module(f"millplan.{_MODULE_OF[name]}"), name)
        return globals()[name]

    def __dir__() -> list[str]:
        return __all__
