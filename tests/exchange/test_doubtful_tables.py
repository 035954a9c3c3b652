"""Files that could be read in a way their author did not mean."""

import pytest

import millplan


@pytest.fixture
def scenario(tmp_path):
    def write(name="data", encoding="utf-8", **tables):
        (folder := tmp_path / name).mkdir()
        for table, text in tables.items():
            (folder / f"{table}.csv").write_text(text, encoding)
        return folder

    return write


@pytest.fixture
def quarter(scenario, tmp_path):
    folder = scenario("quarter", times="time\nJan\nFeb\nMar\n", materials="material\nOre\n")
    millplan.import_data(folder, path := tmp_path / "quarter.plan")
    return path


def periods_in(path):
    with millplan.open(path) as plan:
        return " ".join(row["time"] for row in plan.data.rows("times"))


@pytest.mark.parametrize(
    ("listed", "expected"),
    [
        ("Dec Jan Feb Mar", "Dec Jan Feb Mar"),
        ("Mar Jan Mid Feb", "Mar Jan Mid Feb"),
        ("Apr May", "Jan Feb Mar Apr May"),
        ("Mar Apr", "Jan Feb Mar Apr"),
        ("Feb", "Jan Feb Mar"),
    ],
)
@pytest.mark.parametrize("from_a_plan", [False, True])
def test_an_update_puts_periods_where_it_lists_them(
    scenario, quarter, listed, expected, from_a_plan
):
    source = scenario(times="\n".join(["time", *listed.split()]), materials="material\nOre\n")
    if from_a_plan:
        millplan.import_data(source, source := source.with_suffix(".plan"))
    millplan.import_data(source, quarter, mode="update")
    assert periods_in(quarter) == expected


@pytest.mark.parametrize("listed", ["Dec\nJan", "Jan\nMid"])
def test_a_new_period_with_no_clear_place_is_refused(scenario, quarter, listed):
    with pytest.raises(millplan.DataError, match="List all the periods"):
        millplan.import_data(scenario(times=f"time\n{listed}\n"), quarter, mode="update")
    assert periods_in(quarter) == "Jan Feb Mar"


@pytest.mark.parametrize(
    ("text", "cure"),
    [
        ("material,month,buy_price\nOre,February,5\n", "Name it time"),
        ("material,Monat,buy_price\nOre,Feb,5\n", "Name it time"),
        ("material,demand,sell_price\nOre,20,5\n", "sell_max"),
    ],
)
def test_a_column_that_counts_is_not_skipped(scenario, quarter, text, cure):
    with pytest.raises(millplan.DataError, match=cure):
        millplan.import_data(scenario(material_times=text), quarter, mode="update")


def test_a_name_reads_alike_in_every_file_of_a_folder(scenario):
    folder = scenario(
        encoding="cp1251",
        times="time\nJan\n",
        materials="material\nИл\nСтальной лом\nЖелезная руда\nГорячекатаный лист\n",
        material_times="material,buy_price\nИл,5\n",  # alone, it would pass for Western
    )
    with millplan.open(folder) as plan:
        assert plan.data.rows("material_times")[0]["material"] == "Ил"


def test_a_fault_in_a_row_of_periods_is_told_once(scenario, quarter):
    wide = scenario(material_times="material,field,Jan,Feb,Mar\nOer,buy_price,1,2,3\n")
    with pytest.raises(millplan.DataError) as refusal:
        millplan.import_data(wide, quarter, mode="update")
    assert len(refusal.value.problems) == 1


def test_a_replacement_says_which_case_loses_changes(scenario, quarter):
    with millplan.open(quarter) as plan:
        plan.cases.new("dear")
    with millplan.open(quarter, case="dear") as plan:
        plan.set("material_times", material="Ore", time="Mar", buy_price=9)
    shorter = scenario(times="time\nJan\nFeb\n", materials="material\nOre\n")
    warnings = millplan.import_data(shorter, quarter, mode="replace").warnings
    assert any("dear loses 1" in each.message for each in warnings)


def test_a_number_beyond_any_float_is_refused(bakery):
    with pytest.raises(millplan.DataError, match="too large"):
        bakery.set("material_times", material="Flour", buy_price=10**400)
