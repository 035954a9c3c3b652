"""Changeovers as planners lay them out: from-to matrices."""

import pytest

import millplan
from tests.support.folders import write_folder
from tests.support.lines import line

TIMES = ",A,B,C\nA,-,1,2\nB,3,0,x\nC,,4.5,\n"
READ = {"AB": 1, "AC": 2, "BA": 3, "BC": "no", "CB": 4.5}


@pytest.fixture
def folder(tmp_path):
    tables = line({"Mon": "AB", "Tue": "C"}, [])
    del tables["changeovers"]
    return write_folder(tables, tmp_path / "plant")


def read(folder, files, field, **options):
    for name, text in files.items():
        (folder / f"{name}.csv").write_text(text, encoding="utf-8")
    with millplan.open(folder, **options) as plan:
        cells = {
            "".join(filter(None, (row["from"], row["to"], row["time"]))): (
                "no" if row["allowed"] == 0 else row[field]
            )
            for row in plan.data.rows("changeovers")
        }
    return {pair: value for pair, value in cells.items() if value is not None}


@pytest.mark.parametrize(
    ("name", "text", "field"),
    [
        ("Changeover times", TIMES, "capacity"),
        ("Line cleaning (h)", f"from \\ to{TIMES}", "capacity"),
        ("changeovers", f"Cost,,,\n{TIMES}", "cost"),
        ("Sheet3", f"Changeover costs of the line\n\nLine{TIMES}\nSource: the foreman\n", "cost"),
        ("changeovers", f"hours{TIMES}".replace(",", ";").replace("4.5", "4,5"), "capacity"),
    ],
)
def test_a_matrix_is_read_by_what_its_name_or_title_says(folder, name, text, field):
    assert read(folder, {name: text}, field) == READ


def test_matrices_one_under_another_and_for_one_period(folder):
    text = f"Hours,,,\n{TIMES}\nCost,,,\n,B,A,\nA,10,,\nB,,30,\n\nCost in Tue,,,\n,A,B,\nA,,11,\n"
    assert read(folder, {"changeovers": text}, "capacity") == READ
    assert read(folder, {}, "cost") == {"AB": 10, "ABTue": 11, "BA": 30, "BC": "no"}


def test_our_own_columns_may_have_the_activities_across(folder):
    text = "facility,field,from,A,B\nLine,cost,A,,7\nLine,cost,B,8,\n"
    assert read(folder, {"changeovers": text}, "cost") == {"AB": 7, "BA": 8}


def test_a_matrix_that_does_not_say_what_it_is_can_be_mapped(folder):
    for name in ("Changeovers", "Sheet3"):
        with pytest.raises(millplan.DataError, match="--map"):
            read(folder, {name: TIMES}, "cost")
        assert read(folder, {}, "cost", mappings={name: "changeovers.cost"}) == READ
        (folder / f"{name}.csv").unlink()


@pytest.mark.parametrize(
    ("name", "text", "words"),
    [
        ("Changeover minutes", TIMES, "in minutes, but the capacity of Line is in h"),
        ("Changeover cost in 000", TIMES, "gives a scale"),
        ("Changeover times", TIMES.replace("-", "9"), "cannot change from A to A"),
        ("Changeover times", TIMES.replace("C\n", "CC\n"), 'no activity "CC" in Line'),
        ("Changeover times", TIMES.replace("4.5", "soon"), "row 4, capacity"),
        ("changeovers", "from,to,cost\nA,B,5\n", "There is no column facility"),
        ("changeovers", "facility,from,to,cots\nLine,A,B,5\n", "cost"),
        ("Cleaning", "facility,from,to,cost\nLine,A,B,5\n", '--map "Cleaning=changeovers"'),
        ("Changeover times", TIMES + "A,,5,\n", "in row 2 already"),
    ],
)
def test_what_cannot_be_read_is_refused(folder, name, text, words):
    with pytest.raises(millplan.DataError, match=words):
        read(folder, {name: text}, "capacity")


def test_two_facilities_with_the_same_activities_need_a_name(folder):
    with (folder / "facilities.csv").open("a") as file:
        file.write("Line 2,h,\n")
    with (folder / "activities.csv").open("a") as file:
        file.write("Line 2,A\nLine 2,B\nLine 2,C\n")
    with pytest.raises(millplan.DataError, match="Line and Line 2 all have these activities"):
        read(folder, {"Changeover times": TIMES}, "capacity")
    with pytest.raises(millplan.DataError, match="the cap_max of Line 2"):
        read(folder, {"Changeover times": f"Line 2{TIMES}"}, "capacity")


def test_a_matrix_updates_a_plan(folder, tmp_path):
    (tmp_path / "Cleaning hours.csv").write_text(TIMES)
    with millplan.open(folder) as plan:
        millplan.import_data(tmp_path / "Cleaning hours.csv", plan, mode="update")
        assert len(plan.data.rows("changeovers")) == len(READ)


def test_notes_on_changeovers_are_skipped(folder):
    assert (
        read(folder, {"Changeovers": "Ask the foreman\nRinse after dark colours\n"}, "cost") == {}
    )
