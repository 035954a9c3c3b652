"""Every format opens whole, and what replaces data keeps a backup."""

import contextlib
import shutil
import sqlite3
from pathlib import Path

import pytest

import millplan
from millplan.store import migrations
from millplan.store.planfile import PlanFile
from tests.support.plans import all_rows, files_in, rows_in

FORMATS = Path(__file__).parent / "formats"
FIRST_TABLES = [
    "settings", "times", "materials", "material_times", "conversions", "compositions",
    "facilities", "facility_times", "facility_inputs", "facility_outputs", "activities",
    "activity_inputs", "activity_outputs", "storage_areas", "storage_materials",
]  # fmt: skip


def layout(path):
    """The format, and the text of every table and index, but for its spacing."""
    with contextlib.closing(sqlite3.connect(path)) as connection:
        rows = connection.execute("SELECT name, sql FROM sqlite_master WHERE sql IS NOT NULL")
        texts = {name: "".join(sql.split()) for name, sql in rows}
        return texts, connection.execute("PRAGMA user_version").fetchone()[0]


@pytest.mark.parametrize("number", range(2, migrations.current_format() + 1))
def test_a_step_makes_the_format_that_was_released(number, tmp_path, monkeypatch):
    monkeypatch.setattr(migrations, "STEPS", migrations.STEPS[: number - 1])
    path = shutil.copyfile(FORMATS / f"format-{number - 1}.plan", tmp_path / "older.plan")
    PlanFile.open(path).close()
    assert layout(path) == layout(FORMATS / f"format-{number}.plan")


def test_the_current_format_has_a_sample():
    assert (FORMATS / f"format-{migrations.current_format()}.plan").exists()


@pytest.mark.parametrize("sample", sorted(FORMATS.glob("*.plan")), ids=lambda path: path.stem)
def test_a_sample_opens_whole(sample, tmp_path, bakery_file):
    """Each sample is the six-terms reference with a composition added, solved."""
    path = shutil.copyfile(sample, tmp_path / sample.name)
    assert layout(path)[-1] == int(sample.stem.removeprefix("format-"))
    with millplan.open(path) as plan:
        assert all(plan.data.rows(table) for table in FIRST_TABLES)
        assert plan.history()[-1].description == "Imported six-terms"
        stored = plan.result
        assert not stored.stale
        assert stored.objective == pytest.approx(249514.431377)
        again = plan.solve()
        assert again.start != "cold"
        assert again.summary["nominal"] == pytest.approx(stored.summary["nominal"])
        for table in millplan.RESULT_TABLES:
            assert [pytest.approx(row, abs=1e-6) for row in stored.table(table)] == again.table(
                table
            )
    assert layout(path) == layout(bakery_file)


@pytest.mark.parametrize("number", [2, 3, 4, 5, 6, 7, 8])
def test_a_sample_keeps_its_case_and_its_tier(number, tmp_path):
    path = shutil.copyfile(FORMATS / f"format-{number}.plan", tmp_path / "sample.plan")
    changes = 3 if number >= 4 else 2
    with millplan.open(path, case="Dear slab") as plan:
        assert plan.cases.all()[1] == millplan.Case("Dear slab", "base", changes, ((1000, "Q2"),))
        assert plan.data.keys("materials")[-1] == ("Scale",)
        assert plan.data.cell(millplan.Place("material_times", ("Slab",), "buy_price")).value == 320
        tier = {"material": "Seconds", "side": "sell", "above": 500, "time": None, "price": 400}
        assert plan.data.rows("price_tiers") == [tier] * (number >= 3)
        loss = plan.data.cell(millplan.Place("material_times", ("Scale",), "inv_loss"))
        assert loss.value == (0.25 if number >= 4 else 0)
        assert plan.data.settings["allocation"] == ("price" if number >= 5 else "value")


def test_a_sample_keeps_its_rule_and_its_project(tmp_path):
    path = shutil.copyfile(FORMATS / "format-7.plan", tmp_path / "a.plan")
    with millplan.open(path, case="Contract") as plan:
        stored = plan.result
        assert not stored.stale and {"penalties", "projects"} < set(stored.summary["nominal"])
        again = plan.solve(regenerate=True)
        for table in ("rules", "projects", "materials"):
            assert [pytest.approx(row) for row in stored.table(table)] == again.table(table)


def test_a_sample_keeps_its_changeovers(tmp_path):
    path = shutil.copyfile(FORMATS / "format-8.plan", tmp_path / "a.plan")
    with millplan.open(path, case="Cleaning") as plan:
        stored = plan.result
        assert not stored.stale and plan.data.rows("facilities")[0]["initial_activity"] == "Clean"
        assert [row["to"] for row in stored.table("changeovers")][:1] == ["Roll coil"]
        assert stored.table("changeovers") == plan.solve(regenerate=True).table("changeovers")


def test_a_sample_keeps_its_commitments(tmp_path):
    path = shutil.copyfile(FORMATS / "format-9.plan", tmp_path / "a.plan")
    with millplan.open(path, case="Promised") as plan:
        assert len(plan.commitments.all()) == 6
        assert plan.commitments.all() == pytest.approx(plan.result.decisions(until="Q1"))


def test_a_sample_keeps_its_accepted_plan(tmp_path):
    path = shutil.copyfile(FORMATS / "format-10.plan", tmp_path / "a.plan")
    with millplan.open(path, case="Steady") as plan:
        stored = plan.result
        assert not stored.stale and plan.steady.accepted.who == "planner"
        again = plan.solve(regenerate=True).steadiness
        assert 0 < again.change == pytest.approx(stored.steadiness.change)


def test_a_sample_keeps_its_names_and_its_edits_for_undo(tmp_path):
    with millplan.open(shutil.copyfile(FORMATS / "format-6.plan", tmp_path / "a.plan")) as plan:
        assert plan.mappings == {"Resource capacity": "cap_max", "Notes": None}
        undone = [plan.undo_saved(user="planner").details for _ in range(3)]
        assert undone == [
            ("buy_price of Slab in every period: 310 to 300",),
            (),  # the case that it was in
            ("Renamed material Hot coil to Coil",),
        ]


@pytest.fixture
def newer(monkeypatch, tmp_path_factory):
    step = tmp_path_factory.mktemp("steps") / "99_units.sql"
    step.write_text("UPDATE materials SET units = units || '!';\n")
    return lambda: monkeypatch.setattr(migrations, "STEPS", [*migrations.STEPS, step])


def test_a_migration_runs_once_after_a_backup(bakery_file, newer, monkeypatch):
    before = rows_in(bakery_file)
    newer()
    for _ in range(2):
        assert rows_in(bakery_file)["materials"][0]["units"] == "kg!"
    monkeypatch.undo()
    (backup,) = bakery_file.parent.glob("bakery.plan.format-*.bak")
    assert rows_in(backup) == before


def test_a_read_only_plan_is_migrated_in_memory(bakery_file, newer):
    bakery_file.chmod(0o444)
    before = files_in(bakery_file.parent)
    newer()
    assert rows_in(bakery_file)["materials"][0]["units"] == "kg!"
    assert files_in(bakery_file.parent) == before


def test_replacing_the_data_keeps_a_backup(bakery):
    before = all_rows(bakery)
    imported = millplan.import_data(millplan.examples()["dairy"], bakery, mode="replace")
    assert rows_in(imported.backup) == before != all_rows(bakery)
