"""Production planning for process industries. The names below are the whole public API."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from millplan.api.cases import Case as Case
    from millplan.api.cases import Cases as Cases
    from millplan.api.cases import Outlay as Outlay
    from millplan.api.examples import examples as examples
    from millplan.api.importing import Imported as Imported
    from millplan.api.opening import import_data as import_data
    from millplan.api.opening import is_scenario as is_scenario
    from millplan.api.opening import new as new
    from millplan.api.opening import open as open
    from millplan.api.plan import Plan as Plan
    from millplan.common.wording import format_number as format_number
    from millplan.common.wording import printable as printable
    from millplan.data.view import Cell as Cell
    from millplan.data.view import Data as Data
    from millplan.edits.differences import Difference as Difference
    from millplan.edits.edit import Edit as Edit
    from millplan.explain.sensitivity.ranging import Range as Range
    from millplan.files.scratch import remove_scratch_files as remove_scratch_files
    from millplan.results.explanation import Conflict as Conflict
    from millplan.results.explanation import Explanation as Explanation
    from millplan.results.explanation import Finding as Finding
    from millplan.results.explanation import Repair as Repair
    from millplan.results.flows import MaterialFlow as MaterialFlow
    from millplan.results.listing import LinearProgram as LinearProgram
    from millplan.results.listing import Member as Member
    from millplan.results.result import Bottleneck as Bottleneck
    from millplan.results.result import Result as Result
    from millplan.schema.families import STATEMENT as STATEMENT
    from millplan.schema.fields import Field as Field
    from millplan.schema.problems import ConflictError as ConflictError
    from millplan.schema.problems import DataError as DataError
    from millplan.schema.problems import FileError as FileError
    from millplan.schema.problems import Place as Place
    from millplan.schema.problems import PlanError as PlanError
    from millplan.schema.problems import Problem as Problem
    from millplan.schema.problems import StoppedError as StoppedError
    from millplan.schema.results import RESULT_TABLES as RESULT_TABLES
    from millplan.schema.tables import TABLES as TABLES
    from millplan.schema.values import format_value as format_value
    from millplan.schema.values import read_numbers as read_numbers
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

# Loaded on first use, so that `millplan --help` and the solver's process start at once.
_HOMES = {
    "api.cases": ("Case", "Cases", "Outlay"),
    "data.view": ("Cell", "Data"),
    "edits.differences": ("Difference",),
    "edits.edit": ("Edit",),
    "explain.sensitivity.ranging": ("Range",),
    "api.importing": ("Imported",),
    "api.examples": ("examples",),
    "api.opening": ("import_data", "is_scenario", "new", "open"),
    "api.plan": ("Plan",),
    "schema.problems": (
        "ConflictError",
        "DataError",
        "FileError",
        "Place",
        "PlanError",
        "Problem",
        "StoppedError",
    ),
    "results.explanation": ("Conflict", "Explanation", "Finding", "Repair"),
    "results.flows": ("MaterialFlow",),
    "schema.families": ("STATEMENT",),
    "results.listing": ("LinearProgram", "Member"),
    "results.result": ("Bottleneck", "Result"),
    "schema.fields": ("Field",),
    "schema.results": ("RESULT_TABLES",),
    "schema.tables": ("TABLES",),
    "schema.values": ("format_value", "read_numbers"),
    "files.scratch": ("remove_scratch_files",),
    "store.history": ("HistoryEntry",),
    "studies.appraise": ("Appraisal", "appraise"),
    "studies.compare": ("Comparison", "compare"),
    "studies.measures": ("under_each_objective",),
    "studies.refine": ("refine",),
    "studies.selection": ("select",),
    "studies.sweep": ("Sweep", "sweep"),
    "studies.tornado": ("Tornado", "tornado"),
    "common.wording": ("format_number", "printable"),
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
