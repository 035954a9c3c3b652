import ast
import subprocess
import sys
from pathlib import Path

import millplan

PUBLIC = [
    "Acceptance", "Appraisal", "Bottleneck", "Bridge", "Case", "Cases", "Cell", "CommitmentCost",
    "Commitments", "Comparison", "Conflict", "ConflictError", "Data", "DataError", "Difference",
    "Edit", "Explanation", "Field", "FileError", "Finding", "Hedge", "HistoryEntry", "Imported",
    "LinearProgram", "MaterialFlow", "Member", "Outlay", "PLAN_TABLES", "Place", "Plan",
    "PlanColumn", "PlanComparison", "PlanError", "PlanLine", "PlanTable", "Problem",
    "RESULT_TABLES", "Range", "Repair", "Result", "Rolled", "STATEMENT", "Steadiness", "Steady",
    "StoppedError", "Sweep", "TABLES", "Tornado", "UnknownName", "ValueChange", "add_futures",
    "appraise", "compare", "compare_plans", "describe", "examples", "format_csv", "format_number",
    "format_value", "hedge", "import_data", "is_scenario", "new", "open", "period_names",
    "printable", "read_numbers", "refine", "remove_scratch_files", "report", "roll", "select",
    "sweep", "tornado", "under_each_objective",
]  # fmt: skip
SCRIPT = """
import millplan

print("started")
with millplan.open("bakery.plan") as plan:
    before = plan.solve()
    plan.set("material_times", material="Bread", time="Fri", sell_price=3.5)
    after = plan.solve()
    print(after.status, round(after.objective - before.objective))
"""


def test_the_public_names():
    assert millplan.__all__ == PUBLIC


def test_type_checkers_see_the_same_objects():
    stub = ast.parse(Path(millplan.__file__).with_suffix(".pyi").read_text(encoding="utf-8"))
    imports = stub.body[1:]
    assert all(name.asname == name.name for each in imports for name in each.names)  # re-exported
    typed = {}
    exec(ast.unparse(imports), {"__package__": "millplan"}, typed)
    assert typed == {name: getattr(millplan, name) for name in millplan.__all__}


def test_a_script_needs_no_main_guard(bakery_file, tmp_path):
    (tmp_path / "script.py").write_text(SCRIPT)
    done = subprocess.run(
        [sys.executable, "script.py"], cwd=tmp_path, capture_output=True, text=True
    )
    assert (done.returncode, done.stdout, done.stderr) == (0, "started\noptimal 50\n", "")


def test_opening_a_plan_file_does_not_load_the_readers_of_spreadsheets(bakery_file):
    script = "import sys, millplan; millplan.open(sys.argv[1]).close(); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script, bakery_file], text=True)
    assert "millplan.store" in loaded and "millplan.exchange.layout" not in loaded
