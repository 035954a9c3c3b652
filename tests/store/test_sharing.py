"""Several users of one plan file."""

import subprocess
import sys

import pytest

import millplan
from millplan.store import planfile
from tests.support.plans import FLOUR_PRICE, all_rows, files_in, flour_price, set_flour

FLOUR = millplan.Place("materials", ("Flour",))
COUNTER = """
import sys, millplan
price = millplan.Place("material_times", ("Flour",), "buy_price")
with millplan.open(sys.argv[1]) as plan:
    for _ in range(15):
        with plan.edit() as edit:
            value = plan.data.cell(price).value + 1
            edit.put(price, value)
            edit.set("materials", material="Flour", initial_inventory=value - 1)
"""


@pytest.fixture
def other(bakery_file):
    with millplan.open(bakery_file) as plan:
        yield plan


def test_each_sees_the_others_edits_and_results(bakery, other):
    set_flour(other, buy_price=2)
    assert flour_price(bakery) == 2
    assert other.solve().objective == bakery.result.objective
    set_flour(bakery, buy_price=3)
    assert other.result.stale
    newest, earlier = other.history(2)
    assert "2 to 3" in newest.description and "1 to 2" in earlier.description
    assert newest.who and newest.when >= earlier.when


def test_an_edit_over_a_changed_value_is_refused(bakery, other):
    seen = bakery.data
    set_flour(other, buy_price=2)
    for place in (FLOUR_PRICE, FLOUR_PRICE._replace(time="Fri")):
        with pytest.raises(millplan.ConflictError, match="1 to 2"), bakery.edit(seen=seen) as edit:
            edit.put(place, 3)
    with bakery.edit(seen=seen) as edit:
        edit.put(FLOUR_PRICE._replace(field="inv_cost"), 3)
    assert flour_price(bakery) == 2


@pytest.mark.parametrize("case", ["base", "Trial"])
@pytest.mark.parametrize(
    "write",
    [
        lambda e: e.put(FLOUR_PRICE, 2),
        lambda e: e.put(FLOUR_PRICE._replace(time="Fri"), 2),
        lambda e: e.put(FLOUR_PRICE, None),
        lambda e: e.set("material_times", material="Flour", buy_price=2),
        lambda e: e.set("materials", material="Flour", initial_inventory=101),
        lambda e: e.set("materials", material="Salt", initial_inventory=1),
        lambda e: e.set("settings", interest_rate=0.07),
        lambda e: e.rename(FLOUR, "FLOUR"),
    ],
)
def test_the_second_of_two_equal_writes_is_refused(bakery, other, write, case):
    bakery.cases.new("Trial")
    bakery.case = other.case = case
    mine, theirs = bakery.data, other.data
    with other.edit(seen=theirs, unfinished=True) as edit:
        write(edit)
    before = all_rows(other)
    with (
        pytest.raises(millplan.ConflictError, match="Someone else"),
        bakery.edit(seen=mine, unfinished=True) as edit,
    ):
        write(edit)
        edit.add_times(["Sun"])
    assert all_rows(bakery) == before


def test_blanking_a_cell_whose_row_has_gone_is_refused(bakery, other):
    friday = FLOUR_PRICE._replace(time="Fri")
    set_flour(bakery, time="Fri", buy_price=5)
    seen = bakery.data
    set_flour(other, time="Fri", buy_price=None)
    with pytest.raises(millplan.ConflictError, match="5 to 1"), bakery.edit(seen=seen) as edit:
        edit.put(friday, None)


def test_writing_a_value_that_nobody_changed_is_no_conflict(bakery, other):
    seen = bakery.data
    set_flour(other, inv_cost=7)
    with bakery.edit(seen=seen) as edit:
        edit.set("material_times", material="Flour", buy_price=1, buy_max=900)
    row = bakery.data.rows("material_times")[0]
    assert (row["buy_price"], row["buy_max"], row["inv_cost"]) == (1, 900, 7)


def test_a_rename_over_a_rename_is_refused(bakery, other):
    seen = bakery.data
    with other.edit() as edit:
        edit.rename(FLOUR, "FLOUR")
    with pytest.raises(millplan.ConflictError, match="FLOUR"), bakery.edit(seen=seen) as edit:
        edit.rename(FLOUR, "Spelt")


