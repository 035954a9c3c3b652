import gc
import shutil

import pytest

import millplan
from tests.support.folders import write_folder
from tests.support.plans import REFERENCE
from tests.support.solver_pool import empty_pool, pooled_process


def pytest_collection_finish():
    """Or the garbage collector would keep walking all the modules, tests and screens."""
    gc.freeze()
    gc.set_threshold(50_000)


@pytest.fixture(scope="session", autouse=True)
def _shared_solver_processes():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("millplan.solver.connection.SolverProcess", pooled_process)
        yield
    empty_pool()


@pytest.fixture(scope="session")
def _bakery_original(tmp_path_factory):
    path = tmp_path_factory.mktemp("original") / "bakery.plan"
    millplan.new(path, example="bakery").close()
    return path


@pytest.fixture
def bakery_file(_bakery_original, tmp_path):
    """The bakery example as a closed, unsolved plan file, alone in its folder."""
    return shutil.copyfile(_bakery_original, tmp_path / "bakery.plan")


@pytest.fixture
def bakery(bakery_file):
    with millplan.open(bakery_file) as plan:
        yield plan


@pytest.fixture(scope="module")
def load(tmp_path_factory):
    """Loads tables into one plan in memory, so that its solver's process is started once."""
    with millplan.open(REFERENCE / "odd-names") as plan:

        def loaded(tables):
            folder = write_folder(tables, tmp_path_factory.mktemp("plant"))
            millplan.import_data(folder, plan, mode="replace")
            return plan

        yield loaded
