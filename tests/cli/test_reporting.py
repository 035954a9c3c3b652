from pathlib import Path

from tests.support.plans import REFERENCE


def test_a_case_is_reported_once_it_is_solved(text, report):
    text("case new bakery.plan 'Dear flour'")
    command = "report bakery.plan out.txt --case 'dear flour'"
    assert "solve bakery.plan --case 'Dear flour'" in text(command, status=1).err
    objective = report("solve bakery.plan --case 'Dear flour'")["objective"]
    done = {"status": "optimal", "objective": objective, "gap": None, "written": "out.txt"}
    assert report(command) == done | {"problems": []}
    assert "Case:     Dear flour" in Path("out.txt").read_text(encoding="utf-8")
    assert "--force" in text(command, status=1).err
    assert text(f"{command} --force") == ("", "Wrote out.txt.\n")


def test_a_folder_is_solved_first(text):
    text("report", REFERENCE / "odd-names", "out.HTML")
    page = Path("out.HTML").read_text(encoding="utf-8")
    assert "<h1>odd-names " in page and "36.00" in page


def test_data_with_no_plan_has_the_status_of_its_solve(text, report):
    assert "infeasible" in text("report", REFERENCE / "oversold", "out.txt", status=3).err
    assert report("report", REFERENCE / "money-pump", "out.txt", status=4)["written"] is None
    assert not Path("out.txt").exists()


def test_the_source_is_never_overwritten(text):
    text("export bakery.plan data.xlsx")
    assert "the plan itself" in text("report data.xlsx data.xlsx --force", status=1).err
