from concurrent.futures import ThreadPoolExecutor

import pytest

import millplan
from tests.support.plans import all_rows


@pytest.mark.parametrize("example", millplan.examples())
def test_a_plan_reads_the_same_in_any_thread(tmp_path, example):
    path = tmp_path / "a.plan"
    with (
        millplan.new(path, example=example) as here,
        ThreadPoolExecutor(1) as thread,
        thread.submit(millplan.open, path).result() as there,
    ):
        assert all_rows(there) == all_rows(here)
        here.set("material_times", material=here.data.keys("materials")[0][0], inv_cost=1 / 3)
        assert thread.submit(all_rows, there).result() == all_rows(here)