def test_undo_leaves_the_others_cell_of_the_same_row(bakery, other):
    set_flour(bakery, buy_price=2)
    set_flour(other, inv_cost=7)
    bakery.undo()
    row = other.data.rows("material_times")[0]
    assert (row["buy_price"], row["inv_cost"], bakery.undo()) == (1, 7, None)


@pytest.mark.parametrize(
    ("mine", "theirs"),
    [
        (lambda e: e.put(FLOUR_PRICE, 2), lambda e: e.put(FLOUR_PRICE, 3)),
        (lambda e: e.put(FLOUR_PRICE, 2), lambda e: e.delete(FLOUR)),
        (lambda e: e.put(FLOUR_PRICE, None), lambda e: e.delete(FLOUR)),
        (lambda e: e.delete(FLOUR), lambda e: e.set("materials", material="flour")),
        (lambda e: e.add_times(["Sun"]), lambda e: e.put(FLOUR_PRICE._replace(time="Sun"), 3)),
        (
            lambda e: e.set("activities", facility="Oven", activity="Dry"),
            lambda e: e.set("activities", facility="Oven", activity="Dry", cost=1),
        ),
    ],
)
def test_undo_never_takes_back_the_others_edit(bakery, other, mine, theirs):
    for plan, change in ((bakery, mine), (other, theirs)):
        with plan.edit() as edit:
            change(edit)
    before = all_rows(other)
    with pytest.raises(millplan.ConflictError, match="Someone else"):
        bakery.undo()
    assert all_rows(bakery) == all_rows(other) == before


@pytest.mark.parametrize("other_solves", [False, True])
def test_a_result_overtaken_by_an_edit_is_never_current(bakery, other, other_solves):
    def meddle(phase):
        if phase == "saving":
            set_flour(other, buy_price=2)
            if other_solves:
                other.solve()

    result = bakery.solve(progress=meddle)
    assert result.stale and result.objective == pytest.approx(1176)
    assert other.result.stale is not other_solves


def test_two_processes_lose_no_edit_and_backups_are_consistent(bakery, tmp_path):
    command = [sys.executable, "-c", COUNTER, bakery.path]
    with subprocess.Popen(command) as first, subprocess.Popen(command) as second:
        while None in (first.poll(), second.poll()):
            bakery.backup(tmp_path / "copy.plan", force=True)
            with millplan.open(tmp_path / "copy.plan") as copy:
                stock = copy.data.rows("materials")[0]["initial_inventory"] or 0
                assert flour_price(copy) == stock + 1
    assert (first.returncode, second.returncode, flour_price(bakery)) == (0, 0, 31)


def test_a_read_only_plan_solves_and_stays_as_it_is(bakery_file, tmp_path):
    bakery_file.chmod(0o444)
    before = files_in(tmp_path)
    with millplan.open(bakery_file) as plan:
        assert plan.read_only
        plan.solve()
        assert plan.result.objective == pytest.approx(1176)
        with pytest.raises(millplan.FileError, match="read-only"):
            set_flour(plan, buy_price=2)
    assert files_in(tmp_path) == before


def test_a_closed_plan_is_one_file_and_says_that_it_is_closed(bakery, tmp_path):
    set_flour(bakery, buy_price=2)
    bakery.solve()
    bakery.close()
    for use in (bakery.solve, bakery.undo, lambda: bakery.backup(tmp_path / "copy.plan")):
        with pytest.raises(millplan.FileError, match="has been closed"):
            use()
    assert list(tmp_path.iterdir()) == [bakery.path]


def test_an_edit_to_a_file_that_was_replaced_is_not_lost_in_silence(bakery):
    millplan.new(bakery.path, example="dairy", force=True).close()
    with pytest.raises(millplan.FileError, match="moved or replaced"):
        set_flour(bakery, buy_price=2)


def test_a_writer_that_never_finishes_is_waited_for_only_so_long(bakery, monkeypatch):
    monkeypatch.setattr(planfile, "PATIENCE", 0.05)
    with millplan.open(bakery.path) as impatient:
        with bakery.edit(), pytest.raises(millplan.FileError, match="written by someone else"):
            set_flour(impatient, buy_price=7)
        assert flour_price(impatient) == 1
        set_flour(impatient, buy_price=7)
    assert flour_price(bakery) == 7
