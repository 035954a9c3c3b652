"""Undoing and redoing an edit that another process has made."""

import contextlib
import os
import random
import sqlite3

import pytest

import millplan
from millplan.store import undo_steps
from tests.cases.books import change_at_random, whole
from tests.support.folders import write_folder
from tests.support.plans import all_rows, flour_price, set_flour
from tests.support.random_plants import random_plant


@pytest.fixture
def as_user(monkeypatch, bakery_file):
    """Opens the bakery afresh, as that user."""

    def opened(name):
        monkeypatch.setenv("LOGNAME", name)
        return millplan.open(bakery_file)

    return opened


@pytest.mark.parametrize("seed", range(int(os.environ.get("SEEDS", "2"))))
def test_every_earlier_state_comes_back_in_turn_and_then_every_later_one(seed, tmp_path):
    rng, path = random.Random(seed), tmp_path / "random.plan"
    millplan.import_data(write_folder(random_plant(seed), tmp_path / "csv"), path)
    with millplan.open(path) as plan:
        states = [whole(plan)]
        for _ in range(40):
            change_at_random(plan, rng)
            if len(plan.history()) > len(states):
                states.append(whole(plan))
    assert len(states) > 10
    with millplan.open(path) as plan:
        for state in states[-2::-1]:
            assert plan.undo_saved().description.startswith("Undid: ")
            assert whole(plan) == state
        assert plan.undo_saved() is None  # the import that made the plan stays
        for state in states[1:]:
            plan.redo_saved()
            assert whole(plan) == state
        assert plan.redo_saved() is None
    with millplan.open(path) as plan:
        assert whole(plan) == states[-1]


def test_an_import_is_undone_and_the_result_is_current_again(bakery_file):
    with millplan.open(bakery_file) as plan:
        before, _ = all_rows(plan), plan.solve()
    millplan.import_data(millplan.examples()["dairy"], bakery_file, mode="replace")
    with millplan.open(bakery_file) as plan:
        assert plan.undo_saved().description == "Undid: Imported dairy"
        assert all_rows(plan) == before and not plan.result.stale


def test_what_a_session_has_undone_is_not_undone_twice(bakery):
    set_flour(bakery, buy_price=2)
    set_flour(bakery, buy_price=3)
    bakery.undo()
    with millplan.open(bakery.path) as later:
        later.undo_saved()
        assert flour_price(later) == 1
        set_flour(later, buy_max=7)
        assert later.redo_saved() is None


def test_anothers_edit_is_undone_only_by_name_and_no_later_change_is_overwritten(as_user):
    with as_user("day") as plan:
        set_flour(plan, buy_price=2)
    with as_user("night") as plan:
        set_flour(plan, buy_price=3)
    with as_user("day") as plan:
        with pytest.raises(millplan.ConflictError, match=r"made by night.*--user night"):
            plan.undo_saved()
        with pytest.raises(millplan.ConflictError, match="changed it since"):
            plan.undo_saved(user="day")
        assert (flour_price(plan), len(plan.history())) == (3, 3)
        assert plan.undo_saved(user="night").who == "day"
        plan.undo_saved()
        assert flour_price(plan) == 1


def test_ones_own_edit_is_undone_beneath_anothers_unless_their_case_uses_it(as_user):
    with as_user("day") as plan:
        plan.set("materials", material="Rye")
        set_flour(plan, buy_price=2)
    with as_user("night") as plan:
        plan.cases.new("Rye bread")
        plan.case = "Rye bread"
        plan.set("material_times", material="Rye", buy_price=4)
    with as_user("day") as plan:
        plan.undo_saved(user="day")
        assert flour_price(plan) == 1
        with pytest.raises(millplan.ConflictError, match="Rye bread has used it"):
            plan.undo_saved(user="day")


@pytest.mark.parametrize(("limit", "most", "kept"), [("MOST_STEPS", 3, 3), ("MOST_BYTES", 10, 1)])
def test_only_the_latest_edits_are_kept(bakery, monkeypatch, limit, most, kept):
    monkeypatch.setattr(undo_steps, limit, most)
    for price in range(2, 8):
        set_flour(bakery, buy_price=price)
    while bakery.undo_saved():
        pass
    assert flour_price(bakery) == 7 - kept


def test_a_damaged_step_is_refused(bakery):
    set_flour(bakery, buy_price=2)
    with contextlib.closing(sqlite3.connect(bakery.path)) as other, other:
        other.execute("UPDATE undo_steps SET content = substr(content, 1, 30)")
    with pytest.raises(millplan.FileError, match="damaged"):
        bakery.undo_saved()
    assert flour_price(bakery) == 2
