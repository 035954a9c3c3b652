"""What is kept and patched in memory equals what a fresh read of the file gives."""

import contextlib
import random

import numpy as np
import pytest

import millplan
from millplan.schema.tables import TIMED
from tests.edits.random_edits import edit_at_random
from tests.support.folders import write_folder
from tests.support.plans import all_rows
from tests.support.random_plants import random_plant


def assert_as_in_the_file(plan):
    with millplan.open(plan.path) as fresh:
        held, read = plan.data._data, fresh.data._data
        assert held.rows == read.rows
        assert held.fingerprint == read.fingerprint
        assert sorted(map(str, plan.check())) == sorted(map(str, fresh.check()))
    for table in TIMED:
        mine, theirs = held.arrays(table), read.arrays(table)
        assert mine.lines == theirs.lines
        assert np.array_equal(mine.has_period_row, theirs.has_period_row)
        for field in table.by_name:
            assert np.array_equal(mine[field], theirs[field], equal_nan=True)


@pytest.fixture(params=range(6))
def plant(request, tmp_path):
    path = tmp_path / "random.plan"
    millplan.import_data(write_folder(random_plant(request.param), tmp_path / "csv"), path)
    return path, random.Random(request.param)


def test_edits_undo_and_redo(plant):
    path, rng = plant
    with millplan.open(path) as plan:
        start, fingerprint = all_rows(plan), plan.data._data.fingerprint
        for number in range(30):
            edit_at_random(plan, rng)
            plan.check()  # builds the sheets, so that the next edit has them to patch
            if number % 6 == 5:
                assert_as_in_the_file(plan)
        end = all_rows(plan)
        assert end != start
        while plan.undo():
            pass
        assert (all_rows(plan), plan.data._data.fingerprint) == (start, fingerprint)
        while plan.redo():
            pass
        assert all_rows(plan) == end
        assert_as_in_the_file(plan)


def test_two_editors_agree_whatever_they_undo(plant):
    path, rng = plant
    with millplan.open(path) as one, millplan.open(path) as other:
        for _ in range(50):
            plan = rng.choice([one, other])
            if rng.random() < 0.6:
                edit_at_random(plan, rng)
            else:
                with contextlib.suppress(millplan.ConflictError):
                    rng.choice([plan.undo, plan.undo, plan.redo])()
        assert_as_in_the_file(one)
        assert_as_in_the_file(other)
